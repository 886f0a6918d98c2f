#pragma once

#include <memory>

#include "littoral/sdk/mesh.hpp"

namespace littoral::sdk {

/// A range of the parameter on which the density is analytic, unless it ends at a corner.
struct Interval {
  double begin = 0;
  double end = 0;
  double phase = 0;   ///< the density turns like exp(i phase u) as u runs over [-1, 1]
  double decay = 0;   ///< Im k times the arc length
  double radius = 0;  ///< of the Bernstein ellipse in which it is analytic
  /// If it ends at a knot: the relative size of the term in |u -+ 1|^3 that this puts into the density.
  /// Two intervals in which it is 0 join analytically, unless they meet at a corner.
  double roughness = 0;
};

struct Corner {
  double parameter = 0;
  double angle = 0;  ///< inside the obstacle
};

struct MeshRequest {
  /// The number of nodes, or 0 to choose it from `digits`. An equispaced rule is never given 0, and must make exactly
  /// so many. Another may round to whole panels.
  std::size_t nodes = 0;
  /// The error should be about 10^-digits. To estimate it the engine asks again with more, and needs a finer mesh then.
  double digits = 0;
  /// Cover [0, 2 pi] in order. The two at a corner are equally long, with nothing else close to them.
  std::span<const Interval> intervals;
  std::span<const Corner> corners;
  /// Equispaced nodes must lie at (j + 1/2) h, clear of the corners, instead of j h.
  bool graded = false;
  /// The smoother's order, or -1.
  int smoother_order = -1;
  /// The equation on this curve has a hypersingular kernel.
  bool hypersingular = false;
};

enum class Smoothing { required, preferred, optional, unsupported };

struct QuadratureTraits {
  /// The error for a logarithmic kernel falls like h^order; 0 stands for faster than any power.
  int order = 0;
  /// `required` and `preferred` rules get a smoother by default, as do `optional` ones on graded meshes.
  /// A `required` rule has its order only for smoothed integrands.
  Smoothing smoothing = Smoothing::optional;
  std::size_t fewest_nodes = 4;
  /// The engine then chooses the node count, and grades the parameter towards corners.
  bool equispaced = true;
  /// Corrections touch a bounded number of nodes, as the fast solvers need.
  bool local = true;
};

class Quadrature : public Component {
 public:
  static constexpr Kind kind = Kind::quadrature;

  [[nodiscard]] virtual QuadratureTraits traits() const = 0;
  [[nodiscard]] virtual std::unique_ptr<Mesh> mesh(const MeshRequest& request) const = 0;
  /// How many nodes mesh() would make, found without making them.
  [[nodiscard]] virtual double node_count(const MeshRequest& request) const {
    return static_cast<double>(request.nodes);
  }
};

}  // namespace littoral::sdk
