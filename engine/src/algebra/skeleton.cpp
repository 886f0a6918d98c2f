// In each cluster, the redundant unknowns R interact with everything outside as a combination T of the
// skeleton S does. Subtracting that combination from their rows and columns cuts them loose, and they are
// eliminated at a cost that involves this cluster alone. The skeletons of siblings then merge.
// All of this is done to the transpose, whose columns the entries arrive in, and solutions are rows.
#include "algebra/skeleton.hpp"

#include "algebra/cluster_tree.hpp"
#include "algebra/interpolative.hpp"
#include "algebra/lu.hpp"

#include <cblas.h>
#include <ranges>

namespace littoral::detail {

namespace {

using arma::cx_mat;
using Indices = std::vector<std::size_t>;

constexpr std::size_t sides_at_once = 128;  // enough for matrix products to run at full speed
/// Curves that are many wavelengths long keep two unknowns for each, level after level. After a level that keeps more
/// than this share, the dear ones below the top two are only merged.
constexpr double poor_compression = 0.85;
constexpr std::size_t highest_skipped = 3;

struct Elimination {
  arma::uvec skeleton, redundant;
  cx_mat interpolation;              // T: rows R are T times rows S, and columns R are columns S times its adjoint
  std::optional<LuFactors> pivot{};  // B_RR, where B is the block after subtracting; absent if R is empty
  cx_mat lower{};                    // B_SR B_RR^-1
  cx_mat upper{};                    // B_RS
};

/// What is left of a cluster.
struct Front {
  Indices active;
  cx_mat block;  // empty if it is still that of the operator
  Box box;
  double link = 0;  // the longest correction that touches it
};

/// from -= a b, or a times the adjoint of b.
void subtract(cx_mat& from, const cx_mat& a, const cx_mat& b, CBLAS_TRANSPOSE of_b = CblasNoTrans) {
  constexpr Complex kept = 1;
  constexpr Complex taken = -1;
  const auto size = [](arma::uword count) { return static_cast<int>(count); };
  if (from.empty() || a.empty()) return;
  if (from.n_rows == 1) {
    cblas_zgemv(CblasColMajor, of_b == CblasNoTrans ? CblasTrans : CblasConjNoTrans, size(b.n_rows), size(b.n_cols),
                &taken, b.memptr(), size(b.n_rows), a.memptr(), 1, &kept, from.memptr(), 1);
  } else {
    cblas_zgemm(CblasColMajor, CblasNoTrans, of_b, size(from.n_rows), size(from.n_cols), size(a.n_cols), &taken,
                a.memptr(), size(a.n_rows), b.memptr(), size(b.n_rows), &kept, from.memptr(), size(from.n_rows));
  }
}

class SkeletonFactors final : public Factorisation {
 public:
  /// The matrix is used only during this call.
  SkeletonFactors(const Context& context, const PointMatrix& matrix, double tolerance)
      : context_(context),
        matrix_(matrix),
        tolerance_(tolerance),
        row_scales_(matrix.row_scales),
        column_scales_(matrix.column_scales),
        clusters_(cluster_tree(matrix.positions, matrix.leaf_size)) {
    fronts_.resize(clusters_.size());
    levels_.resize(clusters_.back().depth + 1);
    for (std::size_t c = 0; c < clusters_.size(); ++c) set_active(fronts_[c], clusters_[c].unknowns);
    for (std::size_t depth = levels_.size(); depth-- > 0;) factorise_level(depth);
  }

  void solve(std::span<Complex> sides) const override {
    const auto up = [](const Elimination& e, cx_mat& part, cx_mat& kept) {
      subtract(part, kept, e.interpolation, CblasConjTrans);
      e.pivot.value().solve_rows(part);
      subtract(kept, part, e.upper);
    };
    const auto down = [](const Elimination& e, cx_mat& part, cx_mat& kept) {
      subtract(part, kept, e.lower);
      subtract(kept, part, e.interpolation);
    };
    substitute(sides, row_scales_, up, down, column_scales_);
  }

  // The transposes of the same steps, in reverse order.
  void solve_transposed(std::span<Complex> sides) const override {
    const auto up = [](const Elimination& e, cx_mat& part, cx_mat& kept) {
      subtract(part, kept, e.interpolation.st());
      subtract(kept, part, e.lower.st());
    };
    const auto down = [](const Elimination& e, cx_mat& part, cx_mat& kept) {
      subtract(part, kept, e.upper.st());
      cx_mat columns = part.st();
      e.pivot.value().solve_transposed(all_of(columns));
      part = columns.st();
      subtract(kept, part, arma::conj(e.interpolation));
    };
    substitute(sides, column_scales_, up, down, row_scales_);
  }

