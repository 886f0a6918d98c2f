// The Green function of a stack for a source that repeats along x, as sdk::Stack describes it.
#pragma once

#include "kernels/ground/singularities.hpp"

namespace littoral::kernels {

std::vector<sdk::StackWave> far_copies_in(const std::shared_ptr<const SpectralStack>& stack, std::size_t targets,
                                          std::size_t sources, const sdk::SourceRow& row);

std::vector<sdk::StackWave> order_leaving(const std::shared_ptr<const SpectralStack>& stack, double along, int way,
                                          std::size_t sources);

}  // namespace littoral::kernels
