#include "media/obstacles.hpp"

#include "curves/offset.hpp"
#include "curves/segment_fit.hpp"
#include "media/ground.hpp"

namespace littoral::detail {

namespace {

struct Shape {
  std::vector<SharedCurve> curves;
  std::vector<bool> holes;
};

/// A list of conditions counts every edge that is drawn, so a shape that can merge them is asked not to.
Choice with_every_edge(const Obstacle& obstacle, const Registry& registry, const Key& key) {
  Choice shape = obstacle.shape;
  const auto is_setting = [](const auto& given) { return lowered(given.first) == "collinear"; };
  if (obstacle.edges.empty() || std::ranges::any_of(shape.parameters, is_setting)) return shape;
  for (const sdk::Parameter& parameter : find_plugin(registry, sdk::Kind::geometry, shape.name, key).entry.parameters) {
    if (parameter.name == "collinear" && std::ranges::count(parameter.choices, "keep") > 0)
      shape.parameters["collinear"] = "keep";
  }
  return shape;
}

Shape fit_shape(const Context& context, const Obstacle& obstacle, const Registry& registry, const Key& key,
                Constants constants, const Stratification& flat, std::vector<std::string>& notes,
                Provenance& provenance) {
  const auto shape = create<sdk::Geometry>(registry, with_every_edge(obstacle, registry, key), key, &constants);
  provenance.add(shape.provenance);
  for (const std::string& note : shape.notes) notes.push_back(key.message(note));
  const Placement placement{to_vec(obstacle.center), std::polar(obstacle.scale, obstacle.rotate)};
  std::vector<SharedCurve> curves;
  std::vector<bool> holes;
  for (const Loaded<sdk::Geometry>& part : curves_of(shape)) {
    curves.push_back(std::make_shared<const BoundedCurve>(fit_curve(context, part, placement, key), key));
    holes.push_back(part.ability<sdk::Hole>() != nullptr);
    if (holes.back() && (!curves.back()->closed() || !curves[0]->closed() || holes[0]))
      shape.guard.fail("a hole must be closed, and follow a closed curve");
    const std::optional<double> step = step_off_interface(*curves.back(), flat);
    if (!step) continue;
    notes.push_back(key.message("it touches {} along a tangent, and was moved by {:.2g} to part them",
                                flat.has_layers() ? "a layer's face" : "the substrate", *step));
    curves.back() = std::make_shared<const BoundedCurve>(
        fit_curve(context, part, {placement.center + Vec(0, *step), placement.factor}, key), key);
  }
  return {std::move(curves), std::move(holes)};
}

std::size_t edge_count(const Curve& curve) {
  return curve.closed() ? std::max<std::size_t>(curve.corners().size(), 1) : curve.corners().size() - 1;
}

/// Whether an open curve of a grating ends one period from where it begins. It is refused if it must, or nearly does.
bool is_surface(const BoundedCurve& curve, double period, bool penetrable, const Key& key) {
  constexpr double near_miss = 1e-3;  // of the period; it is then more likely a slip than a slit
  const Vec step = curve.arcs().back().to - curve.arcs().front().from;
  const double miss = length(Vec(std::abs(step.real()) - period, step.imag()));
  if (miss <= closest_approach * curve.size()) return true;
  if (penetrable || miss < near_miss * period)
    key.fail(
        "the ends of a surface must be one period apart, by ({:g}, 0), but they are {} apart, which misses by {:.2g}",
        period, describe_point(step, period), miss);
  return false;
}

/// The outermost layer comes first, so that with `overlap` each hides no other.
void add_coating(const Context& context, const BoundedCurve& body, const Drawing& drawing, std::size_t obstacle,
                 const Key& key, std::vector<Outline>& all) {
  const auto& coats = drawing.coats[obstacle];
  for (std::size_t layer = coats.size(); layer > 0; --layer) {
    const double distance = sum_of(std::span(coats).first(layer), &std::pair<double, std::size_t>::first);
    all.push_back({.curve = std::make_shared<const BoundedCurve>(offset_curve(context, body, distance, key), key),
                   .obstacle = obstacle,
                   .kind = Outline::Kind::penetrable,
                   .overlap = drawing.obstacles[obstacle].overlap,
                   .conditions = {coats[layer - 1].second},
                   .layer = layer});
  }
}

}  // namespace

Outlines fit_outlines(const Context& context, const Drawing& drawing, const Materials& materials,
                      const Registry& registry, const Key& root, std::vector<std::string>& notes,
                      Provenance& provenance) {
  const Key list = root / "obstacle";
  const std::optional<double> period =
      drawing.lattice && drawing.lattice->is_row() ? std::optional(drawing.lattice->a.real()) : std::nullopt;
  if (drawing.lattice && !period && !materials.outside.is_free_space())
    (root / "lattice")
        .fail("a crystal fills the plane, so it can have no ground or layers, and needs the kernel of free space");
  if (period && !materials.outside.is_free_space() && !materials.outside.stack)
    (root / "method" / "kernel")
        .fail("a grating needs the kernel of free space, or a ground with the ability {}; or list a flat surface",
              sdk::Layering::id);
  std::vector<Outline> all;
  std::optional<std::size_t> enclosure;
  for (std::size_t i = 0; i < drawing.obstacles.size(); ++i) {
    const Obstacle& obstacle = drawing.obstacles[i];
    const std::vector<std::size_t>& given = drawing.edges[i];
    const bool penetrable = materials.conditions[given[0]].penetrable();
    const auto [curves, holes] = fit_shape(context, obstacle, registry, list[i] / "shape", drawing.constants,
                                           materials.outside.stratification, notes, provenance);
    std::size_t edges = 0;
    for (const SharedCurve& curve : curves) edges += edge_count(*curve);
    if (!obstacle.edges.empty() && given.size() != edges) {
      (list[i] / "boundary")
          .fail("the list has {} condition{}, but the shape has {} edge{}", given.size(), given.size() == 1 ? "" : "s",
                edges, edges == 1 ? "" : "s");
    }
    std::vector<std::size_t> sheets;
    std::ranges::copy_if(given, std::back_inserter(sheets),
                         [&](std::size_t c) { return materials.conditions[c].sheet != nullptr; });
    if (obstacle.enclosure) {
      if (!sheets.empty())
        (list[i] / "enclosure").fail("a sheet has waves on both faces, so it cannot be an enclosure");
      if (curves.size() > 1 || !curves[0]->closed())
        (list[i] / "enclosure").fail("an enclosure must be one closed curve");
      if (enclosure)
        (list[i] / "enclosure").fail("there can be only one, and obstacle {} is one already", *enclosure + 1);
      enclosure = i;
    }
    if (i < drawing.coats.size() && !drawing.coats[i].empty()) {
      if (obstacle.enclosure || !sheets.empty() || std::ranges::count(holes, true) > 0 ||
          !std::ranges::all_of(curves, &Curve::closed))
        (list[i] / "coating")
            .fail(
                "it needs a closed body, with no hole, that is no enclosure or sheet; draw it as a penetrable "
                "obstacle");
      for (const SharedCurve& curve : curves) add_coating(context, *curve, drawing, i, list[i] / "coating", all);
    }
    auto next = given.begin();
    std::size_t outer = none;
    for (std::size_t c = 0; c < curves.size(); ++c) {
      const SharedCurve& curve = curves[c];
      if (curve->closed() && !holes[c]) outer = all.size();
      const bool surface =
          period && !curve->closed() && is_surface(*curve, *period, penetrable, list[i] / "shape") && sheets.empty();
      if (surface && materials.outside.stack)
        (list[i] / "shape").fail("a surface would replace the ground and the layers below it; close it along y = 0");
      if (penetrable && !curve->closed() && !surface) {
        (list[i] / "boundary")
            .fail(
                "a screen has no inside, so it cannot be penetrable; close the curve that begins at {}, "
                "or make it dirichlet, neumann or impedance",
                describe_point(curve->arcs()[0].from, curve->size()));
      }
      const auto kind = penetrable                                       ? Outline::Kind::penetrable
                        : (curve->closed() || surface) && sheets.empty() ? Outline::Kind::solid
                                                                         : Outline::Kind::screen;
      Outline& outline = all.emplace_back(Outline{curve, i, kind, obstacle.overlap, obstacle.enclosure, {given[0]}});
      if (holes[c] && sheets.empty()) outline.hole_in = outer;
      outline.sheets = sheets;
      std::ranges::copy_if(given, std::back_inserter(outline.driven), [&](std::size_t one) {
        return materials.conditions[one].data || materials.conditions[one].type == Condition::Type::port;
      });
      outline.surface = surface;
      if (obstacle.edges.empty()) continue;
      const auto first = std::exchange(next, next + static_cast<std::ptrdiff_t>(edge_count(*curve)));
      outline.conditions.assign(first, next);
    }
  }
  Outlines outlines(all, list);
  std::vector<Outline> blocks = ground_under(outlines, materials.outside, period, notes);
  if (blocks.empty()) return outlines;
  if (blocks.back().kind == Outline::Kind::solid) blocks.back().conditions = {drawing.ground};
  std::ranges::move(blocks, std::back_inserter(all));
  return {std::move(all), list};
}

}  // namespace littoral::detail
