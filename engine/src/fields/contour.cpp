#include "fields/contour.hpp"

#include <set>

#include "fields/arm_steps.hpp"
#include "fields/period_cuts.hpp"
#include "operators/vertex_recursion.hpp"

namespace littoral::detail {

namespace {

constexpr double deepest_cut = 13;          // digits of a panel, beyond which rounding grows
constexpr double digits_per_point = 0.95;   // of a Gauss rule on a stretch of an arm, which is 2 log10(3)
constexpr std::size_t spare_nodes = 3;      // for the product of two fields
constexpr std::size_t outer_arc_level = 1;  // a quarter of a panel out, where the arms are nearly straight
/// Beside a vertex nothing but its arms is near, so points may lie off the chain, where close integrals need fewer
/// pieces. They keep so many digits to spare.
constexpr double nudge_digits = 3;
constexpr double widest_arc = 2.2;  // radians, for one Gauss rule; its points then gain a digit each

struct ChainSample {
  Place place;
  double weight;  // of the parameter
  NodeSite site{};
};

/// Where an arc round a vertex begins or ends: on an arm, or on the ground.
struct Ray {
  double heading;
  Vec radius;
  std::size_t region, previous;  // counter-clockwise from it, and clockwise
  const Condition* wall;
  const Arm* arm = nullptr;
};

double turn_between(double from, double to) { return std::fmod(to - from + 2 * two_pi, two_pi); }

class ContourBuilder {
 public:
  ContourBuilder(const BoundarySystem& system, const ContourPlan& plan)
      : system_(system),
        layout_(system.layout()),
        digits_(system.digits()),
        plan_(plan),
        spare_(plan.own_sides ? spare_nodes : 0) {
    if (plan.seams && layout_.period()) seam_.emplace(system);
    for (const Vertex& vertex : layout_.vertices()) add_vertex(vertex);
    for (const ChainMesh& mesh : system.meshes()) {
      for (std::size_t e = 0; e < mesh.elements.size() && is_own(mesh.index); ++e) {
        if (graded_.contains({mesh.index, e})) continue;
        const sdk::Element& element = mesh.elements[e];
        if (serves_as_it_is(mesh, element)) {
          add_panel(mesh, e);
          continue;
        }
        const std::size_t count = element.node_count + spare_nodes + spare_;
        const std::size_t parts = (count - 1) / most_gauss_points + 1;
        const long double width = (element.end - element.begin) / static_cast<long double>(parts);
        for (std::size_t j = 0; j < parts; ++j)
          add_stretch(mesh, e, element.begin + width * static_cast<long double>(j), width, (count - 1) / parts + parts);
      }
    }
    if (seam_) seam_->add_lines(contour);
  }

  Contour contour;

 private:
  [[nodiscard]] bool is_own(std::size_t chain) const { return layout_.original(chain) == chain; }

  std::size_t locate(std::size_t region, const Position& position, const NodeSite& site = {}) {
    contour.sites.push_back(site);
    contour.locations.push_back({region, position});
    return contour.locations.size() - 1;
  }

  /// Whether its own nodes can be the rule.
  [[nodiscard]] bool serves_as_it_is(const ChainMesh& mesh, const sdk::Element& element) const {
    return mesh.method->panels != nullptr && !mesh.method->smoothed && !mesh.chain->on_ground && !seam_ &&
           !plan_.own_sides && system_.equations().block_of(mesh.unknown(element.first_node, 0)) == nullptr;
  }

  void add_panel(const ChainMesh& mesh, std::size_t element) {
    const sdk::Element& panel = mesh.elements[element];
    std::vector<ChainSample> samples;
    for (std::size_t node = panel.first_node; node < panel.first_node + panel.node_count; ++node)
      samples.push_back({mesh.places[node], mesh.rule->weights()[node], {&mesh, node}});
    add_samples(mesh, element, samples);
  }

