#include "studies/scattering.hpp"

#include <fmt/format.h>

#include "fields/orders.hpp"
#include "operators/vertex_compression.hpp"
#include "problem/validate.hpp"
#include "studies/cautions.hpp"
#include "studies/estimate.hpp"
#include "studies/feasibility.hpp"
#include "studies/incident.hpp"
#include "studies/input_rounding.hpp"
#include "studies/outputs.hpp"
#include "studies/resolution.hpp"

namespace littoral::detail {

namespace {

constexpr int most_passes = 10;
constexpr double rounding_digits = 12;  // on panels, an error that stops falling sooner is not yet rounding

/// Beyond a mesh's own digits, errors fall in steps and not steadily, so two meshes may share one of this size.
constexpr double unseen_digits = 3.5;
/// With fewer, the panels at a vertex have the lowest order on both meshes, and so the same error.
constexpr double least_checking_digits = 4.7;
constexpr double resonant_norm = 2e3;  // of the inverse, beyond which rounding of k itself is tested
constexpr double singular_norm = 1e11;
constexpr double jitter = 32 * epsilon;
constexpr double shared_rounding = 6 * epsilon;  // of k, the materials, the curves and the kernel's phase together
constexpr double row_rounding = 4 * epsilon;
constexpr double kernel_rounding = 50;  // in units of epsilon, of a sum of plane waves
constexpr double cancelling_margin = 3;
constexpr double rounding_margin = 10;
constexpr double stalled_margin = 1e5;  // the same, once finer meshes have been seen not to help
constexpr double alignment_margin = 2;
constexpr double fewest_slow_modes = 10;
constexpr double chance_margin = 20;     // the probe's part along one mode is random, and may be this much too small
constexpr double algebraic_share = 0.5;  // of an output's allowance
constexpr double reference_digits = 0.8;
constexpr double most_borrowed_risk = 0.05;
constexpr double near_anomaly = 1e-3;  // the sine of an order's angle with the grating

/// What a residual of 1 could put into an output, for each unit of the probe's. A residual gathers in the slow modes,
/// of which there are about two for each wavelength. The fewer they are and the more they stand out, the nearer it
/// comes to the worst case. It may also lie where the probe is weakest.
double residual_gain(const Pass& pass, const Conditioning& conditioning, std::size_t run) {
  const auto unknowns = static_cast<double>(pass.solved->system->size());
  const double gathering = std::sqrt(std::max(unknowns / (fewest_slow_modes + conditioning.phase / pi), 1.0));
  const double prominence = std::max(std::pow(conditioning.inverse_norm, 2) / conditioning.unknowns, 1.0);
  const double alignment = std::min(chance_margin * std::sqrt(unknowns), alignment_margin * gathering * prominence);
  return pass.linear.side_norms[run] / conditioning.side_norm * conditioning.unknowns / unknowns * alignment *
         conditioning.unevenness;
}

std::vector<Probe> probes(const Scheme& scheme, bool conditioning, bool rounding = true) {
  std::vector<Probe> wanted;
  if (conditioning) wanted.push_back(Probe::conditioning);
  if (rounding && std::ranges::any_of(scheme.planner().formulations(), &Formulation::has_flux))
    wanted.push_back(Probe::rounding);
  return wanted;
}

/// What two passes may share because the quadrature left the panels at a vertex as they were. For a hypersingular
/// equation it is no help to shorten them: each level of the vertex adds the same error, and digits add levels.
double unrefined_error(const Pass& pass, const Pass& other) {
  constexpr double beside_vertex = 5.83;  // the rate at which polynomials converge on those panels
  constexpr double in_outputs = 0.03;
  constexpr double for_each_digit = 0.004;  // and for each hypersingular layer
  const auto arm_of = [](const Pass& p, const Vertex& vertex) {
    const ChainMesh& mesh = p.solved->system->equations().meshes()[vertex.arms[0].curve];
    return mesh.elements[mesh.element_beside(vertex.arms[0])];
  };
  double worst = 0;
  for (const Vertex& vertex : pass.solved->system->layout().vertices()) {
    if (!is_compressed(pass.solved->system->equations(), vertex)) continue;
    const sdk::Element own = arm_of(pass, vertex);
    const sdk::Element others = arm_of(other, vertex);
    if (own.node_count != others.node_count) continue;
    const Equations& equations = pass.solved->system->equations();
    double layers = 0;
    for (const Arm& arm : vertex.arms) {
      const Formulation& formulation = equations.formulation(equations.meshes()[arm.curve]);
      layers += formulation.hypersingular ? static_cast<double>(formulation.components) : 0;
    }
    const double share = std::max(own.end - own.begin == others.end - others.begin ? in_outputs : 0,
                                  for_each_digit * pass.resolution.digits * layers);
    worst = std::max(worst, share * std::pow(beside_vertex, -static_cast<double>(own.node_count)));
  }
  return worst;
}

/// A pass with the errors of each of its runs.
struct Judged {
  Pass pass;
  std::vector<OutputErrors> errors{};
  double resonance_risk = 0;
};

/// There is nothing to solve, and the kernel's own values are the result.
std::vector<Run> without_obstacles(const Context& context, const std::shared_ptr<const Setup>& setup, Complex k) {
  Stopwatch clock;
  const auto nothing = std::make_shared<const Discretisation>(context, std::vector<ChainMesh>(), Precision());
  const auto system =
      std::make_shared<const BoundarySystem>(context, setup->scene, Equations(nothing, setup->media(k), {}));
  const auto solved = std::make_shared<const Solved>(
      Solved{system, excitations_of(*setup, system->media()), angle_count(setup->problem), {}, {}, setup});
  Output sample = output_at(setup->problem, k);
  sample.grid = sample_of(context, *setup, sample).grid;
  const Observables observables = observables_of(context, *setup, k, sample);
  const std::vector<Run> sampled = observe(context, solved, solved->runs, observables);
  std::vector<Run> runs = complete_runs(context, *setup, sample, sampled);
  clock.book("outputs");
  const double floor = epsilon * kernel_rounding;
  const Judge judge{setup->problem.tolerance, rounding_margin * floor};
  const InputRounding rounding(*solved, observables);
  for (std::size_t i = 0; i < runs.size(); ++i) {
    Run& run = runs[i];
    run.method = {setup->outside().green().kernel.description, "none", {}};
    run.seconds = clock.seconds;
    run.warnings = cautions(*setup, k);
    OutputErrors errors = compare_outputs(context, observables, run, run);
    const std::string reason = rounding.count(judge, run, errors);
    judge.report(errors, floor, run);
    run.shortfall = judge.shortfall(errors, run.error_estimate.value(),
                                    reason.empty() ? "that is the rounding of the incident field" : reason);
  }
  return runs;
}

class Refinement {
 public:
  Refinement(const Context& context, std::shared_ptr<const Setup> setup, Complex k)
      : context_(context),
        setup_(std::move(setup)),
        problem_(setup_->problem),
        k_(k),
        own_(context, setup_, k),
        sample_(sample_of(context, *setup_, output_at(problem_, k))),
        observables_(observables_of(context, *setup_, k, sample_)),
        iterations_(angle_count(problem_)),
        // No two solves can tell how the phases k x were rounded, so that is a floor.
        floor_(epsilon * ((setup_->outside().green().only_images ? 4 : kernel_rounding) +
                          std::abs(k) * setup_->layout().curves().box().magnitude())),
        judge_{problem_.tolerance, rounding_margin * floor_} {
    check_memory(*setup_, own_);
  }

