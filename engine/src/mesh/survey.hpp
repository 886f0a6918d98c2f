// Where the density will be hard to resolve, judged from geometry before solving. Its singularities lie
// near those of the parametrisation, near sources and vertices, and where a gap would close.
#pragma once

#include "layout/layout.hpp"
#include "media/media.hpp"
#include "media/medium.hpp"

namespace littoral::detail {

inline constexpr double greatest_radius = 12;  ///< a node then gains a digit, and the waves set the order
/// Of the parameter, which is a few hundred times its rounding.
inline constexpr double narrowest_interval = 2e-13;

/// The nearest chain on one side of an interval, if it is close compared with the interval's length.
struct Neighbour {
  std::size_t chain = none;
  double gap = HUGE_VAL;
};

/// A range of a chain's parameter, as far as it is known without the wavenumber.
struct SurveyedInterval {
  double begin = 0, end = 0;
  double radius = 0;  ///< of the Bernstein ellipse that is free of singularities
  double slowest = 0, fastest = 0;
  std::array<std::size_t, 2> vertices{none, none};  ///< at its two ends; it is in the zone of at most one
  std::array<double, 2> kinks{};          ///< at its two ends, the jump in the third derivative across the curve
  std::array<Neighbour, 2> neighbours{};  ///< by SideIndex
  double clearance = HUGE_VAL;  ///< to the nearest chain, image, vertex or source, unless that is far for its length
};

/// Intervals that cover one chain in order.
using Survey = std::vector<SurveyedInterval>;

std::vector<Survey> survey_chains(const Context& context, const Layout& layout, const Surroundings& outside,
                                  std::span<const Vec> sources);

/// An interval with its speeds, and the radius that the decay of the tangent's Chebyshev series shows.
SurveyedInterval measure_interval(const Curve& curve, double begin, double end);

/// Of the ellipse with foci -1 and 1 whose major half-axis is `half_axis`.
inline double ellipse_radius(double half_axis) {
  return half_axis <= 1 ? 1 : half_axis + std::sqrt(half_axis * half_axis - 1);
}

}  // namespace littoral::detail
