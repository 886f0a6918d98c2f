// Where obstacles meet the edge of the kernel's domain.
#pragma once

#include "media/media.hpp"

namespace littoral::detail {

/// If a curve touches y = 0 along a tangent, and neither crosses it nor has a corner there: the step in y that leaves
/// a gap too small to matter. A substrate's kernel can resolve that, where it cannot a cusp.
std::optional<double> step_off_substrate(const BoundedCurve& curve);

/// If any outline reaches a ground that it may stand on, a block below it, which still needs its condition. Notes tell
/// of what is cut off. Throws InputError for an outline that leaves the domain otherwise, or lies wholly outside it.
std::optional<Outline> ground_under(const Outlines& outlines, const Surroundings& surroundings,
                                    std::vector<std::string>& notes);

}  // namespace littoral::detail
