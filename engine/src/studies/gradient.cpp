// Refines each wavenumber's mesh until two agree on the values and on their derivatives.

#include <fmt/format.h>

#include "problem/space.hpp"
#include "problem/tilt.hpp"
#include "problem/validate.hpp"
#include "studies/continuation.hpp"
#include "studies/feasibility.hpp"
#include "studies/outputs.hpp"
#include "studies/poles.hpp"
#include "studies/refinement.hpp"
#include "studies/sensitivity.hpp"

namespace littoral {

using namespace detail;

namespace {

constexpr double trace_digits = 0.5;  // more than the values need, as derivatives are products of gradients

constexpr double gradient_rounding = 16 * epsilon;  // that of the floor, for two fields and their derivatives
/// Of the tolerance, for a solve and its adjoint with no probe to judge them.
constexpr double residual_share = 0.03;
constexpr double stride_ratio = 0.83;  // from one mesh's steps in a shape to the next's; it halves their error
/// A multiple pole splits if its modes' rates differ by this many times the mesh's error, and by more than a shape's
/// differences err.
constexpr double split_margin = 10;
constexpr double least_split = 1e-10;

using ByRun = std::vector<std::vector<Complex>>;

using Quantity = Objective::Quantity;

bool is_real(Quantity quantity) {
  return quantity != Quantity::far_field && quantity != Quantity::field && quantity != Quantity::resonance;
}

bool is_efficiency(Quantity quantity) { return quantity == Quantity::reflected || quantity == Quantity::transmitted; }

/// Its size for an obstacle about a wavelength across.
double usual_value(const Problem& problem, Quantity quantity, Complex k) {
  if (is_real(quantity)) return is_efficiency(quantity) ? 1 : 1 / std::abs(k);
  double amplitude = 0;
  for (const Incident& incident : problem.incident)
    amplitude += std::visit([](const auto& one) { return std::abs(one.amplitude); }, incident);
  return quantity == Quantity::far_field ? amplitude / std::sqrt(std::abs(k)) : 0;
}

/// What one mesh gives for one wavenumber.
struct Stage {
  ByRun values{};
  /// Those of the variables, and then of three motions of each obstacle, by which the forces are judged.
  std::vector<Tally> derivatives{};
  std::vector<double> errors{};  ///< of each of those
  double error = HUGE_VAL;       ///< the greatest relative one, if it is known
  std::vector<BoundaryForce> boundary{};
  double inverse_norm = 1, resonance_risk = 0;
  bool converged = true;
};

class GradientStudy {
 public:
  GradientStudy(const Context& context, const Objective& objective, const Problem& problem,
                std::vector<Variable> variables)
      : context_(context), objective_(objective), variables_(std::move(variables)), tolerance_(problem.tolerance) {
    has_materials_ = std::ranges::any_of(variables_, [&](const Variable& variable) {
      const auto follows = [&](const Obstacle& obstacle) { return variable.is_in(problem, obstacle.boundary); };
      return variable.kind == Variable::Kind::material ||
             (variable.kind == Variable::Kind::user && std::ranges::any_of(problem.obstacles, follows));
    });
    result_.derivatives.resize(variables_.size());
    result_.errors.resize(variables_.size());
  }

  void add_wavenumber(const std::shared_ptr<const Setup>& setup, Complex k) {
    const auto observable = observable_of(context_, *setup, objective_);
    Scheme scheme(context_, setup, k);
    check_memory(*setup, scheme, Meshes::panels);
    usual_value_ = usual_value(setup->problem, objective_.quantity, k);
    Stopwatch clock;
    std::optional<Pass> last;

    add_refined(
        scheme.planner(), first_resolution(*setup, scheme.planner()), k, std::bind_front(&Scheme::shortage, &scheme),
        [&](const Resolution& resolution, double stride) {
          Stage stage;
          const auto adjoint = [&](const Pass& pass) {
            for (const Run& run : pass.sample)
              stage.values.push_back(observable->values(objective_, run, setup->root()));
            weigh(stage.values);
            return tabulated(weights_.size(), [&](std::size_t run) {
              return observable->adjoint(context_, objective_, pass.sample[run], weights_[run]);
            });
          };
          last = scheme.run({.resolution = resolution,
                             .residual = residual_share * std::pow(10, -resolution.digits),
                             .probes = {Probe::conditioning},
                             .guess = last ? &*last : nullptr,
                             .adjoint = adjoint},
                            {observable}, clock);
          stage.inverse_norm = last->conditioning.value().inverse_norm / std::sqrt(last->conditioning.value().unknowns);
          stage.resonance_risk = last->resonance_risk();
          stage.converged = last->converged();
          const auto weighted = tabulated(
              weights_.size(), [&](std::size_t run) { return weights_[run][0].real() * stage.values[run][0]; });
          differentiate(*setup, Sensitivity(context_, *last->solved, weighted, has_materials_), stride, 1, stage);
          return stage;
        });
  }

