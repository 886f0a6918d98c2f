#pragma once

#include "curves/outline.hpp"

namespace littoral::curves {

/// The absolute angle through which a closed polygon turns at each vertex.
std::vector<double> turning_angles(std::span<const Complex> points);

/// Cubic splines in the chord length through the points, broken at those that turn sharply.
std::vector<Piece> spline(std::span<const Complex> points);

}  // namespace littoral::curves
