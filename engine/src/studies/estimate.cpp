#include "studies/estimate.hpp"

#include <fmt/format.h>

#include "fields/far_field.hpp"
#include "fields/levels.hpp"
#include "support/access.hpp"

namespace littoral::detail {

namespace {

constexpr double noise_ratio = 100;  // an output that is no more than this many times its error is all noise
constexpr double noise_margin = 3;
constexpr double most_noise = 1e-4;  // of its terms; more is a failure of the solve, and not of one output
constexpr double pattern_share = 0.15;
/// Rounding leaves up to 3e-13 in a grating's balance of power on fine meshes, and two of them may agree by chance.
constexpr double balance_rounding = 5e-13;

using Values = std::span<const Complex>;

Values flat(const std::vector<std::array<Complex, 2>>& pairs) {
  return {reinterpret_cast<const Complex*>(pairs.data()), 2 * pairs.size()};
}

/// Over the values that exist.
double largest(Values values) {
  double size = 0;
  for (const Complex value : values) size = is_finite(value) ? std::max(size, std::abs(value)) : size;
  return size;
}

/// For values that must exist.
double finite_gap(Complex value, Complex other) {
  return is_finite(value) && is_finite(other) ? std::abs(value - other) : HUGE_VAL;
}

/// NaN stands for a value that does not exist. If it does in one solve only, or has overflowed, nothing is known of it.
double gap_between(Complex value, Complex other) {
  const double gap = finite_gap(value, other);
  return gap == HUGE_VAL && std::isnan(std::abs(value)) && std::isnan(std::abs(other)) ? 0 : gap;
}

double largest_gap(Values values, Values others) {
  double gap = 0;
  for (std::size_t i = 0; i < values.size(); ++i) gap = std::max(gap, gap_between(values[i], others[i]));
  return gap;
}

/// It is finite even if the error is not, or the scale is 0.
double relative_error(double error, double scale) {
  constexpr double worst = 1e30;
  return error == 0 ? 0 : error < worst * scale ? error / scale : worst;
}

/// The largest incident field on the chains.
double incident_size(const Context& context, const Run& run) {
  if (!run.solution) return 0;
  const auto [solved, column] = Access::parts(*run.solution);
  double size = 0;
  for (const ChainMesh& mesh : solved->system->equations().meshes()) {
    Nodes ends;
    ends.resize(mesh.shapes.size());
    for (std::size_t e = 0; e < ends.size(); ++e) ends.set(e, mesh.shapes[e].begin, 1, 1);
    std::vector<Complex> value(ends.size());
    std::vector<Complex> derivative(ends.size());
    solved->excitations[column].evaluate(context, solved->system->media(), background, ends, value, derivative);
    size = std::max(size, largest(value));
  }
  return size;
}

/// What the far field holds of the point sources' own.
double far_size_of_sources(const Problem& problem, Complex k) {
  double size = 0;
  for (const Incident& incident : problem.incident) {
    if (const auto* source = std::get_if<PointSource>(&incident)) size += std::abs(source->amplitude);
  }
  return problem.output.far_field_sources.value_or(false) ? size / std::sqrt(8 * pi * std::abs(k)) : 0;
}

/// No two solves can tell how the phase k x of a distant point was rounded.
void count_distant_phases(const Media& media, const Run& run, OutputErrors& outputs) {
  for (OutputError& output : outputs) {
    if (!output.name.starts_with("points.") || output.name == "points.level") continue;
    const Values values = output.name.starts_with("points.total") ? run.field.total : run.field.scattered;
    const double size = largest(values);
    for (std::size_t i = 0; i < values.size() && size > 0; ++i) {
      if (!is_finite(values[i])) continue;
      const double phase = std::abs(media.at_height(background, run.points[i].y).k) * length(to_vec(run.points[i]));
      output.error = std::max(output.error, epsilon * phase * std::abs(values[i]) / size * output.size);
    }
  }
}

/// A level needs the field relative to its own size at each point. Its size is set so that errors are in dB, and the
/// tolerance applies to the amplitude.
OutputError level_error(const Run& run, const Run& other, const Run& probe, double terms) {
  OutputError output{
      .name = "points.level", .size = decibels_per_neper, .terms = decibels_per_neper, .difference = true};
  for (std::size_t i = 0; i < run.level.size(); ++i) {
    if (std::isnan(run.level[i])) continue;
    const double scale = decibels_per_neper / std::abs(run.field.total[i]);
    output.error = std::max(output.error, scale * finite_gap(run.field.total[i], other.field.total[i]));
    output.terms = std::max(output.terms, scale * terms);
    if (!probe.field.total.empty()) output.response = std::max(output.response, scale * std::abs(probe.field.total[i]));
  }
  return output;
}

/// It is a small difference of what flows in and out. It is also a square of the field, and so changes by twice the
/// geometric mean of itself and of what a probe would absorb.
OutputError absorbed_error(const Setup& setup, const Run& run, const Run& other, const Run& probe, double incident) {
  OutputError output{.name = "absorbed", .difference = true};
  for (std::size_t i = 0; i < run.absorbed.size(); ++i) {
    output.size = std::max(output.size, std::abs(run.absorbed[i]));
    output.error = std::max(output.error, finite_gap(run.absorbed[i], other.absorbed[i]));
    if (!probe.absorbed.empty())
      output.response = std::max(output.response, 2 * std::sqrt(std::abs(run.absorbed[i] * probe.absorbed[i])));
  }
  for (const Chain& chain : setup.layout().chains())
    output.terms = std::max({output.terms, output.size, incident * incident * chain.curve->perimeter()});
  return output;
}

// A cross section is a square of the far field, or for extinction a multiple of it. Two solves may agree in one
// number by chance, so each also takes a share of the far field's error, as `pattern_error` and all of them show it.
void add_cross_sections(const Setup& setup, const Run& run, const CrossSection& own, const CrossSection& other,
                        const Run& probe, double pattern_error, OutputErrors& outputs) {
  struct Section {
    const char* name;
    double CrossSection::*part;
    double factor;  // its change for a unit change in the far field
  };
  const double amplitude = std::abs(std::get<PlaneWave>(setup.problem.incident[0]).amplitude);
  const double probed = largest(probe.far_field) / amplitude;
  const double typical = std::sqrt(own.scattering / two_pi);
  const double optical = std::sqrt(8 * pi / run.wavenumber.real());
  std::vector<Section> sections{{"scattering", &CrossSection::scattering, 2 * two_pi * typical}};
  if (!std::isnan(own.monostatic)) {
    sections.push_back(
        {"monostatic", &CrossSection::monostatic, 2 * std::sqrt(two_pi * std::max(own.monostatic, other.monostatic))});
  }
  if (std::abs(own.absorption) + std::abs(other.absorption) > 0) {  // or else extinction is scattering, or unknown
    sections.push_back({"extinction", &CrossSection::extinction, optical});
    sections.push_back({"absorption", &CrossSection::absorption, optical + sections[0].factor});
  }
  const auto gap = [&](const Section& section) { return finite_gap(own.*section.part, other.*section.part); };
  pattern_error /= amplitude;
  for (const Section& section : sections)
    pattern_error = std::max(pattern_error, section.factor > 0 ? gap(section) / section.factor : 0);
  for (const Section& section : sections) {
    outputs.push_back({std::string("cross_section.") + section.name, std::abs(own.*section.part),
                       std::max(gap(section), pattern_share * section.factor * pattern_error),
                       section.factor * std::fmax(typical, own.extinction / optical), section.factor * probed,
                       section.part != &CrossSection::scattering});
  }
}

/// Over the orders that both have, as one may be just grazing.
void add_orders(const std::string& name, const Orders& own, const Orders& other, const Orders& probe,
                OutputErrors& outputs) {
  if (own.order.empty()) return;
  OutputError amplitude{name + ".amplitude", largest(own.amplitude), 0, 1, largest(probe.amplitude), true};
  amplitude.terms = std::max(amplitude.size, 1.0);
  OutputError efficiency{name + ".efficiency", std::ranges::max(own.efficiency), 0, 0, 0, true};
  double total = 0;
  double steepest = 0;  // the change in an efficiency for a unit change in its amplitude
  for (std::size_t i = 0; i < own.order.size(); ++i) {
    if (own.amplitude[i] != 0.0) steepest = std::max(steepest, 2 * own.efficiency[i] / std::abs(own.amplitude[i]));
    const auto j = static_cast<std::size_t>(std::ranges::lower_bound(other.order, own.order[i]) - other.order.begin());
    if (j == other.order.size() || other.order[j] != own.order[i]) continue;
    amplitude.error = std::max(amplitude.error, finite_gap(own.amplitude[i], other.amplitude[j]));
    efficiency.error = std::max(efficiency.error, finite_gap(own.efficiency[i], other.efficiency[j]));
    total += own.efficiency[i] - other.efficiency[j];
  }
  efficiency.error = std::max(
      {efficiency.error, pattern_share * steepest * amplitude.error,
       std::abs(total) * efficiency.size / (std::reduce(own.efficiency.begin(), own.efficiency.end()) + 1e-300)});
  efficiency.terms = steepest * amplitude.terms;
  efficiency.response = steepest * amplitude.response;
  outputs.insert(outputs.end(), {amplitude, efficiency});
}

void add_diffraction(const Diffraction& own, const Diffraction& other, const Diffraction& probe,
                     OutputErrors& outputs) {
  const std::size_t first = outputs.size();
  add_orders("diffraction.reflected", own.reflected, other.reflected, probe.reflected, outputs);
  add_orders("diffraction.transmitted", own.transmitted, other.transmitted, probe.transmitted, outputs);
  if (own.absorption == 0 && other.absorption == 0) return;
  OutputError absorption{
      "diffraction.absorption", std::abs(own.absorption), gap_between(own.absorption, other.absorption), 1, 0, true};
  for (std::size_t i = first + 1; i < outputs.size(); i += 2) {
    absorption.error = std::max(absorption.error, pattern_share * outputs[i].error);
    absorption.response += outputs[i].response;
  }
  absorption.noise = balance_rounding;
  absorption.error = std::max(absorption.error, balance_rounding);
  outputs.push_back(absorption);
}

}  // namespace

void OutputError::count_unavoidable(double rounding, double of_terms) {
  error = std::max(error, rounding);
  if (size > noise_ratio * rounding) return;
  noise = std::max(noise, rounding);
  terms = std::max(terms, of_terms);
}

OutputErrors compare_outputs(const Context& context, const Setup& setup, const Run& run, const Run& other,
                             const Run& probe) {
  const bool invisible =
      !setup.outside().stratified() && std::ranges::all_of(setup.materials->conditions, [](const Condition& c) {
        return c.penetrable() && c.index == 1.0 && c.flux_ratio == 1.0;
      });
  const bool hidden = Access::parts(run.solution.value()).first->excitations[0].is_hidden();
  const double incident = incident_size(context, run);
  double smallest = HUGE_VAL;
  for (const Outline& outline : setup.layout().outlines().all()) smallest = std::min(smallest, outline.curve->size());
  const double rate = std::max(std::abs(run.wavenumber), 2 / smallest);

  OutputErrors outputs;
  // Returns its size. A total field is a difference of the incident and scattered ones, and in a lossy medium it also
  // gets a part of the rounding of the brighter side.
  const auto add = [&](const char* name, auto values, double terms, bool total) {
    const double size = largest(values(run));
    if (!values(run).empty())
      outputs.push_back({name, size, largest_gap(values(run), values(other)), std::max(size, terms),
                         largest(values(probe)), total, total ? hidden : invisible});
    return size;
  };
  const double of_sources = far_size_of_sources(setup.problem, run.wavenumber);
  add(
      "far_field", [](const Run& r) { return Values(r.far_field); },
      std::max(incident * std::min(1 / std::sqrt(std::abs(run.wavenumber)), std::sqrt(smallest)), of_sources),
      of_sources > 0);
  const double at_points = add(
      "points.scattered", [](const Run& r) { return Values(r.field.scattered); }, incident, false);
  add(
      "points.total", [](const Run& r) { return Values(r.field.total); },
      std::sqrt(at_points * std::max(at_points, incident)), true);
  const double slope = add(
      "points.scattered_gradient", [](const Run& r) { return flat(r.field.scattered_gradient); }, incident * rate,
      false);
  add(
      "points.total_gradient", [](const Run& r) { return flat(r.field.total_gradient); },
      std::max(slope, at_points * rate), true);
  count_distant_phases(*setup.media(run.wavenumber), run, outputs);
  if (!run.level.empty()) outputs.push_back(level_error(run, other, probe, std::max(at_points, incident)));
  const double on_grid = add(
      "grid.scattered", [](const Run& r) { return Values(r.grid.scattered); }, incident, false);
  add(
      "grid.total", [](const Run& r) { return Values(r.grid.total); }, std::sqrt(on_grid * std::max(on_grid, incident)),
      true);
  const double grid_slope = add(
      "grid.scattered_gradient", [](const Run& r) { return flat(r.grid.scattered_gradient); }, incident * rate, false);
  add(
      "grid.total_gradient", [](const Run& r) { return flat(r.grid.total_gradient); },
      std::max(grid_slope, on_grid * rate), true);
  add(
      "boundary.total", [](const Run& r) { return Values(r.boundary.total); }, incident, true);
  add(
      "boundary.normal_derivative", [](const Run& r) { return Values(r.boundary.normal_derivative); }, incident * rate,
      true);
  if (!run.absorbed.empty()) outputs.push_back(absorbed_error(setup, run, other, probe, incident));
  if (run.diffraction && other.diffraction) {
    const std::size_t first = outputs.size();
    add_diffraction(*run.diffraction, *other.diffraction, probe.diffraction.value_or(Diffraction()), outputs);
    for (OutputError& output : std::span(outputs).subspan(first))
      output.zero = invisible && output.name.starts_with("diffraction.reflected");
    for (OutputError& output : std::span(outputs).subspan(first)) output.terms = output.zero ? 1 : output.terms;
  }
  if (run.cross_section && other.cross_section) {
    const std::size_t first = outputs.size();
    add_cross_sections(setup, run, *run.cross_section, *other.cross_section, probe,
                       largest_gap(run.far_field, other.far_field), outputs);
    for (OutputError& output : std::span(outputs).subspan(first)) {
      output.zero =
          invisible || (output.name == "cross_section.absorption" && setup.media(run.wavenumber)->is_lossless());
      if (invisible) output.terms = smallest;
    }
  }
  return outputs;
}

void borrow_errors(const OutputErrors& before, const OutputErrors& after, double norm_ratio, OutputErrors& own) {
  for (OutputError& output : own) {
    const auto a = std::ranges::find(before, output.name, &OutputError::name);
    const auto b = std::ranges::find(after, output.name, &OutputError::name);
    if (a == before.end() || b == after.end()) {
      output.error = HUGE_VAL;
      continue;
    }
    const auto growth = [&](double OutputError::*part) {
      return output.*part / std::max({(*a).*part, (*b).*part, 1e-300});
    };
    output.error = std::max(
        output.error, std::max(a->error, b->error) *
                          std::max({1.0, norm_ratio, growth(&OutputError::size), growth(&OutputError::response)}));
  }
}

double Judge::allowance(const OutputError& output) const {
  if (output.zero) return std::max(tolerance, rounding) * output.terms;
  const bool may_be_lost = output.difference || output.size <= noise_ratio * output.error;
  return std::max(
      tolerance * output.size,
      may_be_lost ? std::max(rounding * output.terms, std::min(noise_margin * output.noise, most_noise * output.terms))
                  : 0);
}

bool Judge::is_lost(const OutputError& output) const {
  return output.error > tolerance * output.size && (output.zero || output.error <= allowance(output));
}

double Judge::estimate(const OutputErrors& outputs) const {
  double worst = 0;
  for (const OutputError& output : outputs) {
    if (!is_lost(output) || output.zero)
      worst = std::max(worst, relative_error(output.error, output.zero ? output.terms : output.size));
  }
  return worst;
}

double Judge::excess(const OutputErrors& outputs) const {
  double worst = 0;
  for (const OutputError& output : outputs) worst = std::max(worst, relative_error(output.error, allowance(output)));
  return worst;
}

void Judge::report(const OutputErrors& outputs, double floor, Run& run) const {
  run.error_estimate = std::max(estimate(outputs), floor);
  for (const OutputError& output : outputs) {
    if (is_lost(output)) run.absolute_errors[output.name] = std::max(output.error, floor * output.terms);
  }
}

std::string Judge::shortfall(const OutputErrors& outputs, double reported, std::string_view reason) const {
  if (reported <= tolerance) return "";
  const auto worst = std::ranges::max_element(outputs, {}, [&](const OutputError& one) { return estimate({one}); });
  return fmt::format("the tolerance {:g} was missed: the error{} is about {:.2g}, and {}", tolerance,
                     estimate(outputs) < reported ? "" : " in " + worst->name, reported, reason);
}

}  // namespace littoral::detail
