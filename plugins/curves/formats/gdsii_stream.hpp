// The cells of a GDSII stream, as they are stored.
#pragma once

#include <map>

#include "curves/piece.hpp"

namespace littoral::curves {

struct GdsElement {
  enum class Kind { polygon, path, reference, array, other };
  Kind kind = Kind::other;
  std::vector<Complex> points{};  ///< in database units, as are all lengths
  int layer = 0, datatype = 0;

  double width = 0;  ///< if negative, it is not magnified
  int path_type = 0;
  std::array<double, 2> extensions{};

  std::string cell{};
  bool reflected = false, absolute = false;
  double magnification = 1, angle = 0;
  int columns = 1, rows = 1;
};

struct GdsLibrary {
  double user_units = 0, metres = 0;  ///< in a database unit
  std::map<std::string, std::vector<GdsElement>, std::less<>> cells{};
};

/// Throws std::invalid_argument, naming the byte.
GdsLibrary gdsii_library(std::string_view bytes);

}  // namespace littoral::curves
