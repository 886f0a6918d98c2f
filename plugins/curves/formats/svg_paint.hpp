// From what the elements of an SVG document paint, to the marks that make the obstacle.
#pragma once

#include "curves/drawing/drawing.hpp"

namespace littoral::curves {

struct Painted {
  Area area;
  std::string fill = "none", stroke = "none";  ///< colours, or "none"
  double stroke_width = 1;
  bool opaque = true;  ///< its fill
  bool visible = true, picked = true;
  Affine map{};
  std::vector<Clip> clips{};

  void transform(const Affine& outer);
};

/// Strokes count as if their joins and caps were round.
Bounds bounds_of(std::span<const Painted> elements, bool with_strokes = false);

/// Drops the page's background and what is not picked. A fill in the colour of the page erases, unless `by_colour`.
/// The marks have y upwards.
std::vector<Mark> marks_of(std::vector<Painted> elements, const std::optional<Bounds>& page, bool by_colour,
                           Notes& notes);

}  // namespace littoral::curves
