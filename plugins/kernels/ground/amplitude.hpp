// Many wavelengths from the image, a reflected field is exp(ikR) times an amplitude that varies slowly, unless a
// surface wave or a head wave is there too.
#pragma once

#include <optional>

#include "kernels/ground/polynomial.hpp"
#include "kernels/ground/waves.hpp"

namespace littoral::kernels {

/// On a square of (X, a + b), as the polynomial through that amplitude at Chebyshev points.
class AmplitudeCell {
 public:
  /// The waves are relative to the square's corner. Empty unless the polynomial is right to rounding error.
  static std::optional<AmplitudeCell> fit(const WeightedWaves& waves, Complex k, sdk::Point corner, double side);

  /// At an offset from the corner.
  [[nodiscard]] Derivatives at(Complex k, sdk::Point offset) const;

 private:
  AmplitudeCell(const Polynomial<amplitude_terms>::Coefficients& coefficients, sdk::Point corner, double side)
      : amplitude_(coefficients, side), corner_(corner), per_side_(1 / side) {}

  Polynomial<amplitude_terms> amplitude_;
  sdk::Point corner_;
  double per_side_;
  double corner_distance_ = std::hypot(corner_.x, corner_.y);
};

}  // namespace littoral::kernels
