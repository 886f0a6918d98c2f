// A quadrature for a Sommerfeld integral. docs/mathematics.md, under "The ground", describes the contour.
#pragma once

#include <array>

#include "kernels/ground/spectrum.hpp"

namespace littoral::kernels {

using Span = std::array<double, 2>;

/// The ranges of X, a and b that one rule must serve. They must not hold the origin, unless strata lie between.
struct Reach {
  Span along, target, source;

  /// The least |X| + a + b.
  [[nodiscard]] double nearest() const { return std::max({along[0], -along[1], 0.0}) + target[0] + source[0]; }
  [[nodiscard]] double widest() const { return std::max(-along[0], along[1]); }
};

/// weight exp(i (along X + target_up a + source_up b))
struct PlaneWave {
  Complex along, target_up, source_up, weight;
};

/// In order along the contour. Their sum and its first two derivatives are right to exp(-folds).
std::vector<PlaneWave> sommerfeld_rule(const Spectrum& spectrum, const Reach& reach, double folds);

/// Poles of the integrand on the real axis, at one place and at every step from it.
struct Comb {
  double first = 0, step = 0;
};

/// The same along a path that is clear of the singularities and of those poles.
std::vector<PlaneWave> rule_along(const Spectrum& spectrum, const Reach& reach, double folds,
                                  std::span<const Complex> corners, const Comb& poles);

}  // namespace littoral::kernels