  std::vector<Run> solve() { return finish(solve_as_asked()); }

  std::vector<Run> solve(const Sentinel& sentinel, std::vector<Complex>& field) {
    sentinel_ = &sentinel;
    std::erase_if(observables_, [](const auto& one) { return dynamic_cast<const NearOutputs*>(one.get()) == nullptr; });
    const Judged best = solve_as_asked();
    field = best.pass.sentinel;
    return finish(best);
  }

  std::vector<Run> solve(ReferenceErrors& made) {
    const Judged best = solve_to_tolerance(reference_digits);
    if (excess_of(best) <= 1 && best.resonance_risk <= most_borrowed_risk &&
        conditioning_.inverse_norm < resonant_norm && best.pass.resolution.digits < rounding_digits)
      made = {best.pass.resolution, needed_residual(best.pass), conditioning_.inverse_norm, best.errors};
    return finish(best);
  }

  std::vector<Run> solve(std::span<const ReferenceErrors, 2> references) {
    if (references[0].errors.empty() || references[1].errors.empty()) return solve();
    const Resolution resolution =
        std::ranges::max(references[0].resolution, references[1].resolution, {}, &Resolution::digits);
    if (!own_.shortage(resolution).empty()) return solve();
    Judged only{
        run(own_, {resolution, std::min(references[0].residual, references[1].residual) / 3, {Probe::conditioning}})};
    only.resonance_risk = only.pass.resonance_risk();
    only.errors = compare(only.pass, only.pass);
    for (std::size_t i = 0; i < only.errors.size(); ++i)
      borrow_errors(references[0].errors[i], references[1].errors[i],
                    conditioning_.inverse_norm / std::min(references[0].inverse_norm, references[1].inverse_norm),
                    only.errors[i]);
    count_residuals(only.pass, only.errors);
    const bool safe = only.pass.converged() && only.resonance_risk <= most_borrowed_risk &&
                      conditioning_.inverse_norm < resonant_norm && excess_of(only) <= 1;

    return safe ? finish(only) : solve();
  }

