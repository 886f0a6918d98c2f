// G = (i/4) H0(k r) and what derives from it, in SIMD dispatched at run time.
#pragma once

#include "littoral/sdk/kernel.hpp"

namespace littoral::kernels {

using sdk::Complex;

/// H0, H1 and, if wanted, J0 and J1 of k r.
void cylinder_functions(Complex k, std::span<const double> r, sdk::SplitComplex h0, sdk::SplitComplex h1,
                        sdk::SplitComplex j0 = {}, sdk::SplitComplex j1 = {});

void free_space_layers(Complex k, const sdk::Pairs& pairs, const sdk::Layers<sdk::SplitComplex>& out);

/// Adds factor exp(ik (x cos angle + y sin angle)) and its normal derivative.
void add_plane_wave(Complex k, double angle, double factor, const sdk::OrientedPoints& at, std::span<Complex> value,
                    std::span<Complex> derivative);

}  // namespace littoral::kernels
