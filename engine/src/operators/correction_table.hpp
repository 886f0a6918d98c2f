// On one mesh, the corrections and the blocks at vertices join points that are close together, so they vary slowly
// with the wavenumber. A few samples then give them along a whole range of it.
#pragma once

#include "operators/boundary_system.hpp"

namespace littoral::detail {

/// Polynomials through the values at the Lobatto points of [-1, 1].
class LobattoInterpolation {
 public:
  explicit LobattoInterpolation(std::size_t degree);

  [[nodiscard]] std::span<const double> points() const { return points_; }
  /// Of the values, in the polynomial at u.
  [[nodiscard]] std::vector<double> weights_at(double u) const;
  /// Of the values, in its last Chebyshev coefficient. That bounds its error, if the function is analytic.
  [[nodiscard]] std::vector<double> weights_of_last_term() const;

 private:
  std::vector<double> points_;
};

/// The own rows with only the entries that blocks give them.
Corrections block_rows(const BoundarySystem& system);

/// Whether they have the same entries in the same places, whatever their values.
bool have_same_pattern(const Corrections& one, const Corrections& other);

/// The sum of samples that have the same pattern, each with its weight.
Corrections combined(std::span<const Corrections> samples, std::span<const double> weights);

}  // namespace littoral::detail