 private:
  Judged solve_as_asked() { return own_.planner().fixed() ? solve_as_given() : solve_to_tolerance(0); }

  std::vector<Run> finish(const Judged& best) {
    const Pass& pass = best.pass;
    std::vector<Run> runs = complete_runs(context_, *setup_, sample_, pass.sample);
    clock_.book("outputs");
    const Discretisation& discretisation = pass.solved->system->discretisation();
    MethodReport method = own_.planner().report(discretisation);
    method.solver = own_.router().name(pass.linear.route);
    for (const std::string& warning : own_.planner().warnings(discretisation)) warnings_.push_back(warning);
    if (problem_.period && conditioning_.inverse_norm > singular_norm)
      warnings_.emplace_back(
          "the wave meets a guided mode of the grating, at which the system is singular; the field near it is not "
          "determined");

    std::ranges::copy(cautions(*setup_, k_), std::back_inserter(warnings_));
    const InputRounding rounding(*pass.solved, observables_);
    for (std::size_t i = 0; i < runs.size(); ++i) {
      Run& run = runs[i];
      run.unknowns = pass.solved->system->own_size();
      run.method = method;
      run.seconds = clock_.seconds;
      run.warnings = warnings_;
      if (!pass.linear.gmres.empty()) run.iterations = iterations_[i];
      run.shortfall = unconverged(pass, i);
      if (best.errors.empty()) {
        if (run.shortfall.empty() && !own_.planner().fixed())
          run.shortfall = fmt::format("the tolerance {:g} could not be checked: {}", problem_.tolerance,
                                      reason_.empty() ? "GMRES did not converge at another angle" : reason_);
        continue;
      }
      OutputErrors errors = best.errors[i];
      const std::string reason = rounding.count(judge_, pass.sample[i], errors);
      judge_.report(errors, floor_, run);
      if (best.resonance_risk > 1) run.error_estimate = std::max(run.error_estimate.value(), 1.0);
      if (run.shortfall.empty() && !own_.planner().fixed())
        run.shortfall = judge_.shortfall(errors, run.error_estimate.value(), reason.empty() ? reason_ : reason);
    }
    return runs;
  }

