// Polynomials in X and the height, of a bounded total degree, with their derivatives.
#pragma once

#include <array>
#include <vector>

#include "littoral/sdk/kernel.hpp"

namespace littoral::kernels {

using sdk::Complex;

/// Of a function of X and the height Y. For a wave, the second derivative in X follows from the others.
struct Derivatives {
  Complex value, along, up, along_up, up_up;

  /// With normals in the coordinates (X, a) and (X, b).
  [[nodiscard]] sdk::Layers<Complex> layers(Complex k, sdk::Point n, sdk::Point m) const {
    return {value, m.x * along + m.y * up, n.x * along + n.y * up,
            (n.x * m.y + n.y * m.x) * along_up + (n.y * m.y - n.x * m.x) * up_up - n.x * m.x * k * k * value};
  }
};

/// On a square. It has `terms` powers of each variable, and so a total degree of one less.
template <std::size_t terms>
class Polynomial {
 public:
  /// By the powers of X and of the height, which are measured in sides from the square's centre.
  using Coefficients = std::array<std::array<Complex, terms>, terms>;

  Polynomial(const Coefficients& coefficients, double side);

  /// At an offset from the centre, in sides.
  [[nodiscard]] Derivatives at(sdk::Point offset) const;

 private:
  std::vector<Complex> coefficients_;
  double per_side_;
};

inline constexpr std::size_t taylor_terms = 20;
inline constexpr std::size_t amplitude_terms = 16;
extern template class Polynomial<taylor_terms>;
extern template class Polynomial<amplitude_terms>;

}  // namespace littoral::kernels
