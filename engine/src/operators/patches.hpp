#pragma once

#include "algebra/preconditioner.hpp"
#include "operators/boundary_system.hpp"

namespace littoral::detail {

/// Each own unknown belongs to one. They are cut between elements, and never within a block.
std::vector<Patch> overlapping_patches(const BoundarySystem& system);

}  // namespace littoral::detail