  void add_stretch(const ChainMesh& mesh, std::size_t element, Place from, long double width, std::size_t count,
                   std::size_t within = none, double nudge = 0) {
    const GaussRule& gauss = gauss_rule(std::min(count, most_gauss_points));
    const std::vector<long double> ends = seam_ ? seam_->cut(mesh, from, width) : std::vector{0.0L, width};
    std::vector<ChainSample> samples;
    for (std::size_t part = 0; part + 1 < ends.size(); ++part) {
      const long double span = ends[part + 1] - ends[part];
      for (std::size_t j = 0; j < gauss.nodes.size(); ++j)
        samples.push_back(
            {from + (ends[part] + span * gauss.nodes[j]), std::abs(static_cast<double>(span)) * gauss.weights[j]});
    }
    add_samples(mesh, element, samples, within, nudge);
  }

  // Across an interface the field follows from that on the side where it varies the more slowly.
  void add_samples(const ChainMesh& mesh, std::size_t element, std::span<const ChainSample> samples,
                   std::size_t within = none, double nudge = 0) {
    const Chain& chain = *mesh.chain;
    const sdk::Element& whole = mesh.elements[element];
    const Vec middle = mesh.path.position(whole.begin + (whole.end - whole.begin) * 0.47L).high;
    const auto wavenumber = [&](SideIndex side) { return length(system_.medium(chain.regions[side]).k); };
    const SideIndex slower = chain.condition == none && wavenumber(back) < wavenumber(front) ? back : front;
    const Condition* wall = system_.media().wall(chain);
    const bool soft = wall != nullptr && wall->type == Condition::Type::dirichlet;
    const std::size_t first_carrier = contour.carriers.size();
    const std::size_t first_location = contour.locations.size();
    std::vector<double> curvatures;
    for (const ChainSample& sample : samples) {
      std::array<Vec, 3> series;
      mesh.path.series(sample.place, Approach::after, series);
      curvatures.push_back(2 * cross(series[1], series[2]) / std::pow(length(series[1]), 3));
      contour.carriers.push_back({mesh.path.position(sample.place).high, normal_of(series[1]),
                                  length(series[1]) * sample.weight, mesh.index, middle});
    }
    for (const SideIndex side : {slower, slower == front ? back : front}) {
      const std::size_t region = chain.regions[side];
      const double facing = side == front ? 1 : -1;
      if (plan_.own_sides && !plan_.own_sides(chain, side)) continue;
      for (std::size_t j = 0; j < samples.size() && is_wet(region); ++j) {
        const Carrier& at = contour.carriers[first_carrier + j];
        NodeSite site = samples[j].site;
        site.facing = facing;
        site.normal = at.normal;
        site.value = !soft;
        site.flux = soft || wall == nullptr;
        const std::size_t location =
            chain.condition == none && side != slower && !plan_.own_sides
                ? first_location + j
                : locate(region,
                         site.mesh != nullptr ? mesh.nodes.position(site.node)
                                              : just_off(system_.scene(), mesh, samples[j].place, facing * at.normal,
                                                         at.weight * static_cast<double>(samples.size()), nudge),
                         site);
        contour.points.push_back({ContourPoint::Kind::chain, region, location, first_carrier + j, -facing * at.normal,
                                  at.weight, -facing * curvatures[j], wall, within});
      }
    }
  }

