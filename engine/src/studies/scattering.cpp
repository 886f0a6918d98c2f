#include "studies/scattering.hpp"

#include <fmt/format.h>

#include "fields/orders.hpp"
#include "problem/validate.hpp"
#include "studies/cautions.hpp"
#include "studies/feasibility.hpp"
#include "studies/input_rounding.hpp"
#include "studies/outputs.hpp"
#include "studies/refinement.hpp"

namespace littoral::detail {

namespace {

constexpr double incident_floor = 50 * epsilon;  // with no obstacle, of a beam or a ground's sum of plane waves
constexpr double rounding_margin = 10;  // over the floor, below which an output that is a difference counts as lost
/// The same once finer meshes have been seen not to help, up to so many times the tolerance.
constexpr double stalled_margin = 1e5;
constexpr double most_stalled = 100;
/// Of the inverse, beyond which fewer than five digits are left of the field of a guided mode.
constexpr double singular_norm = 1e11;
/// A reference has these digits to spare, and at most this risk, so that those between may be some times worse.
constexpr double reference_digits = 0.8;
constexpr double most_borrowed_risk = 0.05;
constexpr double borrowed_margin = 3;  // on its residual
// From a wavenumber to its references: as a share of k, in radians across the scene, and as a share of any value of a
// material. A mesh's error changes by less than its spare digits over each.
constexpr double widest_step = 0.2;
constexpr double widest_phase = 20;
constexpr double widest_material_step = 0.4;
constexpr double most_factorised = 800;             // unknowns, for which LU costs less than a shared table saves
constexpr double least_borrowed_tolerance = 5e-11;  // below which references would need the digits of rounding
/// The solve that checks given nodes may have so many times their unknowns, and so many more.
constexpr double checking_factor = 4;
constexpr double checking_unknowns = 20000;
/// Beyond those of its first mesh. A spectral rule that needs more was misjudged, or has met its rounding.
constexpr double most_spectral_digits = 7;

std::vector<Probe> probes(const Scheme& scheme, bool conditioning, bool rounding = true) {
  std::vector<Probe> wanted;
  if (conditioning) wanted.push_back(Probe::conditioning);
  if (rounding && std::ranges::any_of(scheme.planner().formulations(), &Formulation::has_flux))
    wanted.push_back(Probe::rounding);
  return wanted;
}

std::string resonance_reason(const Setup& setup) {
  if (setup.problem.period)
    return "the wave meets a guided mode of the grating, at which the system is singular or nearly so; change the "
           "angle or the wavenumber, or add some loss";
  if (setup.layout().has_room())
    return "the wavenumber is at, or too close to, an eigenvalue of the enclosure; change it, or add some loss";
  return "the wavenumber is at a resonance so sharp that the rounding of the input and of the arithmetic moves it";
}

/// A pass with the errors of each of its runs.
struct Judged {
  Pass pass;
  std::vector<OutputErrors> errors{};
  double resonance_risk = pass.resonance_risk();
};

/// There is nothing to solve, and the kernel's own values are the result.
std::vector<Run> without_obstacles(const Context& context, const std::shared_ptr<const Setup>& setup, Complex k) {
  Stopwatch clock;
  const auto nothing = std::make_shared<const Discretisation>(context, std::vector<ChainMesh>(), Precision());
  const auto system =
      std::make_shared<const BoundarySystem>(context, setup->scene, Equations(nothing, setup->media(k), {}));
  const auto solved = std::make_shared<const Solved>(
      Solved{system, excitations_of(*setup, system->media()), run_count(setup->problem), {}, {}, setup});
  Output sample = output_at(setup->problem, k);
  sample.grid = sample_of(context, *setup, sample).grid;
  const Observables observables = observables_of(context, *setup, k, sample);
  const std::vector<Run> sampled = observe(context, solved, solved->runs, observables);
  std::vector<Run> runs = complete_runs(context, *setup, sample, sampled);
  clock.book("outputs");
  const Judge judge{setup->problem.tolerance, rounding_margin * incident_floor};

  for (std::size_t i = 0; i < runs.size(); ++i) {
    Run& run = runs[i];
    run.method = {setup->outside().green().kernel.description, "none", {}};
    run.seconds = clock.seconds;
    run.warnings = cautions(*setup, k);
    OutputErrors errors = compare_outputs(context, observables, run, run);
    const std::string reason = count_input_rounding(judge, observables, run, errors);
    judge.report(errors, incident_floor, run);
    run.shortfall = judge.shortfall(errors, run.error_estimate.value(),
                                    reason.empty() ? "that is the rounding of the incident field" : reason);
  }
  return runs;
}

class ScatteringStudy {
 public:
  ScatteringStudy(const Context& context, std::shared_ptr<const Setup> setup, Complex k)
      : context_(context),
        setup_(std::move(setup)),
        problem_(setup_->problem),
        k_(k),
        own_(context, setup_, k),
        sample_(sample_of(context, *setup_, output_at(problem_, k))),
        observables_(observables_of(context, *setup_, k, sample_)),
        iterations_(run_count(problem_)),
        floor_(rounding_floor(setup_->outside(),
                              std::abs(own_.planner().k()) * setup_->layout().curves().box().magnitude())),
        judge_{problem_.tolerance, rounding_margin * floor_} {
    check_memory(*setup_, own_);
  }

