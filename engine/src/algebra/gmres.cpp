#include "algebra/gmres.hpp"

#include <armadillo>
#include <deque>

#include "support/context.hpp"
#include "support/memory.hpp"

namespace littoral::detail {

namespace {

/// The recurrence for the residual goes on falling when the true one has stopped, at the rounding of a preconditioner's
/// largest terms; that has been seen at 7e-12 of a cycle's first. Beyond this, another cycle starts from the true one.
constexpr double trusted_reduction = 2e-11;

/// Orthonormal vectors, allocated a block at a time.
class Basis {
 public:
  explicit Basis(std::size_t size) : size_(size) {}

  void clear() { count_ = 0; }
  [[nodiscard]] std::span<const Complex> last() const {
    return {blocks_[(count_ - 1) / block].colptr((count_ - 1) % block), size_};
  }

  void append(const arma::cx_vec& vector, double norm) {
    if (count_ == block * blocks_.size()) {
      advise_huge_pages(blocks_.emplace_back(size_, block, arma::fill::none).memptr(), size_ * block * sizeof(Complex));
    }
    blocks_[count_ / block].col(count_ % block) = vector * (1 / norm);
    ++count_;
  }

  /// Gram-Schmidt by blocks, repeated if much of the vector cancels. Returns its coefficients and its norm.
  arma::cx_vec orthogonalise(arma::cx_vec& vector) {
    arma::cx_vec coefficients(count_ + 1);
    double norm = arma::norm(vector);
    for (int pass = 0; pass < 2; ++pass) {
      for (std::size_t first = 0; first < count_; first += block) {
        const arma::cx_mat vectors = view(first);
        const arma::cx_vec part = vectors.t() * vector;
        vector -= vectors * part;
        coefficients.subvec(first, arma::size(part)) += part;
      }
      const double before = std::exchange(norm, arma::norm(vector));
      if (norm > 0.05 * before) break;
    }
    coefficients[count_] = norm;
    return coefficients;
  }

  void add_combination(const arma::cx_vec& weights, arma::cx_vec& sum) {
    count_ = weights.size();
    for (std::size_t first = 0; first < count_; first += block) {
      sum += view(first) * weights.subvec(first, std::min(first + block, count_) - 1);
    }
  }

 private:
  static constexpr std::size_t block = 8;  // vectors, which one product reads at the speed of memory

  arma::cx_mat view(std::size_t first) {
    return {blocks_[first / block].memptr(), size_, std::min(block, count_ - first), false, true};
  }

  std::size_t size_, count_ = 0;
  std::deque<arma::cx_mat> blocks_;
};

/// The small least-squares problem, kept triangular by Givens rotations.
class LeastSquares {
 public:
  explicit LeastSquares(double norm) : side_{norm} {}

  /// Returns the residual.
  double add(arma::cx_vec column) {
    const std::size_t j = columns_.size();
    const auto rotate = [](const std::array<Complex, 2>& r, Complex& a, Complex& b) {
      const Complex top = std::conj(r[0]) * a + std::conj(r[1]) * b;
      b = r[0] * b - r[1] * a;
      a = top;
    };
    for (std::size_t i = 0; i < j; ++i) rotate(rotations_[i], column[i], column[i + 1]);
    const double size = std::hypot(std::abs(column[j]), std::abs(column[j + 1]));
    rotations_.push_back({column[j] / size, column[j + 1] / size});
    column[j] = size;
    columns_.push_back(std::move(column));
    side_.emplace_back(0);
    rotate(rotations_[j], side_[j], side_[j + 1]);
    return std::abs(side_.back());
  }

  [[nodiscard]] arma::cx_vec solution() const {
    arma::cx_vec y(side_.data(), columns_.size());
    for (std::size_t j = columns_.size(); j-- > 0;) {
      y[j] /= columns_[j][j];
      for (std::size_t i = 0; i < j; ++i) y[i] -= columns_[j][i] * y[j];
    }
    return y;
  }

