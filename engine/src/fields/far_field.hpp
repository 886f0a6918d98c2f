#pragma once

#include "littoral/solver.hpp"
#include "media/directions.hpp"
#include "studies/setup.hpp"
#include "support/context.hpp"
#include "systems/solved.hpp"

namespace littoral::detail {

/// The pattern of one column; NaN in directions outside the domain.
std::vector<Complex> far_field(const Context& context, const Solved& solved, std::size_t column,
                               std::span<const double> angles);

/// Whether it has one plane wave, and k is real.
bool has_cross_sections(const Problem& problem, Complex k);

/// For a run that has cross sections: the power of its incident wave through a unit of length, and the rule whose sum
/// of |far field|^2 is the scattered power.
double incident_intensity(const Solved& solved, std::size_t run);
AngleRule power_rule(const BoundarySystem& system);

/// Gives a run for each column its pattern at `count` equally spaced angles, and any cross sections that it has.
void add_far_outputs(const Context& context, const Solved& solved, std::size_t count, std::span<Run> runs);

}  // namespace littoral::detail
