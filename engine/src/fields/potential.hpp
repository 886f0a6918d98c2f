#pragma once

#include "operators/equations.hpp"

namespace littoral::detail {

/// The value and gradient of a potential.
using Jet = std::array<Complex, 3>;

/// Where a target lies on a chain, and what is wanted there.
struct NodeSite {
  /// If it is a node, as RowBuilder::for_trace takes it. All nodes of its panel must then be targets, in order.
  const ChainMesh* mesh = nullptr;
  std::size_t node = 0;
  double facing = 1;
  bool value = true, flux = true;  ///< whether each is wanted; with the value comes its slope along the chain
  Vec normal = 1;
};

/// The potential of a region at targets that all lie in it: for each column of the densities, at each target.
/// Of those that have sites, all or none are nodes, which are far quicker than points beside them.
std::vector<Jet> potential(const Context& context, const Equations& equations, std::span<const Complex> densities,
                           std::span<const Region> regions, const Medium& medium, std::span<const Position> targets,
                           bool gradient, std::span<const NodeSite> sites = {});

}  // namespace littoral::detail
