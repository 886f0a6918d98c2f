// What a matched wall's equations have beyond their rows. docs/mathematics.md, under "Matched walls", derives it.
#pragma once

#include "algebra/fourier_multiplier.hpp"
#include "operators/equations.hpp"

namespace littoral::detail {

/// Of equations whose chains are all matched. It serves one thread.
class MatchedCoupling {
 public:
  explicit MatchedCoupling(const Equations& equations);

  /// Completes the product of the rows and the fast sums with a density.
  void add(std::span<const Complex> density, std::span<Complex> product);
  /// The inverse of the equations, were each wall straight.
  void precondition(std::span<const Complex> in, std::span<Complex> out);

 private:
  struct Wall {
    std::size_t first, nodes;
    FourierMultiplier fourier;
    Complex short_inverse{};  // for waves beyond the band
    /// What the band adds to the second equation, to the inverse of the first, and to the charges of that.
    std::vector<Complex> coupling{}, inverse{}, charges{};
  };

  std::vector<Wall> walls_;
};

}  // namespace littoral::detail
