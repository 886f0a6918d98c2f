// The places at which a scene repeats.
#pragma once

#include "support/box_tree.hpp"

namespace littoral::detail {

/// A cell is named by one number, m + n cells_in_row for m a + n b, so that cells add as their places do.
struct Lattice {
  static constexpr int cells_in_row = 1 << 15;

  /// Of a grating.
  explicit Lattice(double period) : a(period) {}
  /// Of a crystal. It takes the shortest basis, by Gauss's reduction.
  Lattice(Vec first, Vec second);

  [[nodiscard]] bool is_row() const { return b == Vec(); }
  [[nodiscard]] double area() const { return std::abs(cross(a, b)); }
  [[nodiscard]] Lattice reciprocal() const;
  [[nodiscard]] Vec place(int cell) const;
  /// That of a point. It may lie beyond any cell's name.
  [[nodiscard]] Vec nearest_place(Vec point) const;
  [[nodiscard]] int cell_at(Vec place) const;
  /// Those of a crystal whose places are closer to a point than the radius, in rising order.
  [[nodiscard]] std::vector<int> cells_within(double radius, Vec point = 0) const;
  /// The farthest that any point of a crystal is from its nearest place.
  [[nodiscard]] double covering_radius() const;

  Vec a, b = 0;
};

}  // namespace littoral::detail
