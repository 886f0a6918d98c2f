// A region absorbs what flows into it, and a wall what its condition says. The flux is singular at a vertex, and a
// metal with little loss absorbs much of its power closer to it than any mesh can go. So a small circle cuts the vertex
// off, and what flows into that circle is shared among the materials that meet there. docs/mathematics.md has the
// powers.
#include "fields/absorption.hpp"

#include <map>
#include <set>

#include "fields/arm_steps.hpp"
#include "fields/contour.hpp"
#include "fields/electromagnetic.hpp"
#include "fields/near_field.hpp"
#include "operators/vertex_compression.hpp"
#include "operators/vertex_recursion.hpp"

namespace littoral::detail {

namespace {

constexpr double next_exponent = 0.7;  // about the least that follows a leading one which is small

class Absorbers {
 public:
  explicit Absorbers(const BoundarySystem& system) : system_(system) {}

  [[nodiscard]] bool is_lossy(std::size_t region) const {
    if (!is_wet(region)) return false;
    const Medium medium = system_.medium(region);
    return (medium.k * medium.k).imag() != 0 || medium.flux_ratio.imag() != 0;
  }

  /// The obstacle that fills a region, if it absorbs.
  [[nodiscard]] std::size_t of_region(std::size_t region) const {
    if (!is_lossy(region) || system_.layout().is_outside(region)) return none;
    return system_.layout().outlines()[system_.layout().regions()[region].outline].obstacle;
  }

  /// Whether a wall may absorb from a region.
  [[nodiscard]] bool is_lossy(const Chain& chain, std::size_t region) const {
    if (chain.condition == none || !is_wet(region)) return false;
    const Condition& wall = *system_.media().wall(chain);
    return wall.varying_admittance || (system_.medium(region).flux_ratio * wall.admittance).real() != 0;
  }

  /// The obstacle whose wall a chain is. The ground is none, even where a penetrable obstacle covers it.
  [[nodiscard]] std::size_t of_wall(const Chain& chain) const {
    const Outline& outline = system_.scene().outline_of(chain);
    return outline.ground || outline.kind == Outline::Kind::penetrable ? none : outline.obstacle;
  }

  [[nodiscard]] std::optional<Sheet> lossy_sheet(const Chain& chain) const {
    const std::optional<Sheet> sheet = system_.media().sheet(chain);
    return sheet && !sheet->is_lossless() ? sheet : std::nullopt;
  }

  [[nodiscard]] bool counts(const Chain& chain, SideIndex side) const {
    const std::size_t region = chain.regions[side];
    return of_region(region) != none || lossy_sheet(chain) || (of_wall(chain) != none && is_lossy(chain, region));
  }

  [[nodiscard]] std::optional<VertexPlan> plan(const Vertex& vertex) const {
    if (!is_compressed(system_.equations(), vertex)) return std::nullopt;
    std::set<std::size_t> owners;  // of all that absorbs there, with `none` for the ground
    bool filled = false;
    bool walled = false;
    bool driven = false;
    double phase = 0;  // across a panel
    const auto add_region = [&](std::size_t region) {
      if (is_lossy(region)) owners.insert(of_region(region));
      filled |= of_region(region) != none;
    };
    for (const Arm& arm : vertex.arms) {
      const Chain& chain = system_.layout().chains()[arm.curve];
      driven |= chain.condition != none && system_.media().wall(chain)->data;
      for (const std::size_t region : chain.regions) {
        add_region(region);
        const bool absorbs = is_lossy(chain, region) || lossy_sheet(chain);
        if (absorbs) owners.insert(of_wall(chain));
        walled |= absorbs;
        if (is_wet(region))
          phase =
              std::max(phase, length(system_.medium(region).k) * length(ArmSteps(system_.equations(), arm).radius(0)));
      }
    }
    if (const std::optional<std::size_t> face = system_.layout().interface_of(vertex)) {
      add_region(*face);
      add_region(*face + 1);
    } else if (system_.layout().is_foot(vertex) && wall_of(system_.outside().wall.value()).has_admittance()) {
      owners.insert(none);
      walled = true;
    }
    const double digits = system_.digits();
    const double lambda = std::min(field_exponent(system_.layout(), system_.media(), vertex), 1.0);
    if (!filled) return VertexPlan{.depth = digits / (1 + lambda), .fading = 1, .tail = true};
    // A driven wall works within the circle, which must then be so small that this, or else all that it absorbs, is
    // nothing.
    if (has_given_value(system_, vertex))
      return VertexPlan{.depth = digits / std::min(2 * lambda, 1.0), .fading = 0, .cut = true};
    if (driven)
      return VertexPlan{.depth = digits / std::min(lambda + next_exponent, 1.0), .fading = lambda, .cut = true};
    // One owner takes it all, so the circle need only be small beside the wavelengths.
    const double shared = owners.size() == 1 ? 0 : digits / std::min(lambda + next_exponent, walled ? 1.0 : 2.0);
    return VertexPlan{.depth = std::log10(std::max(phase, 1.0)) + std::max(shared, 1.0), .fading = lambda, .cut = true};
  }