  // Nothing but k has a length, so a dilation of the whole scene changes the pole by -k. That gives the form's
  // derivative in k, which would otherwise be an integral to infinity.
  void add_resonance(const std::shared_ptr<const Setup>& setup) {
    const Resonance found = nearest_pole(setup);
    const Complex pole = found.wavenumber;
    if (found.modes.size() > 1 && variables_.empty()) refuse_splitting(*setup, found);
    const Vec center = fixed_point(*setup);
    const auto patch = ResonanceFamily(context_, setup).patch(context_, Box::around(pole, 0));
    const Planner& planner = patch->planner;
    add_refined(planner, first_resolution(*setup, planner), pole, {}, [&](const Resolution& resolution, double stride) {
      const ContinuedOperator system(
          context_, *patch, {resolution.digits + patch->scales.lost_digits, resolution.growth, resolution.base_digits});
      const std::vector<Eigenpair> pairs =
          polish(context_, system.matrix(), std::vector(found.modes.size(), pole), tolerance_ * std::abs(pole),
                 std::max(residual_share * tolerance_, 1e-14) * std::abs(pole));
      if (std::ranges::any_of(pairs, [](const Eigenpair& pair) { return pair.vector.empty(); }))
        setup->root().fail("the pole was lost on a finer mesh");
      const Complex k = has_real_poles(*setup) ? pairs[0].value.real() : pairs[0].value;
      Stage stage{{{k}}};
      weigh(stage.values);
      std::vector<Stage> forms;
      std::vector<Complex> dilations;
      for (std::size_t i = 0; i < pairs.size(); ++i) {
        for (std::size_t j = i; j < pairs.size(); ++j) {
          const Solved mode = system.modes(
              k, std::array{Eigenpair{k, i == j ? pairs[i].vector : arma::cx_vec(pairs[i].vector + pairs[j].vector)}});
          const Sensitivity sensitivity(context_, mode, {}, has_materials_);
          std::vector<std::pair<std::size_t, Vec>> dilation;
          for (const Carrier& carrier : sensitivity.carriers())
            dilation.emplace_back(dilation.size(), carrier.point - center);
          dilations.push_back(-sensitivity.derivative(dilation).sum / k);
          differentiate(*setup, sensitivity, stride, pairs.size() == 1 ? weights_[0][0] / dilations[0] : 1,
                        pairs.size() == 1 ? stage : forms.emplace_back());
        }
      }
      if (pairs.size() > 1 && !move_together(forms, dilations, resolution.digits, stage))
        refuse_splitting(*setup, found);
      return stage;
    });
  }

  Gradient take() { return std::move(result_); }

 private:
  [[nodiscard]] Complex kept(Complex z) const { return objective_.loss || is_real(objective_.quantity) ? z.real() : z; }

  // A multiple pole moves as one if a variable's form on its modes is a multiple of that of k. The forms are symmetric,
  // so the modes and their sums in pairs decide that. Forces have no meaning there.
  bool move_together(std::span<const Stage> forms, std::span<const Complex> by_wavenumber, double digits,
                     Stage& stage) const {
    const double norm = sum_of(by_wavenumber, [](Complex one) { return std::norm(one); });
    const double splitting = std::max(split_margin * std::pow(10, -digits), least_split);
    stage.errors.assign(variables_.size(), HUGE_VAL);
    for (std::size_t v = 0; v < variables_.size(); ++v) {
      Tally rate;
      for (std::size_t j = 0; j < forms.size(); ++j)
        rate.add(forms[j].derivatives[v], std::conj(by_wavenumber[j]) / norm);
      for (std::size_t j = 0; j < forms.size(); ++j) {
        if (length(forms[j].derivatives[v].sum - rate.sum * by_wavenumber[j]) >
            splitting * rate.terms * std::sqrt(norm))
          return false;
      }
      stage.derivatives.emplace_back().add(rate, weights_[0][0]);
    }
    return true;
  }

