// Where obstacles meet the edge of the kernel's domain.
#pragma once

#include "media/media.hpp"

namespace littoral::detail {

/// If a curve touches one interface along a tangent, and neither crosses it nor has a corner there: the step in y that
/// leaves a gap too small to matter. The kernel can resolve that, where it cannot a cusp.
std::optional<double> step_off_interface(const BoundedCurve& curve, const Stratification& flat);

/// A block under each face that any outline stands on or crosses. That of a wall still needs its condition. Notes tell
/// of what is cut off. Throws InputError for an outline that leaves the domain otherwise, or lies wholly outside it.
std::vector<Outline> ground_under(const Outlines& outlines, const Surroundings& surroundings,
                                  std::optional<double> period, std::vector<std::string>& notes);

}  // namespace littoral::detail
