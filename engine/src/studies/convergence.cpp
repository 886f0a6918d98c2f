#include "littoral/results.hpp"
#include "problem/defaults.hpp"
#include "problem/space.hpp"
#include "problem/validate.hpp"
#include "studies/estimate.hpp"
#include "studies/outputs.hpp"
#include "studies/shared_panels.hpp"
#include "support/access.hpp"
#include "support/context.hpp"

namespace littoral {

using namespace detail;

namespace {

constexpr double reference_tolerance = 1e-12;  // about the least that every kind of scene can meet
/// In a comparison a short solve is timed so often, and the least counts: the first pays for tables and fresh memory.
constexpr int compared_timings = 3;
constexpr double short_solve = 0.2;  // seconds
constexpr std::size_t longest_label = 24;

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

/// A plugin's description, or only its name if its parameters are long.
std::string label_of(const std::string& description) {
  return description.size() <= longest_label ? description : name_in(description);
}

Problem first_run_of(Problem problem, const Registry& registry, const Options& options) {
  if (problem.pulse) (Key(problem.origin) / "pulse").fail("it cannot go with a study of convergence");
  problem = variant_of(problem, 0);
  if (problem.obstacles.empty()) (Key(problem.origin) / "obstacle").fail("at least one is needed");
  if (problem.resonances || !has_sources(problem)) require_runs(problem);
  refuse_space(problem, "study of convergence");
  if (problem.wavenumbers.size() > 1) problem.wavenumbers.resize(1);
  for (Incident& incident : problem.incident) {
    if (auto* wave = std::get_if<PlaneWave>(&incident); wave != nullptr && !wave->angles.empty())
      wave->angles = {wave->angles[0]};
  }
  if (problem.output.grid) problem.output.grid->at.reset();
  problem.terms.bands.clear();
  problem.output.pictures.clear();
  problem.output.styles.clear();
  problem.output.map.reset();
  problem.output.weighting.clear();
  problem.coherent = true;
  problem.output = sample_of(Context(options), *Access::setup(Solver(problem, registry, options)), problem.output);
  return problem;
}

class ConvergenceStudy {
 public:
  ConvergenceStudy(Problem problem, const Registry& registry, const Options& options)
      : options_(options), context_(options), problem_(first_run_of(std::move(problem), registry, options)) {
    Problem accurate = problem_;
    problem_.tolerance = accurate.tolerance = reference_tolerance;
    accurate.method = {problem_.method.kernel};
    for (Obstacle& obstacle : accurate.obstacles) obstacle.nodes.reset();
    const Solver reference(accurate, registry, options);
    truth_ = reference.solve(0)[0];
    truth_.cross_section.reset();  // the order shows most plainly in the fields
    observables_ =
        observables_of(context_, *Access::setup(reference), Access::setup(reference)->dispersion.k(), problem_.output);
  }

  [[nodiscard]] std::vector<Count> counts_for(const Method& method, const Registry& registry) const {
    Problem problem = problem_;
    problem.method = method;
    return first_counts(std::move(problem), registry, options_);
  }

  [[nodiscard]] Convergence run(const Method& method, std::span<const Count> counts, std::size_t steps,
                                const Registry& registry, int timings) const {
    Problem problem = problem_;
    problem.method = method;
    problem.method.estimate = false;
    const Judge judge{reference_tolerance, reference_tolerance};
    const double floor = 3 * truth_.error_estimate.value_or(0);
    Convergence result;
    std::vector<ConvergenceStep>& done = result.steps;
    for (int trial = 0; done.size() < steps && (done.empty() || done.back().error > floor); ++trial) {
      for (std::size_t i = 0; i < counts.size(); ++i) problem.obstacles[i].nodes = counts[i].at(trial);
      Run run;
      try {
        run = solve(problem, registry, options_)[0];
      } catch (const InputError&) {
        if (!done.empty() || trial >= most_too_few) throw;
        continue;
      }
      if (!done.empty() && run.unknowns <= done.back().unknowns) {
        if (trial < 2 * static_cast<int>(steps) + 8) continue;  // it has rounded to the same panels
        (Key(problem.origin) / "method" / "quadrature").fail("it makes no more nodes when it is asked for more");
      }
      ConvergenceStep step{run.unknowns,
                           judge.estimate(compare_outputs(context_, observables_, truth_, run)),
                           {},
                           run.seconds.at("total")};
      for (int timing = 1; timing < timings && step.seconds < short_solve; ++timing)
        step.seconds = std::min(step.seconds, solve(problem, registry, options_)[0].seconds.at("total"));
      if (!done.empty() && step.error > floor) {
        step.order = std::log(done.back().error / step.error) /
                     std::log(static_cast<double>(step.unknowns) / static_cast<double>(done.back().unknowns));
      }
      done.push_back(step);
      const CurveReport& curve = run.method.curves.at(0);
      result.method = label_of(curve.quadrature);
      if (curve.smoother != defaults::no_smoother().name) result.method += " + " + label_of(curve.smoother);
    }
    return result;
  }

 private:
  static constexpr int most_too_few = 4;  // first counts that a rule may refuse

  const Options& options_;
  Context context_;
  Problem problem_;
  Run truth_;
  Observables observables_;
};

}  // namespace

std::vector<ConvergenceStep> converge(Problem problem, std::size_t steps, const Registry& registry,
                                      const Options& options) {
  const Method method = problem.method;
  const ConvergenceStudy study(std::move(problem), registry, options);
  return study.run(method, study.counts_for(method, registry), steps, registry, 1).steps;
}

std::vector<Convergence> converge_methods(Problem problem, std::span<const Method> methods, std::size_t steps,
                                          bool same_panels, const Registry& registry, const Options& options) {
  if (methods.empty()) throw InputError("there must be at least one method to compare");
  const Origin origin = problem.origin;
  const Key key = Key(origin) / "method" / "quadrature";
  const auto rule_of = [](const Method& one) {
    return one.quadrature.name.empty() ? defaults::adaptive_quadrature() : one.quadrature;
  };
  const auto panel_nodes = [&](const Method& one) { return nodes_on_panels(registry, rule_of(one), key); };
  const Method& leader = *std::ranges::max_element(
      methods, {}, [&](const Method& one) { return std::min<std::size_t>(panel_nodes(one), 2); });
  problem.method = {problem.method.kernel};
  const ConvergenceStudy study(std::move(problem), registry, options);
  const std::vector<Count> shared =
      same_panels ? study.counts_for({leader.kernel, leader.quadrature}, registry) : std::vector<Count>();
  return mapped(methods, [&](Method method) {
    Convergence refused{label_of(rule_of(method).name) +
                        (method.smoother.name.empty() ? "" : " + " + method.smoother.name)};
    try {
      Registry own = registry;
      if (same_panels && panel_nodes(method) > 0)
        method.quadrature = on_panels_of(rule_of(leader), rule_of(method), own, key);
      return study.run(method, same_panels ? shared : study.counts_for(method, own), steps, own, compared_timings);
    } catch (const InputError& error) {
      refused.refusal = error.what();
      return refused;
    }
  });
}

}  // namespace littoral
