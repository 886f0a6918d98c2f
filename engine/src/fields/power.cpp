// A source supplies what flows out of a small circle round it, and a wall the work of its data against the field.
#include "fields/power.hpp"

#include "fields/contour.hpp"
#include "fields/far_field.hpp"
#include "fields/near_field.hpp"
#include "operators/vertex_compression.hpp"
#include "operators/vertex_recursion.hpp"
#include "problem/limits.hpp"

namespace littoral::detail {

namespace {

constexpr std::size_t circle_points = 56;  // each gains a factor of 2, as all else is twice as far away

/// A point of a rule for the flux Im(rho conj(u) du/dn) / k. Beside a Neumann or impedance wall, du/dn stands for the
/// data, and beside a Dirichlet one u does.
struct FluxPoint {
  enum class Given { neither, value, derivative };

  std::size_t location;
  Vec normal;
  double weight;
  Given given = Given::neither;
  Complex data = 0;
  const Chain* chain = nullptr;
};

struct FluxRule {
  std::vector<Location> locations;
  std::vector<FluxPoint> points;
};

/// Round all the sources at one place.
struct SourceCircle {
  Vec center;
  std::size_t region, order;
  double radius = 0;
};

std::vector<SourceCircle> circles_of(const Solved& solved) {
  const BoundarySystem& system = *solved.system;
  std::vector<SourceCircle> circles;
  for (const Excitation::Source& source : solved.excitations[0].sources) {
    auto same = std::ranges::find(circles, to_vec(source.position), &SourceCircle::center);
    if (same == circles.end()) same = circles.insert(same, {to_vec(source.position), source.region, 0});
    same->order = std::max(same->order, source.order);
  }
  const Key key = system.scene().root() / "output" / "power";
  const Layout& layout = system.layout();
  for (SourceCircle& circle : circles) {
    if (!is_wet(circle.region)) continue;
    const Medium& medium = system.media().at_height(circle.region, circle.center.imag());
    if (medium.k.imag() != 0 || medium.flux_ratio.imag() != 0)
      key.fail("it cannot be found for a source in a material that absorbs");
    double room = 2 * static_cast<double>(circle.order + 1) / length(medium.k);
    const auto is_drawn = [&](std::size_t c, const Arc& /*arc*/) {
      return !layout.is_ground(layout.drawn_chains()[c]);
    };
    if (!layout.chains().empty())
      room = std::min(room, layout.curves().nearest(circle.center, HUGE_VAL, is_drawn).distance);
    for (const SourceCircle& other : circles)
      room = &other == &circle ? room : std::min(room, length(other.center - circle.center));
    const bool on_mirror = circle.center.imag() == 0 && system.outside().wall && system.outside().green().only_images;
    if (layout.is_outside(circle.region) && !on_mirror)
      room = std::min(room, std::abs(system.outside().clearance(circle.center)));
    if (!(room > 0))
      key.fail("a source lies on the ground or on a layer, which takes a part of its power there; lift it");
    circle.radius = room / 2;
  }
  std::erase_if(circles, [](const SourceCircle& circle) { return !is_wet(circle.region); });
  return circles;
}

// On a mirror, the upper half of the trapezoidal rule is exact for half of the circle.
void add_circle(const BoundarySystem& system, const SourceCircle& circle, FluxRule& rule) {
  const std::size_t count = circle_points + 4 * circle.order;
  for (const double angle : equal_angles(count)) {
    const Vec normal = std::polar(1.0, angle + pi / static_cast<double>(count));
    const Position position = Position{circle.center} + WideVec(circle.radius * normal);
    if (!system.outside().contains(position.high)) continue;
    rule.points.push_back({rule.locations.size(), normal, two_pi * circle.radius / static_cast<double>(count)});
    rule.locations.push_back({system.media().at_height(circle.region, circle.center.imag()).region, position});
  }
}

// A Dirichlet wall's flux is singular at a vertex, so a circle cuts that off, and what leaves the circle counts. If
// anything absorbs, the circle is so small that it takes nothing.
void add_walls(const BoundarySystem& system, FluxRule& rule) {
  const auto driven_as = [&](const Chain& chain) {
    const Condition* wall = system.media().wall(chain);
    return wall == nullptr || !wall->data             ? FluxPoint::Given::neither
           : wall->type == Condition::Type::dirichlet ? FluxPoint::Given::value
                                                      : FluxPoint::Given::derivative;
  };
  const auto plan = [&](const Vertex& vertex) -> std::optional<VertexPlan> {
    const auto is_driven = [&](const Arm& arm) {
      return driven_as(system.layout().chains()[arm.curve]) != FluxPoint::Given::neither;
    };
    if (!is_compressed(system.equations(), vertex) || std::ranges::none_of(vertex.arms, is_driven)) return std::nullopt;
    const double lambda = std::min(field_exponent(system.layout(), system.media(), vertex), 1.0);
    if (!has_given_value(system, vertex))
      return VertexPlan{.depth = system.digits() / (1 + lambda), .fading = 1, .tail = true};
    return VertexPlan{.depth = system.media().is_lossless() ? 1 : system.digits() / std::min(2 * lambda, 1.0),
                      .fading = 0,
                      .cut = true};
  };
  const Contour contour = contour_of(system, {.vertex = plan, .own_sides = [&](const Chain& chain, SideIndex /*side*/) {
                                                return driven_as(chain) != FluxPoint::Given::neither;
                                              }});
  const std::vector<Complex> data =
      along_walls(contour, [&](const Condition& wall, const Nodes& at, std::size_t region) {
        return wall.data_at(system.k(), at, 1, system.medium(region).flux_ratio);
      });
  for (std::size_t p = 0; p < contour.points.size(); ++p) {
    const ContourPoint& point = contour.points[p];
    const Chain& chain = system.layout().chains()[contour.carriers[point.carrier].chain];
    const auto given = point.kind == ContourPoint::Kind::chain ? driven_as(chain) : FluxPoint::Given::neither;
    rule.points.push_back(
        {rule.locations.size() + point.location, -point.normal, point.weight, given, data[p], &chain});
  }
  std::ranges::copy(contour.locations, std::back_inserter(rule.locations));
}

/// u and du/dn, of a field that has the data or has none.
std::array<Complex, 2> cauchy_data(const FluxPoint& point, const Field& field, bool driven) {
  const Complex data = driven ? point.data : 0;
  if (point.given == FluxPoint::Given::derivative) return {field.total[point.location], data};
  const auto [along_x, along_y] = field.total_gradient[point.location];
  return {point.given == FluxPoint::Given::value ? data : field.total[point.location],
          along_x * point.normal.real() + along_y * point.normal.imag()};
}

/// Of the sources alone in their medium, by their far field. It is NaN if they lie in several, or are not alone.
double free_power(const Media& media, const Excitation& excitation) {
  std::vector<Excitation::Source> sources =
      only(excitation.sources, [](const PointSource& one) { return one.amplitude != 0.0; });
  if (sources.empty() || excitation.drives_walls || !excitation.modes.empty() ||
      !std::ranges::all_of(sources, is_wet, &Excitation::Source::region))
    return missing;
  const auto medium_of = [&](const Excitation::Source& source) {
    return &media.at_height(source.region, source.position.y);
  };
  const Medium& medium = *medium_of(sources[0]);
  Box box;
  for (const Excitation::Source& source : sources) {
    if (medium_of(source)->k != medium.k || medium_of(source)->flux_ratio != medium.flux_ratio) return missing;
    box.include(to_vec(source.position));
  }
  const double bandwidth = medium.k.real() * box.diagonal();
  const auto count = static_cast<std::size_t>(bandwidth + 11 * std::cbrt(bandwidth)) + 2 * limits::multipole_order + 16;
  const double total = sum_of(equal_angles(count), [&](double angle) {
    Complex pattern = 0;
    for (const PointSource& source : sources) {
      const auto order = static_cast<double>(source.order);
      pattern += source.amplitude * std::cos(order * (angle - source.axis)) *
                 std::polar(1.0, -order * pi / 2 - medium.k.real() * dot(std::polar(1.0, angle),
                                                                         to_vec(source.position) - box.center()));
    }
    return std::norm(pattern);
  });
  return medium.flux_ratio.real() * total / (4 * media.k().real() * static_cast<double>(count));
}

}  // namespace

// A probe gets the most that it could change a run's power by.
void SourcePower::evaluate(const Context& context, const Solved& solved, std::span<Run> runs) const {
  const BoundarySystem& system = *solved.system;
  FluxRule rule;
  for (const SourceCircle& circle : circles_of(solved)) add_circle(system, circle, rule);
  if (std::ranges::any_of(solved.excitations, &Excitation::drives_walls)) add_walls(system, rule);
  const bool slopes =
      std::ranges::count(rule.points, FluxPoint::Given::derivative, &FluxPoint::given) < std::ssize(rule.points);
  const std::vector<Field> fields = near_fields(context, solved, 0, runs.size(), rule.locations, slopes);
  const auto traces = [&](const FluxPoint& point, std::size_t c) {
    return cauchy_data(point, fields[c], point.chain != nullptr && solved.excitations[c].drives(system, *point.chain));
  };
  const auto factor = [&](const FluxPoint& point) {
    return system.medium(rule.locations[point.location].region).flux_ratio * point.weight / system.k().real();
  };
  const bool has_far_field = system.outside().green().has_far_field &&
                             std::ranges::none_of(system.layout().outlines().all(), &Outline::enclosure);
  const AngleRule directions = has_far_field ? power_rule(system, solved.excitations[0].sources) : AngleRule();
  for (std::size_t c = 0; c < runs.size(); ++c) {
    Power& power = runs[c].power.emplace(Power{0, missing, missing});
    if (c < solved.runs) {
      power.supplied = sum_of(rule.points, [&](const FluxPoint& point) {
        const auto [value, derivative] = traces(point, c);
        return (factor(point) * std::conj(value) * derivative).imag();
      });
      power.purcell = power.supplied / free_power(system.media(), solved.excitations[c]);
    }
    for (std::size_t run = 0; c >= solved.runs && run < solved.runs; ++run) {
      Complex in_value = 0;
      Complex in_derivative = 0;
      for (const FluxPoint& point : rule.points) {
        in_value += std::conj(factor(point) * traces(point, run)[1]) * traces(point, c)[0];
        in_derivative += factor(point) * std::conj(traces(point, run)[0]) * traces(point, c)[1];
      }
      power.supplied = std::max(power.supplied, length(in_derivative - in_value));
    }
    if (directions.angles.empty()) continue;
    const std::vector<Complex> pattern = FarPatterns(context, solved, true)(c, 1, directions.angles);
    power.radiated =
        sum_of(tabulated(pattern.size(), [&](std::size_t j) { return directions.weights[j] * std::norm(pattern[j]); }));
  }
}

// The flux is the small imaginary part of a product that is large close to a source, and on a wall that is small beside
// the wavelength.
void SourcePower::compare(Comparison& comparison) const {
  const Power& own = comparison.run.power.value();
  const Power& other = comparison.other.power.value();
  const Power probe = comparison.probe.power.value_or(Power());
  const BoundarySystem& system = *comparison.solved.system;
  const double k = system.k().real();
  double terms = std::abs(own.supplied);
  double of_sources = 0;
  for (const SourceCircle& circle : circles_of(comparison.solved)) {
    for (const PointSource& source : comparison.excitation.sources) {
      if (to_vec(source.position) != circle.center) continue;
      const auto order = static_cast<double>(source.order);
      const double near = std::tgamma(std::max(order, 1.0)) *
                          std::pow(2 / (length(system.medium(circle.region).k) * circle.radius), order);
      of_sources += std::norm(source.amplitude) / (4 * k);
      terms += std::norm(source.amplitude) * (1 + order * near * near / two_pi) / (4 * k);
    }
  }
  if (comparison.excitation.drives_walls)
    terms += comparison.incident * comparison.incident * comparison.rate * comparison.smallest / k;
  const bool hidden = comparison.excitation.is_hidden();
  if (hidden) terms += comparison.incident * comparison.incident / k;
  const bool shut_in = system.media().is_lossless() && !is_wet(system.layout().outermost());
  const double gap = std::max(finite_gap(own.supplied, other.supplied), uncut_share(system) * std::abs(own.supplied));
  comparison.outputs.push_back(
      {{Site::power, Part::supplied}, std::abs(own.supplied), gap, terms, probe.supplied, true, hidden || shut_in});
  if (std::isnan(own.radiated)) return;
  comparison.outputs.push_back(
      {{Site::power, Part::radiated},
       own.radiated,
       finite_gap(own.radiated, other.radiated),
       std::max(own.radiated, std::sqrt(own.radiated * (of_sources + comparison.incident * comparison.incident *
                                                                         std::min(comparison.smallest, 1 / k)))),
       2 * std::sqrt(own.radiated * probe.radiated),
       true,
       hidden});
  comparison.outputs.back().count_noise(peak_error(system.media()) * own.radiated);
}

}  // namespace littoral::detail
