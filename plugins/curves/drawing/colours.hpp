#pragma once

#include <optional>
#include <string>

namespace littoral::curves {

struct Colour {
  std::string hex;  ///< as #rrggbb
  double opacity = 1;
};

/// A colour of CSS: a name, hexadecimal digits, rgb(), hsl() or hwb(). None for anything else.
std::optional<Colour> parse_colour(std::string_view text);

}  // namespace littoral::curves