  std::vector<Run> solve(const Neighbours& neighbours) { return finish(solve_beside(neighbours)); }

  std::shared_ptr<const Solved> solve_on_panels() {
    check_memory(*setup_, own_, Meshes::panels);
    spectral_ = false;
    return solve_as_asked().pass.solved;
  }

  std::vector<Run> solve(const Neighbours& neighbours, const Sentinel& sentinel, std::vector<Complex>& field) {
    sentinel_ = &sentinel;
    judge_.level_tolerance = sentinel.level_tolerance;
    std::erase_if(observables_, [](const auto& one) { return dynamic_cast<const NearOutputs*>(one.get()) == nullptr; });
    const Judged best = solve_beside(neighbours);
    field = best.pass.sentinel;
    return finish(best);
  }

  std::vector<Run> solve(Observables observables, const Sentinel* sentinel, std::vector<Complex>& field) {
    observables_ = std::move(observables);
    sentinel_ = sentinel;
    const Judged best = solve_as_asked();
    field = best.pass.sentinel;
    return finish(best);
  }

  std::vector<Run> solve(double tolerance, ReferenceErrors& made) {
    if (!may_borrow(*setup_, own_.planner())) return finish(solve_as_asked());
    const Judged best = solve_to_tolerance(reference_digits - std::log10(tolerance));
    if (is_plain(best) && best.pass.resolution.digits < rounding_digits)
      made = {best.pass.resolution, needed_residual(best.pass) * tolerance / problem_.tolerance,
              conditioning_.inverse_norm, best.errors, material_values(*setup_, *own_.planner().media())};
    return finish(best);
  }

 private:
  /// Whether it meets the tolerance with no resonance or Wood anomaly near.
  [[nodiscard]] bool is_plain(const Judged& judged) const {
    return excess_of(judged) <= 1 && judged.resonance_risk <= most_borrowed_risk &&
           conditioning_.inverse_norm < InputSensitivity::resonant_norm && !sensitivity_of(judged.pass).at_anomaly();
  }

