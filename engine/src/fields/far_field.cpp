#include "fields/far_field.hpp"

#include "fields/radiators.hpp"

#include "media/directions.hpp"
#include "problem/validate.hpp"

namespace littoral::detail {

namespace {

constexpr std::size_t numbers_per_batch = 2'000'000;
constexpr double most_angles = 2e7;
constexpr double large_scene = 200;  // radians across
constexpr double least_uncancelled = 0.05;
constexpr std::size_t echoes_at_once = 8;  // each is found for all the columns of its batch

using Halves = std::vector<Radiators>;

Halves radiators_of(const Context& context, const Solved& solved) {
  Halves halves;
  const Layout& layout = solved.system->layout();
  for (std::size_t region = 0; layout.is_outside(region); ++region) {
    if (!layout.regions()[region].chains.empty()) halves.emplace_back(context, solved, region);
  }
  return halves;
}

bool visible(const Media& media, double angle) {
  constexpr double far_away = 1e60;
  return media.outside().green().clearance(std::polar(far_away, angle)) >= -1e-14 * far_away ||
         (media.outside().stratified() && media.strata().back().k.imag() == 0);
}

/// The power of a wave of amplitude 1 far out in a direction, over that in the background.
double intensity_towards(const Media& media, double angle) {
  const Medium& there = media.at_height(background, std::sin(angle) + 1e-14);
  return (there.flux_ratio * there.k).real() / media.k().real();
}

/// Enough angles to integrate |far field|^2 exactly, or none if too many.
AngleRule integration_angles(const Layout& layout, const Media& media) {
  const GreenFunction& green = media.outside().green();
  double bandwidth = 0;
  for (const Medium& stratum : media.strata())
    bandwidth = std::max(bandwidth, stratum.k.imag() == 0 ? stratum.k.real() : 0);
  bandwidth *= green.with_images(layout.curves().box()).diagonal();
  const double count = 4 * std::ceil((bandwidth + 11 * std::cbrt(bandwidth) + 16) / 4);
  if (count > most_angles) return {};
  if (!green.only_images)
    return rule_between(0, media.outside().has_ground() && !visible(media, -pi / 2) ? pi : two_pi, bandwidth, media);
  AngleRule rule{{}, std::vector(static_cast<std::size_t>(count), two_pi / count)};
  for (std::size_t j = 0; j < rule.weights.size(); ++j)
    rule.angles.push_back(two_pi * (static_cast<double>(j) + 0.5) / count);
  return rule;
}

struct Work {
  double extinction, terms;  // the second is the size of what was added up
};

// The optical theorem in a form that holds for any kernel: the sources' work against the incident field.
Work work_of(const Context& context, const Solved& solved, const Radiators& radiators, std::size_t column) {
  const BoundarySystem& system = *solved.system;
  const std::size_t n = radiators.nodes().size();
  std::vector<Complex> charge(n);
  std::vector<Complex> dipole(n);
  std::vector<Complex> value(n);
  std::vector<Complex> derivative(n);
  radiators.strengths(column, charge, dipole);
  solved.excitations[column].evaluate(context, system.media(), radiators.medium().region, radiators.nodes(), value,
                                      derivative);
  long double work = 0;
  double terms = 0;
  for (std::size_t i = 0; i < n; ++i) {
    const Complex term = charge[i] * std::conj(value[i]) + dipole[i] * std::conj(derivative[i]);
    work += term.imag();
    terms += std::abs(term.real()) + std::abs(term.imag());
  }
  const double scale = radiators.medium().flux_ratio.real() / system.k().real();
  return {static_cast<double>(work) * scale, terms * scale};
}

/// Of a large lossless scene in free space, which scatters what it removes. Empty if that sum cancels for any column.
std::vector<double> removed_powers(const Context& context, const Solved& solved, const Halves& halves,
                                   std::size_t first, std::size_t last) {
  const BoundarySystem& system = *solved.system;
  const Setup& setup = *solved.setup;
  if (setup.outside().green().terms > 1 || !system.media().is_lossless() || has_given_nodes(setup.problem) ||
      system.k().real() * setup.layout().curves().box().diagonal() < large_scene)
    return {};
  std::vector<double> powers;
  for (std::size_t c = first; c < last; ++c) {
    const Work work = work_of(context, solved, halves[0], c);
    if (!(work.extinction > least_uncancelled * work.terms)) return {};
    powers.push_back(work.extinction);
  }
  return powers;
}

std::size_t batch_for(std::size_t numbers) { return std::clamp<std::size_t>(numbers_per_batch / numbers, 1, 60); }

/// By Graf's theorem, a circle of monopoles whose strengths go as cos m (theta - axis) has the far field of a
/// multipole, times J_m(ka). On a circle of ka = m that is far from zero.
void spread_on_circle(const PointSource& source, Complex k, Nodes& circle, std::vector<Complex>& charge) {
  constexpr std::size_t spare_points = 48;
  const auto order = static_cast<double>(source.order);
  const double radius = order / std::abs(k);
  circle.resize(3 * source.order + spare_points);
  charge.clear();
  Complex along_axis = 0;
  for (std::size_t j = 0; j < circle.size(); ++j) {
    const double turn = two_pi * static_cast<double>(j) / static_cast<double>(circle.size());
    circle.set(j, Position{to_vec(source.position) + std::polar(radius, source.axis + turn)}, 1, 1);
    charge.emplace_back(std::cos(order * turn));
    along_axis += charge[j] * std::exp(Complex(0, -radius * std::cos(turn)) * k);
  }
  for (Complex& one : charge) one *= source.amplitude * std::polar(1.0, -order * pi / 2) / along_axis;
}

std::vector<Complex> pattern_of_sources(const Media& media, const Excitation& excitation,
                                        std::span<const double> angles) {
  std::vector<Complex> pattern(angles.size());
  std::vector<Complex> part(angles.size());
  for (const Excitation::Source& source : excitation.sources) {
    const Medium& home = media.at_height(background, source.position.y);
    Nodes at;
    at.resize(1);
    at.set(0, Position{to_vec(source.position)}, std::polar(1.0, source.axis), 1);
    std::vector charge{source.order == 0 ? source.amplitude : 0};
    if (source.order > 1) spread_on_circle(source, home.k, at, charge);
    const std::vector dipole(at.size(), source.order == 1 ? source.amplitude / home.k : 0);
    const Loaded<sdk::Kernel>& kernel = home.green->kernel;
    kernel.guard([&] { kernel->far_field(home.k, {at.x, at.y, at.nx, at.ny}, charge, dipole, angles, part); });
    std::ranges::transform(pattern, part, pattern.begin(), std::plus());
  }
  return pattern;
}

/// Of `count` columns from `first`, one after another.
std::vector<Complex> patterns_of(const Solved& solved, const Halves& halves, std::size_t first, std::size_t count,
                                 std::span<const double> angles) {
  const BoundarySystem& system = *solved.system;
  std::vector<Complex> patterns(count * angles.size());
  for (const Radiators& sources : halves) {
    const Loaded<sdk::Kernel>& kernel = sources.medium().green->kernel;
    const std::size_t n = sources.nodes().size();
    std::vector<Complex> charge(count * n);
    std::vector<Complex> dipole(charge.size());
    for (std::size_t c = 0; c < count; ++c)
      sources.strengths(first + c, std::span(charge).subspan(c * n, n), std::span(dipole).subspan(c * n, n));
    std::vector<Complex> part(patterns.size());
    kernel.guard([&] { kernel->far_field(sources.medium().k, sources.points(), charge, dipole, angles, part); });
    if (!has_finite_sum(part)) kernel.guard.fail("its far field is NaN or overflows");
    std::ranges::transform(patterns, part, patterns.begin(), std::plus());
  }
  if (solved.setup->problem.output.far_field_sources.value_or(false)) {
    const std::vector<Complex> own = pattern_of_sources(system.media(), solved.excitations[0], angles);
    for (std::size_t i = 0; i < patterns.size() && first + i / angles.size() < solved.runs; ++i)
      patterns[i] += own[i % angles.size()];
  }

  for (std::size_t a = 0; a < angles.size(); ++a) {
    for (std::size_t c = visible(system.media(), angles[a]) ? count : 0; c < count; ++c)
      patterns[c * angles.size() + a] = {missing, missing};
  }
  return patterns;
}

double radiated_power(std::span<const Complex> pattern, const AngleRule& rule) {
  long double power = 0;
  for (std::size_t j = 0; j < pattern.size(); ++j) power += rule.weights[j] * std::norm(pattern[j]);
  return static_cast<double>(power);
}

/// From the scattered power, and the pattern back towards the source.
CrossSection cross_section(const Context& context, const Solved& solved, const Halves& halves, std::size_t column,
                           double power, Complex echo) {
  const BoundarySystem& system = *solved.system;
  const Setup& setup = *solved.setup;
  const double square = std::norm(solved.excitations[column].waves.at(0).amplitude);
  const double intensity = incident_intensity(solved, column);
  const double scattering = power / intensity;
  const double monostatic = two_pi * std::norm(echo) / square;
  // The ground takes some of the scattered wave, so what the obstacles absorb does not follow from the pattern.
  if ((setup.outside().has_ground()) && !system.media().radiates_all())
    return {scattering, missing, missing, monostatic};
  // With given nodes the optical theorem is kept, as its imbalance is how a method's error is commonly shown.
  if (system.media().is_lossless() && !has_given_nodes(setup.problem)) return {scattering, scattering, 0, monostatic};
  double removed = 0;
  for (const Radiators& radiators : halves)
    removed += work_of(context, solved, radiators, column).extinction / intensity;
  return {scattering, removed, removed - scattering, monostatic};
}

}  // namespace

std::vector<Complex> far_field(const Context& context, const Solved& solved, std::size_t column,
                               std::span<const double> angles) {
  if (angles.empty()) return {};
  if (const Setup& setup = (*solved.setup); is_enclosed(setup.problem))
    setup.root().fail("an enclosure has no far field");
  if (const Setup& setup = (*solved.setup); setup.problem.period)
    setup.root().fail("a grating has no far field, but diffraction orders");
  return patterns_of(solved, radiators_of(context, solved), column, 1, angles);
}

double incident_intensity(const Solved& solved, std::size_t run) {
  const PlaneWave& wave = solved.excitations[run].waves.at(0);
  return std::norm(wave.amplitude) * intensity_towards(solved.system->media(), wave.angles[0] + pi);
}

AngleRule power_rule(const BoundarySystem& system) {
  const AngleRule all = integration_angles(system.layout(), system.media());
  AngleRule rule;
  for (std::size_t j = 0; j < all.angles.size(); ++j) {
    if (!visible(system.media(), all.angles[j])) continue;
    rule.angles.push_back(all.angles[j]);
    rule.weights.push_back(all.weights[j] * intensity_towards(system.media(), all.angles[j]));
  }
  return rule;
}

bool has_cross_sections(const Problem& problem, Complex k) {
  const auto* wave = std::get_if<PlaneWave>(problem.incident.data());
  return problem.incident.size() == 1 && wave != nullptr && wave->amplitude != 0.0 && wave->waist == 0 &&
         !problem.field && !problem.period && !problem.obstacles.empty() && k.imag() == 0;
}

// One sum serves the pattern and the cross sections.
void add_far_outputs(const Context& context, const Solved& solved, std::size_t count, std::span<Run> runs) {
  const Setup& setup = (*solved.setup);
  const Medium medium = solved.system->medium(background);
  std::vector<double> wanted;
  wanted.reserve(count);
  for (std::size_t j = 0; j < count; ++j)
    wanted.push_back(two_pi * static_cast<double>(j) / static_cast<double>(count));
  const AngleRule rule = has_cross_sections(setup.problem, medium.k) ? power_rule(*solved.system) : AngleRule();
  const std::vector<double>& midpoints = rule.angles;
  if (wanted.empty() && midpoints.empty()) return;
  const std::size_t with_sections = midpoints.empty() ? 0 : solved.runs;
  const Halves radiators = radiators_of(context, solved);
  std::size_t largest = count + midpoints.size();
  for (const Radiators& half : radiators) largest = std::max(largest, half.nodes().size());
  context.parallel_ranges(
      runs.size(),
      std::min(batch_for(largest), midpoints.size() > large_scene && solved.system->media().is_lossless() &&
                                           setup.outside().green().terms == 1
                                       ? echoes_at_once
                                       : runs.size()),
      [&](std::size_t first, std::size_t last) {
        std::vector<double> angles = wanted;
        const std::vector<double> powers =
            removed_powers(context, solved, radiators, first, std::min(last, with_sections));
        if (powers.empty() && first < with_sections) angles.insert(angles.end(), midpoints.begin(), midpoints.end());
        const std::size_t echoes = angles.size();
        for (std::size_t c = first; c < std::min(last, with_sections); ++c)
          angles.push_back(solved.excitations[c].waves.at(0).angles[0] + pi);
        const std::vector<Complex> patterns = patterns_of(solved, radiators, first, last - first, angles);
        for (std::size_t c = first; c < last; ++c) {
          const auto pattern = std::span(patterns).subspan((c - first) * angles.size(), angles.size());
          runs[c].angles = wanted;
          runs[c].far_field.assign(pattern.begin(), pattern.begin() + std::ssize(wanted));
          if (c >= with_sections) continue;
          const double power =
              powers.empty() ? radiated_power(pattern.subspan(count, midpoints.size()), rule) : powers[c - first];
          runs[c].cross_section = cross_section(context, solved, radiators, c, power, pattern[echoes + c - first]);
        }
      });
}

}  // namespace littoral::detail