 private:
  const BoundarySystem& system_;
};

/// The circle round a vertex.
struct Circle {
  double inflow = 0;
  std::map<std::size_t, double> densities{};  // of the loss on it, by owner
};

/// What flows through a point, what a wall there absorbs, and what its material does.
class LocalPower {
 public:
  LocalPower(const Media& media, const ContourPoint& point, const Field& field)
      : media_(media), point_(point), field_(field), medium_(media.of(point.region)) {}

  [[nodiscard]] double outflow() const {
    if (media_.is_light()) {
      const std::array<double, 3> flow = poynting(field_.electric[point_.location], field_.magnetic[point_.location]);
      return dot({flow[0], flow[1]}, point_.normal);
    }
    const auto [along_x, along_y] = field_.total_gradient[point_.location];
    const Complex slope = along_x * point_.normal.real() + along_y * point_.normal.imag();
    return (medium_.flux_ratio * std::conj(u()) * slope).imag() / media_.k().real();
  }

  [[nodiscard]] double on_wall(Complex admittance) const {
    const Complex own = medium_.flux_ratio * admittance;
    const double other = media_.is_light() && own != 0.0 ? (1.0 / own).real() * std::norm(vector(1)[2]) : 0;
    return own.real() * std::norm(u()) + other;
  }

  /// But for a constant factor.
  [[nodiscard]] double in_material() const {
    const auto square = [](const auto& parts) { return sum_of(parts, [](Complex part) { return std::norm(part); }); };
    if (media_.is_light())
      return (1.0 / media_.part(1).of(point_.region).flux_ratio).imag() * square(vector(0)) +
             (1.0 / medium_.flux_ratio).imag() * square(vector(1));
    return (medium_.flux_ratio * medium_.k * medium_.k).imag() * std::norm(u()) -
           medium_.flux_ratio.imag() * square(field_.total_gradient[point_.location]);
  }

 private:
  [[nodiscard]] Complex u() const { return field_.total[point_.location]; }
  /// That of which an axial field is a component.
  [[nodiscard]] const std::array<Complex, 3>& vector(std::size_t field) const {
    return (media_.materials().light.value().magnetic == (field == 0) ? field_.magnetic
                                                                      : field_.electric)[point_.location];
  }

