#include "quadratures/panel/rcip.hpp"

#include <armadillo>
#include <exception>
#include <map>
#include <stdexcept>

namespace littoral::quadratures {

namespace {

using arma::cx_mat;

cx_mat inverse(const cx_mat& matrix) {
  cx_mat result;
  if (!arma::inv(result, matrix) || !result.is_finite())
    throw std::runtime_error("the equation at a corner is singular");
  return result;
}

/// One corner. Level l is the zone shrunk by 2^l: four equal panels, or six with the inner two halved.
class Recursion {
 public:
  /// What one level keeps for the way back. With the six-panel matrix [R^-1 U; V D] in the order inner,
  /// outer, its inverse times P maps the level's data to `outer` and `inner` parts of the density.
  struct Step {
    cx_mat outer, inner_data;
  };

  Recursion(const Layout& layout, const CornerZone& zone, const sdk::Assembler& assembler)
      : assembler_(assembler),
        before_(layout.panels[zone.first_panel]),
        after_(layout.panels[(zone.first_panel + 3) % layout.panels.size()]),
        levels_(zone.levels),
        size_(before_.order * assembler.components()) {
    const ReferencePanel& reference = ReferencePanel::of_order(before_.order);
    const std::size_t p = reference.order();
    arma::mat halves(p, 2 * p);  // the transpose of the interpolation from a panel to its halves
    arma::mat restriction(p, 2 * p);
    for (std::size_t j = 0; j < 2 * p; ++j) {
      const auto u = static_cast<double>((reference.node(j % p) + (j < p ? -1 : 1)) / 2);
      reference.interpolate({&u, 1}, {halves.colptr(j), p});
      for (std::size_t i = 0; i < p; ++i)
        restriction(i, j) = halves(i, j) * reference.weight(j % p) / (2 * reference.weight(i));
    }
    const arma::mat components = arma::eye(assembler.components(), assembler.components());
    interpolation_ = arma::conv_to<cx_mat>::from(arma::kron(halves.t(), components));
    restriction_ = arma::conv_to<cx_mat>::from(arma::kron(restriction, components));
  }

  /// Panels whose ends lie at these fractions of the zone at a level, negative before the corner.
  [[nodiscard]] std::vector<Panel> panels(std::size_t level, std::initializer_list<long double> ends) const {
    const long double scale = std::ldexp(1.0L, -static_cast<int>(level));
    std::vector<Panel> result;
    for (const auto* end = ends.begin() + 1; end != ends.end(); ++end) {
      const bool first_side = *end <= 0;
      const sdk::Place corner{first_side ? before_.begin.anchor : after_.end.anchor, 0};
      const long double width = scale * (first_side ? -before_.begin.offset : after_.end.offset);
      result.push_back(
          {corner + end[-1] * width, corner + *end * width, before_.order, std::max(before_.reach, after_.reach)});
    }
    return result;
  }

  [[nodiscard]] cx_mat six_panel_matrix(std::size_t level) const {
    const PanelMesh mesh(panels(level, {-1, -0.5, -0.25, 0, 0.25, 0.5, 1}));
    return {assembler_.matrix(mesh, before_.order, 4 * before_.order).data(), 6 * size_, 6 * size_};
  }

  /// R at level 0. If `steps` is given it receives one for each level, and `finest` the last R.
  cx_mat run(std::vector<Step>* steps = nullptr, cx_mat* finest = nullptr) const {
    const PanelMesh last(panels(levels_, {-1, -0.5, 0, 0.5, 1}));
    cx_mat r = inverse(cx_mat(assembler_.matrix(last, 0, 0).data(), 4 * size_, 4 * size_));
    if (finest != nullptr) *finest = r;
    const arma::uword m = size_;
    const arma::uvec outer =
        arma::join_cols(arma::regspace<arma::uvec>(0, m - 1), arma::regspace<arma::uvec>(5 * m, 6 * m - 1));
    const arma::uvec inner = arma::regspace<arma::uvec>(m, 5 * m - 1);
    for (std::size_t level = levels_; level-- > 0;) {
      const cx_mat matrix = six_panel_matrix(level);
      const cx_mat u = matrix(inner, outer);
      const cx_mat v = matrix(outer, inner);
      const cx_mat ru = r * u;
      const cx_mat rp = arma::join_rows(r.head_cols(2 * m) * interpolation_, r.tail_cols(2 * m) * interpolation_);
      const cx_mat schur = inverse(cx_mat(matrix(outer, outer)) - v * ru);
      const cx_mat on_outer = arma::join_rows(schur.head_cols(m), -schur * (v * rp), schur.tail_cols(m));
      cx_mat on_inner = -restrict(ru) * on_outer;
      on_inner.cols(m, 3 * m - 1) += restrict(rp);
      r = arma::join_cols(on_outer.head_rows(m), on_inner, on_outer.tail_rows(m));
      if (steps == nullptr) continue;
      cx_mat data = -u * on_outer;
      data.submat(0, m, 2 * m - 1, 2 * m - 1) += interpolation_;
      data.submat(2 * m, 2 * m, 4 * m - 1, 3 * m - 1) += interpolation_;
      steps->push_back({on_outer, data});
    }
    return r;
  }

  struct Side {
    std::vector<Panel> panels;
    std::vector<sdk::Complex> density;
  };

