// How many panels of which order a request needs.
#pragma once

#include "littoral/sdk/quadrature.hpp"
#include "quadratures/panel/panel_mesh.hpp"

namespace littoral::quadratures {

/// Two panels on each side of a corner, which stand for `levels` halvings of the inner two.
struct CornerZone {
  std::size_t first_panel = 0;  ///< the other three follow it, and may wrap round
  std::size_t levels = 0;
};

struct Layout {
  std::vector<Panel> panels;
  std::vector<CornerZone> zones;
};

double count_nodes(const sdk::MeshRequest& request);
Layout lay_out(const sdk::MeshRequest& request);

}  // namespace littoral::quadratures
