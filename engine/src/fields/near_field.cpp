#include "fields/near_field.hpp"

#include <map>

#include "fields/electromagnetic.hpp"
#include "fields/orders.hpp"
#include "fields/potential.hpp"
#include "fields/radiators.hpp"
#include "fields/vertex_expansion.hpp"

namespace littoral::detail {

namespace {

enum class Whereabouts { elsewhere, at_node, beyond_grating };

/// `field` gives the Cauchy data at any nodes.
template <class Evaluate>
std::vector<Jet> jets_of(std::span<const Position> positions, bool gradient, Evaluate field) {
  std::vector<Jet> jets(positions.size());
  Nodes at;
  at.resize(positions.size());
  for (std::size_t part = 1; part <= (gradient ? 2 : 1); ++part) {
    for (std::size_t i = 0; i < positions.size(); ++i) at.set(i, positions[i], part == 1 ? Vec(1, 0) : Vec(0, 1), 1);
    const auto [value, derivative] = field(at);
    for (std::size_t i = 0; i < positions.size(); ++i) {
      jets[i][0] = value[i];
      jets[i][part] = derivative[i];
    }
  }
  return jets;
}

/// Replaces the potentials at the targets that are far from a scene of long waves by the field of its radiators.
void mend_distant(const Context& context, const Solved& solved, const LongWaves& waves, std::size_t first,
                  std::span<const Position> targets, bool gradient, std::span<Jet> potentials) {
  const Radiators radiators(context, solved);
  const Medium medium = solved.system->medium(background);
  KernelEvaluator evaluator;
  Samples samples;
  for (std::size_t c = 0; c < potentials.size() / targets.size(); ++c) {
    const auto [charge, dipole] = radiators.strengths(first + c);
    for (std::size_t t = 0; t < targets.size(); ++t) {
      if (length(targets[t].high - waves.center()) < Radiators::valid_beyond * waves.radius()) continue;
      samples.take_nodes(radiators.nodes(), 0, charge.size(), targets[t]);
      for (std::size_t part = 0; part < (gradient ? 3 : 1); ++part) {
        const Response response = evaluator.respond(medium, 0, targets[t], part == 2 ? Vec(0, 1) : 1,
                                                    part == 0 ? Functional{1, 0} : Functional{0, 1}, samples);
        Complex& sum = potentials[c * targets.size() + t][part] = 0;
        for (std::size_t j = 0; j < charge.size(); ++j)
          sum += charge[j] * response.charge[j] + dipole[j] * response.dipole[j];
      }
    }
  }
}

/// Of one column in a region of light. The potentials have their conormal derivatives.
void add_vectors(const Context& context, const Solved& solved, std::size_t column, std::size_t region,
                 std::span<const Location> points, std::span<const std::size_t> members,
                 const std::array<std::span<const Jet>, 2>& potentials, Field& field) {
  const Media& media = solved.system->media();
  const std::vector<Position> positions = mapped(members, [&](std::size_t i) { return points[i].position; });
  std::array<std::vector<Jet>, 2> waves;
  for (std::size_t f = 0; f < 2 && region != dark; ++f) {
    const std::size_t own = media.field_region(region, f);
    waves[f] = jets_of(positions, true,
                       [&](const Nodes& at) { return solved.excitations[column].given(context, media, own, at); });
    add_far_potential(context, solved, column, own, positions, waves[f]);
  }
  for (std::size_t j = 0; j < members.size(); ++j) {
    const Location& point = points[members[j]];
    Jets total = region == dark ? Jets() : with_conormals(media, region, {waves[0][j], waves[1][j]});
    const Complex phase = point.offset == Vec() ? 1 : solved.bloch(column).factor(point.offset);
    for (std::size_t f = 0; f < 2; ++f) {
      for (std::size_t part = 0; part < total[f].size(); ++part)
        total[f][part] = point.at_vertex && part > 0 ? missing : phase * (total[f][part] + potentials[f][j][part]);
    }
    const auto [electric, magnetic] = vectors_of(media, region, media.materials().light.value().magnetic, total);
    field.electric[members[j]] = electric;
    field.magnetic[members[j]] = magnetic;
  }
}

}  // namespace

std::vector<Location> locate_points(const Context& context, const Layout& layout, const Surroundings& outside,
                                    std::span<const Point> points) {
  std::vector<Location> locations(points.size());
  context.parallel_ranges("locating points", points.size(), 1024, [&](std::size_t first, std::size_t last) {
    for (std::size_t i = first; i < last; ++i) {
      const Vec point = to_vec(points[i]);
      if (length(point) < HUGE_VAL && outside.contains(point)) locations[i] = layout.locate(point);
    }
  });
  return locations;
}

// A region's field is its potential plus its given part. Outside the obstacles, and everywhere with long waves, that
// part includes the incident field, and so the scattered field is found first. Elsewhere the total field is.
std::vector<Field> near_fields(const Context& context, const Solved& solved, std::size_t first, std::size_t count,
                               std::span<const Location> points, bool gradient, std::span<const NodeSite> sites) {
  const BoundarySystem& system = *solved.system;
  const Complex absent(missing, missing);
  const Media& media = system.media();
  const bool vectors = gradient && media.is_light();
  std::vector<Field> fields(count);

  for (Field& field : fields) {
    field.total = field.scattered = std::vector(points.size(), absent);
    field.scattered_gradient.resize(gradient ? points.size() : 0, {absent, absent});
    field.total_gradient = field.scattered_gradient;
    field.electric.resize(vectors ? points.size() : 0, {absent, absent, absent});
    field.magnetic = field.electric;
  }
  std::map<std::pair<std::size_t, Whereabouts>, std::vector<std::size_t>> regions;
  std::vector<Point> wet;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Whereabouts where = !sites.empty() && sites[i].mesh != nullptr ? Whereabouts::at_node
                              : is_beyond_grating(system, points[i].region, points[i].position.high)
                                  ? Whereabouts::beyond_grating
                                  : Whereabouts::elsewhere;
    if (points[i].region != solid) regions[{points[i].region, where}].push_back(i);
    if (is_wet(points[i].region) && where != Whereabouts::at_node && !system.layout().vertices().empty())
      wet.push_back(to_point(points[i].position.high));
  }
  const std::span<const Complex> densities =
      std::span(solved.densities).subspan(first * system.size(), count * system.size());
  const std::optional<Expanded> expanded = expand_vertices(context, system, densities, wet, gradient);

