#pragma once

#include "curves/piece.hpp"

namespace littoral::curves {

struct Nurbs {
  std::size_t degree = 3;
  std::vector<double> knots{};
  std::vector<Complex> points{};
  std::vector<double> weights{};
};

/// A piece for each span, exactly. Throws std::invalid_argument if the lists do not fit together.
std::vector<Piece> pieces_of(const Nurbs& spline, Notes& notes);

}  // namespace littoral::curves
