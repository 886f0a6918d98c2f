#include "layout/outline.hpp"

#include <fmt/format.h>

namespace littoral::detail {

std::size_t Outline::edge_at(double t) const {
  const auto segments = curve->segments();
  return (std::ranges::upper_bound(segments.subspan(1), t, {}, &Segment::begin) - 1)->edge;
}

Outlines::Outlines(std::vector<Outline> outlines, Key obstacles)
    : outlines_(std::move(outlines)), curves_(mapped(outlines_, &Outline::curve)), obstacles_(std::move(obstacles)) {
  for (std::size_t i = 0; i < size(); ++i) {
    const BoundedCurve& curve = curves_[i];
    for (const sdk::Corner& corner : curve.corners()) {
      const bool end = !curve.closed() && (corner.parameter == curve.begin() || corner.parameter == curve.end());
      if (end || std::min(corner.angle, two_pi - corner.angle) >= sharpest_angle) continue;
      refuse(i, i, curve.position({corner.parameter}).high,
             "the curve folds back on itself in a cusp at {place}; corners must be at least 0.5 degrees wide");
    }
  }
}

double Outlines::tolerance(std::size_t a, std::size_t b, Vec at) const {
  const auto [small, large] = std::minmax({curves_[a].size(), curves_[b].size()});
  return closest_approach * small + 16 * epsilon * (length(at) + large);
}

void Outlines::refuse(std::size_t outline, std::size_t other, Vec place, std::string_view cause) const {
  if (outlines_[outline].ground) std::swap(outline, other);
  const std::string name =
      other == outline ? "itself"
      : outlines_[other].ground
          ? (outlines_[other].curve->arcs().front().from.imag() == 0 ? "the ground" : "a layer's face")
      : outlines_[other].obstacle == outlines_[outline].obstacle
          ? (outlines_[other].copy == outlines_[outline].copy ? "another of its own outlines"
                                                              : "its copy in another period")
          : fmt::format("obstacle {}", outlines_[other].obstacle + 1);
  std::string message =
      key(outline).message(fmt::runtime(cause), fmt::arg("other", name),
                           fmt::arg("place", describe_point(place, outlines_[outline].curve->size())));
  std::vector<SharedCurve> curves;
  for (const Outline& one : outlines_) {
    if (!one.ground) curves.push_back(one.curve);
  }
  throw GeometryError(obstacles_.has_file() ? message + ". \"littoral show\" draws the place" : message, place,
                      std::move(curves));
}

void Outlines::refuse_crossing(std::size_t a, std::size_t b, Vec place) const {
  if (a != b && outlines_[a].surface && outlines_[b].surface)
    refuse(std::max(a, b), std::min(a, b), place,
           "it crosses or lies above {other} at {place}; surfaces must not cross, and are listed from the top down");
  refuse(std::max(a, b), std::min(a, b), place,
         a == b ? "the curve crosses or touches itself at {place}"
                : "it crosses or overlaps {other} at {place}; set overlap = true if it is to replace what it covers");
}

void Outlines::refuse_tangent(std::size_t a, std::size_t b, Vec place) const {
  refuse(std::max(a, b), std::min(a, b), place,
         "it touches {other} at {place} along a tangent, which leaves a cusp that cannot be resolved; part them, or "
         "make them meet at 0.5 degrees or more");
}

}  // namespace littoral::detail
