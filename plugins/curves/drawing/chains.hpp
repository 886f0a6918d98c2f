#pragma once

#include "curves/piece.hpp"

namespace littoral::curves {

/// Joins open contours wherever just two ends meet, to within rounding, and closes those that come round. One that is
/// drawn twice counts once. Where more ends meet, see outline_networks.
Contours chain(Contours edges, Notes& notes);

}  // namespace littoral::curves