  Pass run(Scheme& scheme, PassRequest request) {
    request.inverse_norm = conditioning_.inverse_norm;
    // The first of several meshes is never the result.
    request.sentinel = &scheme == &own_ && (request.guess != nullptr || own_.planner().fixed()) ? sentinel_ : nullptr;
    if (request.sentinel != nullptr) request.probes.push_back(Probe::sentinel);
    Pass pass = scheme.run(request, observables_, clock_);
    for (std::size_t i = 0; &scheme == &own_ && i < std::min(iterations_.size(), pass.linear.gmres.size()); ++i)
      iterations_[i] += pass.linear.gmres[i].iterations;
    if (pass.conditioning) conditioning_ = *pass.conditioning;
    return pass;
  }

  [[nodiscard]] std::vector<OutputErrors> compare(const Pass& pass, const Pass& other) const {
    std::vector<OutputErrors> errors;
    for (std::size_t i = 0; i < pass.sample.size(); ++i) {
      errors.push_back(compare_outputs(context_, observables_, pass.sample[i], other.sample[i], conditioning_.outputs));
    }
    return errors;
  }

  [[nodiscard]] double excess_of(const Judged& judged) const {
    double worst = judged.errors.empty() ? HUGE_VAL : floor_ / problem_.tolerance;
    for (const OutputErrors& outputs : judged.errors) worst = std::max(worst, judge_.excess(outputs));
    return worst;
  }

  /// Two solves may stop short in the same way, so what each residual could hide is counted too.
  void count_residuals(const Pass& pass, std::vector<OutputErrors>& errors) const {
    for (std::size_t i = 0; i < errors.size(); ++i) {
      const std::vector<GmresOutcome>& gmres = pass.linear.gmres;
      double residual = std::max(pass.linear.compression, gmres.empty() ? 0 : gmres[i].residual);
      // With long waves, every run takes its monopole from one more solve.
      if (gmres.size() > errors.size()) residual = std::max(residual, gmres.back().residual);
      if (residual <= least_residual && !pass.warm) continue;
      for (OutputError& output : errors[i])
        output.error = std::max(output.error, residual * residual_gain(pass, conditioning_, i) * output.response);
    }
  }

  /// Rounding errors in large rows that cancel are often of one pattern, and two solves may then agree by chance.
  void count_rounding(const Pass& pass, std::vector<OutputErrors>& errors) const {
    for (std::size_t i = 0; i < errors.size(); ++i) {
      for (OutputError& output : errors[i])
        output.error = std::max(output.error,
                                output.difference && output.error > 0 ? cancelling_margin * floor_ * output.terms : 0);
      if (!pass.rounding) continue;
      const double density = density_norm(*pass.solved->system, pass.solved->density(i)) /
                             (density_norm(*pass.solved->system, pass.solved->density(0)) + 1e-300);
      for (const OutputError& noise :
           compare_outputs(context_, observables_, pass.sample[i], pass.sample[i], *pass.rounding)) {
        const auto output = std::ranges::find(errors[i], noise.id, &OutputError::id);
        if (output == errors[i].end()) continue;
        output->noise = std::max(output->noise, row_rounding * density * noise.response);
        output->error = std::max(output->error, output->noise);
      }
    }
  }

  /// Whether the probe of rounding could show more than the least error that the next mesh is taken to have.
  [[nodiscard]] bool rounding_matters(const Pass& last, const Resolution& next) const {
    const double noise = chance_margin * row_rounding * rounding_ratio(*last.solved);
    const double unseen = std::pow(10, -next.digits - unseen_digits);
    for (const OutputErrors& outputs : compare(last, last)) {
      for (const OutputError& output : outputs) {
        if (noise * output.response > unseen * output.size) return true;
      }
    }
    return false;
  }

  /// The residual at which a solve's errors leave room in every allowance.
  [[nodiscard]] double needed_residual(const Pass& pass) const {
    double needed = 1;
    const std::vector<OutputErrors> outputs = compare(pass, pass);
    for (std::size_t i = 0; i < outputs.size(); ++i) {
      for (const OutputError& output : outputs[i]) {
        const double hidden = residual_gain(pass, conditioning_, i) * output.response;
        if (output.size > 0 && hidden > 0)
          needed = std::min(needed, algebraic_share * judge_.allowance(output) / hidden);
      }
    }
    return needed;
  }

