// An equispaced rule needs its nodes for the greatest speed, so a parameter with less of that needs fewer.
#pragma once

#include "curves/curve.hpp"

namespace littoral::detail {

/// The parameter u of a closed curve whose own is t = u + Re sum of c_j (exp(iju) - 1), for j from 1.
struct EvenParameter {
  /// On the kite, four take the greatest speed from 1.53 times the mean to 1.17. More would add little, and would
  /// spread the spectrum of every function along the curve.
  static constexpr std::size_t terms = 4;

  [[nodiscard]] bool is_own() const { return *this == EvenParameter(); }
  [[nodiscard]] Place place(Place u) const;
  /// The first three of t in u.
  [[nodiscard]] std::array<double, 3> derivatives(Place u) const;
  /// t(u) with no more digits than a double has.
  [[nodiscard]] double rough_place(double u) const;
  /// For each offset: t(u + offset) - t(u), accurate however small it is, and the derivative of t there.
  void steps(double u, std::span<const double> offsets, std::span<double> changes, std::span<double> rates) const;
  bool operator==(const EvenParameter&) const = default;

  std::array<Vec, terms> coefficients{};
};

/// The one with about the least greatest speed, for a smooth closed curve.
EvenParameter even_parameter(const Curve& curve);

}  // namespace littoral::detail
