// From polygons that were cut out of facets, back to the exact curves.
#pragma once

#include "curves/drawing/facets.hpp"

namespace littoral::curves {

class Recovery {
 public:
  /// The facets lie within `sag` of their pieces.
  Recovery(std::vector<Facet> facets, double sag);

  /// Edges that follow no curved piece stay as they are. Where two pieces cross, they are cut exactly.
  Contour contour_of(std::span<const Complex> polygon);
  [[nodiscard]] bool avoids(std::span<const Complex> polygon) const;
  /// From now on, edges that come this near the point stay as they are.
  void avoid(Complex point, double radius) { avoided_.push_back({point, radius}); }

 private:
  struct Avoided {
    Complex point;
    double radius;
  };

  /// A range of a piece, which may run backwards.
  struct Stretch {
    Piece piece;
    const Piece* source;  // null for an edge that follows none
    double begin, end;

    [[nodiscard]] bool continues(const Stretch& before) const;
  };

  /// The drawing's own point, if it is one but for rounding, so that lines which ended there still do.
  Complex restored(Complex vertex);
  Stretch follow(Complex from, Complex to, const Piece* preferred);
  /// Moves the ends of the two to where they meet, and returns that point.
  Complex join(Stretch& before, Stretch& after) const;

  std::vector<Facet> corners_;
  BoxIndex corner_index_;
  std::vector<Facet> facets_;
  BoxIndex index_;
  double reach_;
  std::vector<Avoided> avoided_;
};

}  // namespace littoral::curves
