// The two straight lines that, with its chains, bound each region of one period of a grating.
#pragma once

#include "fields/contour.hpp"

namespace littoral::detail {

class PeriodCuts {
 public:
  /// Places the vertical line as far as it can from vertices and vertical tangents.
  explicit PeriodCuts(const BoundarySystem& system);

  /// The offsets at which a stretch begins, crosses that line or a copy of it, and ends. The crossings are noted.
  std::vector<long double> cut(const ChainMesh& mesh, Place from, long double width);
  /// Once every stretch of one period has been cut.
  void add_lines(Contour& contour) const;

 private:
  void add_line(Vec from, Vec to, ContourPoint::Kind kind, Contour& contour) const;

  const BoundarySystem& system_;
  const Period& period_;
  double seam_ = 0;
  double shortest_ = HUGE_VAL;  // of the elements that cross it
  std::vector<double> crossings_;
};

/// Of the horizontal line, below the lowest chain.
double floor_depth(const BoundarySystem& system);

}  // namespace littoral::detail
