#include "studies/resolution.hpp"

#include "problem/validate.hpp"
#include "studies/outputs.hpp"

namespace littoral::detail {

namespace {

constexpr double least_step = 1.2;             // digits; enough to raise the order of every panel
constexpr double greatest_step = 4;            // a larger excess is no guide, as convergence has not yet begun
constexpr double digits_per_decade = 1.2;      // of the error, which falls a little more slowly than it is asked to
constexpr double harmless_contrast = 5;        // of flux ratios, which a mesh's own margin covers
constexpr double most_magnified_digits = 2.5;  // beyond which the interface acts as a wall
constexpr double ample_digits = 9;             // with more, two meshes do not agree by chance
constexpr double echo_digits = 0.5;            // which make the first mesh's error three times smaller
constexpr double many_waves = 100;             // radians

/// The echo of such a scene is a small sum of many terms, and would often call for a third mesh.
bool has_faint_echo(const Setup& setup, const Planner& planner) {
  const bool intricate = setup.layout().regions().size() > 1 || setup.layout().vertices().size() > 20;
  return intricate && planner.phase() > many_waves && has_cross_sections(setup.problem, planner.k());
}

}  // namespace

// Fields on the boundary and their derivatives see the density's error undamped, unlike the far field.
// A contrast of flux ratios magnifies the error of every mesh. With few digits, two could then agree by chance.
Resolution first_resolution(const Setup& setup, const Planner& planner) {
  const Problem& problem = setup.problem;
  const Output& output = problem.output;
  const bool grid = has_grid(problem, planner.media()->nominal());
  const bool undamped =
      output.gradient || output.boundary > 0 || output.forces || (grid && output.grid && output.grid->gradient);
  const bool near = !output.points.empty() || grid || output.power;
  const double extra = undamped ? 2 : near ? 1 : has_faint_echo(setup, planner) ? echo_digits : 0;
  const double digits = -std::log10(problem.tolerance) + extra + (planner.fixed() ? 0.5 : 0);
  double contrast = 1;
  for (const Formulation& f : planner.formulations()) {
    const std::size_t each = f.sides.size() / planner.media()->fields();
    for (std::size_t first = 0; first < f.sides.size(); first += each) {
      const double ratio = std::abs(f.sides[first].medium.flux_ratio / f.sides[first + each - 1].medium.flux_ratio);
      contrast = std::max({contrast, ratio, 1 / ratio});
    }
  }
  const double magnified = std::clamp(std::log10(contrast / harmless_contrast), 0.0, most_magnified_digits);
  return {std::max(digits, std::min(digits + magnified, ample_digits))};
}

Resolution finer(const Planner& planner, Resolution resolution, double excess) {
  const Resolution last = resolution;
  const int order = planner.lowest_order();
  resolution.digits = std::min(resolution.digits, most_digits) +
                      std::clamp(digits_per_decade * std::log10(excess) + 0.5, least_step, greatest_step);
  resolution.growth *=
      order == 0 ? (excess > 1 ? 1.4 : 1.15) : std::clamp(std::pow(std::max(excess, 3.0), 1.0 / order), 1.15, 4.0);
  // Panels of a fixed size may need more digits before there are more of them.
  while (resolution.digits < most_digits && !planner.is_finer(resolution, last)) resolution.digits += least_step;
  return resolution;
}

double excess_after(const Planner& planner, double excess, double step) {
  return planner.equispaced() ? excess : excess * std::pow(10, -std::max(step - least_step, 0.0) / digits_per_decade);
}

}  // namespace littoral::detail