  // Each stretch needs only the digits of its own share.
  void add_vertex(const Vertex& vertex) {
    if (std::ranges::none_of(vertex.arms, [&](const Arm& arm) { return is_own(arm.curve); })) return;
    const std::optional<VertexPlan> plan = plan_.vertex(vertex);
    if (!plan) return;
    for (const Arm& arm : vertex.arms) graded_.emplace(arm.curve, system_.meshes()[arm.curve].element_beside(arm));
    if (!is_own(vertex.arms[0].curve)) return;  // a copy of it is

    const double level_digits = std::log10(arm_shrinking);
    const std::size_t levels =
        outer_arc_level + static_cast<std::size_t>(std::clamp(plan->depth, 1.0, deepest_cut) / level_digits);
    const auto digits_at = [&](std::size_t level) {
      return std::max(digits_ - level_digits * plan->fading * static_cast<double>(level), 0.0) +
             static_cast<double>(spare_);
    };
    double narrowest = layout_.is_foot(vertex) ? sharpest_angle : 1;
    for (std::size_t a = 0; a < vertex.arms.size(); ++a) narrowest = std::min(narrowest, vertex.angle(a));
    const std::size_t carrier = contour.carriers.size();
    contour.carriers.push_back({vertex.position, 0, 0, vertex.arms[0].curve, vertex.position, &vertex});
    for (const Arm& arm : vertex.arms) {
      const ArmSteps steps(system_.equations(), arm);
      const std::size_t element = steps.mesh().element_beside(arm);
      for (std::size_t level = 0; level < levels; ++level) {
        add_stretch(steps.mesh(), element, steps.place(level + 1), steps.width(level),
                    static_cast<std::size_t>(digits_at(level) / digits_per_point) + 2,
                    level < outer_arc_level ? none : carrier,
                    narrowest * std::pow(10, -digits_at(level) - nudge_digits));
      }
      if (plan->tail) add_stretch(steps.mesh(), element, {steps.place(levels).anchor}, steps.step(levels), 1, carrier);
    }
    if (plan->outer_arc) add_arcs(vertex, ContourPoint::Kind::outer_arc, outer_arc_level, carrier, digits_);
    if (plan->cut) add_arcs(vertex, ContourPoint::Kind::cut, levels, carrier, digits_at(levels));
  }

  void add_arcs(const Vertex& vertex, ContourPoint::Kind kind, std::size_t level, std::size_t carrier, double digits) {
    const Position center = ArmSteps(system_.equations(), vertex.arms[0]).vertex();
    std::vector<Ray> rays;
    for (const Arm& arm : vertex.arms) {
      const Chain& chain = layout_.chains()[arm.curve];
      rays.push_back({arm.heading, ArmSteps(system_.equations(), arm).radius(level), chain.regions[arm.left()],
                      chain.regions[arm.right()], system_.media().wall(chain), &arm});
    }
    if (layout_.is_foot(vertex)) add_ground_rays(layout_.interface_of(vertex), rays);
    for (std::size_t r = 0; r < rays.size(); ++r) {
      const Ray& from = rays[r];
      const Ray& to = rays[(r + 1) % rays.size()];
      if (!is_wet(from.region)) continue;
      if (kind == ContourPoint::Kind::outer_arc) {
        add_wall_end(center, from, from.region, 1, carrier);
        add_wall_end(center, to, from.region, -1, carrier);
      }
      const double angle = rays.size() == 1 ? two_pi : turn_between(from.heading, to.heading);
      const Complex spiral = spiral_between(from.radius, to.radius, angle);
      const auto parts = static_cast<std::size_t>(length(spiral) / widest_arc) + 1;
      const GaussRule& gauss = gauss_rule(std::min(static_cast<std::size_t>(digits) + 3, most_gauss_points));
      const Complex part = spiral / static_cast<double>(parts);
      for (std::size_t p = 0; p < parts; ++p) {
        for (std::size_t j = 0; j < gauss.nodes.size(); ++j) {
          const Vec radius = from.radius * std::exp(part * (static_cast<double>(p) + gauss.nodes[j]));
          contour.points.push_back({kind, from.region, locate(from.region, center + WideVec(radius)), carrier,
                                    -normal_of(radius * part), length(radius * part) * gauss.weights[j]});
        }
      }
    }
  }