  /// At a sharp resonance, rounding moves the pole alike on every mesh, and at a Wood anomaly the grazing order, by its
  /// square root. Moving k a little more shows by how much.
  /// Returns whether that is what limits the result.
  bool count_shared_rounding(const Pass& pass, bool checking, std::vector<OutputErrors>& errors) {
    const double grazing = problem_.period ? least_grazing(*pass.solved) : HUGE_VAL;
    const auto moved_by = [&](double share) {
      return 2 * share / (std::sqrt(grazing * grazing + 2 * share) + grazing);
    };
    at_anomaly_ = grazing < near_anomaly;
    if (conditioning_.inverse_norm < resonant_norm && !at_anomaly_) return false;
    // That takes a solve, so a bound stands in for it wherever the tolerance has room for one.
    const double bound =
        std::max(floor_, at_anomaly_ ? moved_by(epsilon) * std::abs(k_) * problem_.period.value_or(0) : 0) *
        conditioning_.inverse_norm;
    const double scale = std::max(shared_rounding / jitter, at_anomaly_ ? moved_by(epsilon) / moved_by(jitter) : 0);
    bool could_matter = false;
    for (const OutputErrors& outputs : errors) {
      for (const OutputError& output : outputs) {
        could_matter |= rounding_margin * bound * output.size > output.error &&
                        rounding_margin * bound * output.terms > judge_.allowance(output);
      }
    }
    if (!could_matter) {
      for (OutputErrors& outputs : errors) {
        for (OutputError& output : outputs) output.error = std::max(output.error, bound * output.size);
      }
      return false;
    }
    Scheme moved(context_, setup_, k_ * (1 + jitter), checking);
    const std::vector<OutputErrors> changes =
        compare(pass, run(moved, {pass.resolution, needed_residual(pass), {}, &pass}));
    bool limits = false;
    for (std::size_t i = 0; i < errors.size(); ++i) {
      for (OutputError& output : errors[i]) {
        const auto change = std::ranges::find(changes[i], output.id, &OutputError::id);
        const double error = change == changes[i].end() ? 0 : change->error * scale;
        const bool greatest = error > output.error;
        const double terms = output.share ? 1 : output.terms;
        if (error <= problem_.tolerance * terms) count_unavoidable(output, error, terms);
        output.error = std::max(output.error, error);
        limits |= greatest && error > judge_.allowance(output);
      }
    }
    return limits;
  }

  Judged solve_as_given() {
    Resolution resolution = first_resolution(*setup_, own_.planner());
    Judged given{run(own_, {resolution})};
    if (!problem_.method.estimate) return given;
    Scheme reference(context_, setup_, k_, true);
    const double affordable = 4 * own_.planner().unknowns(resolution) + 20000;
    double residual = 1;
    while (reference.planner().unknowns(resolution) <= affordable && reference.shortage(resolution).empty()) {
      const Pass other = run(reference, {resolution, residual, probes(reference, true), &given.pass});
      if (!other.converged()) break;
      given.errors = compare(given.pass, other);
      count_residuals(other, given.errors);
      count_rounding(other, given.errors);
      given.resonance_risk = other.resonance_risk();
      if (given.resonance_risk <= 1 || resolution.digits > most_digits) {
        count_shared_rounding(other, true, given.errors);
        break;
      }
      resolution = finer(reference.planner(), resolution, given.resonance_risk);
      residual = needed_residual(other);
    }
    if (given.errors.empty())
      warnings_.emplace_back(
          "there is no error estimate: an accurate solve to compare with would cost far more than this one");
    return given;
  }

