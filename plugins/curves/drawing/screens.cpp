#include "curves/drawing/screens.hpp"

#include <algorithm>

#include "curves/drawing/grazing.hpp"
#include "curves/drawing/locator.hpp"

namespace littoral::curves {

Contours visible_screens(const Contours& screens, const Contours& solid, double margin, Notes& notes) {
  if (screens.empty()) return {};
  Locator body(solid, margin);
  Contours visible;
  for (const Contour& screen : screens) {
    const Contour* start = body.place_of(screen.first()).edge;
    if (start != nullptr && start->hole && start == body.place_of(screen.last()).edge) {
      notes.add("lines that only divide an outline or a hole are left out");
      continue;
    }
    const bool tangled = screen.pieces.size() > 1 && crosses_itself(screen);
    bool joined = false;
    for (const Piece& piece : screen.pieces) {
      bool inside = false;
      const bool hidden = std::ranges::all_of(std::array{0.0, 0.13, 0.3, 0.5, 0.7, 0.87, 1.0}, [&](double u) {
        const Locator::Place place = body.place_of(piece.at(u)[0]);
        inside |= place.winding % 2 != 0;
        return place.winding % 2 != 0 || place.edge != nullptr;
      });
      if (hidden && inside)
        notes.add(
            "lines that lie within a solid, such as a plot in its frame, are hidden; pick elements to leave it out");
      if (!hidden && (!joined || (tangled && piece.starts_at_corner))) visible.push_back({{}, Ends::open});
      if (!hidden) visible.back().pieces.push_back(piece);
      joined = !hidden;
    }
  }
  Bounds bounds;
  for (const Contours* contours : {&screens, &solid}) {
    for (const Contour& contour : *contours) bounds.include(contour);
  }
  return without_grazing(visible, solid, margin * bounds.size(), notes);
}

}  // namespace littoral::curves
