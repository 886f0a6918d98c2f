#include "littoral/results.hpp"
#include "problem/validate.hpp"
#include "studies/estimate.hpp"
#include "studies/outputs.hpp"
#include "support/access.hpp"
#include "support/context.hpp"

namespace littoral {

using namespace detail;

namespace {

constexpr double reference_tolerance = 1e-12;  // about the least that every kind of scene can meet

struct Count {
  double first = 0;
  std::size_t multiple = 2;

  [[nodiscard]] std::size_t at(int trial) const {
    const double count = first * std::exp2(trial / 2.0);
    const auto step = static_cast<double>(multiple);
    return static_cast<std::size_t>(multiple == 2 && count == std::round(count) ? count
                                                                                : step * std::round(count / step));
  }
};

/// The node counts that are given or, for the others, somewhat fewer than two digits need.
std::vector<Count> first_counts(Problem problem, const Registry& registry, const Options& options) {
  std::vector<Count> counts(problem.obstacles.size());
  problem.tolerance = 1e-2;
  problem.method.estimate = true;
  problem.output = {};
  const Run rough = solve(problem, registry, options).at(0);
  const BoundarySystem& system = *Access::parts(rough.solution.value()).first->system;
  for (const ChainMesh& mesh : system.meshes()) {
    const std::size_t obstacle = system.scene().outline_of(*mesh.chain).obstacle;
    Count& count = counts[obstacle];
    count.first =
        std::max(count.first, (problem.obstacles[obstacle].nodes ? 1 : 0.7) * static_cast<double>(mesh.nodes.size()));
    if (const std::size_t size = panel_size(mesh.elements); size > 1) count.multiple = size;
  }
  return counts;
}

}  // namespace

std::vector<ConvergenceStep> converge(Problem problem, std::size_t steps, const Registry& registry,
                                      const Options& options) {
  if (problem.obstacles.empty()) (Key(problem.origin) / "obstacle").fail("at least one is needed");
  if (problem.resonances) require_runs(problem);
  if (problem.wavenumbers.size() > 1) problem.wavenumbers.resize(1);
  for (Incident& incident : problem.incident) {
    if (auto* wave = std::get_if<PlaneWave>(&incident); wave != nullptr && !wave->angles.empty())
      wave->angles = {wave->angles[0]};
  }
  if (problem.output.grid) problem.output.grid->at.reset();
  problem.terms.bands.clear();
  problem.output.pictures.clear();
  const Context context(options);
  problem.output = sample_of(context, *Access::setup(Solver(problem, registry, options)), problem.output);
  const std::vector<Count> counts = first_counts(problem, registry, options);
  Problem accurate = problem;
  accurate.tolerance = reference_tolerance;
  accurate.method = {problem.method.kernel};
  for (Obstacle& obstacle : accurate.obstacles) obstacle.nodes.reset();
  const Solver reference(accurate, registry, options);
  Run truth = reference.solve(0)[0];
  truth.cross_section.reset();  // the order shows most plainly in the fields
  const Observables observables = observables_of(context, *Access::setup(reference), truth.wavenumber, problem.output);
  const Judge judge{reference_tolerance, reference_tolerance};
  const double floor = 3 * truth.error_estimate.value_or(0);
  problem.method.estimate = false;
  problem.tolerance = reference_tolerance;
  std::vector<ConvergenceStep> result;
  for (int trial = 0; result.size() < steps && (result.empty() || result.back().error > floor); ++trial) {
    for (std::size_t i = 0; i < counts.size(); ++i) problem.obstacles[i].nodes = counts[i].at(trial);
    try {
      const Run run = solve(problem, registry, options)[0];
      if (!result.empty() && run.unknowns <= result.back().unknowns) {
        if (trial < 2 * static_cast<int>(steps) + 8) continue;  // it has rounded to the same panels
        (Key(problem.origin) / "method" / "quadrature").fail("it makes no more nodes when it is asked for more");
      }
      ConvergenceStep step{run.unknowns, judge.estimate(compare_outputs(context, observables, truth, run)), {}};
      if (!result.empty() && step.error > floor) {
        step.order = std::log(result.back().error / step.error) /
                     std::log(static_cast<double>(step.unknowns) / static_cast<double>(result.back().unknowns));
      }
      result.push_back(step);
    } catch (const InputError&) {
      if (trial > 0) throw;  // the first count may be too few for the rule
    }
  }
  return result;
}

}  // namespace littoral
