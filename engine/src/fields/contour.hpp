// A rule for integrals round every region. The arms of a vertex are graded towards it, and arcs may cross its sectors:
// an outer arc outside the grading, and a tiny cut at its end. In a grating, one period is cut out by a vertical line,
// and closed below by a horizontal one.
#pragma once

#include <functional>

#include "fields/potential.hpp"
#include "operators/boundary_system.hpp"

namespace littoral::detail {

/// A point that moves with the boundary: of a chain, or a vertex.
struct Carrier {
  Vec point;
  Vec normal{};  ///< to the chain's front; zero at a vertex
  double weight = 0;
  std::size_t chain = 0;
  Vec middle{};                    ///< a point of the same element that is far from any vertex
  const Vertex* vertex = nullptr;  ///< if it is one
};

/// A point of the rule round one region.
struct ContourPoint {
  enum class Kind { chain, outer_arc, cut, wall_end, seam, floor };

  Kind kind = Kind::chain;
  std::size_t region = 0;
  std::size_t location = 0;  ///< where its field is found, which may be across an interface
  std::size_t carrier = none;
  Vec normal{};  ///< out of the region; where a wall meets an outer arc, along that towards the vertex
  double weight = 0;
  double curvature = 0;  ///< the divergence of the normal
  const Condition* wall = nullptr;
  std::size_t within = none;  ///< the carrier of the vertex whose outer arc it lies in
};

struct Contour {
  std::vector<Carrier> carriers;
  std::vector<Location> locations;
  std::vector<NodeSite> sites;  ///< for each of those
  std::vector<ContourPoint> points;
  double seam = 0;  ///< x of a grating's vertical line
};

struct VertexPlan {
  double depth = 0;   ///< of the grading, in digits of a panel
  double fading = 0;  ///< the power of the radius with which a stretch's share of the integral falls
  bool outer_arc = false, cut = false;
  bool tail = false;  ///< a last stretch runs on to the vertex
};

struct ContourPlan {
  /// A vertex that has none is passed like any other place.
  std::function<std::optional<VertexPlan>(const Vertex&)> vertex;
  bool seams = false;
  /// If given, only these sides of chains have points, on a finer rule, and each finds the field in its own region.
  std::function<bool(const Chain&, SideIndex)> own_sides{};
};

Contour contour_of(const BoundarySystem& system, const ContourPlan& plan);

/// Whether one of its arms is a wall with a given value, whose flux is singular there.
bool has_given_value(const BoundarySystem& system, const Vertex& vertex);
/// The share of a power that may be absorbed within the smallest cut round such a vertex, where no rule counts it.
double uncut_share(const BoundarySystem& system);

/// For each point that lies on a wall, what the function gives there; and 0 for the others. It gets the points of one
/// wall in one region together, with normals that point to the waves.
std::vector<Complex> along_walls(
    const Contour& contour,
    const std::function<std::vector<Complex>(const Condition& wall, const Nodes& at, std::size_t region)>& function);

}  // namespace littoral::detail