  /// The finer of their resolutions, if they serve this wavenumber.
  [[nodiscard]] std::optional<Resolution> borrowed_resolution(
      std::span<const ReferenceErrors* const, 2> references) const {
    if (references[0] == nullptr || references[0]->errors.empty() || references[1]->errors.empty()) return std::nullopt;
    const Resolution own = own_.quickest(first_resolution(*setup_, own_.planner()));
    const std::vector<Complex> materials = material_values(*setup_, *own_.planner().media());
    const auto serves = [&](const ReferenceErrors* one) {
      return one->resolution.spectral == own.spectral && one->resolution.matched == own.matched &&
             own.digits + reference_digits <= one->resolution.digits && are_alike(materials, one->materials);
    };
    const Resolution finest =
        std::ranges::max(references[0]->resolution, references[1]->resolution, {}, &Resolution::digits);
    return std::ranges::all_of(references, serves) && own_.shortage(finest).empty() ? std::optional(finest)
                                                                                    : std::nullopt;
  }

  /// By its bound if that leaves room, and otherwise by solving for it.
  void count_interpolation(const Corrections& last_term, Judged& judged) {
    const Solved& solved = *judged.pass.solved;
    Judged bounded = judged;
    std::vector<std::vector<Complex>> data;
    for (std::size_t i = 0; i < judged.errors.size(); ++i) {
      data.push_back(mapped(last_term, [&](const Row& row) { return row.times(solved.density(i)); }));
      bound_interpolation_error(bounded.errors[i], data_norm(*solved.system, data.back()));
    }
    const std::vector<Run> changes =
        excess_of(bounded) <= 1 ? std::vector<Run>() : own_.respond(judged.pass, std::move(data), observables_);
    if (changes.empty()) judged.errors = std::move(bounded.errors);
    for (std::size_t i = 0; i < changes.size(); ++i)
      add_interpolation_error(judged.errors[i], compare_outputs(context_, observables_, judged.pass.sample[i],
                                                                judged.pass.sample[i], changes[i]));
  }

  // NOLINTNEXTLINE(misc-no-recursion): once, without the table
  Judged solve_beside(const Neighbours& neighbours) {
    const std::optional<Resolution> resolution = borrowed_resolution(neighbours.references);
    if (!resolution) return solve_as_asked();
    const auto [before, after] = neighbours.references;
    PassRequest request{
        *resolution, std::min(before->residual, after->residual) / borrowed_margin, {Probe::conditioning}};
    const Route route = own_.route(*resolution);
    std::optional<Stretch::Interpolated> shared;
    if (neighbours.stretch != nullptr &&
        (route == Route::lu ||
         (route == Route::preconditioned_gmres && own_.planner().unknowns(*resolution) < most_factorised)))
      shared = neighbours.stretch->system_for(context_, *setup_, own_.planner(), *resolution);
    if (shared) {
      request.system = shared->system;
      request.keeps_factors = true;
      request.planned_for = neighbours.stretch->planned();
    }
    Judged only{run(own_, std::move(request), true)};

    only.errors = compare(only.pass, only.pass);
    for (std::size_t i = 0; i < only.errors.size(); ++i) {
      borrow_errors(before->errors[i], after->errors[i],
                    conditioning_.inverse_norm / std::min(before->inverse_norm, after->inverse_norm), only.errors[i]);
    }
    count_residuals(only.pass, only.errors);
    const bool but_for_table = shared && only.pass.converged() && is_plain(only);
    if (but_for_table) count_interpolation(*shared->last_term, only);
    if (only.pass.converged() && is_plain(only)) return only;
    return but_for_table ? solve_beside({neighbours.references}) : solve_as_asked();
  }

  Judged solve_as_asked() { return own_.planner().fixed() ? solve_as_given() : solve_to_tolerance(0); }

