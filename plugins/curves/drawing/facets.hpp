// Contours as short straight lines, for questions of topology.
#pragma once

#include "curves/drawing/box_index.hpp"

namespace littoral::curves {

/// The chord of a range of a piece.
struct Facet {
  Complex from, to;
  const Piece* piece = nullptr;
  double begin = 0, end = 1;

  /// The fraction of the way along it that is nearest to a point.
  [[nodiscard]] double share(Complex point) const;
  [[nodiscard]] Bounds bounds() const {
    Bounds box{from, from};
    box.include(to);
    return box;
  }
  /// Away from the ends of both.
  [[nodiscard]] bool crosses(const Facet& other) const;
  [[nodiscard]] double distance(Complex point) const {
    return std::sqrt(std::norm(point - from - share(point) * (to - from)));
  }
};

/// Within `sag` of the contour, which must outlive them.
std::vector<Facet> facets_of(const Contour& contour, double sag);

BoxIndex index_of(std::span<const Facet> facets);

inline Bounds around(Complex point, double radius) { return Bounds{point, point}.grown(radius); }

/// Where contours of about this size cross or touch, each other or themselves.
std::vector<Complex> crossings_of(std::span<const Contour* const> contours, double size);

bool crosses_itself(const Contour& contour);

/// The angle between a piece and the next at their joint, which is pi where the curve is smooth.
double joint_angle(const Piece& before, const Piece& after);

}  // namespace littoral::curves
