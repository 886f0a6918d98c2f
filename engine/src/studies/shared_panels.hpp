// One rule on the panels that another lays out, so that the two can be compared.
#pragma once

#include "registry/loaded.hpp"

namespace littoral::detail {

/// The nodes on each panel, if the quadrature has the ability PanelRule: 1 if they vary. Otherwise 0.
std::size_t nodes_on_panels(const Registry& registry, const Choice& quadrature, const Key& key);

/// Adds a quadrature that is the follower on the leader's panels, and returns its name. Nodes that it is asked for are
/// the leader's. Both must have the ability PanelRule.
Choice on_panels_of(const Choice& leader, const Choice& follower, Registry& registry, const Key& key);

}  // namespace littoral::detail
