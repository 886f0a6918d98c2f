// Places in a contour that the engine would refuse.
#pragma once

#include "curves/piece.hpp"

namespace littoral::curves {

/// Cuts off each tip that is too sharp, where it is this wide. Returns whether there was any. A contour that is nowhere
/// that wide may lose all its pieces.
bool blunt_cusps(Contour& contour, double width);

/// The points at which closed contours cross, fold back or stop.
std::vector<Complex> flaws_of(std::span<const Contour* const> contours, double size);

}  // namespace littoral::curves