  std::vector<Run> finish(const Judged& best) {
    const Pass& pass = best.pass;
    std::vector<Run> runs = complete_runs(context_, *setup_, sample_, pass.sample);
    clock_.book("outputs");
    const Discretisation& discretisation = pass.solved->system->discretisation();
    MethodReport method = own_.planner().report(discretisation, pass.solved->system->equations().formulations());
    method.solver = own_.router().name(pass.linear.route);
    std::ranges::copy(own_.planner().warnings(discretisation), std::back_inserter(warnings_));
    if (problem_.period && conditioning_.inverse_norm > singular_norm)
      warnings_.emplace_back(
          "the wave meets a guided mode of the grating, at which the system is singular; the field near it is not "
          "determined");

    std::ranges::copy(cautions(*setup_, k_), std::back_inserter(warnings_));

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
          run.shortfall = fmt::format("the tolerance {:g} could not be checked: {}", problem_.tolerance, reason_);
        continue;
      }
      OutputErrors errors = best.errors[i];
      const std::string reason = count_input_rounding(judge_, observables_, pass.sample[i], errors);
      judge_.report(errors, floor_, run);
      if (best.resonance_risk > 1) run.error_estimate = std::max(run.error_estimate.value(), 1.0);
      if (run.shortfall.empty() && !own_.planner().fixed())
        run.shortfall = judge_.shortfall(errors, run.error_estimate.value(), reason.empty() ? reason_ : reason);
    }
    return runs;
  }

  /// If it is the `only` mesh, it may be the result although it follows no other.
  Pass run(Scheme& scheme, PassRequest request, bool only = false) {
    request.inverse_norm = conditioning_.inverse_norm;
    request.sentinel = &scheme == &own_ && (request.guess != nullptr || only) ? sentinel_ : nullptr;
    if (request.sentinel != nullptr) request.probes.push_back(Probe::sentinel);
    Pass pass = scheme.run(request, observables_, clock_);
    for (std::size_t i = 0; &scheme == &own_ && i < std::min(iterations_.size(), pass.linear.gmres.size()); ++i)
      iterations_[i] += pass.linear.gmres[i].iterations;
    if (pass.conditioning) conditioning_ = *pass.conditioning;
    return pass;
  }

  [[nodiscard]] std::vector<OutputErrors> compare(const Pass& pass, const Pass& other) const {
    return tabulated(pass.sample.size(), [&](std::size_t i) {
      return compare_outputs(context_, observables_, pass.sample[i], other.sample[i], conditioning_.outputs);
    });
  }

  [[nodiscard]] double excess_of(const Judged& judged) const {
    if (judged.errors.empty()) return HUGE_VAL;
    return greatest_of(judged.errors, std::bind_front(&Judge::excess, judge_), floor_ / problem_.tolerance);
  }

  [[nodiscard]] double gain_of(const Pass& pass, std::size_t run) const {
    return residual_gain(conditioning_, static_cast<double>(pass.solved->system->size()), pass.linear.side_norms[run]);
  }

  void count_residuals(const Pass& pass, std::vector<OutputErrors>& errors) const {
    const std::vector<GmresOutcome>& gmres = pass.linear.gmres;
    for (std::size_t i = 0; i < errors.size(); ++i) {
      double residual = std::max(pass.linear.compression, gmres.empty() ? 0 : gmres[i].residual);
      for (std::size_t auxiliary = errors.size(); auxiliary < gmres.size(); ++auxiliary)
        residual = std::max(residual, gmres[auxiliary].residual);
      if (residual > least_residual || pass.warm) add_algebraic_error(errors[i], residual, gain_of(pass, i));
    }
  }

  void count_rounding(const Pass& pass, std::vector<OutputErrors>& errors) const {
    const auto density = [&](std::size_t run) { return density_norm(*pass.solved->system, pass.solved->density(run)); };
    for (std::size_t i = 0; i < errors.size(); ++i) {
      add_cancellation(errors[i], floor_);
      if (pass.rounding)
        add_row_rounding(errors[i],
                         compare_outputs(context_, observables_, pass.sample[i], pass.sample[i], *pass.rounding),
                         density(i) / (density(0) + 1e-300));
    }
  }

  /// Given the outputs of each of its runs.
  [[nodiscard]] double needed_residual(const Pass& pass, std::span<const OutputErrors> outputs) const {
    double needed = 1;
    for (std::size_t i = 0; i < outputs.size(); ++i)
      needed = std::min(needed, affordable_residual(outputs[i], judge_, gain_of(pass, i)));
    return needed;
  }
  [[nodiscard]] double needed_residual(const Pass& pass) const { return needed_residual(pass, compare(pass, pass)); }

