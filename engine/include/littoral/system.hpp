// The discretised operator, for those who study it or bring their own linear algebra.
#pragma once

#include <armadillo>

#include "littoral/solver.hpp"

namespace littoral {

namespace detail {
class BoundarySystem;
class Solvable;
}  // namespace detail

struct SolveOptions {
  Choice solver{};  ///< in place of the problem's
  /// Writes an approximate solution for a right-hand side. GMRES takes it in place of its own, on the left.
  std::function<void(std::span<const Complex> side, std::span<Complex> solution)> preconditioner{};
};

class LinearSolution {
 public:
  /// A column for each right-hand side. On the two panels beside a vertex they are compressed: right in integrals
  /// against smooth functions, but not point by point.
  arma::cx_mat values;
  std::string solver;
  std::size_t iterations = 0;  ///< the most that any column took
  std::string warning;         ///< empty unless the operator is so close to singular that no digit may be right

 private:
  friend struct detail::Access;
  std::shared_ptr<const detail::BoundarySystem> system_;
};

/// The linear system of one wavenumber. Unknowns are the density at the nodes, curve by curve; a
/// penetrable curve has two at each node. A grating has those of one period, and then a few that lie at no node; it
/// must have one angle, as each has a matrix of its own. Const methods are thread safe.
class LITTORAL_API System {
 public:
  /// With `nodes` left out, the discretisation is the first that a solve would try.
  explicit System(const Solver& solver, std::size_t wavenumber_index = 0);

  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] arma::cx_mat matrix() const;
  [[nodiscard]] arma::cx_mat matrix(const Options& options) const;
  /// Writes the entries at these rows and columns, by columns. The whole matrix is never formed.
  void entries(std::span<const std::size_t> rows, std::span<const std::size_t> columns, std::span<Complex> out) const;
  /// One column for each angle.
  [[nodiscard]] arma::cx_mat right_hand_sides() const;
  /// The node of each unknown, or NaN.
  [[nodiscard]] std::vector<Point> nodes() const;
  /// The matrix times each column, by fast sums where there are any.
  [[nodiscard]] arma::cx_mat apply(const arma::cx_mat& vectors, const std::optional<Options>& options = {}) const;
  /// For each column, to the problem's tolerance. Throws InputError if it cannot. Both take the solver's options unless
  /// they are given others.
  [[nodiscard]] LinearSolution solve(const arma::cx_mat& sides, const SolveOptions& how = {},
                                     const std::optional<Options>& options = {}) const;

 private:
  friend struct detail::Access;
  System(std::shared_ptr<const detail::Solvable> system, Options options)
      : system_(std::move(system)), options_(std::move(options)) {}

  std::shared_ptr<const detail::Solvable> system_;
  Options options_;
};

class ExternalSolver {
 public:
  virtual ~ExternalSolver() = default;
  /// Reported as the method's solver.
  [[nodiscard]] virtual std::string name() const = 0;
  /// Bytes that this process needs for a system of this size.
  [[nodiscard]] virtual double memory(double unknowns) const = 0;
  /// Overwrites the right-hand sides with the solutions.
  virtual void solve(const System& system, arma::cx_mat& sides) = 0;
};

}  // namespace littoral
