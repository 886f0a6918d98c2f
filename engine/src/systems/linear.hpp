#pragma once

#include "algebra/gmres.hpp"
#include "operators/boundary_system.hpp"
#include "support/context.hpp"
#include "systems/routes.hpp"

namespace littoral::detail {

struct MultipleScattering;

/// What one solve leaves to precondition those on finer meshes.
struct Factors {
  std::shared_ptr<const BoundarySystem> system{};
  LinearMap inverse{};  ///< of that operator, roughly
  std::shared_ptr<const MultipleScattering> coupling{};
  bool exact = false;
};

struct LinearOutcome {
  Route route = Route::lu;
  std::vector<GmresOutcome> gmres;  ///< for each right-hand side, if it iterated
  double compression = 0;           ///< the relative error of the fast sums, or else of a compressed factorisation
  Factors factors{};
  std::vector<BlochPart> bloch_parts{};  ///< for each right-hand side of a grating
};

/// As in GmresLimits.
struct ProbeGoal {
  double tolerance = 0;
  double entry_tolerance = HUGE_VAL;
};

struct LinearGoal {
  double tolerance = 0;  ///< of the operator's fast sums
  double residual = 0;
  double compression = 0;  ///< the relative error that a factorisation may have, if nothing polishes its solutions
  /// The last columns are probes, which need only these residuals.
  std::vector<ProbeGoal> probes{};
  /// The columns are followed by adjoints, in a later call with the factors that this one leaves.
  bool keeps_factors = false;
  bool reversed = false;  ///< the Bloch phases of a grating
};

/// Solves for the columns of `sides`. On entry `x` is a guess, or zero. Any factors are of the same equations on
/// another mesh.
LinearOutcome solve_linear(const Context& context, const std::shared_ptr<BoundarySystem>& system, Router& router,
                           const Strategy& strategy, const LinearGoal& goal, const Factors& earlier,
                           std::span<const Complex> sides, std::span<Complex> x);

}  // namespace littoral::detail
