#pragma once

#include "operators/boundary_system.hpp"

namespace littoral::detail {

struct Expanded {
  Equations equations;
  std::vector<Complex> densities;
};

/// Whether a target is so close to a vertex that it sees the compression.
bool reaches_zone(const BoundarySystem& system, std::span<const Point> targets);

/// A compressed density is right only as seen from outside its vertex's zone. This restores the fine mesh and the
/// densities, stored by columns, as deep as the targets come to each vertex. If none comes close, it returns nothing.
std::optional<Expanded> expand_vertices(const Context& context, const BoundarySystem& system,
                                        std::span<const Complex> densities, std::span<const Point> targets,
                                        bool gradient);

}  // namespace littoral::detail