  // All other factors are triangular with a unit diagonal.
  [[nodiscard]] Complex log_determinant() const override {
    const auto logarithm = [](double scale) { return std::log(scale); };
    Complex sum = -sum_of(row_scales_, logarithm) - sum_of(column_scales_, logarithm);
    for (const Elimination& e : levels_ | std::views::join) sum += e.pivot ? e.pivot->log_determinant() : 0;
    return sum;
  }

 private:
  /// Changes the redundant part of some solutions, and the part that is kept.
  using Step = void (*)(const Elimination&, cx_mat& part, cx_mat& kept);

  /// Scales the sides, goes from the leaves up to the root and down again, and scales the solutions.
  void substitute(std::span<Complex> sides, std::span<const double> before, Step up, Step down,
                  std::span<const double> after) const {
    const std::size_t n = before.size();
    for (std::size_t first = 0; first < sides.size(); first += sides_at_once * n) {
      cx_mat columns(&sides[first], n, std::min(sides_at_once, (sides.size() - first) / n), false, true);
      cx_mat x = columns.st();
      for (std::size_t i = 0; i < n; ++i) x.col(i) *= before[i];
      for (std::size_t depth = levels_.size(); depth-- > 0;) take_step(levels_[depth], up, x);
      for (const std::vector<Elimination>& level : levels_) take_step(level, down, x);
      for (std::size_t i = 0; i < n; ++i) x.col(i) *= after[i];
      columns = x.st();
    }
  }

  void take_step(std::span<const Elimination> level, Step step, cx_mat& x) const {
    context_.parallel_for(level.size(), [&](std::size_t i) {
      const Elimination& e = level[i];
      if (!e.pivot) return;
      cx_mat part = x.cols(e.redundant);
      cx_mat kept = x.cols(e.skeleton);
      step(e, part, kept);
      x.cols(e.redundant) = part;
      x.cols(e.skeleton) = kept;
    });
  }

  void set_active(Front& front, Indices active) const {
    front.box = {};
    front.link = 0;
    for (const std::size_t i : active) {
      front.box.include(matrix_.positions[i]);
      front.link = std::max(front.link, matrix_.links[i]);
    }
    front.active = std::move(active);
  }

  /// The transpose of a block of the scaled operator.
  [[nodiscard]] cx_mat transposed_block(std::span<const std::size_t> rows, std::span<const std::size_t> columns) const {
    cx_mat block(columns.size(), rows.size(), arma::fill::none);
    matrix_.entries(rows, columns, all_of(block));
    const std::vector<double> scales = mapped(columns, [&](std::size_t j) { return column_scales_[j]; });
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const double scale = row_scales_[rows[i]];
      for (std::size_t j = 0; j < columns.size(); ++j) block.at(j, i) *= scale * scales[j];
    }
    return block;
  }

  void merge(std::size_t c) {
    Front& front = fronts_[c];
    if (clusters_[c].children.empty()) {
      front.block = transposed_block(front.active, front.active);
      return;
    }
    const Front first = std::exchange(fronts_[clusters_[c].children[0]], {});
    const Front second = std::exchange(fronts_[clusters_[c].children[1]], {});
    const arma::span head(0, first.active.size() - 1);
    const arma::span tail(head.b + 1, head.b + second.active.size());
    front.block.set_size(tail.b + 1, tail.b + 1);
    front.block(head, head) = first.block;
    front.block(tail, tail) = second.block;
    front.block(tail, head) = transposed_block(first.active, second.active);
    front.block(head, tail) = transposed_block(second.active, first.active);
    Indices both = first.active;
    both.insert(both.end(), second.active.begin(), second.active.end());
    set_active(front, std::move(both));
  }

