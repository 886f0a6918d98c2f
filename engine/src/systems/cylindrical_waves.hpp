// Within a disc, the many plane waves of a grating's far copies are sums of a few cylindrical waves J_m(kr) exp(im
// theta), by the Jacobi-Anger expansion. docs/mathematics.md, under "Gratings", derives it.
#pragma once

#include <armadillo>

#include "systems/far_copies.hpp"

namespace littoral::detail {

/// Each is divided by a power of its order, which keeps all within the range of a double.
class CylindricalWaves {
 public:
  /// Empty if they would be no fewer, or the disc comes so near to the far copies that the digits would cancel.
  static std::optional<CylindricalWaves> for_copies(const FarCopies& copies, Vec center, double radius, double digits);

  /// For a disc whose nearest source is so far from its centre.
  static CylindricalWaves for_disc(Complex k, Vec center, double radius, double distance, double digits);

  [[nodiscard]] std::size_t size() const { return 2 * order_ + 1; }
  /// For each of them, the value and the derivatives in x and y.
  [[nodiscard]] std::vector<std::array<Complex, 3>> at(Vec point) const;
  /// The matrix C such that the sum of C[m, n] wave m at the target times wave n at the source is what the plane waves
  /// give with these weights. Its entries are lattice sums.
  [[nodiscard]] arma::cx_mat coupling(std::span<const SeparableWave> waves, std::span<const Complex> weights) const;

  /// The same from the coefficients of the far copies' field in such waves, of up to twice the order. Each of those is
  /// multiplied by its power of the scale.
  [[nodiscard]] arma::cx_mat coupling(std::span<const Complex> sums) const;
  [[nodiscard]] double scale() const { return scale_; }

 private:
  CylindricalWaves(Complex k, Vec center, double radius, std::size_t order);

  Complex k_;
  Vec center_;
  std::size_t order_;
  double scale_;  // whose powers divide them
};

}  // namespace littoral::detail
