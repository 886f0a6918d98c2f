#include "layout/bodies.hpp"

#include "support/disjoint_sets.hpp"

namespace littoral::detail {

namespace {

constexpr double least_clearance = 1.2;  // in radii; closer circles need too many equivalent sources
constexpr double ample_clearance = 4;    // beyond which they need hardly fewer
constexpr std::size_t most_chains = 24;  // of one body, whose matrix is dense

void enclose(const Layout& layout, Body& body) {
  constexpr int samples = 32;  // on each chain; the circle serves only a preconditioner
  std::vector<Vec> points;
  double perimeter = 0;
  for (const std::size_t c : body.chains) {
    const BoundedCurve& curve = *layout.chains()[c].curve;
    for (int j = 0; j <= samples; ++j) {
      points.push_back(curve.position({std::lerp(curve.begin(), curve.end(), static_cast<double>(j) / samples)}).high);
      const Vec before = points[points.size() - (j > 0 ? 2 : 1)];
      body.center += length(points.back() - before) * (points.back() + before) / 2.0;
      perimeter += length(points.back() - before);
    }
    for (const sdk::Corner& corner : curve.corners()) points.push_back(curve.position({corner.parameter}).high);
  }
  body.center /= perimeter;
  body.heading = (points[1] - points[0]) / length(points[1] - points[0]);
  for (const Vec point : points) body.radius = std::max(body.radius, length(point - body.center));
}

/// Unites the chains of those that are too close, and returns whether there were any.
bool find_clearances(std::span<Body> bodies, DisjointSets& sets) {
  const BoxTree tree(mapped(bodies, [](const Body& body) { return Box::around(body.center, body.radius); }));
  bool crowded = false;
  for (Body& body : bodies) {
    body.clearance = ample_clearance * body.radius;
    tree.meeting(Box::around(body.center, body.clearance), [&](std::size_t other) {
      if (&bodies[other] == &body) return;
      const double distance = length(bodies[other].center - body.center) - bodies[other].radius;
      body.clearance = std::min(body.clearance, distance);
      if (distance >= least_clearance * body.radius) return;
      sets.unite(body.chains[0], bodies[other].chains[0]);
      crowded = true;
    });
  }
  return crowded;
}

}  // namespace

std::vector<Body> separate_bodies(const Layout& layout) {
  if (layout.chains().size() < fewest_bodies || layout.outermost() != background || layout.period()) return {};
  DisjointSets sets(layout.chains().size());
  for (const Region& region : layout.regions().subspan(1)) {
    for (const std::size_t chain : region.chains) sets.unite(chain, region.chains[0]);
  }
  for (const Vertex& vertex : layout.vertices()) {
    for (const Arm& arm : vertex.arms) sets.unite(arm.curve, vertex.arms[0].curve);
  }
  for (;;) {
    std::vector<Body> bodies = mapped(sets.members(), [](const auto& chains) { return Body{chains}; });
    if (bodies.size() < fewest_bodies ||
        std::ranges::any_of(bodies, [](const Body& body) { return body.chains.size() > most_chains; }))
      return {};
    for (Body& body : bodies) enclose(layout, body);
    if (!find_clearances(bodies, sets)) return bodies;
  }
}

}  // namespace littoral::detail