  [[nodiscard]] InputSensitivity sensitivity_of(const Pass& pass) const {
    return {conditioning_.inverse_norm, floor_, problem_.period ? least_grazing(*pass.solved) : HUGE_VAL,
            std::abs(own_.planner().k()) * problem_.period.value_or(0)};
  }

  /// Returns why it limits the result, if it does.
  std::string count_sensitivity(const Pass& pass, bool checking, std::vector<OutputErrors>& errors) {
    const InputSensitivity term = sensitivity_of(pass);
    if (std::ranges::none_of(errors, [&](const OutputErrors& outputs) { return term.needs_solve(outputs, judge_); })) {
      for (OutputErrors& outputs : errors) term.add_bound(outputs);
      return "";
    }
    Scheme moved(context_, setup_, k_ * (1 + InputSensitivity::jitter), checking);
    const std::vector<OutputErrors> changes =
        compare(pass, run(moved, {pass.resolution, needed_residual(pass), {}, &pass}));
    bool limits = false;
    for (std::size_t i = 0; i < errors.size(); ++i) limits |= term.add_measured(errors[i], changes[i], judge_);
    if (!limits) return "";
    return term.at_anomaly() ? "an order grazes, at a Wood anomaly, where the rounding of the input moves the result "
                               "by its square root"
                             : resonance_reason(*setup_);
  }

  /// A close rule may err alike on every mesh, so the default method checks it. Returns why it limits the result, if
  /// so.
  std::string count_close_rule(Judged& best) {
    Scheme reference(context_, setup_, k_, true);
    const double before = excess_of(best);
    const std::vector<OutputErrors> changes =
        compare(best.pass, run(reference, {best.pass.resolution, needed_residual(best.pass)}));
    for (std::size_t i = 0; i < changes.size(); ++i) {
      for (const OutputError& change : changes[i]) {
        if (OutputError* output = find_output(best.errors[i], change.id)) output->count(change.error);
      }
    }
    return excess_of(best) > std::max(before, 1.0)
               ? fmt::format("with the close rule {} it differs so much from the default method",
                             own_.planner().close_rule().description)
               : "";
  }

  Judged solve_as_given() {
    const Resolution first = first_resolution(*setup_, own_.planner());
    Judged given{run(own_, {first}, true)};
    if (!problem_.method.estimate) return given;
    Scheme reference(context_, setup_, k_, true);
    const double affordable = checking_factor * own_.planner().unknowns(first) + checking_unknowns;
    const auto shortage = [&](const Resolution& resolution) {
      return reference.planner().unknowns(resolution) > affordable ? "it costs too much"
                                                                   : reference.shortage(resolution);
    };
    // The reference is refined only until no resonance can hide from it.
    const auto check_on = [&, residual = 1.0](const Resolution& resolution) mutable {
      const Pass other = run(reference, {resolution, residual, probes(reference, true), &given.pass});
      if (!other.converged()) return Verdict{.dead_end = "GMRES did not converge"};
      given.errors = compare(given.pass, other);
      count_residuals(other, given.errors);
      count_rounding(other, given.errors);
      given.resonance_risk = other.resonance_risk();
      if (given.resonance_risk > 1) residual = needed_residual(other);
      if (given.resonance_risk <= 1 || resolution.digits > most_digits) count_sensitivity(other, true, given.errors);
      return Verdict{.excess = 0, .resonance_risk = given.resonance_risk};
    };
    if (shortage(first).empty()) refine(reference.planner(), first, problem_.tolerance, {check_on, {}, shortage});
    if (given.errors.empty())
      warnings_.emplace_back(
          "there is no error estimate: an accurate solve to compare with would cost far more than this one");
    return given;
  }

