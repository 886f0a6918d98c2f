#include "studies/input_rounding.hpp"

#include "fields/near_outputs.hpp"

namespace littoral::detail {

namespace {

constexpr double term_rounding = 2;     // in units of epsilon, apart from that of its phase
constexpr double square_rounding = 10;  // of a vertical wavenumber's square: a sine, three products and their sum
constexpr double near_critical = 0.5;   // the sine of the refracted wave's angle with the surface

/// Roughly |H_m(z)| / 4, from its limits for small and large z.
double wave_size(std::size_t order, Complex z) {
  const double x = std::abs(z);
  const auto m = static_cast<double>(order);
  const double near =
      order == 0 ? 1 + 2 / pi * std::log(std::max(1 / x, 1.0)) : std::tgamma(m) * std::pow(2 / x, m) / pi;
  const double far = std::sqrt(2 / (pi * x));
  return std::exp(-z.imag()) * (order == 0 ? (x < 1 ? near : far) : std::max(x < m ? near : 0, far)) / 4;
}

/// The waves that add up to the incident field at a point.
struct IncidentTerms {
  double size = 0;
  double error = 0;
  double rate = 0;  ///< the most by which a derivative multiplies one
};

IncidentTerms terms_at(const Media& media, const Location& location, const Excitation& excitation) {
  IncidentTerms terms;
  if (!is_wet(location.region)) return terms;
  const Vec point = location.position.high;
  const bool outside = media.is_outside(location.region);
  const Medium& medium = media.wave(location.region);
  const auto add = [&](double size, double distance, double rate) {
    size *= medium.green->terms;
    terms = {terms.size + size, terms.error + size * epsilon * (term_rounding + std::abs(medium.k) * distance),
             std::max({terms.rate, std::abs(medium.k), rate})};
  };
  // A wave that has crossed into the other half has no image there.
  const auto is_here = [&](double height) { return &media.at_height(medium.region, height) == &medium; };
  for (const PlaneWave& wave : excitation.waves) {
    const Vec direction = std::polar(1.0, wave.angles[0]);
    if (outside && media.towards(-direction.imag()).region == media.drawn_region(medium.region))
      add(std::abs(wave.amplitude) * std::exp(-medium.k.imag() * dot(direction, point - to_vec(wave.focus))),
          length(point), 0);
  }
  for (const Excitation::Source& source : excitation.sources) {
    const double distance = length(point - to_vec(source.position));
    if (distance > 0 && (outside ? is_here(source.position.y) : source.region == location.region))
      add(std::abs(source.amplitude) * wave_size(source.order, medium.k * distance), distance,
          static_cast<double>(source.order + 1) / distance);
  }
  return terms;
}

// A source may all but cancel its image or another source, while each keeps the rounding of its own phase.
void count_cancellation(const NearOutputs& output, const Run& run, OutputErrors& errors) {
  const auto& [solved, column] = source_of(run);
  const auto count = [&](OutputId id, double error, double size) {
    if (OutputError* found = find_output(errors, id)) count_unavoidable(*found, error, size);
  };
  IncidentTerms values;
  IncidentTerms slopes;
  for (std::size_t i = 0; i < output.locations().size(); ++i) {
    const IncidentTerms at = terms_at(solved.system->media(), output.locations()[i], solved.excitations[column]);
    values = {std::max(values.size, at.size), std::max(values.error, at.error)};
    slopes = {std::max(slopes.size, at.size * at.rate), std::max(slopes.error, at.error * at.rate)};
    if (output.site() != Site::points || run.level.empty() || std::isnan(run.level[i])) continue;
    const double scale = decibels_per_neper / std::abs(run.field.total[i]);
    count({Site::points, Part::level}, scale * at.error, scale * at.size);
  }
  count({output.site(), Part::total}, values.error, values.size);
  count({output.site(), Part::total_gradient}, slopes.error, slopes.size);
}

// The wavenumber across the surface, on the other side, is the square root of a difference that vanishes at the
// critical angle. It enters Fresnel's coefficients and the refracted wave's phase.
double critical_error(const Media& media, double direction, const Extent& heights) {
  const Medium& half = media.towards(std::sin(direction));
  const Medium& other = media.towards(half.region == background ? -1 : 1);
  const Complex along = half.k * std::cos(direction);
  const Complex beyond = std::sqrt((other.k - along) * (other.k + along));
  if (half.k == other.k || std::abs(beyond) > near_critical * std::abs(other.k)) return 0;
  // The root moves most if rounding takes the difference towards zero, or past it.
  const double rounding = square_rounding * epsilon * std::max(std::norm(half.k), std::norm(other.k));
  const double shift =
      std::norm(beyond) > rounding ? std::abs(beyond) - std::sqrt(std::norm(beyond) - rounding) : std::sqrt(rounding);
  const Complex sum = half.flux_ratio * half.k * std::abs(std::sin(direction)) + other.flux_ratio * beyond;
  return shift * (2 * std::abs(other.flux_ratio / sum) + (std::sin(direction) > 0 ? -heights.low : heights.high));
}

void count_critical_angles(std::span<const NearOutputs* const> near, const Run& run, OutputErrors& errors) {
  const auto& [solved, column] = source_of(run);
  const Media& media = solved.system->media();
  Extent lit{media.outside().stratification.faces.back(), 0};  // the heights of the surface, the chains and the points
  if (const Layout& layout = solved.system->layout(); !layout.chains().empty()) {
    for (const double y : {layout.curves().box().top, layout.curves().box().bottom}) lit.include(y);
  }
  Extent radiating = lit;  // the chains and the sources
  for (const PointSource& source : solved.excitations[column].sources) radiating.include(source.position.y);
  for (const NearOutputs* output : near) {
    for (const Location& location : output->locations()) lit.include(location.position.high.imag());
  }
  const double incoming = greatest_of(solved.excitations[column].waves, [&](const PlaneWave& wave) {
    return wave.waist == 0 ? critical_error(media, wave.angles[0] + pi, lit) : 0;
  });
  double outgoing = 0;
  for (std::size_t j = 0; j < run.angles.size(); ++j) {
    if (is_finite(run.far_field[j])) outgoing = std::max(outgoing, critical_error(media, run.angles[j], radiating));
  }
  for (OutputError& output : errors)
    output.count((incoming + (output.id.site == Site::far_field ? outgoing : 0)) * output.size);
}

}  // namespace

std::string count_input_rounding(const Judge& judge, const Observables& observables, const Run& run,
                                 OutputErrors& errors) {
  const BoundarySystem& system = *source_of(run).first.system;
  if (source_of(run).first.excitations[0].bloch) return "";
  std::vector<const NearOutputs*> near;
  for (const auto& observable : observables) {
    if (const auto* output = dynamic_cast<const NearOutputs*>(observable.get())) near.push_back(output);
  }
  std::string reason;
  double estimate = std::max(judge.estimate(errors), judge.tolerance);
  const auto blame = [&](const char* cause) {
    const double before = std::exchange(estimate, std::max(estimate, judge.estimate(errors)));
    if (estimate > before) reason = cause;
  };
  for (const NearOutputs* output : near) count_cancellation(*output, run, errors);
  blame(
      "it comes from the rounding of the incident waves, which are far larger than the field there or far from their "
      "source");
  if (system.outside().stratified()) count_critical_angles(near, run, errors);
  blame(
      "a wave comes or leaves near the substrate's critical angle, at which the rounding of the input moves the result "
      "by its square root");
  return reason;
}

}  // namespace littoral::detail
