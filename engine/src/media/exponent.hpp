// How singular the field is at a vertex. Close to it the equation is Laplace's, with solutions r^lambda f(theta).
#pragma once

#include "media/condition.hpp"

namespace littoral::detail {

/// The wedge between an arm and the next.
struct Sector {
  double angle = 0;
  std::optional<Complex> flux_ratio{};  ///< absent if it is not wet
  Condition::Type first_arm = Condition::Type::penetrable;
};

/// The least real part of any exponent other than the constant's, or 1 if that is less. It is 0 where no solution
/// has finite energy. The sectors go counter-clockwise round the vertex.
double leading_exponent(std::span<const Sector> sectors);

}  // namespace littoral::detail