  /// Empty if it can be tried.
  [[nodiscard]] std::string obstacle_to(const Resolution& resolution, const Pass& last, double most_unknowns) const {
    const double unknowns = own_.planner().unknowns(resolution);
    if (unknowns <= own_.planner().unknowns(last.resolution) && unknowns > 0)
      return "the quadrature makes no finer mesh when it is asked for more digits";
    if (unknowns > most_unknowns)
      return fmt::format("the method converges too slowly: the next mesh would have {:.0f} unknowns", unknowns);
    return own_.shortage(resolution);
  }

  Judged solve_to_tolerance(double spare_digits) {
    Resolution resolution = first_resolution(*setup_, own_.planner());
    resolution.digits += spare_digits;
    const double most_unknowns =
        std::max(16 * own_.planner().unknowns(resolution), own_.planner().local() ? 200000.0 : 10000.0);
    Judged last{run(own_, {resolution, 1, {Probe::conditioning}})};
    last.resonance_risk = last.pass.resonance_risk();
    Judged best = last;
    const auto rank = [&](const Judged& judged) { return std::pair(judged.resonance_risk > 1, excess_of(judged)); };
    bool stuck_at_vertex = false;
    double to_remove = 1;  // the excess that the next step aims at
    for (int passes = 1, stalls = 0; last.pass.converged() && (best.resonance_risk > 1 || excess_of(best) > 1);
         ++passes) {
      if (passes == most_passes || stalls == 2 || (resolution.digits > most_digits && !own_.planner().equispaced())) {
        reason_ = stalls > 0 && resolution.digits >= rounding_digits &&
                          (!own_.planner().equispaced() || excess_of(best) * problem_.tolerance < 1e-8)
                      ? "finer meshes do not lower it, so rounding errors dominate"
                      : "finer meshes lower it too slowly";
        // What is left is rounding. A small difference may keep it, if the terms that cancel meet the tolerance.
        if (resolution.digits >= rounding_digits) {
          judge_.rounding = std::max({judge_.rounding, std::min(stalled_margin * floor_, problem_.tolerance * 100),
                                      stalls > 0 ? problem_.tolerance : 0});
        }
        break;
      }
      resolution = finer(own_.planner(), resolution, std::max(to_remove, last.resonance_risk));
      if (!setup_->layout().vertices().empty()) resolution.digits = std::max(resolution.digits, least_checking_digits);
      reason_ = obstacle_to(resolution, last.pass, most_unknowns);
      if (!reason_.empty()) break;
      // Residuals are measured in a norm that depends on the route, so a new route needs a new probe.
      const bool probe = last.resonance_risk > 1 || own_.route(resolution) != conditioning_.route;
      Judged next{run(own_, {resolution, needed_residual(last.pass),
                             probes(own_, probe, probe || rounding_matters(last.pass, resolution)), &last.pass})};
      next.resonance_risk = next.pass.resonance_risk();
      next.errors = compare(next.pass, last.pass);
      const double by_difference = excess_of(next);
      count_residuals(next.pass, next.errors);
      const double unrefined = unrefined_error(next.pass, last.pass);
      const double unseen = std::pow(10, -resolution.digits - unseen_digits);
      for (OutputErrors& outputs : next.errors) {
        for (OutputError& output : outputs)
          output.error =
              std::max(output.error, std::max(unrefined, unseen) *
                                         (output.difference && output.error > 0 ? output.terms : output.size));
      }
      count_rounding(next.pass, next.errors);
      to_remove = excess_of(next) > by_difference
                      ? excess_of(next)
                      : excess_after(own_.planner(), by_difference, resolution.digits - last.pass.resolution.digits);

      const bool may_be_rounding = own_.planner().equispaced() || resolution.digits >= rounding_digits;
      stalls = may_be_rounding && next.resonance_risk <= 1 && excess_of(next) > 0.7 * excess_of(best) &&
                       best.resonance_risk <= 1
                   ? stalls + 1
                   : 0;
      if (stalls > 0 && !own_.planner().equispaced()) to_remove = 1;  // the next mesh has only to confirm the stall
      if (next.resonance_risk > 1 || rank(next) < rank(best)) best = next;
      if (setup_->solver.tolerance > problem_.tolerance && excess_of(best) > 1) {
        reason_ = fmt::format("the solver's own tolerance is {:g}", setup_->solver.tolerance);
        break;
      }
      if (unrefined > problem_.tolerance && std::exchange(stuck_at_vertex, true)) {
        reason_ = "the quadrature keeps too few nodes on the panels at a corner; give it more on each panel";
        break;
      }
      if (!next.pass.converged()) reason_ = "GMRES did not converge on a finer mesh";
      last = std::move(next);
    }
    if (std::string cause = own_.planner().cancellation(); !cause.empty() && excess_of(best) > 1) {
      reason_ = std::move(cause);
      return best;
    }
    if (best.errors.empty() || !best.pass.converged()) return best;
    const bool singular = best.resonance_risk > 1 && best.pass.resolution.digits >= rounding_digits;
    if (singular || count_shared_rounding(best.pass, false, best.errors)) {
      reason_ =
          at_anomaly_ && !singular ? "an order grazes, at a Wood anomaly, where the rounding of the input moves the "
                                     "result by its square root"
          : problem_.period ? "the wave meets a guided mode of the grating, at which the system is singular or nearly "
                              "so; change the angle or the wavenumber, or add some loss"
          : setup_->layout().has_room()
              ? "the wavenumber is at, or too close to, an eigenvalue of the enclosure; change it, or add some loss"
              : "the wavenumber is at a resonance so sharp that the rounding of the input and of the arithmetic moves "
                "it";
    }
    return best;
  }

