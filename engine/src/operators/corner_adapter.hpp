// The adapter for a mesh that compresses the corners of a closed curve by itself, through the SDK's CornerRefinement.
// Nothing else in the engine knows of that ability.
#pragma once

#include <armadillo>

#include "operators/equations.hpp"

namespace littoral::detail {

/// One for each corner, or none if the mesh has no such ability or the engine compresses its corners. Throws InputError
/// if they do not fit.
std::vector<Block> adapted_blocks(const Context& context, const Equations& equations, const ChainMesh& mesh);

/// Such a mesh with these corners refined again. Its densities, a column for each, become those on the new mesh.
ChainMesh expand_adapted(const Context& context, const Equations& equations, const ChainMesh& mesh,
                         std::span<const std::size_t> corners, arma::cx_mat& densities);

}  // namespace littoral::detail
