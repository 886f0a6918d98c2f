#include "fields/observe.hpp"

#include "fields/absorption.hpp"
#include "fields/levels.hpp"
#include "fields/near_field.hpp"
#include "fields/orders.hpp"
#include "fields/traces.hpp"
#include "problem/terms.hpp"
#include "problem/validate.hpp"
#include "support/access.hpp"

namespace littoral::detail {

namespace {

constexpr std::size_t most_sampled = 4096;

constexpr std::size_t values_at_once = 4'000'000;  // of near fields, over all the runs that share a pass
constexpr std::size_t default_sample = 64;

void add_near_fields(const Context& context, const Solved& solved, std::span<const Point> points, bool gradient,
                     std::span<Run> runs, Field Run::*output) {
  const std::vector<Location> locations = locate_points(context, (*solved.setup), points);
  const std::size_t batch = std::max<std::size_t>(values_at_once / std::max(points.size(), solved.system->size()), 1);
  for (std::size_t first = 0; first < runs.size(); first += batch) {
    std::vector<Field> fields =
        near_fields(context, solved, first, std::min(batch, runs.size() - first), locations, gradient);
    for (std::size_t c = 0; c < fields.size(); ++c) runs[first + c].*output = std::move(fields[c]);
  }
}

}  // namespace

std::vector<Point> grid_points(const Grid& grid) {
  const std::vector<double> xs = grid_axis(grid.x, grid.size[0]);
  std::vector<Point> points;
  for (const double y : grid_axis(grid.y, grid.size[1])) {
    for (const double x : xs) points.push_back({x, y});
  }
  return points;
}

std::vector<double> grid_axis(const std::array<double, 2>& range, std::size_t count) {
  std::vector<double> axis(count);
  for (std::size_t i = 0; i < count; ++i)
    axis[i] = std::lerp(range[0], range[1], static_cast<double>(i) / static_cast<double>(count - 1));
  return axis;
}

std::vector<Run> observe(const Context& context, const std::shared_ptr<const Solved>& solved, std::size_t columns,
                         const Output& output, const std::vector<Run>* known) {
  std::vector<Run> runs = known != nullptr ? *known : std::vector<Run>(columns);
  if (known == nullptr) add_far_outputs(context, *solved, output.far_field, runs);
  if (output.grid)
    add_near_fields(context, *solved, grid_points(*output.grid), output.grid->gradient, runs, &Run::grid);
  if (known == nullptr && !output.points.empty())
    add_near_fields(context, *solved, output.points, output.gradient, runs, &Run::field);
  if (known == nullptr && output.absorbed) add_absorbed(context, *solved, runs);
  if (known == nullptr && solved->system->layout().period())
    context.parallel_for(runs.size(),
                         [&](std::size_t c) { runs[c].diffraction = diffraction_of(context, *solved, c); });
  std::vector<BoundarySamples> traces;
  if (known == nullptr && output.boundary > 0) traces = sample_traces(context, *solved, columns, output.boundary);
  // A field that is zero has no level, and what rounding leaves of it is not one.
  const bool hidden = solved->excitations[0].is_hidden();
  for (std::size_t c = 0; c < runs.size(); ++c) {
    Run& run = runs[c];

    run.angles.resize(output.far_field);
    run.far_field.resize(output.far_field);
    if (known != nullptr) continue;
    run.wavenumber = solved->system->k();
    if (c < angle_count(solved->setup->problem)) run.angle = incident_angle(solved->setup->problem, c);
    run.solution = Access::solution(solved, c);
    run.points = output.points;
    const Terms& terms = solved->setup->problem.terms;
    if (terms.variable == Terms::Variable::wavelength) run.wavelength = value_at(terms, run.wavenumber);
    if (terms.variable == Terms::Variable::frequency) run.frequency = value_at(terms, run.wavenumber);
    if (output.levels) set_levels(run, hidden ? std::vector<double>(2 * run.points.size()) : powers_of(run));
    if (!traces.empty()) run.boundary = std::move(traces[c]);
  }
  return runs;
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
                output.absorbed};
  const std::size_t stride = output.points.size() / most_sampled + 1;
  for (std::size_t i = 0; i < output.points.size(); i += stride) sample.points.push_back(output.points[i]);
  if (sample.grid)
    sample.grid->size = {std::min<std::size_t>(sample.grid->size[0], 48),
                         std::min<std::size_t>(sample.grid->size[1], 48)};
  const auto has_values = [&](const std::vector<Point>& points) {
    return std::ranges::any_of(locate_points(context, setup, points), is_wet, &Location::region);
  };
  if (!problem.period && output.far_field == 0 && output.boundary == 0 && !has_values(sample.points) &&
      !(sample.grid && has_values(grid_points(*sample.grid))))
    (is_enclosed(problem) ? sample.boundary : sample.far_field) = default_sample;
  return sample;
}

bool is_whole(const Output& sample, const Output& output) {
  return sample.far_field >= output.far_field && sample.points.size() == output.points.size() &&
         sample.boundary == output.boundary;
}

}  // namespace littoral::detail
