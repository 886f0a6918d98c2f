// What a spectral rule on equispaced nodes needs of a smooth closed chain. docs/mathematics.md, under "Meshes", derives
// the count.
#pragma once

#include <mutex>

#include "mesh/survey.hpp"

namespace littoral::detail {

/// A chain in one parameter.
struct PeriodicSurvey {
  EvenParameter parameter;
  double fastest = 0;
  double rate = 1;  ///< the greatest of the curve's own parameter in this one
  /// For each order, the digits by which the Fourier coefficients of the tangent have fallen from there on.
  std::vector<double> decay{};
  /// The greatest imaginary part of a point of the curve, where that of the parameter is each of a few.
  std::vector<double> growth{};
  double strip = HUGE_VAL;  ///< the imaginary part of the parameter at the nearest chain, image or source

  /// The same for a point that lies so far from where the curve has this speed in its own parameter.
  [[nodiscard]] double strip_at(double distance, double speed) const { return std::log1p(distance / speed) / rate; }
  /// For a wave along the chain, and with something else as near as a strip. The rule lets the density fill a share of
  /// the band that the nodes can hold, which is a half if it samples the logarithm's coefficient only there.
  [[nodiscard]] double nodes(double wavenumber, double digits, bool hypersingular, double other_strip,
                             double band) const;
};

/// Of each chain of a scene, found when they are first asked for. It is thread safe.
class PeriodicSurveys {
 public:
  PeriodicSurveys(const Layout& layout, std::span<const Survey> surveys)
      : layout_(layout), surveys_(surveys), found_(2 * surveys.size()) {}

  /// In its own parameter, or in an even one. Null if it has a corner or a knot, or too fine a feature.
  [[nodiscard]] const PeriodicSurvey* of(std::size_t chain, bool even) const;

 private:
  struct Lazy {
    std::once_flag made;
    std::optional<PeriodicSurvey> survey;
  };

  const Layout& layout_;
  std::span<const Survey> surveys_;
  mutable std::vector<Lazy> found_;
};

}  // namespace littoral::detail