  [[noreturn]] static void refuse_splitting(const Setup& setup, const Resonance& pole) {
    (setup.root() / "resonances")
        .fail(
            "no gradient exists, as the pole at {:.6g}{:+.3g}i has multiplicity {} and would split; break the symmetry "
            "first",
            pole.wavenumber.real(), pole.wavenumber.imag(), pole.modes.size());
  }

  [[nodiscard]] Resonance nearest_pole(const std::shared_ptr<const Setup>& setup) const {
    const Key key = setup->root() / "resonances";
    const Resonances found = find_poles(context_, PoleProblem(context_, setup), 1);
    if (!found.shortfall.empty()) key.fail(found.shortfall);
    if (found.poles.empty()) key.fail("there is no resonance in the box");
    return *std::ranges::min_element(found.poles, {},
                                     [&](const Resonance& p) { return std::abs(p.wavenumber - objective_.near); });
  }

  /// One that is its own image in every mirror of the kernel.
  static Vec fixed_point(const Setup& setup) {
    constexpr int most_sweeps = 200;  // of averaging with the images, which converges geometrically
    Vec point = setup.layout().regions()[background].box.center();
    if (setup.layout().regions()[background].chains.empty()) point = setup.layout().chains()[0].curve->box().center();
    for (int sweep = 0; sweep < most_sweeps; ++sweep) {
      double moved = 0;
      for (int term = 1; term < setup.outside().green().terms; ++term) {
        const Vec step = (setup.outside().green().singular_point(term, {point}).high - point) / 2.0;
        moved += length(step);
        point += step;
      }
      if (moved <= 4 * epsilon * (length(point) + setup.layout().chains()[0].curve->size())) return point;
    }
    (setup.root() / "method" / "kernel")
        .fail("a pole has a gradient only if all the kernel's mirrors pass through one point");
  }

  /// Returns the objective's part for these values.
  Complex loss_of(const ByRun& values, ByRun& weights) const {
    Complex sum = 0;
    weights.clear();
    for (const std::vector<Complex>& own : values) {
      std::vector<Complex>& slopes = weights.emplace_back(own.size(), objective_.loss ? 0 : 1);
      sum += objective_.loss ? objective_.loss(runs_ + weights.size() - 1, own, slopes)
                             : std::reduce(own.begin(), own.end());
      if (!has_finite_sum(slopes) || !std::isfinite(sum.real()))
        throw InputError("the loss or one of its slopes is not finite");
      for (Complex& slope : slopes) slope = std::conj(slope);
    }
    return sum;
  }

  /// Two meshes are compared with the same weights, since near an optimum those are all error. So the weights are kept
  /// for as long as the values that they came from meet the tolerance.
  void weigh(const ByRun& values) {
    reweighed_ = weighed_.empty() || (objective_.loss && change_in(values, weighed_) > tolerance_);
    if (reweighed_) loss_of(weighed_ = values, weights_);
  }

  /// Values that are zero to within the tolerance, as for a body of the background's own material, have no relative
  /// error.
  [[nodiscard]] double change_in(const ByRun& values, const ByRun& others) const {
    double worst = 0;
    for (std::size_t run = 0; run < values.size(); ++run) {
      const bool vanish = length(std::ranges::max(values[run], {}, length)) < tolerance_ * usual_value_;
      worst = std::max(worst, relative_difference(values[run], others[run],
                                                  vanish || is_efficiency(objective_.quantity) ? usual_value_ : 0));
    }
    return worst;
  }