  const Media& media_;
  const ContourPoint& point_;
  const Field& field_;
  const Medium& medium_;
};

std::vector<double> absorbed_by(const BoundarySystem& system, std::size_t obstacles, const Contour& contour,
                                std::span<const Complex> admittances, const Field& field) {
  const Absorbers absorbers(system);
  std::vector<double> absorbed(obstacles);
  const auto credit = [&](std::size_t owner, double power) {
    if (owner != none) absorbed[owner] += power;
  };
  std::map<std::size_t, Circle> circles;
  std::map<std::size_t, Complex> first_faces;  // of sheets, by carrier
  for (std::size_t p = 0; p < contour.points.size(); ++p) {
    const ContourPoint& point = contour.points[p];
    const LocalPower local(system.media(), point, field);
    const Complex u = field.total[point.location];
    if (point.kind == ContourPoint::Kind::chain) {
      const Chain& chain = system.layout().chains()[contour.carriers[point.carrier].chain];
      credit(absorbers.of_wall(chain), point.weight * local.on_wall(admittances[p]));
      if (const std::optional<Sheet> sheet = absorbers.lossy_sheet(chain)) {
        const auto [first, added] = first_faces.emplace(point.carrier, u);
        const bool behind = dot(point.normal, contour.carriers[point.carrier].normal) > 0;
        const double loss = behind ? sheet->loss(first->second, u) : sheet->loss(u, first->second);
        if (!added) credit(absorbers.of_wall(chain), point.weight * loss / system.k().real());
      }
      if (absorbers.of_region(point.region) == none) continue;
    }
    const double outflow = point.weight * local.outflow();
    credit(absorbers.of_region(point.region), -outflow);
    if (point.kind != ContourPoint::Kind::cut) continue;
    Circle& circle = circles[point.carrier];
    circle.inflow += outflow;
    if (absorbers.is_lossy(point.region))
      circle.densities[absorbers.of_region(point.region)] += point.weight * local.in_material();
  }
  for (const auto& [carrier, circle] : circles) {
    if (has_given_value(system, *contour.carriers[carrier].vertex)) continue;
    const double total = sum_of(circle.densities, [](const auto& entry) { return entry.second; });
    for (const auto& [owner, density] : circle.densities)
      credit(owner, circle.inflow * (total != 0 ? density / total : 1 / static_cast<double>(circle.densities.size())));
  }
  return absorbed;
}

/// For a grating, what falls on a period. A probe's is that of the run whose border it has.
double unit_of_power(const Solved& solved, std::size_t column) {
  if (!solved.system->layout().period()) return 1;
  const Excitation::Wave& wave = solved.excitations[solved.borders[column].owner].waves.at(0);
  const Medium& home = wave.home(solved.system->media());
  return std::abs(std::sin(wave.angles[0])) * (home.flux_ratio * home.k / solved.system->k()).real() *
         std::norm(wave.amplitude) * solved.system->layout().period().value().length();
}

}  // namespace

void AbsorbedPower::evaluate(const Context& context, const Solved& solved, std::span<Run> runs) const {
  const Absorbers absorbers(*solved.system);
  const auto is_inside = [&](const Excitation::Source& source) {
    return source.amplitude != 0.0 && absorbers.of_region(source.region) != none;
  };
  for (const Excitation& column : solved.excitations) {
    if (std::ranges::any_of(column.sources, is_inside))
      (solved.system->scene().root() / "output" / "absorbed")
          .fail("it cannot be found for an absorbing material that holds a source");
  }
  const Contour contour = contour_of(*solved.system, {.vertex = std::bind_front(&Absorbers::plan, &absorbers),
                                                      .own_sides = std::bind_front(&Absorbers::counts, &absorbers)});
  const bool slopes =
      solved.system->media().is_light() || std::ranges::any_of(contour.points, [&](const ContourPoint& point) {
        return absorbers.of_region(point.region) != none;
      });
  const std::vector<Field> fields = near_fields(context, solved, 0, runs.size(), contour.locations, slopes);
  const std::vector<Complex> admittances =
      along_walls(contour, [&](const Condition& wall, const Nodes& at, std::size_t /*region*/) {
        return wall.admittance_at(solved.system->k(), at, 1);
      });
  for (std::size_t c = 0; c < runs.size(); ++c) {
    runs[c].absorbed = absorbed_by(*solved.system, obstacles_, contour, admittances, fields[c]);
    for (double& power : runs[c].absorbed) power /= unit_of_power(solved, c);
  }
}

// It is a small difference of what flows in and out. It is also a square of the field, and so changes by twice the
// geometric mean of itself and of what a probe would absorb.
void AbsorbedPower::compare(Comparison& comparison) const {
  OutputError output{.id = {Site::absorbed}, .difference = true};
  for (std::size_t i = 0; i < obstacles_; ++i) {
    const double own = comparison.run.absorbed[i];
    output.size = std::max(output.size, std::abs(own));
    output.count(finite_gap(own, comparison.other.absorbed[i]));
    if (!comparison.probe.absorbed.empty())
      output.response = std::max(output.response, 2 * std::sqrt(std::abs(own * comparison.probe.absorbed[i])));
  }
  output.count(uncut_share(*comparison.solved.system) * output.size);
  for (const Chain& chain : comparison.solved.system->layout().chains())
    output.terms = std::max({output.terms, output.size,
                             comparison.incident * comparison.incident * chain.curve->perimeter() /
                                 unit_of_power(comparison.solved, source_of(comparison.run).second)});
  comparison.outputs.push_back(output);
}

}  // namespace littoral::detail
