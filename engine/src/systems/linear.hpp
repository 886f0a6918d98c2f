// Solves a system with its borders, by any route.
#pragma once

#include "algebra/factorisation.hpp"
#include "systems/routes.hpp"
#include "systems/solved.hpp"

namespace littoral::detail {

struct MultipleScattering;

/// What a solve leaves of a system whose border does not vary, to solve it again or to precondition it on finer meshes.
struct KeptFactors {
  std::shared_ptr<const BoundarySystem> system{};
  SharedFactors factors{};  ///< of that system
  bool exact = false;
  std::shared_ptr<const MultipleScattering> coupling{};  ///< of its bodies
};

struct LinearOutcome {
  Route route = Route::lu;
  double compression = 0;             ///< the relative error of the fast sums, or else of a compressed factorisation
  std::vector<GmresOutcome> gmres{};  ///< for each column, if it iterated
  std::vector<double> side_norms{};   ///< for each column, in the norm of the residuals
  KeptFactors kept{};
};

/// As in GmresLimits.
struct ProbeGoal {
  double tolerance = 0;
  double entry_tolerance = HUGE_VAL;
};

struct LinearGoal {
  double tolerance = 0;  ///< of the system's fast sums
  double residual = 0;
  double compression = 0;  ///< the relative error that a factorisation may have, if nothing polishes its solutions
  /// The last columns are probes, which need only these residuals. They are solved with the border of every other
  /// column, and the longest solution of each is kept.
  std::vector<ProbeGoal> probes{};
  bool keeps_factors = false;  ///< for a later call with the same system
  LinearMap preconditioner{};  ///< of the bordered system, in place of the one that gmres or fmm has
};

/// Fills in the densities and borders of every column. Any densities that it has are a guess. The earlier
/// factors are of the same equations, on this mesh or a coarser one.
LinearOutcome solve_linear(const Context& context, Router& router, const LinearGoal& goal, const KeptFactors& earlier,
                           Solved& solved);

}  // namespace littoral::detail