 private:
  std::vector<arma::cx_vec> columns_;
  std::vector<std::array<Complex, 2>> rotations_;
  std::vector<Complex> side_;
};

/// From the pace over the later half of the residuals so far.
bool is_hopeless(std::span<const double> residuals, double goal, std::size_t most_iterations) {
  constexpr std::size_t fewest_judged = 20;  // the first iterations are often slow before they are fast

  if (residuals.size() < fewest_judged) return false;
  const std::size_t half = residuals.size() / 2;
  const double pace = std::log(residuals[half] / residuals.back()) / static_cast<double>(half);
  return pace * static_cast<double>(most_iterations - residuals.size()) < std::log(residuals.back() / goal);
}

/// As GmresLimits::entry_tolerance measures it.
double entry_residual(const LinearMap& apply, std::span<const Complex> side, const arma::cx_vec& x) {
  std::vector<Complex> image(side.size());
  apply({x.memptr(), x.size()}, image);
  double sum = 0;
  for (std::size_t i = 0; i < side.size(); ++i) sum += side[i] != 0.0 ? std::norm(1.0 - image[i] / side[i]) : 0;
  return std::sqrt(sum / static_cast<double>(side.size()));
}

}  // namespace

GmresOutcome gmres(const Context& context, const LinearMap& apply, std::span<const Complex> side, std::span<Complex> x,
                   const GmresLimits& limits, const LinearMap& preconditioner) {
  const std::size_t n = side.size();
  arma::cx_vec solution(x.data(), n, false, true);
  arma::cx_vec work(side.data(), n);
  arma::cx_vec spare(preconditioner ? n : 0);
  const auto precondition = [&] {
    if (!preconditioner) return;
    preconditioner({work.memptr(), n}, {spare.memptr(), n});
    work.swap(spare);
  };
  // Subtracting first keeps the preconditioner's own rounding errors out of the solution.
  const auto find_residual = [&] {
    apply(x, {work.memptr(), n});
    std::ranges::transform(side, work, work.begin(), std::minus());
    precondition();
  };
  precondition();
  const double scale = arma::norm(work);
  if (scale == 0) {
    solution.zeros();
    return {0, 0, true};
  }
  Basis basis(n);
  GmresOutcome outcome{.side_norm = scale};
  double goal = std::max(limits.tolerance, epsilon);
  std::vector<double> residuals;
  bool given_up = false;
  // Lowers the goal if the entries are not yet small enough, until rounding may be the cause.
  const auto entries_pass = [&](const LeastSquares& small) {
    constexpr double least_goal = 1e-12;  // with a margin of 1e4 over rounding, for the preconditioner
    if (limits.entry_tolerance == HUGE_VAL || outcome.residual <= least_goal) return true;
    arma::cx_vec so_far = solution;
    basis.add_combination(small.solution(), so_far);
    const double excess = entry_residual(apply, side, so_far) / limits.entry_tolerance;
    if (excess > 1) goal = std::max(outcome.residual / (excess * (goal < limits.tolerance ? 10 : 2)), least_goal);
    return excess <= 1;
  };
  for (bool guessed = !solution.is_zero(); outcome.iterations < limits.iterations && !outcome.converged && !given_up;) {
    if (guessed || outcome.iterations > 0) find_residual();
    const double norm = arma::norm(work);
    if (std::exchange(guessed, false)) goal = std::min(goal, std::max(norm / scale / 10, epsilon));
    outcome.residual = norm / scale;
    outcome.converged = outcome.residual <= goal;
    if (outcome.converged || !std::isfinite(norm)) break;
    basis.clear();
    basis.append(work, norm);
    LeastSquares small(norm);
    for (std::size_t step = 1;; ++step) {
      context.report_progress("iterating", std::clamp(std::log(outcome.residual) / std::log(goal), 0.0, 1.0));
      apply(basis.last(), {work.memptr(), n});
      precondition();
      const arma::cx_vec column = basis.orthogonalise(work);
      outcome.residual = small.add(column) / scale;
      outcome.converged = outcome.residual <= goal && entries_pass(small);
      residuals.push_back(outcome.residual);
      given_up = limits.may_give_up && is_hopeless(residuals, goal, limits.iterations);
      if (++outcome.iterations == limits.iterations || given_up || outcome.converged || step == limits.restart ||
          !std::isfinite(outcome.residual))
        break;
      basis.append(work, column.back().real());
    }
    basis.add_combination(small.solution(), solution);
    if (outcome.residual < trusted_reduction * norm / scale && outcome.iterations < limits.iterations)
      outcome.converged = false;
  }
  outcome.converged &= limits.tolerance >= epsilon;  // less cannot be had
  return outcome;
}

}  // namespace littoral::detail