  void differentiate(const Setup& setup, const Sensitivity& sensitivity, double stride, Complex factor,
                     Stage& stage) const {
    const std::span<const Carrier> carriers = sensitivity.carriers();
    const Motion motion(context_, setup, carriers, stride);
    stage.derivatives.resize(variables_.size() + 3 * setup.problem.obstacles.size());
    stage.errors.assign(stage.derivatives.size(), HUGE_VAL);
    context_.parallel_for(variables_.size(), [&](std::size_t v) {
      const Variable& variable = variables_[v];
      if (variable.kind != Variable::Kind::material)
        stage.derivatives[v].add(sensitivity.derivative(motion.velocities(variable)), factor);
      if (variable.kind == Variable::Kind::material || variable.kind == Variable::Kind::user)
        stage.derivatives[v].add(sensitivity.derivative(variable, motion), factor);
    });
    for (std::size_t c = 0; c < carriers.size(); ++c) {
      const Chain& chain = setup.layout().chains()[carriers[c].chain];
      const Outline& outline = setup.scene->outline_of(chain);
      if (outline.ground) continue;
      const auto [along_x, along_y] = sensitivity.force(c);
      const Vec normal = carriers[c].normal * (outline.fills_front() ? -1.0 : 1.0);
      stage.boundary.push_back({outline.obstacle + 1,
                                to_point(carriers[c].point),
                                to_point(normal),
                                carriers[c].weight,
                                {kept(factor * along_x), kept(factor * along_y)}});
      const std::array<Vec, 3> motions{1, Vec(0, 1), carriers[c].point - outline.curve->box().center()};
      for (std::size_t m = 0; m < motions.size() && !setup.problem.period; ++m)
        stage.derivatives[variables_.size() + 3 * outline.obstacle + m].add(
            sensitivity.derivative(std::array{std::pair(c, motions[m])}), factor);
    }
  }

  /// The greatest relative error of a stage. It gets those of its derivatives, unless it has new weights.
  double compare(Stage& next, const Stage& last, double rounding) const {
    double error = std::max(change_in(next.values, last.values), next.resonance_risk > 1 ? 1.0 : 0.0);
    for (std::size_t d = 0; d < next.errors.size() && !reweighed_; ++d) {
      const Tally& own = next.derivatives[d];
      next.errors[d] = std::max(std::abs(own.sum - last.derivatives[d].sum),
                                rounding * std::max(next.inverse_norm, 1.0) * own.terms);
      if (!(next.errors[d] <= error * own.terms)) error = next.errors[d] / own.terms;
    }
    return error;
  }

  void add_refined(const Planner& planner, Resolution first, Complex k,
                   const std::function<std::string(const Resolution&)>& shortage,
                   const std::function<Stage(const Resolution&, double stride)>& solve) {
    const double rounding = gradient_rounding * (1 + std::abs(k) * planner.scene()->layout.curves().box().magnitude());
    first.digits = first.base_digits = first.digits + trace_digits;
    weighed_.clear();
    Stage last;
    Stage best;
    const auto solve_on = [&, stride = 1 / stride_ratio](const Resolution& resolution) mutable {
      Stage next = solve(resolution, stride *= stride_ratio);
      const double error = last.values.empty() ? tolerance_ : compare(next, last, rounding);
      if (!reweighed_ && next.converged) next.error = error;
      last = std::move(next);
      return Verdict{.excess = last.error / tolerance_,
                     .difference = error / tolerance_,
                     .resonance_risk = last.resonance_risk,
                     .dead_end = last.converged ? "" : "GMRES did not converge"};
    };
    const Refined refined = refine(planner, first, tolerance_, {solve_on, [&] { best = last; }, shortage});
    if (best.error > tolerance_ && result_.shortfall.empty()) {
      result_.shortfall = fmt::format(
          "at k = {:.6g}, the tolerance {:g} {}{}", k.real(), tolerance_,
          best.error == HUGE_VAL ? "could not be checked: "
                                 : fmt::format("was missed: the gradient's error is about {:.2g}, and ", best.error),
          refined.reason);
    }
    keep(best);
  }

  void keep(const Stage& stage) {
    ByRun unused;
    result_.value += loss_of(stage.values, unused);
    runs_ += stage.values.size();
    for (const std::vector<Complex>& own : stage.values) std::ranges::copy(own, std::back_inserter(result_.values));
    for (std::size_t v = 0; v < variables_.size(); ++v) {
      result_.derivatives[v] += kept(stage.derivatives[v].sum);
      result_.errors[v] += stage.errors[v];
    }
    std::ranges::copy(stage.boundary, std::back_inserter(result_.boundary));
  }

