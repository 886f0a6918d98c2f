#pragma once

#include <string>
#include <vector>

#include "littoral/sdk/component.hpp"

namespace littoral::detail {

struct Series {
  /// A graph is sorted by x, and an outline is not. Nor are lines, or a shade, which fills its outlines.
  enum class Style { graph, outline, dots, lines, shade };

  std::string name;
  std::vector<sdk::Point> points{};  ///< the line breaks at any that is not finite
  Style style = Style::graph;
};

struct Chart {
  enum class Scale { linear, degrees, logarithmic, polar };  ///< polar: x is an angle in degrees, and y a radius

  std::string title, x_label, y_label;
  Scale x_scale = Scale::linear, y_scale = Scale::linear;
  std::vector<Series> series{};
  /// The y axis covers no more than this below the highest value. If it is given, a polar chart has that at its centre.
  double y_depth = 1e300;
  std::vector<std::pair<double, std::string>> x_marks{};  ///< in place of round numbers
};

std::string svg_file(Chart chart);

}  // namespace littoral::detail
