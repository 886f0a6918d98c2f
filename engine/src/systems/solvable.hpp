// A system for right-hand sides that a user gives.
#pragma once

#include "littoral/system.hpp"
#include "operators/repeated_product.hpp"
#include "systems/border.hpp"
#include "systems/routes.hpp"

namespace littoral::detail {

/// What the choice of a route needs, and the accuracy that is asked of it.
struct SolverTerms {
  Workload work;
  SolverChoice choice;
  double tolerance = 0;

  /// Of residuals and fast sums. With no second mesh to show their errors, they have a margin.
  [[nodiscard]] double residual() const { return std::max(tolerance / 10, 1e-15); }
  /// With the solver that one call names, if any. Throws InputError if it cannot serve.
  [[nodiscard]] SolverChoice choose(const SolveOptions& options, const Key& key) const;
};

/// Throws InputError unless so many bytes are available.
void require_memory(const Context& context, const Key& root, double unknowns, double bytes);

/// Throws InputError unless the matrix has so many rows, and finite entries.
void check_vectors(const arma::cx_mat& vectors, std::size_t rows, std::string_view what);

/// The user's, with its results checked; or none.
LinearMap checked_preconditioner(const SolveOptions& options);

/// Throws InputError if it did not converge.
void require_converged(const GmresOutcome& outcome);

/// Throws InputError if some equations are left far from satisfied, as by a singular matrix. Each has its scale.
void require_solved(const arma::cx_mat& products, const arma::cx_mat& sides, const arma::rowvec& sizes,
                    double tolerance);

/// Each solution times a phase that turns smoothly over the nodes. A regular operator takes that to the size of the
/// right-hand side. One that is all but singular takes it to the size of the solution, which is far greater.
arma::cx_mat modulated(const arma::cx_mat& solutions, const Box& box, const std::function<Vec(std::size_t)>& node);

/// From the operator times those, in some rows, and the size of each right-hand side.
std::string growth_warning(const arma::cx_mat& products, const arma::rowvec& sizes, double tolerance);

class Solvable {
 public:
  Solvable(BorderedSystem system, const SolverTerms& terms)
      : bordered(std::move(system)), terms_(terms), product_(bordered.system, terms.work.local, terms.residual()) {}

  [[nodiscard]] arma::cx_mat apply(const Context& context, const arma::cx_mat& vectors) const;
  /// Throws InputError.
  [[nodiscard]] LinearSolution solve(const Context& context, const arma::cx_mat& sides,
                                     const SolveOptions& options) const;

  BorderedSystem bordered;

 private:
  void verify(const Context& context, const arma::cx_mat& sides, LinearSolution& solution, double tolerance) const;

  SolverTerms terms_;
  RepeatedProduct product_;
};

}  // namespace littoral::detail
