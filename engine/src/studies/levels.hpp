// Maps of levels, and the scene that insertion losses compare with.
#pragma once

#include "littoral/solver.hpp"

namespace littoral::detail {

/// The problem that is solved in place of one that has a map: its points are followed by the map's, and have levels.
Problem with_map_as_points(Problem problem);
/// Parts a run of that into what the problem itself asks for.
void take_map(const Problem& problem, Run& run);

/// Whether insertion losses are wanted, and compare with a scene that has obstacles.
bool has_reference(const Problem& problem);
/// That scene, for which only the levels are asked.
Problem reference_of(const Problem& problem);
/// Whether that is the same for every combination of the variables.
bool has_one_reference(const Problem& problem);
/// Sets the insertion losses of one solve's runs, and takes on the errors of the reference's.
void compare_with_reference(std::span<const Run> reference, std::span<Run> runs);

}  // namespace littoral::detail