  for (const auto& group : regions) {
    const std::size_t region = group.first.first;
    const std::vector<std::size_t>& members = group.second;
    const std::vector<Position> positions = mapped(members, [&](std::size_t i) { return points[i].position; });
    std::vector<NodeSite> own_sites;
    for (std::size_t j = 0; !sites.empty() && j < members.size(); ++j) own_sites.push_back(sites[members[j]]);
    const bool fine = expanded && group.first.second != Whereabouts::at_node;
    const auto potentials_of = [&](std::size_t field) {
      return region == dark || system.size() == 0 || group.first.second == Whereabouts::beyond_grating
                 ? std::vector<Jet>(count * positions.size())
                 : potential(context, fine ? expanded->equations : system.equations(),
                             fine ? expanded->densities : densities, system.regions(),
                             system.medium(media.field_region(region, field)), positions, gradient, own_sites);
    };
    std::vector<Jet> potentials = potentials_of(0);
    if (vectors) {
      const std::vector<Jet> others = potentials_of(1);
      const std::size_t n = members.size();
      for (std::size_t c = 0; c < count; ++c)
        add_vectors(context, solved, first + c, region, points, members,
                    {std::span(potentials).subspan(c * n, n), std::span(others).subspan(c * n, n)}, fields[c]);
      for (std::size_t i = 0; i < potentials.size() && region != dark; ++i)
        potentials[i] = with_gradients(media, region, {potentials[i], others[i]})[0];
    }
    const std::optional<LongWaves>& waves = solved.excitations[0].series;
    if (waves && region == background) mend_distant(context, solved, *waves, first, positions, gradient, potentials);
    const bool outside = system.layout().is_outside(region);

    for (std::size_t c = 0; c < count; ++c) {
      const Excitation& excitation = solved.excitations[first + c];
      const bool lit = outside || std::ranges::count(excitation.waves, region, &Excitation::Wave::region) > 0;
      const bool scattered_first = lit || (excitation.series && region != dark);
      add_far_potential(context, solved, first + c, region, positions,
                        std::span(potentials).subspan(c * members.size(), members.size()));
      const auto illumination = [&](std::size_t in) {
        return jets_of(positions, gradient,
                       [&](const Nodes& at) { return excitation.given(context, system.media(), in, at); });
      };
      const std::vector<Jet> incident = illumination(lit ? region : background);
      std::vector<Jet> given;
      if (region != background && scattered_first && excitation.series) {
        given = jets_of(positions, gradient, [&](const Nodes& at) {
          return excitation.series->excess(system.media().relative_index(region), at);
        });
      } else if (!scattered_first && region != dark && excitation.lights(region)) {
        given = illumination(region);
      }
      for (std::size_t j = 0; j < members.size(); ++j) {
        const Vec offset = points[members[j]].offset;
        const Complex phase = offset == Vec() ? 1 : solved.bloch(first + c).factor(offset);
        Jet total;
        Jet scattered;
        for (std::size_t part = 0; part < total.size(); ++part) {
          const Complex found = potentials[c * members.size() + j][part] + (given.empty() ? 0 : given[j][part]);
          total[part] = phase * (scattered_first ? found + incident[j][part] : found);
          scattered[part] = phase * (scattered_first ? found : found - incident[j][part]);
        }
        const std::size_t i = members[j];
        // NaN would say that it does not exist, as at a source, and hide a failure from the estimate.
        if (!is_finite(total[0]) && is_finite(incident[j][0])) total[0] = scattered[0] = HUGE_VAL;
        fields[c].scattered[i] = scattered[0];
        fields[c].total[i] = total[0];
        if (!gradient || points[i].at_vertex) continue;
        fields[c].scattered_gradient[i] = {scattered[1], scattered[2]};
        fields[c].total_gradient[i] = {total[1], total[2]};
      }
    }
  }
  return fields;
}

}  // namespace littoral::detail
