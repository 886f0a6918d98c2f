#include "studies/pass.hpp"

#include <armadillo>

#include "fields/near_field.hpp"
#include "fields/observe.hpp"
#include "mesh/transfer.hpp"
#include "problem/validate.hpp"
#include "studies/incident.hpp"
#include "studies/probe.hpp"
#include "systems/border.hpp"

namespace littoral::detail {

namespace {

/// A mode is resolved once its eigenvalue is this many times the error that the operator is built to.
constexpr double resolving_margin = 30;
/// What a guess leaves of the coarser mesh's error hides in the two meshes' difference. It also lies in the slowest
/// modes, and has put 2.6 times as much into an output as the probe foretold, so the residual is taken this much lower.
constexpr double warm_margin = 5;
constexpr std::size_t probed_angles = 32;
constexpr double usual_magnification = 30;  // of random data, by a preconditioner
constexpr std::size_t fewest_shared = 400;  // unknowns, below which threads cost more than they save

// Rows differ in size where materials do, and across a narrow gap a preconditioner magnifies a few parts of any data.
double unevenness(const LinearOutcome& linear, std::span<const Complex> data, double side_norm) {
  const bool preconditioned = !linear.gmres.empty() && linear.route != Route::gmres;
  const double least = preconditioned ? usual_magnification : length(std::ranges::min(data, {}, length));
  return linear.gmres.empty() ? 1 : std::max(side_norm / std::sqrt(static_cast<double>(data.size())) / least, 1.0);
}

void guess(const Context& context, const Solved& known, const BoundarySystem& system, std::span<Complex> densities) {
  for (const ChainMesh& mesh : system.equations().meshes()) {
    const ChainMesh& old = known.system->equations().meshes()[mesh.index];
    if (known.system->equations().formulation(old).sides[0].layers !=
        system.equations().formulation(mesh).sides[0].layers)
      continue;
    transfer(context, old, std::span(known.densities).first(known.needed_columns() * known.system->size()),
             known.system->size(), mesh, densities.first(known.needed_columns() * system.size()));
  }
}

}  // namespace

void Stopwatch::book(const std::string& stage) {
  const auto now = std::chrono::steady_clock::now();
  const double elapsed = std::chrono::duration<double>(now - std::exchange(last_, now)).count();
  seconds[stage] += elapsed;
  seconds["total"] += elapsed;
}

double Pass::resonance_risk() const {
  if (failed_probe) return resolving_margin;
  return conditioning
             ? resolving_margin * conditioning->inverse_norm * std::max(std::pow(10, -resolution.digits), epsilon)
             : 0;
}

Scheme::Scheme(const Context& context, std::shared_ptr<const Setup> setup, Complex k, bool checking)
    : context_(context),
      setup_(std::move(setup)),
      planner_(setup_->planner(context, k, checking)),
      router_(context, *setup_, planner_, !checking ? setup_->solver : SolverChoice(),
              !checking && context.options().external_solver),
      excitations_(excitations_of(*setup_, *planner_.media())) {}

std::string Scheme::shortage(const Resolution& resolution) const {
  const double unknowns = planner_.unknowns(resolution);
  const Strategy strategy = router_.choose(unknowns, resolution.digits);
  return router_.fits(strategy) && unknowns < 2e9 ? "" : router_.shortage(strategy, unknowns);
}

// Given nodes get no second pass that would show an algebraic error, so they get a margin instead. A residual that the
// user gave is used as it is, unless it was meant to meet the tolerance and cannot.
LinearGoal Scheme::goal_of(const PassRequest& request, const BoundarySystem& system, bool warm) const {
  const Resolution& resolution = request.resolution;
  const double digits =
      planner_.fixed() ? resolution.digits + 1 : std::max(resolution.digits - 0.7, resolution.base_digits);
  const double usual = 0.3 * std::pow(10, -digits);
  const double needed = std::max(request.residual / (warm ? warm_margin : 1), least_residual);
  const double tolerance = std::max(std::min(usual, needed), least_residual);
  const double given = router_.choice().tolerance;
  const double residual = given == 0 ? tolerance : given > setup_->problem.tolerance ? given : std::min(given, needed);
  LinearGoal goal{std::max(std::min(3 * usual, request.residual / 3), least_residual), residual,
                  std::min(usual / 10, tolerance)};
  goal.keeps_factors = request.adjoint != nullptr;
  for (const Probe probe : request.probes)
    goal.probes.push_back(probe == Probe::sentinel ? ProbeGoal{residual}
                                                   : probe_goal(system, probe, request.inverse_norm));
  return goal;
}

Pass Scheme::run(const PassRequest& request, const Output& sample, Stopwatch& clock) {
  const Resolution& resolution = request.resolution;
  auto system = std::make_shared<BoundarySystem>(
      context_, setup_,
      Equations(planner_.discretise(context_, resolution), planner_.media(), planner_.formulations()));
  const std::size_t n = system->size();
  const std::size_t runs = angle_count(setup_->problem);
  std::vector<Excitation> columns = excitations_;
  for (const Probe probe : request.probes)
    columns.push_back(
        {.data = probe == Probe::sentinel
                     ? sentinel_data(*system, *request.sentinel)
                     : probe_data(*system, probe, request.guess != nullptr ? request.guess->solved.get() : nullptr)});
  const std::vector<Complex> sides = right_hand_sides(context_, *system, columns);
  std::vector<Complex> densities(sides.size());
  const Strategy strategy = router_.choose(static_cast<double>(n), resolution.digits);
  // A guess passes its error on, unless the residual can be made small enough to show it.
  const bool warm = request.guess != nullptr && !setup_->problem.period && request.residual >= least_residual &&
                    (strategy.route == Route::fmm || strategy.route == Route::bodies ||
                     strategy.route == Route::preconditioned_gmres || (strategy.route == Route::direct && runs == 1));
  if (warm) guess(context_, *request.guess->solved, *system, densities);
  clock.book("discretise");

  std::optional<ThreadTeam> alone;
  if (n < fewest_shared && !setup_->problem.period && setup_->outside().green().only_images) alone.emplace(1);
  LinearOutcome linear =
      setup_->problem.period
          ? solve_periodic(context_, *system, router_, strategy, goal_of(request, *system), sides, densities)
          : solve_linear(context_, system, router_, strategy, goal_of(request, *system, warm),
                         request.guess != nullptr ? request.guess->linear.factors : Factors(), sides, densities);
  alone.reset();
  if (planner_.fixed() || planner_.equispaced()) linear.factors = {};  // the next mesh may be of another kind
  if (!has_finite_sum(densities)) {
    (setup_->root() / "method")
        .fail(
            "the discretised equation is singular or overflows; use a milder grading, more nodes, or the default "
            "method");
  }
  std::vector<double> side_norms;
  for (std::size_t c = 0; c * n < sides.size(); ++c)
    side_norms.push_back(c < linear.gmres.size() ? linear.gmres[c].side_norm
                                                 : arma::norm(arma::cx_vec(&sides[c * n], n)));
  std::optional<GmresOutcome> failed_probe;
  for (; linear.gmres.size() > excitations_.size(); linear.gmres.pop_back()) {
    if (!linear.gmres.back().converged) failed_probe = linear.gmres.back();
  }
  clock.book("solve");

  auto solved = std::make_shared<const Solved>(
      Solved{system, std::move(columns), runs, std::move(densities), resolution, std::move(linear.bloch_parts)});
  // A sentinel comes last, and is seen at its own points only.
  const std::size_t observed = side_norms.size() - (request.sentinel != nullptr ? 1 : 0);
  Pass pass{resolution, solved, std::move(linear), observe(context_, solved, observed, sample), side_norms, warm};
  pass.failed_probe = failed_probe;
  for (std::size_t p = 0; p < request.probes.size(); ++p) {
    const std::size_t column = excitations_.size() + p;
    if (request.probes[p] == Probe::sentinel) {
      const std::vector<Location> watched = locate_points(context_, *setup_, request.sentinel->points);
      pass.sentinel = near_fields(context_, *solved, column, 1, watched, false)[0].total;
      continue;
    }
    Run outputs = std::move(pass.sample[column]);
    outputs.solution.reset();
    if (has_cross_sections(setup_->problem, planner_.k()) && sample.far_field < probed_angles) {
      const auto angles = arma::conv_to<std::vector<double>>::from(arma::linspace(0.1, 6.2, probed_angles));
      std::ranges::copy(far_field(context_, *solved, column, angles), std::back_inserter(outputs.far_field));
    }
    if (request.probes[p] == Probe::rounding) {
      pass.rounding = std::move(outputs);
    } else {
      pass.conditioning = {density_norm(*solved->system, solved->density(column)),
                           side_norms[column],
                           unevenness(pass.linear, std::span(sides).subspan(column * n, n), side_norms[column]),
                           static_cast<double>(n),
                           planner_.phase(),
                           pass.linear.route,
                           std::move(outputs)};
    }
  }
  pass.sample.resize(runs);
  clock.book("outputs");
  if (request.adjoint) add_adjoints(request, system, strategy, pass);
  return pass;
}

void Scheme::add_adjoints(const PassRequest& request, const std::shared_ptr<BoundarySystem>& system,
                          const Strategy& strategy, Pass& pass) {
  const std::vector<Excitation> columns = request.adjoint(pass);
  const std::vector<Complex> sides = right_hand_sides(context_, *system, columns);
  Solved both = *pass.solved;
  both.excitations = excitations_;
  std::ranges::copy(columns, std::back_inserter(both.excitations));
  both.densities.resize(excitations_.size() * system->size());
  both.densities.resize(both.densities.size() + sides.size());
  const std::span<Complex> adjoints = std::span(both.densities).last(sides.size());
  LinearGoal goal = goal_of({request.resolution, request.residual}, *system);
  goal.reversed = true;
  const LinearOutcome linear =
      setup_->problem.period
          ? solve_periodic(context_, *system, router_, strategy, goal, sides, adjoints)
          : solve_linear(context_, system, router_, strategy, goal, pass.linear.factors, sides, adjoints);
  if (pass.linear.factors.exact) pass.linear.factors = {};
  if (setup_->problem.period) both.bloch_parts.resize(excitations_.size());
  std::ranges::copy(linear.bloch_parts, std::back_inserter(both.bloch_parts));
  std::ranges::copy(linear.gmres, std::back_inserter(pass.linear.gmres));
  pass.solved = std::make_shared<const Solved>(std::move(both));
}

}  // namespace littoral::detail
