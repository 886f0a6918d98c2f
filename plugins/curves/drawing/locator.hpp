#pragma once

#include "curves/drawing/facets.hpp"

namespace littoral::curves {

/// Tells where points lie among closed contours, which must outlive it.
class Locator {
 public:
  struct Place {
    int winding = 0;
    const Contour* edge = nullptr;  ///< that it lies on; the winding is then 0
  };

  /// A point is on an edge if it is within `margin` times the size of them all.
  Locator(const Contours& contours, double margin);

  Place place_of(Complex point);

 private:
  Bounds bounds_;
  double close_;
  std::vector<Facet> edges_;
  std::vector<const Contour*> owners_;
  BoxIndex index_{{}};
};

}  // namespace littoral::curves
