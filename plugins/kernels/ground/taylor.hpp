#pragma once

#include "kernels/ground/polynomial.hpp"
#include "kernels/ground/waves.hpp"

namespace littoral::kernels {

using TaylorCell = Polynomial<taylor_terms>;

/// A square must be no wider than this over the waves' rate, nor than a quarter of its distance from the origin.
inline constexpr double widest_taylor_phase = 1.55;

/// The Taylor polynomial of a reflected field on a square of (X, a + b), about a point relative to the waves' origin.
/// No coefficient is a difference of values, so derivatives lose no digits.
TaylorCell taylor_cell(const WeightedWaves& waves, Complex k, sdk::Point center, double side);

}  // namespace littoral::kernels