  /// `turn` is 1 for the side that is counter-clockwise from the wall, and -1 for the other.
  void add_wall_end(const Position& center, const Ray& ray, std::size_t region, double turn, std::size_t carrier) {
    if (ray.wall == nullptr || ray.wall->admittance == 0.0) return;
    Vec outwards = ray.radius / length(ray.radius);
    Position position = center + WideVec(ray.radius);
    if (ray.arm != nullptr) {
      const ArmSteps steps(system_.equations(), *ray.arm);
      const Vec velocity = steps.mesh().path.curve().velocity(steps.place(outer_arc_level));
      outwards = velocity / length(velocity) * (ray.arm->forward ? 1.0 : -1.0);
      position = just_off(system_.scene(), steps.mesh(), steps.place(outer_arc_level), turn * tangent_of(outwards),
                          length(ray.radius));
    }
    contour.points.push_back(
        {ContourPoint::Kind::wall_end, region, locate(region, position), carrier, -outwards, 1, 0, ray.wall});
  }

  /// On each side where no arm lies along the ground.
  void add_ground_rays(std::optional<std::size_t> interface, std::vector<Ray>& rays) const {
    const Condition* wall =
        interface ? nullptr : &system_.media().materials().conditions[layout_.outlines().all().back().conditions[0]];
    for (const double heading : {0.0, pi}) {
      const auto along = [&](const Ray& ray) {
        return std::abs(std::remainder(ray.heading - heading, two_pi)) < sharpest_angle / 2;
      };
      if (std::ranges::any_of(rays, along)) continue;
      const Ray next = std::ranges::min(rays, {}, [&](const Ray& ray) { return turn_between(heading, ray.heading); });
      const double size = length(next.radius);
      rays.push_back({heading, heading == 0 ? size : -size, next.previous, next.previous, wall});
    }
    const auto elevation = [](const Ray& ray) { return turn_between(-sharpest_angle / 2, ray.heading); };
    std::ranges::sort(rays, {}, elevation);
    for (Ray& ray : rays) {
      const bool below = elevation(ray) > pi;
      if (below && !interface) ray.region = solid;
      if (layout_.is_outside(ray.region) && interface) ray.region = *interface + (below ? 1 : 0);
    }
  }

  const BoundarySystem& system_;
  const Layout& layout_;
  double digits_;
  const ContourPlan& plan_;
  std::size_t spare_;  // points, on each stretch
  std::optional<PeriodCuts> seam_;
  std::set<std::pair<std::size_t, std::size_t>> graded_;  // chains and their elements
};

}  // namespace

bool has_given_value(const BoundarySystem& system, const Vertex& vertex) {
  return std::ranges::any_of(vertex.arms, [&](const Arm& arm) {
    const Condition* wall = system.media().wall(system.layout().chains()[arm.curve]);
    return wall != nullptr && wall->data && wall->type == Condition::Type::dirichlet;
  });
}

double uncut_share(const BoundarySystem& system) {
  if (system.media().is_lossless()) return 0;
  return greatest_of(system.layout().vertices(), [&](const Vertex& vertex) {
    if (!has_given_value(system, vertex)) return 0.0;
    return std::pow(10, -deepest_cut * std::min(2 * field_exponent(system.layout(), system.media(), vertex), 1.0));
  });
}

std::vector<Complex> along_walls(
    const Contour& contour,
    const std::function<std::vector<Complex>(const Condition& wall, const Nodes& at, std::size_t region)>& function) {
  std::map<std::pair<const Condition*, std::size_t>, std::vector<std::size_t>> groups;
  for (std::size_t p = 0; p < contour.points.size(); ++p) {
    const ContourPoint& point = contour.points[p];
    if (point.kind == ContourPoint::Kind::chain && point.wall != nullptr)
      groups[{point.wall, point.region}].push_back(p);
  }
  std::vector<Complex> all(contour.points.size());
  for (const auto& [group, members] : groups) {
    Nodes at;
    for (const std::size_t p : members)
      at.add({contour.carriers[contour.points[p].carrier].point}, -contour.points[p].normal);
    const std::vector<Complex> values = function(*group.first, at, group.second);
    for (std::size_t i = 0; i < members.size(); ++i) all[members[i]] = values[i];
  }
  return all;
}

Contour contour_of(const BoundarySystem& system, const ContourPlan& plan) {
  return ContourBuilder(system, plan).contour;
}

}  // namespace littoral::detail
