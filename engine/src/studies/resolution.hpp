// How fine the meshes of a solve are.
#pragma once

#include "mesh/planner.hpp"
#include "studies/setup.hpp"

namespace littoral::detail {

/// Of the finest mesh. Errors fall more slowly than digits rise, but beyond this only rounding is left.
inline constexpr double most_digits = 20.5;

/// Of the first mesh that a solve tries.
Resolution first_resolution(const Setup& setup, const Planner& planner);

/// Of the next, after one whose error was so many times too large.
Resolution finer(const Planner& planner, Resolution resolution, double excess);

/// The difference between two meshes is the error of the coarser. If the finer is a long step of digits ahead, this
/// much of that excess is left for the next step to remove.
double excess_after(const Planner& planner, double excess, double step);

}  // namespace littoral::detail