  /// Solves on a finer mesh than the last pass, and takes its place.
  Verdict advance(const Resolution& resolution, Judged& last) {
    const std::vector<OutputErrors> known = compare(last.pass, last.pass);
    // Residuals are measured in a norm that depends on the route, so a new route needs a new probe.
    const bool probe = last.resonance_risk > 1 || own_.route(resolution) != conditioning_.route;
    const bool rounding =
        probe ||
        std::ranges::any_of(known, [&, ratio = rounding_ratio(*last.pass.solved)](const OutputErrors& outputs) {
          return row_rounding_matters(outputs, ratio, resolution.digits);
        });
    Judged next{run(own_, {resolution, needed_residual(last.pass, known), probes(own_, probe, rounding), &last.pass})};
    next.errors = compare(next.pass, last.pass);
    Verdict verdict{.difference = excess_of(next), .resonance_risk = next.resonance_risk};
    count_residuals(next.pass, next.errors);
    const double unrefined = unrefined_error(*next.pass.solved->system, *last.pass.solved->system);
    for (OutputErrors& outputs : next.errors)
      add_shared_error(outputs, std::max(unrefined, unseen_error(resolution.digits)));
    count_rounding(next.pass, next.errors);
    verdict.excess = verdict.own = excess_of(next);
    if (setup_->solver.tolerance > problem_.tolerance && verdict.excess > 1) {
      verdict.dead_end = fmt::format("the solver's own tolerance is {:g}", setup_->solver.tolerance);
    } else if (unrefined > problem_.tolerance && std::exchange(stuck_at_vertex_, true)) {
      verdict.dead_end = "the quadrature keeps too few nodes on the panels at a corner; give it more on each panel";
    } else if (!next.pass.converged()) {
      verdict.dead_end = "GMRES did not converge on a finer mesh";
    }
    last = std::move(next);
    return verdict;
  }

  /// Panels are the last resort, as they reach further and the reasons for a shortfall are theirs.
  Judged solve_to_tolerance(double least_digits) {
    Resolution first = first_resolution(*setup_, own_.planner());
    if (spectral_) first = own_.quickest(first);
    first.digits = std::max(first.digits, least_digits);
    if (first.spectral) {
      const Judge strict = judge_;
      Judged best = refine_from(first);
      if ((reason_.empty() && excess_of(best) <= 1) || !(best.pass.converged() || first.matched)) return best;
      first.spectral = first.matched = false;
      if (!own_.shortage(first).empty()) return best;
      judge_ = strict;
      conditioning_ = {};
    }
    return refine_from(first);
  }

  Judged refine_from(const Resolution& first) {
    Judged last{};
    Judged best{};
    const auto solve_on = [&](const Resolution& resolution) {
      if (last.pass.solved) return advance(resolution, last);
      last = {run(own_, {resolution, 1, {Probe::conditioning}})};
      return Verdict{.resonance_risk = last.resonance_risk,
                     .dead_end = last.pass.converged() ? "" : "GMRES did not converge at another angle"};
    };
    const auto shortage = [&](const Resolution& next) {
      const bool hopeless = next.spectral && (next.digits > first.digits + most_spectral_digits);
      return hopeless ? "panels are quicker" : own_.shortage(next);
    };
    const Refined refined =
        refine(own_.planner(), first, problem_.tolerance, {solve_on, [&] { best = last; }, shortage});
    reason_ = refined.reason;
    // A small difference may keep its rounding, if the terms that cancel in it meet the tolerance.
    if (refined.at_rounding)
      judge_.rounding = std::max({judge_.rounding, std::min(stalled_margin * floor_, most_stalled * problem_.tolerance),
                                  refined.stalled ? problem_.tolerance : 0});
    std::string cause = excess_of(best) > 1 ? own_.planner().cancellation() : "";
    if (cause.empty() && own_.planner().close_rule() && !best.errors.empty()) cause = count_close_rule(best);
    if (cause.empty() && !best.errors.empty() && best.pass.converged()) {
      const bool singular = best.resonance_risk > 1 && best.pass.resolution.digits >= rounding_digits;
      cause = singular ? resonance_reason(*setup_) : count_sensitivity(best.pass, false, best.errors);
    }
    if (!cause.empty()) reason_ = cause;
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
  bool stuck_at_vertex_ = false;
  bool spectral_ = true;  // it may be tried
  const Sentinel* sentinel_ = nullptr;
};

/// With the arguments of one of the study's ways to solve, which an empty scene does not need.
template <class... Arguments>
std::vector<Run> solve_scene(const Context& context, const std::shared_ptr<const Setup>& setup, Complex k,
                             Arguments&... arguments) {
  return setup->layout().chains().empty() ? without_obstacles(context, setup, k)
                                          : ScatteringStudy(context, setup, k).solve(arguments...);
}

}  // namespace

