#pragma once

#include "littoral/problem.hpp"

namespace littoral::detail {

struct Silhouette {
  std::vector<Point> outline;
  bool solid = true;
};

/// A PNG of the real part of the values, with obstacles, axes and a colour bar.
std::string field_picture(const Grid& grid, std::span<const Complex> values, std::span<const Silhouette> obstacles,
                          std::string_view title);

}  // namespace littoral::detail
