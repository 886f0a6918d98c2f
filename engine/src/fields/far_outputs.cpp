#include "fields/far_outputs.hpp"

#include "fields/far_field.hpp"

namespace littoral::detail {
namespace {

constexpr std::size_t numbers_per_batch = 2'000'000;  // 32 MB for each thread
constexpr std::size_t most_in_batch = 60;             // columns, so that many angles still give every thread some
constexpr double large_scene = 200;         // radians across, beyond which the power's rule costs more than the pattern
constexpr double least_uncancelled = 0.05;  // of a sum's terms, for it to lose under two digits
constexpr std::size_t echoes_at_once = 32;  // each is found for all the columns of its batch
constexpr std::size_t probed_angles = 32;   // that show how large a probe's pattern is

struct Work {
  double extinction = 0, terms = 0;  // the second is the size of what was added up
};

// The optical theorem in a form that holds for any kernel: the sources' work against the incident field.
Work work_of(const Context& context, const Solved& solved, const FarPatterns& patterns, std::size_t column) {
  Work total;
  for (const Radiators& radiators : patterns.radiators()) {
    const auto [charge, dipole] = radiators.strengths(column);
    const auto [value, derivative] =
        solved.excitations[column].given(context, solved.system->media(), radiators.medium().region, radiators.nodes());
    const Medium& medium = radiators.medium();
    const double scale =
        (medium.flux_ratio / solved.system->media().strength(medium.region)).real() / solved.system->k().real();
    long double work = 0;
    for (std::size_t i = 0; i < charge.size(); ++i) {
      const Complex term = charge[i] * std::conj(value[i]) + dipole[i] * std::conj(derivative[i]);
      work += term.imag();
      total.terms += scale * (std::abs(term.real()) + std::abs(term.imag()));
    }
    total.extinction += static_cast<double>(work) * scale;
  }
  return total;
}

/// A lossless scene scatters what it removes. Empty if that sum cancels for any of the columns.
std::vector<double> removed_powers(const Context& context, const Solved& solved, const FarPatterns& patterns,
                                   std::size_t first, std::size_t last) {
  std::vector<double> powers;
  for (std::size_t c = first; c < last; ++c) {
    const Work work = work_of(context, solved, patterns, c);
    if (!(work.extinction > least_uncancelled * work.terms)) return {};
    powers.push_back(work.extinction);
  }
  return powers;
}

double radiated_power(std::span<const Complex> pattern, const AngleRule& rule) {
  long double power = 0;
  for (std::size_t j = 0; j < pattern.size(); ++j) power += rule.weights[j] * std::norm(pattern[j]);
  return static_cast<double>(power);
}

// A cross section is a square of the far field, or for extinction a multiple of it. Each takes a share of the far
// field's error, as the pattern and all of them show it.
void compare_cross_sections(Comparison& comparison, const CrossSection& own, const CrossSection& other) {
  struct Section {
    Part part;
    double CrossSection::*value;
    double factor;  // its change for a unit change in the far field
  };
  const double amplitude = std::abs(comparison.excitation.waves.at(0).amplitude);
  const double probed = largest(comparison.probe.far_field) / amplitude;
  const double typical = std::sqrt(own.scattering / two_pi);
  const double optical = std::sqrt(8 * pi / comparison.run.wavenumber.real());
  std::vector<Section> sections{{Part::scattering, &CrossSection::scattering, 2 * two_pi * typical}};
  if (!std::isnan(own.monostatic))
    sections.push_back({Part::monostatic, &CrossSection::monostatic,
                        2 * std::sqrt(two_pi * std::max(own.monostatic, other.monostatic))});
  if (std::abs(own.absorption) + std::abs(other.absorption) > 0) {  // or else extinction is scattering, or unknown
    sections.push_back({Part::extinction, &CrossSection::extinction, optical});
    sections.push_back({Part::absorption, &CrossSection::absorption, optical + sections[0].factor});
  }
  const auto gap = [&](const Section& section) { return finite_gap(own.*section.value, other.*section.value); };
  double pattern_error = largest_gap(comparison.run.far_field, comparison.other.far_field) / amplitude;
  for (const Section& section : sections)
    pattern_error = std::max(pattern_error, section.factor > 0 ? gap(section) / section.factor : 0);
  for (const Section& section : sections) {
    comparison.outputs.push_back(
        {.id = {Site::cross_section, section.part},
         .size = std::abs(own.*section.value),
         .error = std::max(gap(section), pattern_share * section.factor * pattern_error),
         .terms =
             comparison.invisible ? comparison.smallest : section.factor * std::fmax(typical, own.extinction / optical),
         .response = section.factor * probed,
         .difference = section.part != Part::scattering,
         .zero = comparison.invisible ||
                 (section.part == Part::absorption && comparison.solved.system->media().is_lossless())});
  }
  OutputError& scattering = *find_output(comparison.outputs, {Site::cross_section, Part::scattering});
  scattering.count_noise(peak_error(comparison.solved.system->media()) * own.scattering);
}

}  // namespace

void FarOutputs::evaluate(const Context& context, const Solved& solved, std::span<Run> runs) const {
  const BoundarySystem& system = *solved.system;
  const std::vector<double>& wanted = request_.angles;
  const AngleRule rule = request_.cross_sections ? power_rule(system) : AngleRule();
  if (wanted.empty() && rule.angles.empty()) return;
  const FarPatterns patterns(context, solved, request_.with_sources);
  const std::size_t with_sections = rule.angles.empty() ? 0 : solved.runs;
  const bool radiates_all = system.media().radiates_all();
  const bool balanced = radiates_all && system.media().is_lossless() && !request_.optical_theorem;
  const bool by_work = balanced && system.outside().is_free_space() &&
                       system.k().real() * system.layout().curves().box().diagonal() >= large_scene;

  const auto cross_section = [&](std::size_t column, double power, double echo) -> CrossSection {
    const double intensity = incident_intensity(solved, column);
    const double scattering = power / intensity;
    const double monostatic = two_pi * echo *
                              intensity_towards(system.media(), solved.excitations[column].waves.at(0).angles[0] + pi) /
                              intensity;
    // The ground takes some of the scattered wave, so what the obstacles absorb does not follow from the pattern.
    if (system.outside().has_ground() && !radiates_all) return {scattering, missing, missing, monostatic};
    const double removed = balanced ? scattering : work_of(context, solved, patterns, column).extinction / intensity;
    return {scattering, removed, removed - scattering, monostatic};
  };
  const auto evaluate_batch = [&](std::size_t first, std::size_t last) {
    std::vector<double> angles = wanted;
    const std::vector<double> powers =
        by_work ? removed_powers(context, solved, patterns, first, std::min(last, with_sections))
                : std::vector<double>();
    if (powers.empty() && first < with_sections) angles.insert(angles.end(), rule.angles.begin(), rule.angles.end());
    const std::size_t echoes = angles.size();
    for (std::size_t c = first; c < std::min(last, with_sections); ++c)
      angles.push_back(solved.excitations[c].waves.at(0).angles[0] + pi);
    const auto all =
        tabulated(system.media().fields(), [&](std::size_t f) { return patterns(first, last - first, angles, f); });
    for (std::size_t c = first; c < last; ++c) {
      double power = 0;
      double echo = 0;
      runs[c].angles = wanted;
      for (std::size_t f = 0; f < all.size(); ++f) {
        const auto pattern = std::span(all[f]).subspan((c - first) * angles.size(), angles.size());
        (f == 0 ? runs[c].far_field : runs[c].cross_far_field)
            .assign(pattern.begin(), pattern.begin() + std::ssize(wanted));
        if (c >= with_sections) continue;
        if (powers.empty()) power += radiated_power(pattern.subspan(wanted.size(), rule.angles.size()), rule);
        echo += std::norm(pattern[echoes + c - first]);
      }
      for (Complex& value : runs[c].cross_far_field)
        value *= system.media().materials().light.value().magnetic ? -1 : 1;
      if (c < with_sections) runs[c].cross_section = cross_section(c, powers.empty() ? power : powers[c - first], echo);
    }
  };
  std::size_t numbers = wanted.size() + rule.angles.size();
  for (const Radiators& radiators : patterns.radiators()) numbers = std::max(numbers, radiators.nodes().size());
  context.parallel_ranges(
      runs.size(), std::clamp<std::size_t>(numbers_per_batch / numbers, 1, by_work ? echoes_at_once : most_in_batch),
      evaluate_batch);

  for (std::size_t c = solved.needed_columns();
       c < runs.size() && request_.cross_sections && wanted.size() < probed_angles; ++c) {
    const auto angles = arma::conv_to<std::vector<double>>::from(arma::linspace(0.1, 6.2, probed_angles));
    for (std::size_t field = 0; field < system.media().fields(); ++field)
      std::ranges::copy(patterns(c, 1, angles, field), std::back_inserter(runs[c].far_field));
  }
}

void FarOutputs::compare(Comparison& comparison) const {
  const double k = std::abs(comparison.solved.system->media().transverse());
  double of_sources = 0;
  for (const PointSource& source : comparison.excitation.sources)
    of_sources += request_.with_sources ? std::abs(source.amplitude) / std::sqrt(8 * pi * k) : 0;
  const double terms =
      std::max(comparison.incident * std::min(1 / std::sqrt(k), std::sqrt(comparison.smallest)), of_sources);
  const double size = comparison.add_linear({Site::far_field}, &Run::far_field, terms, of_sources > 0,
                                            largest(comparison.run.cross_far_field));
  comparison.add_linear({Site::far_field, Part::cross}, &Run::cross_far_field, terms, false, size);
  if (comparison.run.cross_section && comparison.other.cross_section)
    compare_cross_sections(comparison, *comparison.run.cross_section, *comparison.other.cross_section);
}

std::vector<Complex> FarOutputs::values(const Objective& objective, const Run& run, const Key& root) const {
  using Quantity = Objective::Quantity;
  if (objective.quantity == Quantity::far_field) {
    if (!has_finite_sum(run.far_field))
      root.fail("the objective has an angle at which there is no far field, as it points into the ground");
    return run.far_field;
  }
  const CrossSection section = run.cross_section.value_or(CrossSection{missing, missing, missing});
  const double value = objective.quantity == Quantity::scattering   ? section.scattering
                       : objective.quantity == Quantity::extinction ? section.extinction
                                                                    : section.absorption;
  if (!std::isfinite(value)) root.fail("that cross section does not exist over this ground");
  return {value};
}

// Extinction is the work against the incident field, so its adjoint is driven by that field's conjugate. Scattering is
// a sum of squares of the pattern, and absorption is the difference of the two.
Excitation FarOutputs::adjoint(const Context& context, const Objective& objective, const Run& run,
                               std::span<const Complex> weights) const {
  using Quantity = Objective::Quantity;
  const auto [solved, column] = source_of(run);
  const BoundarySystem& system = *solved.system;
  Excitation adjoint;
  if (objective.quantity == Quantity::far_field) {
    for (std::size_t j = 0; j < weights.size(); ++j) add_far_source(system, request_.angles[j], weights[j], adjoint);
    return adjoint;
  }
  const double weight = weights[0].real() / incident_intensity(solved, column);
  if (objective.quantity != Quantity::scattering) {
    adjoint.functions.emplace_back(
        [factor = Complex(0, -weight) / system.k(), incident = solved.excitations[column]](const Receivers& at) {
          CauchyData field(at.size());
          incident.add_to({at.media, at.medium, at.nodes, at.first, field.value, field.derivative});
          for (std::size_t i = 0; i < at.size(); ++i) {
            at.value[i] += factor * std::conj(field.value[i]);
            at.derivative[i] += factor * std::conj(field.derivative[i]);
          }
        });
  }
  if (objective.quantity == Quantity::extinction) return adjoint;
  const AngleRule rule = power_rule(system);
  const std::vector<Complex> pattern = FarPatterns(context, solved)(column, 1, rule.angles);
  const double factor = (objective.quantity == Quantity::scattering ? 2 : -2) * weight;
  for (std::size_t j = 0; j < pattern.size(); ++j)
    add_far_source(system, rule.angles[j], factor * rule.weights[j] * std::conj(pattern[j]), adjoint);
  return adjoint;
}

}  // namespace littoral::detail