double reference_reach(const Setup& setup, Complex k) {
  return std::min(widest_step * std::abs(k),
                  widest_phase / (setup.layout().curves().box().diagonal() * length(setup.dispersion.scale())));
}

bool are_alike(std::span<const Complex> materials, std::span<const Complex> others) {
  return std::ranges::equal(materials, others, [](Complex a, Complex b) {
    return length(a - b) <= widest_material_step * std::max(length(a), length(b));
  });
}

bool may_borrow(const Setup& setup, const Planner& planner) {
  return !planner.fixed() && !planner.equispaced() && !planner.close_rule() && !setup.problem.field &&
         setup.problem.functions.empty() && setup.solver.tolerance == 0 &&
         setup.problem.tolerance >= least_borrowed_tolerance;
}

std::vector<Run> solve_wavenumber(const Context& context, const std::shared_ptr<const Setup>& setup, Complex k,
                                  const Neighbours& neighbours) {
  return solve_scene(context, setup, k, neighbours);
}

std::vector<Run> solve_with_sentinel(const Context& context, const std::shared_ptr<const Setup>& setup, Complex k,
                                     const Neighbours& neighbours, const Sentinel& sentinel,
                                     std::vector<Complex>& field) {
  return solve_scene(context, setup, k, neighbours, sentinel, field);
}

std::vector<Run> solve_observing(const Context& context, const std::shared_ptr<const Setup>& setup, Complex k,
                                 Observables observables, const Sentinel* sentinel, std::vector<Complex>& field) {
  return ScatteringStudy(context, setup, k).solve(std::move(observables), sentinel, field);
}

std::shared_ptr<const Solved> on_panels(const Context& context, const Solved& solved) {
  const std::lock_guard lock(solved.on_panels->mutex);
  std::shared_ptr<const Solved>& again = solved.on_panels->solved;
  if (!again) again = ScatteringStudy(context, solved.setup, solved.system->media().nominal()).solve_on_panels();
  return again;
}

std::shared_ptr<const Solved> solved_for(const Context& context, const std::shared_ptr<const Solved>& solved,
                                         std::span<const Location> points) {
  const Discretisation& discretisation = solved->system->discretisation();
  const GreenFunction& green = solved->system->outside().green();
  std::vector<NearElement> near;
  const auto is_close = [&](const Location& point) {
    for (int term = 0; term < green.terms && is_wet(point.region); ++term) {
      discretisation.find_near(green.singular_point(term, point.position), near);
      if (std::ranges::any_of(near,
                              [&](const NearElement& e) { return discretisation.meshes()[e.mesh].method->spectral; }))
        return true;
    }
    return false;
  };
  return solved->resolution.spectral && std::ranges::any_of(points, is_close) ? on_panels(context, *solved) : solved;
}

std::vector<Run> solve_as_reference(const Context& context, const std::shared_ptr<const Setup>& setup, Complex k,
                                    double tolerance, ReferenceErrors& made) {
  return solve_scene(context, setup, k, tolerance, made);
}

}  // namespace littoral::detail
