#include "studies/levels.hpp"

#include "fields/near_outputs.hpp"
#include "problem/space.hpp"
#include "problem/user_variables.hpp"
#include "problem/validate.hpp"

namespace littoral::detail {

Problem with_map_as_points(Problem problem) {
  Output& output = problem.output;
  if (!output.map) return problem;
  std::ranges::copy(grid_points(*output.map), std::back_inserter(output.points));
  if (!output.z.empty() || is_spatial(problem)) output.z.resize(output.points.size());
  output.map.reset();
  output.levels = true;
  return problem;
}

void take_map(const Problem& problem, Run& run) {
  if (!problem.output.map) return;
  const std::size_t own = problem.output.points.size();
  run.map_level.assign(run.level.begin() + static_cast<std::ptrdiff_t>(own), run.level.end());
  run.map_insertion_loss.assign(run.insertion_loss.begin() + static_cast<std::ptrdiff_t>(own),
                                run.insertion_loss.end());
  const auto keep = [](std::size_t count, auto&... lists) {
    ((lists.resize(std::min(count, lists.size())), lists.shrink_to_fit()), ...);
  };
  auto& [scattered, total, scattered_gradient, total_gradient, electric, magnetic] = run.field;
  keep(own, run.points, run.z, scattered, total, scattered_gradient, total_gradient, electric, magnetic);
  keep(problem.output.levels ? own : 0, run.level, run.insertion_loss);
}

bool has_reference(const Problem& problem) {
  return (problem.output.levels || problem.output.map) && std::ranges::any_of(problem.obstacles, &Obstacle::reference);
}

// The runs of sources that add in power must correspond, and something must drive the scene.
Problem reference_of(const Problem& problem) {
  for (std::size_t i = 0; i < problem.obstacles.size(); ++i) {
    if (is_driven(problem.obstacles[i]) && !problem.obstacles[i].reference)
      Key(problem.origin)
          .obstacle(i, "reference")
          .fail("it is driven, and other obstacles are part of the reference; a source must be too");
  }
  Problem made = with_map_as_points(problem);
  made.output = {.points = std::move(made.output.points), .levels = true, .z = std::move(made.output.z)};
  std::erase_if(made.obstacles, [](const Obstacle& obstacle) { return !obstacle.reference; });
  for (Obstacle& obstacle : made.obstacles) obstacle.reference = false;
  made.expressions.clear();
  made.origin.lines.clear();
  return made;
}

bool has_one_reference(const Problem& problem) {
  const Constants constants = constants_of(problem);
  const auto follows = [&](const std::string& text) {
    const std::set<std::string> named = constants.named_in(text);
    return std::ranges::any_of(problem.variables, [&](const UserVariable& one) {
      return one.values.size() > 1 && named.contains(lowered(one.name));
    });
  };
  const auto varies = [&](const Choice& choice) {
    return std::ranges::any_of(choice.parameters, [&](const auto& parameter) {
      return std::holds_alternative<std::string>(parameter.second) && follows(std::get<std::string>(parameter.second));
    });
  };
  for (const auto& [key, expression] : problem.expressions) {
    const KeyWord first = key_words(key).at(0);
    const bool left_out = first.name == "obstacle" &&
                          !problem.obstacles.at(first.positions.empty() ? 0 : first.positions[0] - 1).reference;
    if (!left_out && follows(expression)) return false;
  }
  const auto& [kernel, quadrature, smoother, grading, solver, potential, eta, estimate] = problem.method;
  return std::ranges::none_of(std::array{kernel, quadrature, smoother, grading, potential, problem.background},
                              varies) &&
         std::ranges::none_of(problem.layers, varies) &&
         std::ranges::none_of(problem.obstacles, [&](const Obstacle& one) {
           return one.reference && (varies(one.shape) || varies(one.boundary) ||
                                    std::ranges::any_of(one.edges, varies) || std::ranges::any_of(one.coating, varies));
         });
}

void compare_with_reference(std::span<const Run> reference, std::span<Run> runs) {
  for (std::size_t r = 0; r < runs.size(); ++r) {
    Run& run = runs[r];
    const Run& other = reference[r];
    std::ranges::transform(other.level, run.level, run.insertion_loss.begin(), std::minus());
    run.error_estimate =
        run.error_estimate && other.error_estimate ? std::max(run.error_estimate, other.error_estimate) : std::nullopt;
    if (run.shortfall.empty() && !other.shortfall.empty()) run.shortfall = "in the reference scene, " + other.shortfall;
    const std::string level = OutputId{Site::points, Part::level}.name();
    if (other.absolute_errors.contains(level))
      run.absolute_errors[level] = std::max(run.absolute_errors[level], other.absolute_errors.at(level));
  }
}

}  // namespace littoral::detail
