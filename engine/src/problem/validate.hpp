#pragma once

#include "littoral/problem.hpp"
#include "problem/key.hpp"

namespace littoral::detail {

/// Throws InputError for any value out of range that can be judged without plugins.
void validate(const Problem& problem);

/// Throws InputError if a valid problem asks only for resonances or modes.
void require_runs(const Problem& problem);

/// A warning, if an angle of a valid problem looks like degrees.
std::vector<std::string> doubtful_angles(const Problem& problem);

/// That of its resonances, with any imaginary parts that their least Q implies.
ResonanceBox box_of(const Problem& problem);

/// Whether an obstacle is an enclosure, so that there is no far field.
bool is_enclosed(const Problem& problem);

bool has_given_nodes(const Problem& problem);
/// Whether a condition of the obstacle has data.
bool is_driven(const Obstacle& obstacle);
bool has_driven_wall(const Problem& problem);
/// Whether the power that sources supply is asked for, and they are all points or walls.
bool has_supplied_power(const Problem& problem);
bool has_ports(const Problem& problem);
/// Whether anything drives it.
bool has_sources(const Problem& problem);

/// Visits each condition and coat of each obstacle, with its key.
void for_each_condition(const Problem& problem, const std::function<void(const Choice&, const Key&)>& visit);

/// What is wanted at one of its wavenumbers.
Output output_at(const Problem& problem, Complex k);
bool has_grid(const Problem& problem, Complex k);

/// Whether a picture of its intensity needs a gradient, as E is not along the axis.
bool draws_vectors(const Problem& problem);

/// Of one run.
double grid_bytes(const Output& output);

/// Of one solve: one for each angle or, if they add in power, for each source.
std::size_t run_count(const Problem& problem);
bool has_totals(const Problem& problem);
/// Whether anything is heard without the obstacles, or in the reference.
bool has_insertion_loss(const Problem& problem);

}  // namespace littoral::detail
