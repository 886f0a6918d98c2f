#pragma once

#include "systems/linear.hpp"

namespace littoral::detail {

/// As solve_linear, for a grating. Each angle has a system of its own, so each solves for the probes, and the
/// longest solution of each probe is kept. No guess is used.
LinearOutcome solve_periodic(const Context& context, BoundarySystem& system, Router& router, const Strategy& strategy,
                             const LinearGoal& goal, std::span<const Complex> sides, std::span<Complex> x);

}  // namespace littoral::detail
