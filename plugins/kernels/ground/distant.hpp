// Plane waves that come to a stack from far away and, by reciprocity, far fields. Each is as for a Kernel.
#pragma once

#include "kernels/ground/strata.hpp"

namespace littoral::kernels {

void plane_wave_in(const StrataAt& strata, std::size_t stratum, double angle, const sdk::OrientedPoints& at,
                   std::span<Complex> value, std::span<Complex> derivative);

void far_field_from(const StrataAt& strata, std::size_t stratum, const sdk::OrientedPoints& sources,
                    std::span<const Complex> charge, std::span<const Complex> dipole, std::span<const double> angles,
                    std::span<Complex> pattern);

}  // namespace littoral::kernels