  /// The fine panels and density before and after the corner, from the compressed density.
  [[nodiscard]] std::array<Side, 2> expand(const arma::cx_vec& compressed) const {
    std::vector<Step> steps;
    cx_mat finest;
    arma::cx_vec data = inverse(run(&steps, &finest)) * compressed;
    std::array<Side, 2> sides;
    const auto add = [&](const std::vector<Panel>& all, const arma::cx_vec& density, std::size_t each) {
      sides[0].panels.insert(sides[0].panels.end(), all.begin(), all.begin() + static_cast<std::ptrdiff_t>(each));
      sides[0].density.insert(sides[0].density.end(), density.begin(), density.begin() + each * size_);
      sides[1].panels.insert(sides[1].panels.begin(), all.end() - static_cast<std::ptrdiff_t>(each), all.end());
      sides[1].density.insert(sides[1].density.begin(), density.end() - each * size_, density.end());
    };
    for (std::size_t level = 0; level < levels_; ++level) {
      const Step& step = steps[levels_ - 1 - level];
      add(panels(level, {-1, -0.5, 0, 0.5, 1}), step.outer * data, 1);
      data = step.inner_data * data;
    }
    add(panels(levels_, {-1, -0.5, 0, 0.5, 1}), finest * data, 2);
    return sides;
  }

  [[nodiscard]] std::size_t levels() const { return levels_; }

 private:
  [[nodiscard]] cx_mat restrict(const cx_mat& fine) const {
    return arma::join_cols(restriction_ * fine.head_rows(2 * size_), restriction_ * fine.tail_rows(2 * size_));
  }

  const sdk::Assembler& assembler_;
  Panel before_, after_;  // the outer panels, both measured from the corner
  std::size_t levels_;
  std::size_t size_;  // unknowns on a panel
  cx_mat interpolation_, restriction_;
};

template <class Work>
void for_each_corner(std::size_t count, Work work) {
  std::exception_ptr failure;
#pragma omp parallel for schedule(dynamic)
  for (std::size_t i = 0; i < count; ++i) {
    try {
      work(i);
    } catch (...) {
#pragma omp critical(littoral_rcip_failure)
      failure = std::current_exception();
    }
  }
  if (failure) std::rethrow_exception(failure);
}

/// For each corner, the first with the same coarsest level, and so, being analytic, the same R.
std::vector<std::size_t> find_twins(const std::vector<Recursion>& recursions) {
  constexpr std::size_t remembered = 16;
  std::vector<std::pair<std::size_t, cx_mat>> distinct;
  std::vector<std::size_t> twins;
  for (std::size_t c = 0; c < recursions.size(); ++c) {
    cx_mat matrix = recursions[c].six_panel_matrix(0);
    const auto same = std::ranges::find_if(distinct, [&](const auto& other) {
      return recursions[other.first].levels() == recursions[c].levels() && other.second.n_rows == matrix.n_rows &&
             arma::norm(other.second - matrix, "fro") < 5e-15 * arma::norm(matrix, "fro");
    });
    twins.push_back(same == distinct.end() ? c : same->first);
    if (twins.back() == c && distinct.size() < remembered) distinct.emplace_back(c, std::move(matrix));
  }
  return twins;
}

}  // namespace

std::vector<sdk::Block> CorneredMesh::compress(const sdk::Assembler& assembler) const {
  std::vector<Recursion> recursions;
  std::vector<sdk::Block> blocks;
  for (const CornerZone& zone : layout_.zones) {
    recursions.emplace_back(layout_, zone, assembler);
    blocks.push_back({elements()[zone.first_panel].first_node, 4 * layout_.panels[zone.first_panel].order, {}});
  }
  const std::vector<std::size_t> twins = find_twins(recursions);
  for_each_corner(blocks.size(), [&](std::size_t c) {
    if (twins[c] != c) return;
    const cx_mat block = inverse(recursions[c].run());
    blocks[c].matrix.assign(block.begin(), block.end());
  });
  for (std::size_t c = 0; c < blocks.size(); ++c) blocks[c].matrix = blocks[twins[c]].matrix;
  return blocks;
}

sdk::Expansion CorneredMesh::expand(const sdk::Assembler& assembler, std::span<const std::size_t> corners,
                                    std::span<const sdk::Complex> density) const {
  const std::size_t components = assembler.components();
  std::vector<std::array<Recursion::Side, 2>> sides(corners.size());
  for_each_corner(corners.size(), [&](std::size_t i) {
    const CornerZone& zone = layout_.zones[corners[i]];
    const sdk::Element& first = elements()[zone.first_panel];
    arma::cx_vec compressed(4 * first.node_count * components);
    for (std::size_t j = 0; j < compressed.size(); ++j)
      compressed[j] = density[(first.first_node * components + j) % density.size()];
    sides[i] = Recursion(layout_, zone, assembler).expand(compressed);
  });
  std::map<std::size_t, const Recursion::Side*> replaced;  // each stands for two panels
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const std::size_t first = layout_.zones[corners[i]].first_panel;
    replaced[first] = sides[i].data();
    replaced[(first + 2) % layout_.panels.size()] = &sides[i][1];
  }
  std::vector<Panel> panels;
  sdk::Expansion expansion;
  for (std::size_t p = 0; p < layout_.panels.size(); ++p) {
    std::span<const sdk::Complex> values =
        density.subspan(elements()[p].first_node * components, elements()[p].node_count * components);
    if (const auto side = replaced.find(p); side != replaced.end()) {
      panels.insert(panels.end(), side->second->panels.begin(), side->second->panels.end());
      values = side->second->density;
      ++p;
    } else {
      panels.push_back(layout_.panels[p]);
    }
    expansion.density.insert(expansion.density.end(), values.begin(), values.end());
  }
  expansion.mesh = std::make_unique<PanelMesh>(panels);
  return expansion;
}

}  // namespace littoral::quadratures
