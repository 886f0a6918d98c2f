#pragma once

#include "curves/piece.hpp"

namespace littoral::curves {

/// Makes one piece of each run of lines that follow a straight side, as their joints would each cost a corner.
void merge_straight_sides(Contours& contours, Notes& notes);

}  // namespace littoral::curves
