#pragma once

#include "curves/bounded_curve.hpp"
#include "support/context.hpp"

namespace littoral::detail {

/// The closed curve that lies this far outside another: rounded at its convex corners, and cut short at its concave
/// ones. Throws InputError if the curve has a hollow that is too small for that.
Curve offset_curve(const Context& context, const BoundedCurve& curve, double distance, const Key& key);

}  // namespace littoral::detail
