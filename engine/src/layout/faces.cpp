// Sides that follow each other round a vertex bound the same face. That leaves each connected component's
// outer face, which is the face of the innermost other component that holds it, or else the unbounded one.
#include "layout/faces.hpp"

#include "support/disjoint_sets.hpp"

namespace littoral::detail {

namespace {

constexpr std::size_t unbounded = 0;

std::size_t side_number(SideOfCurve side) { return 1 + 2 * side.curve + side.side; }

struct Component {
  std::vector<std::size_t> members;
  CurveSet curves;
  std::size_t outer_side = 0;

  /// The side of its own curves that a point sees, and how far away that is.
  [[nodiscard]] std::pair<std::size_t, double> seen_from(const Graph& graph, Vec point) const {
    Nearest found = curves.nearest(point, HUGE_VAL);
    found.curve = members[found.curve];
    return {side_number(graph.side_towards(found, found.foot.gap)), found.distance};
  }
};

std::vector<Component> find_components(const Graph& graph) {
  DisjointSets connected(graph.curves().size());
  for (const Vertex& vertex : graph.vertices()) {
    for (const Arm& arm : vertex.arms) connected.unite(arm.curve, vertex.arms[0].curve);
  }
  return mapped(connected.members(), [&](const std::vector<std::size_t>& members) {
    Component component{members, CurveSet(mapped(members, [&](std::size_t c) { return graph.curves().shared(c); }))};
    const Box& box = component.curves.box();
    component.outer_side = component.seen_from(graph, box.center() + std::polar(box.diagonal(), 1.0)).first;
    return component;
  });
}

}  // namespace

std::vector<std::array<std::size_t, 2>> find_faces(const Graph& graph) {
  DisjointSets sides(1 + 2 * graph.curves().size());
  for (const Vertex& vertex : graph.vertices()) {
    const Arm* before = &vertex.arms.back();
    for (const Arm& arm : vertex.arms) {
      sides.unite(side_number({before->curve, before->left()}), side_number({arm.curve, arm.right()}));
      before = &arm;
    }
  }
  const std::vector<std::size_t> cycles = sides.labels();

  const std::vector<Component> components = find_components(graph);
  const BoxTree tree(mapped(components, [](const Component& component) { return component.curves.box(); }));
  for (const Component& component : components) {
    const Vec point = component.curves[0].arcs()[0].from;
    std::pair<std::size_t, double> innermost{unbounded, HUGE_VAL};
    tree.meeting(Box::around(point, 0), [&](std::size_t other) {
      if (&components[other] == &component) return;
      const auto seen = components[other].seen_from(graph, point);
      if (cycles[seen.first] != cycles[components[other].outer_side] && seen.second < innermost.second)
        innermost = seen;
    });
    sides.unite(component.outer_side, innermost.first);
  }

  const std::vector<std::size_t> labels = sides.labels();
  return tabulated(graph.curves().size(), [&](std::size_t c) {
    return std::array{labels[side_number({c, front})], labels[side_number({c, back})]};
  });
}

}  // namespace littoral::detail
