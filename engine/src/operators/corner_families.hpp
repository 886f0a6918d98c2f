// Between straight arms, the block at a corner is an analytic function of its angle and of the length of its zone. So
// where there are many, a few are compressed and the rest are interpolated. docs/mathematics.md has it under
// "Vertices".
#pragma once

#include "operators/vertex_recursion.hpp"

namespace littoral::detail {

/// As VertexRecursion::block gives them, for those of these vertices that have a family; and empty for the others.
std::vector<arma::cx_mat> family_blocks(const Context& context, const Scene& scene, const Equations& equations,
                                        std::span<const Vertex* const> vertices);

}  // namespace littoral::detail
