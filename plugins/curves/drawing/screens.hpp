#pragma once

#include "curves/piece.hpp"

namespace littoral::curves {

/// Leaves out the pieces that lie within the solid, or within `margin` times its size of its edge, and lines that only
/// divide a hole. A screen that crosses itself is cut, and one that grazes another line is joined to it.
Contours visible_screens(const Contours& screens, const Contours& solid, double margin, Notes& notes);

}  // namespace littoral::curves
