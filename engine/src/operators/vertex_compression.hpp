#pragma once

#include "mesh/scene.hpp"
#include "operators/equations.hpp"

namespace littoral::detail {

/// Whether the engine compresses it. A vertex on a graded mesh needs no block, and a quadrature may make its own.
inline bool is_compressed(const Equations& equations, const Vertex& vertex) {
  return !vertex.distant && equations.meshes()[vertex.arms[0].curve].method->panels != nullptr;
}

/// The blocks of all vertices that have one.
std::vector<Block> compress_vertices(const Context& context, const Scene& scene, const Equations& equations);

}  // namespace littoral::detail
