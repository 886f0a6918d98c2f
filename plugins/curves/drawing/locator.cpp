#include "curves/drawing/locator.hpp"

#include <algorithm>

namespace littoral::curves {

Locator::Locator(const Contours& contours, double margin) {
  for (const Contour& contour : contours) bounds_.include(contour);
  close_ = contours.empty() ? 0 : margin * bounds_.size();
  for (const Contour& contour : contours) {
    std::ranges::copy(facets_of(contour, close_ / 2), std::back_inserter(edges_));
    owners_.resize(edges_.size(), &contour);
  }
  index_ = index_of(edges_);
}

Locator::Place Locator::place_of(Complex point) {
  const Bounds ray{point, {std::max(point.real(), bounds_.high.real()), point.imag()}};
  int winding = 0;
  for (const std::size_t e : index_.meeting(ray.grown(close_))) {
    const Facet& edge = edges_[e];
    if (edge.distance(point) < close_) return {0, owners_[e]};
    const bool rises = edge.to.imag() > point.imag();
    if (rises != (edge.from.imag() > point.imag()) && (cross(edge.to - edge.from, point - edge.from) > 0) == rises)
      winding += rises ? 1 : -1;
  }
  return {winding};
}

}  // namespace littoral::curves
