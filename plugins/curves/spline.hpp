#pragma once

#include "curves/piece.hpp"

namespace littoral::curves {

/// The absolute angle through which a polygon turns at each vertex; at an open end, pi.
std::vector<double> turning_angles(std::span<const Complex> points, Ends ends);

/// For each point, whether it turns a lot, or far more than a neighbour does.
std::vector<bool> sharp_vertices(std::span<const Complex> points, Ends ends);

/// Marks both ends of each straight side: one that is far longer than the smooth edges beside it, or tangent to arcs.
void mark_straight_sides(std::span<const Complex> points, std::vector<bool>& corners);

/// Cubic splines in the chord length through the points, broken at those that are marked as corners, if any are.
std::vector<Piece> spline(std::span<const Complex> points, Ends ends, const std::vector<bool>& corners);

/// One open cubic spline, which has these directions at its ends. Where one is zero, it has no curvature instead.
std::vector<Piece> clamped_spline(std::span<const Complex> points, const std::array<Complex, 2>& tangents);

}  // namespace littoral::curves
