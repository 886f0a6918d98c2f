#include "mesh/discretisation.hpp"

namespace littoral::detail {

namespace {

// The plain sum of a skin's kernel is good where that has died out, or is many elements away.
constexpr double skin_folds = 36;
constexpr double skin_reach = 8;

void check_mesh(const ChainMesh& mesh, std::span<const double> weights) {
  std::size_t covered = 0;
  bool sound = !mesh.places.empty() && weights.size() == mesh.places.size() &&
               (mesh.dense_log_weights.empty() || mesh.dense_log_weights.size() == weights.size());
  for (const sdk::Element& element : mesh.elements) {
    sound = sound && element.first_node == covered && element.node_count > 0 && element.end - element.begin > 0 &&
            element.reach >= 1 && element.blend >= 0 && std::isfinite(element.reach + element.blend);
    covered += element.node_count;
  }
  if (!sound || covered != weights.size())
    mesh.guard().fail("the nodes, weights and elements of its mesh do not match");
  double sum = sum_of(mesh.dense_log_weights);
  for (std::size_t i = 0; i < weights.size(); ++i)
    sum += weights[i] + mesh.places[i].anchor + static_cast<double>(mesh.places[i].offset);
  mesh.guard().require_finite(std::isfinite(sum));
}

/// On the convex side of a bent panel, a Bernstein ellipse lies further out than it would for a straight one. On a
/// circle, the parameter's imaginary part b is a distance of exp(b) - 1.
double curved_reach(const Nodes& nodes, const sdk::Element& panel) {
  constexpr double most_widening = 2;  // a panel that bends more has been cut by the survey
  double turn = 0;
  for (std::size_t i = panel.first_node + 1; i < panel.first_node + panel.node_count; ++i)
    turn += std::abs(cross(nodes.normal(i - 1), nodes.normal(i)));
  return panel.reach * std::min(std::exp(std::sqrt(panel.reach * panel.reach - 1) * turn / 4), most_widening);
}

void place_nodes(const Context& context, ChainMesh& mesh) {
  std::span<const double> weights;
  mesh.guard()([&] {
    mesh.places = mesh.rule->nodes();
    mesh.elements = mesh.rule->elements();
    mesh.dense_log_weights = mesh.rule->dense_log_weights();
    weights = mesh.rule->weights();
  });
  check_mesh(mesh, weights);
  mesh.nodes.resize(weights.size());
  mesh.shapes.resize(mesh.elements.size());
  context.parallel_ranges(mesh.elements.size(), 256, [&](std::size_t first, std::size_t last) {
    for (std::size_t e = first; e < last; ++e) {
      const sdk::Element& element = mesh.elements[e];
      ElementShape shape{mesh.path.position(element.begin), mesh.path.position(element.end)};
      for (std::size_t i = element.first_node; i < element.first_node + element.node_count; ++i) {
        std::array<Vec, 2> series;
        mesh.path.series(mesh.places[i], Approach::after, series);
        const double speed = length(series[1]);
        mesh.nodes.set(i, mesh.path.position(mesh.places[i]), normal_of(series[1]), speed * weights[i]);
        shape.length += speed * weights[i];
        shape.fastest = std::max(shape.fastest, speed);
      }
      const auto width = static_cast<double>(element.end - element.begin);
      shape.length = std::max({shape.length, length(shape.end - shape.begin), shape.fastest * width / 1.2});
      shape.reach = element.blend == 0 ? curved_reach(mesh.nodes, element) : element.reach;
      if (const double range = skin_folds * mesh.method->skin_depth;
          range > 0 && shape.length > mesh.method->skin_depth)
        shape.reach = std::max(shape.reach, std::min(1 + 2 * range / shape.length, skin_reach));
      mesh.shapes[e] = shape;
    }
  });
  for (std::size_t e = 0; e < mesh.shapes.size(); ++e) {  // neighbours share their joint to the last bit
    ElementShape& shape = mesh.shapes[e];
    const Position& next = mesh.shapes[(e + 1) % mesh.shapes.size()].begin;
    if (length(next - shape.end) < 1e-6 * shape.length) shape.end = next;
  }
}

}  // namespace

std::size_t panel_size(std::span<const sdk::Element> elements) {
  const auto like_first = [&](const sdk::Element& e) { return e.blend == 0 && e.node_count == elements[0].node_count; };
  return !elements.empty() && std::ranges::all_of(elements, like_first) ? elements[0].node_count : 1;
}

std::size_t ChainMesh::element_of(std::size_t node) const {
  return static_cast<std::size_t>(std::ranges::upper_bound(elements, node, {}, &sdk::Element::first_node) -
                                  elements.begin() - 1);
}

std::size_t ChainMesh::element_beside(const Arm& arm) const {
  const Place at{arm.parameter(*chain->curve)};
  const auto after =
      std::ranges::partition_point(elements, [&](const sdk::Element& e) { return (e.begin - at) + (e.end - at) < 0; });
  return std::min(static_cast<std::size_t>(after - elements.begin()) - (arm.forward ? 0 : 1), elements.size() - 1);
}

void ChainMesh::interpolate(std::size_t element, std::span<const double> offsets, sdk::Interpolation& out) const {
  guard()([&] { rule->interpolate(element, offsets, out); });
  if (out.width == 0 || out.rows.size() != out.width * offsets.size())
    guard().fail("its interpolation has the wrong size");
}

ChainMesh ChainMesh::with_panels(std::vector<sdk::Element> panels) const {
  std::size_t count = 0;
  for (sdk::Element& panel : panels) panel.first_node = std::exchange(count, count + panel.node_count);
  std::shared_ptr<const sdk::Mesh> made = guard()([&] { return method->panels->mesh_of(panels); });
  if (!made || guard()([&] { return made->nodes().size() != count || made->elements().size() != panels.size(); }))
    guard().fail("it did not make the panels that were asked for");
  return with_rule(std::move(made));
}

Foot ChainMesh::foot(std::size_t element, const Position& target) const {
  const sdk::Element& e = elements[element];
  const long double width = e.end - e.begin;
  const auto square = [&](const Position& p) { return std::norm(target - p); };
  std::size_t best = e.first_node;
  double least = HUGE_VAL;
  for (std::size_t i = e.first_node; i < e.first_node + e.node_count; ++i) {
    const Vec gap = target - nodes.position(i);
    if (dot(gap, gap) >= least) continue;
    least = dot(gap, gap);
    best = i;
  }
  const long double guess = square(shapes[element].begin) < least ? 0
                            : square(shapes[element].end) < least ? width
                                                                  : places[best] - e.begin;
  return path.foot(e.begin, width, guess, target);
}

Discretisation::Discretisation(const Context& context, std::vector<ChainMesh> meshes, Precision precision)
    : meshes_(std::move(meshes)),
      precision_(precision),
      rounding_ratio_(std::min(epsilon * std::pow(10, precision.digits + 1), 3e-3)) {
  context.parallel_for(meshes_.size(), [&](std::size_t s) { place_nodes(context, meshes_[s]); });
  std::vector<Box> boxes;
  for (std::size_t s = 0; s < meshes_.size(); ++s) {
    ChainMesh& mesh = meshes_[s];
    mesh.index = s;
    mesh.first_unknown = size_;
    size_ += mesh.unknowns();
    spectral_ = spectral_ && mesh.method->spectral;
    for (std::size_t e = 0; e < mesh.elements.size(); ++e) {
      const ElementShape& shape = mesh.shapes[e];
      const Vec middle = (shape.begin.high + shape.end.high) / 2.0;
      boxes.push_back(
          Box::around(middle, shape.reach * shape.length / 2 + rounding_reach(shape) + 8 * epsilon * length(middle)));
      elements_.emplace_back(s, e);
    }
  }
  element_tree_ = BoxTree(boxes);
}

// Fast sums see rounded coordinates, which cost epsilon |x| / distance in each term. That matters only
// for the clusters of tiny elements at corners and gaps, so longer elements are spared the extra entries.
double Discretisation::rounding_reach(const ElementShape& shape) const {
  const double reach = rounding_ratio_ * length(shape.begin.high);
  return shape.length < reach ? std::min(reach, precision_.rounding_range) : 0;
}

Unknown Discretisation::locate(std::size_t unknown) const {
  const ChainMesh& mesh = *(std::ranges::upper_bound(meshes_, unknown, {}, &ChainMesh::first_unknown) - 1);
  const std::size_t local = unknown - mesh.first_unknown;
  return mesh.components == 1 ? Unknown{&mesh, local, 0}
                              : Unknown{&mesh, local / mesh.components, local % mesh.components};
}

void Discretisation::find_near(const Position& point, std::vector<NearElement>& found) const {
  found.clear();
  element_tree_.meeting(Box::around(point.high, 0), [&](std::size_t item) {
    const auto [s, e] = elements_[item];
    const ElementShape& shape = meshes_[s].shapes[e];
    const double both = length(point - shape.begin) + length(point - shape.end);
    const bool singular = both < shape.reach * shape.length;
    if (singular || both < 2 * rounding_reach(shape)) found.push_back({s, e, singular});
  });
  std::ranges::sort(found, {}, [](const NearElement& e) { return std::pair(e.mesh, e.element); });
}

}  // namespace littoral::detail
