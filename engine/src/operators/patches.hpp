#pragma once

#include "algebra/preconditioner.hpp"
#include "operators/equations.hpp"

namespace littoral::detail {

/// Each unknown belongs to one. They are cut between elements, and never within a block.
std::vector<Patch> overlapping_patches(const Equations& equations);

}  // namespace littoral::detail
