#pragma once

#include <array>

#include "curves/position.hpp"

namespace littoral::detail {

/// Of its polynomial: two vectors of the widest registers.
inline constexpr std::size_t segment_terms = 16;

/// A polynomial piece of a curve. On it, t = middle + u half_width for u from -1 to 1.
struct Segment {
  double begin = 0, end = 0;
  std::size_t terms = 0;
  std::array<Vec, segment_terms> shape{};  ///< x(u) - x(0) = sum of shape[j] u^(j+1)
  std::array<Vec, segment_terms> bend{};   ///< d2x/du2 = sum of bend[j] u^j
  Vec start{};                             ///< where the geometry puts its beginning
  bool starts_at_corner = false;
  bool starts_at_joint = false;  ///< a corner or a knot
  std::size_t edge = 0;          ///< the run between corners that it is on, counted in the geometry's own order

  /// x(1) - x(-1)
  [[nodiscard]] WideVec chord() const;
  /// dx/dt
  [[nodiscard]] Vec velocity(double u) const;
  /// The same polynomial on a narrower range of t. Its `start` is left as it was.
  [[nodiscard]] Segment narrowed(double from, double to) const;
};

/// Of a closed curve; positive if it runs counter-clockwise.
double signed_area(std::span<const Segment> segments);

}  // namespace littoral::detail
