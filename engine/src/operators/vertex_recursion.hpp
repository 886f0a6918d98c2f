// Recursively compressed inverse preconditioning (Helsing and Ojala), for a vertex with any number of arms. With P
// the interpolation from the zone to a mesh graded dyadically towards the vertex, and Q its weighted adjoint, the
// fine block A is replaced by the inverse of R = Q A^-1 P. R is built one halving at a time.
#pragma once

#include "mesh/scene.hpp"
#include "operators/vertex_zone.hpp"

namespace littoral::detail {

struct NearNeeds {
  double closest = 1;  ///< the share of the zone down to which the field is wanted
  bool gradient = false;
  std::size_t levels = 0;  ///< the fewest
};

/// The least power of the distance from a vertex that its field has, but for a constant.
double field_exponent(const Layout& layout, const Media& media, const Vertex& vertex);

class VertexRecursion {
 public:
  /// Throws InputError if the field there would have infinite energy.
  VertexRecursion(const Context& context, const Scene& scene, const Equations& equations, const Vertex& vertex,
                  NearNeeds wanted = {});

  [[nodiscard]] const VertexZone& zone() const { return zone_; }

  /// The deepest level whose panels are made.
  [[nodiscard]] std::size_t levels() const { return levels_; }
  /// The inverse of R, in the zone's scales.
  [[nodiscard]] arma::cx_mat block() const;
  /// From compressed densities, a column for each: the true ones on the outer annulus of each level above `depth`, and
  /// the compressed ones on both annuli of that level. Annuli go from the outermost inwards.
  [[nodiscard]] std::vector<arma::cx_mat> expand(const arma::cx_mat& compressed, std::size_t depth) const;

 private:
  /// A level maps its data to the density on its outer annulus, and to the data of the next level.
  struct Step {
    arma::cx_mat outer, inner_data, inner_r;
  };

  /// The levels that a problem's exponents call for.
  [[nodiscard]] double depth_for(const Layout& layout, const Equations& equations, const Vertex& vertex,
                                 NearNeeds wanted) const;
  /// R at level 0, in its scales. `steps` is filled from that level down.
  arma::cx_mat run(std::span<Step> steps) const;
  [[nodiscard]] arma::cx_mat deepest() const;
  [[nodiscard]] arma::cx_mat inverse(const arma::cx_mat& matrix) const;

  VertexZone zone_;
  Key key_;
  std::string place_;
  double digits_;
  std::size_t levels_ = 0;
  int doublings_ = -1;  // below the deepest level are 2^doublings more, all alike; none if negative
};

}  // namespace littoral::detail
