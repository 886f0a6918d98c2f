// Rules for integrals over the directions of plane waves.
#pragma once

#include "media/media.hpp"

namespace littoral::detail {

struct AngleRule {
  std::vector<double> angles, weights;
};

/// From one angle to a greater, for an integrand whose phase changes by at most `bandwidth` for each radian. Over a
/// ground that is no mirror it is graded towards the horizon and the critical angles, where reflection is not smooth,
/// and towards the peaks of leaky modes.
AngleRule rule_between(double from, double to, double bandwidth, const Media& media, double digits = HUGE_VAL);

/// The relative error that such a rule leaves in a power, where a mode leaks so slowly that its peak is barely resolved
/// or barely missed.
double peak_error(const Media& media);

}  // namespace littoral::detail
