#include "fields/far_field.hpp"

namespace littoral::detail {

namespace {

constexpr double most_angles = 2e7;  // of a rule for the power, which would take minutes

constexpr double off_the_horizon = 1e-14;  // so that a direction along the ground counts as above it

/// A tilted wave may die out in one of two strata.
bool visible(const Media& media, double angle) {
  constexpr double far_away = 1e60;
  if (media.outside().green().clearance(std::polar(far_away, angle)) >= -1e-14 * far_away)
    return media.axial().cosine.real() > 0;
  return media.outside().stratified() && !media.outside().wall && media.strata().back().k.imag() == 0;
}

/// The directions at which the surroundings begin or end, by bisection.
std::vector<double> horizons(const Media& media) {
  constexpr int scanned = 720;  // no wedge of 64 images is narrower than a step
  std::vector<double> found;
  for (int j = 0; j < scanned; ++j) {
    double low = two_pi * (j + 0.5) / scanned;
    double high = two_pi * (j + 1.5) / scanned;
    const bool first = visible(media, low);
    if (first == visible(media, high)) continue;
    for (int bit = 0; bit < std::numeric_limits<double>::digits; ++bit)
      (visible(media, (low + high) / 2) == first ? low : high) = (low + high) / 2;
    found.push_back(low);
  }
  return found;
}

/// Enough angles to integrate |far field|^2 exactly, or none if too many.
AngleRule integration_angles(const Layout& layout, const Media& media, double digits,
                             std::span<const Excitation::Source> sources) {
  const GreenFunction& green = media.outside().green();
  const double k = greatest_of(std::array{media.towards(1).k, media.towards(-1).k},
                               [](Complex one) { return one.imag() == 0 ? one.real() : 0; });
  Box box = layout.curves().box();
  for (const PointSource& source : sources) box.include(to_vec(source.position));
  const double bandwidth = k * green.with_images(box).diagonal() + 2 * greatest_of(sources, [](const PointSource& one) {
                                                                     return static_cast<double>(one.order);
                                                                   });
  const double count = 4 * std::ceil((bandwidth + 11 * std::cbrt(bandwidth) + 16) / 4);
  if (count > most_angles) return {};
  if (std::vector<double> edges =
          green.terms > 1 && !media.outside().has_ground() ? horizons(media) : std::vector<double>();
      !edges.empty()) {
    edges.push_back(edges[0] + two_pi);
    AngleRule all;
    for (std::size_t e = 1; e < edges.size(); ++e) {
      const AngleRule arc = rule_between(edges[e - 1], edges[e], bandwidth, media, digits);
      std::ranges::copy(arc.angles, std::back_inserter(all.angles));
      std::ranges::copy(arc.weights, std::back_inserter(all.weights));
    }
    return all;
  }
  if (!green.only_images)
    return rule_between(0, media.outside().has_ground() && !visible(media, -pi / 2) ? pi : two_pi, bandwidth, media,
                        digits);
  const auto n = static_cast<std::size_t>(count);
  return {tabulated(n, [&](double j) { return two_pi * (j + 0.5) / count; }), std::vector(n, two_pi / count)};
}

/// By Graf's theorem, a circle of monopoles whose strengths go as cos m (theta - axis) has the far field of a
/// multipole, times J_m(ka). On a circle of ka = m that is far from zero.
void spread_on_circle(const PointSource& source, Complex k, Nodes& circle, std::vector<Complex>& charge) {
  constexpr std::size_t spare_points = 48;  // beyond 3m, so that the order which aliases is below rounding error
  const auto order = static_cast<double>(source.order);
  const double radius = order / std::abs(k);
  circle = {};
  charge.clear();
  Complex along_axis = 0;
  for (const double turn : equal_angles(3 * source.order + spare_points)) {
    circle.add({to_vec(source.position) + std::polar(radius, source.axis + turn)});
    along_axis += charge.emplace_back(std::cos(order * turn)) * std::exp(Complex(0, -radius * std::cos(turn)) * k);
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
    at.add({to_vec(source.position)}, std::polar(1.0, source.axis));
    std::vector charge{source.order == 0 ? source.amplitude : 0};
    if (source.order > 1) spread_on_circle(source, home.k, at, charge);
    const std::vector dipole(at.size(), source.order == 1 ? source.amplitude / home.k : 0);
    const Loaded<sdk::Kernel>& kernel = home.green->kernel;
    kernel.guard([&] { kernel->far_field(home.k, at.points(), charge, dipole, angles, part); });
    std::ranges::transform(pattern, part, pattern.begin(), std::plus());
  }
  return pattern;
}

}  // namespace

FarPatterns::FarPatterns(const Context& context, const Solved& solved, bool with_sources)
    : solved_(solved), with_sources_(with_sources) {
  const Layout& layout = solved.system->layout();
  if (std::ranges::any_of(layout.outlines().all(), &Outline::enclosure))
    solved.system->scene().root().fail("an enclosure has no far field");
  if (solved.excitations[0].bloch)
    solved.system->scene().root().fail("a grating has no far field, but diffraction orders");
  const Media& media = solved.system->media();
  for (const Medium& stratum : media.strata()) {
    for (std::size_t field = 0; field < media.fields() && !layout.regions()[stratum.region].chains.empty(); ++field)
      radiators_.emplace_back(context, solved, media.field_region(stratum.region, field));
  }
}

std::vector<Complex> FarPatterns::operator()(std::size_t first, std::size_t count, std::span<const double> angles,
                                             std::size_t field) const {
  const BoundarySystem& system = *solved_.system;
  std::vector<Complex> patterns(count * angles.size());
  for (const Radiators& sources : radiators_) {
    if (system.media().field_of(sources.medium().region) != field) continue;
    const Loaded<sdk::Kernel>& kernel = sources.medium().green->kernel;
    Strengths all;
    for (std::size_t c = first; c < first + count; ++c) {
      const auto [charge, dipole] = sources.strengths(c);
      all.charge.insert(all.charge.end(), charge.begin(), charge.end());
      all.dipole.insert(all.dipole.end(), dipole.begin(), dipole.end());
    }
    std::vector<Complex> part(patterns.size());
    kernel.guard(
        [&] { kernel->far_field(sources.medium().k, sources.nodes().points(), all.charge, all.dipole, angles, part); });
    if (!has_finite_sum(part)) kernel.guard.fail("its far field is NaN or overflows");
    std::ranges::transform(patterns, part, patterns.begin(), std::plus());
  }
  for (std::size_t c = first; with_sources_ && c < std::min(first + count, solved_.runs); ++c) {
    const std::vector<Complex> own = pattern_of_sources(system.media(), solved_.excitations[c], angles);
    for (std::size_t a = 0; a < angles.size(); ++a) patterns[(c - first) * angles.size() + a] += own[a];
  }

  for (std::size_t a = 0; a < angles.size(); ++a) {
    for (std::size_t c = visible(system.media(), angles[a]) ? count : 0; c < count; ++c)
      patterns[c * angles.size() + a] = {missing, missing};
  }
  return patterns;
}

double intensity_towards(const Media& media, double angle) {
  const Medium& there = media.towards(std::sin(angle) + off_the_horizon);
  return (there.flux_ratio * there.k / media.strength(there.region)).real() / media.k().real();
}

double incident_intensity(const Solved& solved, std::size_t run) {
  const PlaneWave& wave = solved.excitations[run].waves.at(0);
  const Media& media = solved.system->media();
  const Condition& home = media.material(media.towards(off_the_horizon - std::sin(wave.angles[0])).region);
  return std::norm(wave.amplitude) * (home.flux_ratio * home.index).real();
}

void add_far_source(const BoundarySystem& system, double angle, Complex weight, Excitation& adjoint) {
  const double height = std::sin(angle) + off_the_horizon;
  const Medium& there = system.media().towards(height);
  const double back = std::remainder(angle + pi, two_pi);
  adjoint.waves.push_back({{{system.outside().has_ground() && height > 0 ? -std::abs(back) : back},
                            weight * Complex(1, 1) / (4.0 * std::sqrt(pi * there.k) * there.flux_ratio)},
                           system.scene().root()});
}

AngleRule power_rule(const BoundarySystem& system, std::span<const Excitation::Source> sources) {
  constexpr double without_mesh = 15;  // digits
  const AngleRule all =
      integration_angles(system.layout(), system.media(), system.size() > 0 ? system.digits() : without_mesh, sources);
  AngleRule rule;
  for (std::size_t j = 0; j < all.angles.size(); ++j) {
    if (!visible(system.media(), all.angles[j])) continue;
    rule.angles.push_back(all.angles[j]);
    rule.weights.push_back(all.weights[j] * intensity_towards(system.media(), all.angles[j]));
  }
  return rule;
}

}  // namespace littoral::detail
