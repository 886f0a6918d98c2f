#pragma once

#include "curves/piece.hpp"

namespace littoral::curves {

/// Where a screen runs into the solid or an earlier screen along a tangent, the two would leave a cusp between them.
/// The stretch that lies within `width` of the other is cut out, and what is left is joined to it by short lines.
Contours without_grazing(const Contours& screens, const Contours& solid, double width, Notes& notes);

}  // namespace littoral::curves
