#include "studies/outputs.hpp"

#include "fields/absorption.hpp"
#include "fields/channels.hpp"
#include "fields/diffraction.hpp"
#include "fields/far_outputs.hpp"
#include "fields/forces.hpp"
#include "fields/near_field.hpp"
#include "fields/port_waves.hpp"
#include "fields/power.hpp"
#include "fields/traces.hpp"
#include "problem/terms.hpp"
#include "problem/validate.hpp"

namespace littoral::detail {
namespace {

// Errors vary no faster than the field does, so this many values show their size.
constexpr std::size_t most_sampled = 4096;
constexpr std::size_t most_sampled_rows = 48;  // of a grid, and as many columns
constexpr std::size_t default_sample = 64;     // too many for two meshes to agree in all by chance

std::shared_ptr<const NearOutputs> near_outputs(const Context& context, const Setup& setup,
                                                NearOutputs::Request request) {
  return std::make_shared<const NearOutputs>(context, setup.layout(), setup.outside(), std::move(request));
}

std::shared_ptr<const NearOutputs> grid_outputs(const Context& context, const Setup& setup, const Output& output) {
  const std::string& polarization = setup.problem.terms.polarization;
  const bool vectors = output.electromagnetic || draws_vectors(setup.problem);
  return near_outputs(
      context, setup,
      {Site::grid, grid_points(output.grid.value()), output.grid.value().gradient, false, vectors ? polarization : ""});
}

/// What u is multiplied by to give a force on a unit of length. Under water waves, pressure dies away towards the bed.
Complex pressure_of(const Terms& terms, Complex k) {
  return terms.depth ? terms.density.value() * gravity_of(terms) * std::tanh(k * *terms.depth) / k : 1;
}

}  // namespace

bool has_cross_sections(const Problem& problem, Complex k) {
  const auto* wave = std::get_if<PlaneWave>(problem.incident.data());
  return problem.incident.size() == 1 && wave != nullptr && wave->amplitude != 0.0 && wave->waist == 0 &&
         !problem.field && !problem.period && !problem.obstacles.empty() && k.imag() == 0 && !has_driven_wall(problem);
}

bool has_channels(const Setup& setup) {
  return (setup.problem.output.power || setup.problem.guided) && setup.outside().stack && !is_enclosed(setup.problem);
}

// Seen from broadside and far away, each part of a long cylinder scatters as in two dimensions.
double radar_decibels(const Problem& problem, Complex k, double width) {
  const double metres = metres_in(problem.terms.length_unit).value();
  return 10 * std::log10(std::pow(problem.output.span.value() * metres, 2) * k.real() * width / pi);
}

Observables observables_of(const Context& context, const Setup& setup, Complex k, const Output& output) {
  const Problem& problem = setup.problem;
  FarOutputs::Request far{
      equal_angles(output.far_field), problem.output.far_field_sources.value_or(false),
      has_cross_sections(problem, k * setup.dispersion.scale()) && setup.outside().green().has_far_field,
      has_given_nodes(problem)};
  Observables all{std::make_shared<FarOutputs>(std::move(far))};
  if (!output.points.empty())
    all.push_back(near_outputs(context, setup,
                               {Site::points, output.points, output.gradient, output.levels,
                                output.electromagnetic ? problem.terms.polarization : "", output.z}));
  if (output.grid) all.push_back(grid_outputs(context, setup, output));
  if (output.power && has_supplied_power(problem)) all.push_back(std::make_shared<SourcePower>());
  if (has_channels(setup) && (output.power || problem.guided))
    all.push_back(std::make_shared<ChannelPowers>(problem.guided));
  if (output.forces && !problem.obstacles.empty())
    all.push_back(std::make_shared<Forces>(problem.obstacles.size(), pressure_of(problem.terms, k)));
  if (output.boundary > 0) all.push_back(std::make_shared<BoundaryTraces>(output.boundary));
  if (output.absorbed && !problem.obstacles.empty())
    all.push_back(std::make_shared<AbsorbedPower>(problem.obstacles.size()));
  if (setup.layout().period()) all.push_back(std::make_shared<DiffractionOrders>(has_given_nodes(problem)));
  if (!setup.scene->ports.empty()) all.push_back(std::make_shared<PortWaves>());
  return all;
}

std::shared_ptr<const Differentiable> observable_of(const Context& context, const Setup& setup,
                                                    const Objective& objective) {
  using Quantity = Objective::Quantity;
  const Problem& problem = setup.problem;
  const Key root = setup.root();
  if ((objective.quantity == Quantity::reflected || objective.quantity == Quantity::transmitted) !=
      problem.period.has_value())
    root.fail(problem.period ? "the gradient of a grating is that of a reflected or transmitted order"
                             : "only a grating has orders, and there is no period");
  if (problem.period) return std::make_shared<DiffractionOrders>();
  if (objective.quantity == Quantity::far_field) {
    if (objective.angles.empty()) root.fail("the objective has no angles");
    if (!std::ranges::all_of(objective.angles, [](double angle) { return std::isfinite(angle); }))
      root.fail("an angle is not finite");
    return std::make_shared<FarOutputs>(FarOutputs::Request{objective.angles});
  }
  if (objective.quantity != Quantity::field) {
    if (!std::ranges::all_of(problem.wavenumbers, std::bind_front(has_cross_sections, std::cref(problem))))
      root.fail("cross sections need one plane wave and a real wavenumber");
    return std::make_shared<FarOutputs>(FarOutputs::Request{.cross_sections = true});
  }
  if (objective.points.empty()) root.fail("the objective has no points");
  auto field = near_outputs(context, setup, {Site::points, objective.points});
  for (std::size_t i = 0; const Location& place : field->locations()) {
    if (++i; place.region == solid || place.chain != nullptr)
      root.fail("the field has no gradient at point {} of the objective, which lies {}", i,
                place.chain != nullptr ? "on a boundary" : "where there is no field");
  }
  return field;
}

Output sample_of(const Context& context, const Setup& setup, const Output& output) {
  const Problem& problem = setup.problem;
  Output sample{std::min(output.far_field, most_sampled),
                {},
                output.gradient,
                std::min(output.boundary, most_sampled),
                output.grid,
                output.levels,
                {},
                output.absorbed,
                {},
                output.power,
                output.forces,
                output.electromagnetic};
  const std::size_t stride = output.points.size() / most_sampled + 1;
  for (std::size_t i = 0; i < output.points.size(); i += stride) {
    sample.points.push_back(output.points[i]);
    if (!output.z.empty()) sample.z.push_back(output.z[i]);
  }
  if (sample.grid)
    sample.grid->size = {std::min(sample.grid->size[0], most_sampled_rows),
                         std::min(sample.grid->size[1], most_sampled_rows)};
  const auto has_values = [&](const std::vector<Point>& points) {
    return std::ranges::any_of(locate_points(context, setup.layout(), setup.outside(), points), is_wet,
                               &Location::region);
  };
  if (!problem.period && setup.scene->ports.empty() && !output.power && !problem.guided && output.far_field == 0 &&
      output.boundary == 0 && !has_values(sample.points) && !(sample.grid && has_values(grid_points(*sample.grid))))
    (is_enclosed(problem) || !setup.outside().green().has_far_field ? sample.boundary : sample.far_field) =
        default_sample;
  return sample;
}

std::vector<Run> complete_runs(const Context& context, const Setup& setup, const Output& sample,
                               std::vector<Run> runs) {
  const Solved& solved = source_of(runs.at(0)).first;
  const Complex k = solved.system->media().nominal();
  const Output output = output_at(setup.problem, k);
  Observables missed;
  if (sample.far_field < output.far_field || sample.points.size() < output.points.size() ||
      sample.boundary < output.boundary) {
    missed = observables_of(context, setup, k, output);
  } else if (output.grid) {
    missed = {grid_outputs(context, setup, output)};
  }
  for (const auto& observable : missed) observable->evaluate(context, solved, runs);
  for (std::size_t r = 0; r < runs.size(); ++r) {
    Run& run = runs[r];
    run.angles.resize(output.far_field);
    run.far_field.resize(output.far_field);
    run.cross_far_field.resize(std::min(run.cross_far_field.size(), output.far_field));
    if (output.boundary == 0) run.boundary = {};
    if (run.cross_section && output.span)
      run.cross_section->radar = radar_decibels(setup.problem, solved.system->k(), run.cross_section->monostatic);
    label_run(setup.problem, k, r, run);
    run.wavenumber = solved.system->k();
  }
  return runs;
}

void label_run(const Problem& problem, Complex k, std::size_t number, Run& run) {
  const Terms& terms = problem.terms;
  run.wavenumber = k;
  run.variables = variable_values(problem);
  if (!problem.coherent) run.source = number + 1;
  run.angle = incident_angle(problem, number);
  if (terms.variable == Terms::Variable::wavelength) run.wavelength = value_at(terms, k);
  if (terms.variable == Terms::Variable::frequency) run.frequency = value_at(terms, k);
  if (terms.variable == Terms::Variable::wave_period) run.wave_period = value_at(terms, k);
}

}  // namespace littoral::detail
