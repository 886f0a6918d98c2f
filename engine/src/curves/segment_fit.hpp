// Replaces a Geometry by polynomials that match its derivatives to rounding error.
#pragma once

#include "curves/curve.hpp"
#include "littoral/sdk/geometry.hpp"
#include "registry/loaded.hpp"
#include "support/context.hpp"

namespace littoral::detail {

/// Takes the shape's own coordinates to the problem's.
struct Placement {
  Vec center{};
  Vec factor = 1;
};

/// Points of a geometry, with their derivatives.
struct CurveSamples {
  std::vector<Vec> position, first, second;
};

CurveSamples sample_geometry(const Loaded<sdk::Geometry>& geometry, std::span<const double> t, Vec factor = 1);
/// Its corners, knots and ends, in order.
std::vector<double> breaks_of(const Loaded<sdk::Geometry>& geometry);
/// A shape's own curve, and any further ones.
std::vector<Loaded<sdk::Geometry>> curves_of(const Loaded<sdk::Geometry>& shape);

/// The curve on [0, 2 pi], counter-clockwise if it is closed. Throws InputError for one that should close and does
/// not, is not smooth between its corners, or is inconsistent.
Curve fit_curve(const Context& context, const Loaded<sdk::Geometry>& geometry, Placement placement, const Key& key);

}  // namespace littoral::detail