  void factorise_level(std::size_t depth) {
    Indices own;
    frontier_.clear();
    for (std::size_t c = 0; c < clusters_.size(); ++c) {
      if (clusters_[c].depth == depth) own.push_back(c);
      if (clusters_[c].depth == depth || (clusters_[c].depth < depth && clusters_[c].children.empty()))
        frontier_.push_back(c);
    }
    context_.parallel_for(own.size(), [&](std::size_t i) { merge(own[i]); });
    std::vector<Box> boxes;
    if (depth > 1 && depth <= highest_skipped && kept_share_ > poor_compression) return;
    active_ = 0;
    for (const std::size_t c : frontier_) {
      boxes.push_back(fronts_[c].box);
      active_ += fronts_[c].active.size();
    }
    frontier_tree_ = BoxTree(boxes);
    std::vector<Elimination>& level = levels_[depth];
    level.resize(own.size());
    context_.parallel_for("compressing", own.size(), [&](std::size_t i) {
      Front& front = fronts_[own[i]];
      const auto everything = [&] {
        return Interpolative{{}, arma::regspace<arma::uvec>(0, front.active.size() - 1), {}};
      };
      level[i] = eliminate(front, depth == 0 ? everything() : compress(own[i]));
    });
    for (std::size_t i = 0; i < own.size(); ++i)
      set_active(fronts_[own[i]], {level[i].skeleton.begin(), level[i].skeleton.end()});
    const double kept = sum_of(level, [](const Elimination& e) { return static_cast<double>(e.skeleton.size()); });
    kept_share_ =
        kept / (kept + sum_of(level, [](const Elimination& e) { return static_cast<double>(e.redundant.size()); }));
  }

  [[nodiscard]] Indices neighbours(std::size_t c, Vec center, double radius) const {
    Indices found;
    frontier_tree_.meeting(Box::around(center, radius), [&](std::size_t item) {
      if (frontier_[item] == c) return;
      for (const std::size_t i : fronts_[frontier_[item]].active) {
        if (length(matrix_.positions[i] - center) <= radius) found.push_back(i);
      }
    });
    return found;
  }

  [[nodiscard]] Interpolative compress(std::size_t c) const {
    constexpr std::size_t batch = 512;  // rows, which bound the memory
    const Front& front = fronts_[c];
    const Vec center = front.box.center();
    double inner = 1e-13 * front.box.magnitude();
    for (const std::size_t i : front.active) inner = std::max(inner, length(matrix_.positions[i] - center));
    Indices near = neighbours(c, center, std::max(proxy_ratio * inner, 1.001 * (inner + front.link)));
    const std::size_t far = active_ - front.active.size() - near.size();
    const bool by_proxy = far > 2 * matrix_.proxy_count(inner);
    if (!by_proxy) near = neighbours(c, center, HUGE_VAL);
    Sketch sketch(front.active.size());
    for (std::size_t first = 0; first < near.size(); first += batch) {
      const auto part = std::span(near).subspan(first, std::min(batch, near.size() - first));
      sketch.add(transposed_block(part, front.active));
      sketch.add(transposed_block(front.active, part).t());
    }
    if (by_proxy) {
      matrix_.proxies(front.active, center, inner,
                      [&](std::span<const Complex> both) { sketch.add(cx_mat(both.data(), front.active.size(), 2)); });
    }
    return sketch.finish(context_, tolerance_);
  }

  Elimination eliminate(Front& front, Interpolative&& id) const {
    const arma::uvec active = arma::conv_to<arma::uvec>::from(front.active);
    Elimination e{active(id.skeleton), active(id.redundant), std::move(id.interpolation)};
    if (id.skeleton.empty()) {
      e.pivot.emplace(context_, std::move(front.block));
      return e;
    }
    cx_mat kept = front.block(id.skeleton, id.skeleton);
    if (!id.redundant.empty()) {
      e.lower = front.block(id.skeleton, id.redundant);
      e.upper = front.block(id.redundant, id.skeleton);
      cx_mat pivot = front.block(id.redundant, id.redundant);
      subtract(e.lower, kept, e.interpolation, CblasConjTrans);
      subtract(pivot, e.upper, e.interpolation, CblasConjTrans);
      subtract(pivot, e.interpolation, e.lower);
      subtract(e.upper, e.interpolation, kept);
      e.pivot.emplace(context_, std::move(pivot)).solve_rows(e.lower);
      subtract(kept, e.lower, e.upper);
    }
    front.block = std::move(kept);
    return e;
  }

  const Context& context_;
  const PointMatrix& matrix_;
  double tolerance_;

  std::vector<double> row_scales_, column_scales_;
  std::vector<Cluster> clusters_;
  std::vector<Front> fronts_;
  std::vector<std::vector<Elimination>> levels_;
  Indices frontier_;  // the clusters that hold all active unknowns at the current depth
  BoxTree frontier_tree_;
  std::size_t active_ = 0;
  double kept_share_ = 0;  // by the last level that was compressed
};

}  // namespace

SharedFactors factorise_by_skeletons(const Context& context, const PointMatrix& matrix, double tolerance) {
  return std::make_shared<const SkeletonFactors>(context, matrix, tolerance);
}

}  // namespace littoral::detail