  const Context& context_;
  const Objective& objective_;
  std::vector<Variable> variables_;
  double tolerance_;
  double usual_value_ = 0;
  bool has_materials_ = false;
  Gradient result_;
  std::size_t runs_ = 0;  // that are done
  ByRun weighed_, weights_;
  bool reweighed_ = false;
};

}  // namespace

Gradient gradient(Problem problem, const Objective& objective, const Registry& registry, const Options& options) {
  const Context context(options);
  if (objective.quantity == Quantity::far_field && problem.output.far_field_sources.value_or(false) &&
      !source_positions(problem).empty())
    (Key(problem.origin) / "output" / "far_field_sources")
        .fail("a gradient is of the scattered far field; leave it out");
  // The obstacles keep their expressions, for a gradient in a variable.
  auto expressions = problem.expressions;
  problem = only_variant(problem, "a gradient");
  problem.output = {};
  std::erase_if(expressions, [](const auto& entry) { return entry.first.starts_with("output"); });
  problem.expressions = std::move(expressions);
  GradientStudy study(context, objective, problem, read_variables(problem, registry, objective.parameters));
  auto setup = std::make_shared<const Setup>(context, problem, registry);
  refuse_close_rule(*setup, "a gradient");
  refuse_tilt(problem, "gradient");
  if (problem.period && !problem.incident.empty() &&
      std::ranges::any_of(std::get<PlaneWave>(problem.incident[0]).angles,
                          [](double angle) { return std::sin(angle) > 0; }))
    ((setup->root() / "incident")[0] / "angle").fail("there is no gradient of a grating that is lit from below");
  for (std::size_t i = 0; i < problem.obstacles.size(); ++i) {
    if (!problem.obstacles[i].coating.empty())
      setup->root()
          .obstacle(i, "coating")
          .fail("there is no gradient with a coating; draw it as a penetrable obstacle");
  }
  for (const Chain& chain : setup->layout().chains()) {
    if (chain.condition == none) continue;
    const Condition& wall = setup->materials->conditions[chain.condition];
    if (const char* what = wall.sheet                           ? "sheet"
                           : wall.type == Condition::Type::port ? "port"
                           : wall.data                          ? "driven wall"
                           : wall.varying_admittance            ? "varying admittance"
                           : setup->layout().is_patch(chain)    ? "patch of ground"
                                                                : nullptr)
      setup->root()
          .obstacle(setup->scene->outline_of(chain).obstacle, "boundary")
          .fail("there is no gradient with a {}", what);
  }
  if (objective.quantity == Quantity::resonance) {
    const std::shared_ptr<const Setup> continued =
        continued_setup(context, *setup, only_variant(problem, "the gradient of a pole"));
    if (const char* what = continued->dispersion.used()           ? "a material that varies"
                           : !problem.layers.empty()              ? "layers"
                           : setup->layout().period()             ? "a scene that repeats"
                           : continued->dispersion.scale() != 1.0 ? "a background, unless the box is of k"
                                                                  : nullptr)
      (setup->root() / "resonances").fail("there is no gradient of a pole with {}", what);
    study.add_resonance(continued);
    return study.take();
  }
  if (problem.period && setup->outside().stack)
    (setup->root() / "period")
        .fail("there is no gradient of a grating on a kernel's ground or layers; draw them as surfaces");
  require_runs(problem);
  refuse_space(problem, "gradient");
  if (has_given_nodes(problem))
    (setup->root() / "obstacle").fail("a gradient is found to a tolerance, so leave out nodes");
  if (setup->layout().chains().empty())
    (setup->root() / "obstacle").fail("no wave reaches any, so there is nothing to vary");
  observable_of(context, *setup, objective);
  if (objective.quantity == Quantity::field) {
    // Sources of no strength make the mesh fine enough for the adjoint's.
    for (const Point point : objective.points) problem.incident.emplace_back(PointSource{point, 0});
    setup = std::make_shared<const Setup>(context, problem, registry);
  }
  for (const Complex k : problem.wavenumbers) study.add_wavenumber(setup_at(context, setup, k), k);
  return study.take();
}

}  // namespace littoral
