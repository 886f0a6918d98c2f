// Scenes of many things that lie apart, each within a circle of its own.
#pragma once

#include "layout/layout.hpp"

namespace littoral::detail {

/// Chains that meet, share a region or lie close together. Its circle and heading move and turn with it.
struct Body {
  std::vector<std::size_t> chains;
  Vec center{}, heading{};
  double radius = 0;
  double clearance = 0;  ///< from its centre to the nearest other circle, or less
};

/// With fewer, local inverses alone precondition about as well.
inline constexpr std::size_t fewest_bodies = 8;

/// None unless the chains fall into that many.
std::vector<Body> separate_bodies(const Layout& layout);

}  // namespace littoral::detail
