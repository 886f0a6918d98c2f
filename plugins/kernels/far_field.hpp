#pragma once

#include "littoral/sdk/kernel.hpp"

namespace littoral::kernels {

/// Kernel::far_field for free space. Its cost is nearly linear in sources plus angles.
void free_space_far_field(sdk::Complex k, const sdk::OrientedPoints& sources, std::span<const sdk::Complex> charge,
                          std::span<const sdk::Complex> dipole, std::span<const double> angles,
                          std::span<sdk::Complex> pattern);

}  // namespace littoral::kernels