  /// Empty if GMRES converged for this run and for the probes.
  [[nodiscard]] std::string unconverged(const Pass& pass, std::size_t run) const {
    const bool own = run < pass.linear.gmres.size() && !pass.linear.gmres[run].converged;
    const std::optional<GmresOutcome> failed = own ? pass.linear.gmres[run] : pass.failed_probe;
    if (!failed) return "";
    return fmt::format(
        "GMRES did not converge{}: the residual is {:.2g} after {} iterations; raise max_iterations or use the solver "
        "\"lu\" or \"direct\"{}",
        own ? "" : " for the random data that check the result", failed->residual, failed->iterations,
        setup_->layout().has_room() ? ". The wavenumber may be an eigenvalue of the enclosure" : "");
  }

  const Context& context_;
  std::shared_ptr<const Setup> setup_;
  const Problem& problem_;
  Complex k_;
  Stopwatch clock_;
  Scheme own_;
  Output sample_;
  Observables observables_;
  std::vector<std::size_t> iterations_;
  double floor_;
  Judge judge_;
  Conditioning conditioning_;  // from the latest probe
  std::vector<std::string> warnings_;
  std::string reason_;
  bool at_anomaly_ = false;
  const Sentinel* sentinel_ = nullptr;
};

}  // namespace

std::vector<Run> solve_wavenumber(const Context& context, const std::shared_ptr<const Setup>& setup, Complex k) {
  return setup->layout().chains().empty() ? without_obstacles(context, setup, k)
                                          : Refinement(context, setup, k).solve();
}

std::vector<Run> solve_with_sentinel(const Context& context, const std::shared_ptr<const Setup>& setup, Complex k,
                                     const Sentinel& sentinel, std::vector<Complex>& field) {
  return setup->layout().chains().empty() ? without_obstacles(context, setup, k)
                                          : Refinement(context, setup, k).solve(sentinel, field);
}

std::vector<Run> solve_as_reference(const Context& context, const std::shared_ptr<const Setup>& setup, Complex k,
                                    ReferenceErrors& made) {
  return Refinement(context, setup, k).solve(made);
}

std::vector<Run> solve_between(const Context& context, const std::shared_ptr<const Setup>& setup, Complex k,
                               std::span<const ReferenceErrors, 2> references) {
  return Refinement(context, setup, k).solve(references);
}

}  // namespace littoral::detail
