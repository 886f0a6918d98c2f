// The fields that a stack has without sources: where they are, and what they look like.
#pragma once

#include "kernels/ground/strata.hpp"

namespace littoral::kernels {

struct Rectangle {
  double left, right, bottom, top;
};

/// The zeros of the dispersion function in a rectangle of the horizontal wavenumber, which no cut may cross. They are
/// counted by the argument principle, and each is given as often as it counts.
std::vector<Complex> zeros_in(const StrataAt& strata, const Rectangle& box);

/// The real part beyond which there are none.
double last_zero(const StrataAt& strata);

/// Whether the flux ratios are positive, and any wall rigid or soft. No wave is then slower than the densest stratum's,
/// and none runs backwards.
bool is_ordinary(const Strata& strata);

/// Of the surface wave between two half-spaces, or on a wall under one, on some sheet; or 0.
Complex surface_wave(const StrataAt& strata, std::size_t upper);

/// At a zero. It has a profile if it dies out in both half-spaces, or leaks too slowly for that to show.
sdk::StackMode mode_at(const StrataAt& strata, Complex along);

}  // namespace littoral::kernels
