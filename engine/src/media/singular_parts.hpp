// How a kernel behaves along a curve, as its source comes to its target.
#pragma once

#include "media/layers.hpp"

namespace littoral::detail {

/// K(x(t), x(t + d)) |x'(t + d)| = pole / d^2 + cauchy / d + log * log|d| + regular + o(1).
struct SingularParts {
  Complex pole, cauchy, log, regular;

  SingularParts operator+(const SingularParts& other) const {
    return {pole + other.pole, cauchy + other.cauchy, log + other.log, regular + other.regular};
  }
};

/// Of its first term. A Kernel gives them, and an Equation's are extrapolated from its values.
sdk::Layers<SingularParts> singular_parts(const Medium& medium, const sdk::CurveJet& at);

}  // namespace littoral::detail
