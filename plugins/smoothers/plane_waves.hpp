// Sums of plane waves on batches of points, in SIMD dispatched at run time.
#pragma once

#include <vector>

#include "littoral/sdk/component.hpp"

namespace littoral::smoothers {

using sdk::Complex;

/// The arguments of SmoothingFunctions::evaluate.
struct Batch {
  std::span<const double> dx, dy, nx, ny;
  sdk::SplitComplex value, derivative;
};

/// Pérez-Arancibia's p0 and p1, the latter divided by the speed. With a = n . r and b = t . r,
///   p0 = cos(ka) + (i eta / k) sin(ka),
///   p1 = (cos(qa) + twist sin(qa) / q) sin(qb) / q,   q = k / sqrt(2),   twist = n . x'' / |x'|^2 + i eta.
struct FirstOrderWaves {
  Complex k;
  double eta = 0;
  sdk::Point tangent;
  double speed = 0;
  Complex twist;
};

/// p_m = sum over l of amplitudes[l * functions + m] exp(ik directions[l] . r).
struct WaveSum {
  Complex k;
  std::size_t functions = 0;
  std::vector<sdk::Point> directions;
  std::vector<Complex> amplitudes;
};

inline constexpr int highest_order = 7;

void evaluate_waves(const FirstOrderWaves& waves, const Batch& batch);
void evaluate_waves(const WaveSum& waves, const Batch& batch);

}  // namespace littoral::smoothers
