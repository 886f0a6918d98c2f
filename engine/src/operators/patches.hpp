#pragma once

#include "algebra/preconditioner.hpp"
#include "operators/boundary_system.hpp"

namespace littoral::detail {

/// Each own unknown belongs to one. They are cut between elements, and never within a block. They overlap
/// less if they are only `smoothing` what a coarser mesh's inverse leaves.
std::vector<Patch> overlapping_patches(const BoundarySystem& system, bool smoothing = false);

}  // namespace littoral::detail
