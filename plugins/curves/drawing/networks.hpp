#pragma once

#include "curves/piece.hpp"

namespace littoral::curves {

/// An open contour between two numbered nodes.
struct Branch {
  Contour contour;
  std::array<std::size_t, 2> nodes;
};

/// The outlines of branches that meet at junctions, then the branches that enclose nothing. Those that only divide an
/// outline, as between two regions of a mesh, are left out.
Contours outline_networks(std::vector<Branch> branches, Notes& notes);

}  // namespace littoral::curves
