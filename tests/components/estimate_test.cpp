// Each term of the estimate, against the error that it stands for.
#include "components/fixture.hpp"
#include "fields/far_outputs.hpp"
#include "fields/near_outputs.hpp"
#include "studies/error_terms.hpp"
#include "studies/input_rounding.hpp"
#include "studies/probe.hpp"
#include "systems/border.hpp"

using namespace testing;

namespace {

const Observables& pattern() {
  static const Observables far{std::make_shared<FarOutputs>(FarOutputs::Request{{0, 1, 2, 3, 4, 5}})};
  return far;
}

/// Of a plane wave, and of any further columns.
std::vector<Run> patterns_of(const std::shared_ptr<const BoundarySystem>& system,
                             std::vector<Excitation> further = {}) {
  further.insert(further.begin(), plane_wave(*system, pi / 8));
  return observe(context, solve_by(SolverChoice::Name::lu, system, further), further.size(), pattern());
}

double probed_norm(const Run& probe) {
  return density_norm(*source_of(probe).first.system, source_of(probe).first.density(1));
}

OutputErrors one_output(double size, double terms) {
  return {{.size = size, .error = 1e-20, .terms = terms, .difference = size < terms}};
}

}  // namespace

TEST_CASE("the algebraic term bounds what a residual leaves in an output, and not by far") {
  const Setting kite{{{{"kite"}, soft}}, 12};
  const auto system = kite.system(8);
  const auto n = static_cast<double>(system->size());
  const std::vector<Run> runs = patterns_of(system, {{.data = probe_data(*system, Probe::conditioning, nullptr)}});
  const Conditioning conditioning{
      .inverse_norm = probed_norm(runs[1]), .side_norm = std::sqrt(n), .unknowns = n, .phase = kite.planner().phase()};
  const double gain = residual_gain(conditioning, n, std::sqrt(n));
  for (const double goal : {1e-2, 1e-4, 1e-6}) {
    Router router({}, {SolverChoice::Name::gmres}, 1e10);
    const auto rough = std::make_shared<Solved>(Solved{system, {plane_wave(*system, pi / 8)}, 1});
    const double residual = solve_linear(context, router, {.residual = goal}, {}, *rough).gmres[0].residual;
    const double truth = largest_gap(observe(context, rough, 1, pattern())[0].far_field, runs[0].far_field);
    OutputErrors errors = compare_outputs(context, pattern(), runs[0], runs[0], runs[1]);
    add_algebraic_error(errors, residual, gain);
    CHECK(errors[0].error > truth);
    CHECK(errors[0].error < 100 * truth);
    CHECK(affordable_residual(errors, {errors[0].error / errors[0].size}, gain) == doctest::Approx(residual / 2));
  }
}

TEST_CASE("the probe of conditioning sees a resonance that the wave does not, and the risk follows it") {
  const auto norm_at = [](double k) {
    const auto system = Setting{{{{"circle"}, filled(3)}}, k}.system(9);
    return probed_norm(patterns_of(system, {{.data = probe_data(*system, Probe::conditioning, nullptr)}})[1]);
  };
  // The whispering mode of order 10: 3 J'(3k) Y(k) = J(3k) Y'(k), but for its width.
  const auto misfit = [](double k) {
    return 3 * (hankel_of(9, 3 * k) - hankel_of(11, 3 * k)).real() * hankel_of(10, k).imag() -
           hankel_of(10, 3 * k).real() * (hankel_of(9, k) - hankel_of(11, k)).imag();
  };
  double low = 4;
  for (double step = 0.5; step > 1e-9; step /= 2) low += misfit(low) * misfit(low + step) > 0 ? step : 0;
  CHECK(norm_at(low) > 100 * norm_at(low + 0.1));
  CHECK(resonance_risk(norm_at(low), 4) > 1);
  CHECK(resonance_risk(norm_at(low), 9) < 1);
}

TEST_CASE("the unseen error is below a mesh's own, and a shared one counts by the terms of a difference") {
  const auto system = Setting{{{{"circle"}, soft}}, 5}.system(5);
  const Run run = patterns_of(system)[0];
  CHECK(unseen_error(5) < 1e-5);
  CHECK(error(run.far_field, circle_series(5, 1, {"dirichlet"}, run.angles)) < 1e-5);
  OutputErrors plain = one_output(1e-3, 1e-3);
  OutputErrors difference = one_output(1e-3, 1);
  for (OutputErrors* outputs : {&plain, &difference}) add_shared_error(*outputs, 1e-8);
  CHECK(plain[0].error == doctest::Approx(1e-11).scale(0));
  CHECK(difference[0].error == doctest::Approx(1e-8).scale(0));
}

TEST_CASE("two meshes with the same order at a vertex share an error, which has a term of its own") {
  // The starter's rule keeps its order, however many digits it is asked for.
  const Setting box{.shapes = {{square(), hard}},
                    .k = 0.5,
                    .method = {.quadrature = {"@NAME@", {{"points", Complex(4)}}}},
                    .registry = Registry({LITTORAL_TEST_PLUGINS "/samples"})};
  const Setting accurate{box.shapes, box.k};
  const auto coarse = box.system(6);
  const auto fine = box.system(7.2);
  const Run run = patterns_of(fine)[0];
  const double shared = unrefined_error(*fine, *coarse);
  CHECK(shared > 0);
  CHECK(std::max(shared, error(run.far_field, patterns_of(coarse)[0].far_field)) >
        error(run.far_field, patterns_of(accurate.system(10))[0].far_field));
  CHECK(unrefined_error(*accurate.system(8), *accurate.system(6)) == 0);
}

TEST_CASE("the floor covers the rounding of phases far from the origin, and counts in differences only") {
  constexpr double k = 5;
  const Point center{1e6, 0};
  const auto system = Setting{{{{"circle"}, soft, center}}, k}.system(13);
  Run run = patterns_of(system)[0];
  for (std::size_t j = 0; j < run.angles.size(); ++j) {
    const long double phase =
        k * center.x * (std::cos(static_cast<long double>(run.angles[j])) - std::cos(static_cast<long double>(pi / 8)));
    run.far_field[j] *= Complex(std::polar(1.0L, phase));
  }
  const double floor = rounding_floor(system->outside(), k * center.x);
  const double truth = error(run.far_field, circle_series(k, 1, {"dirichlet"}, run.angles));
  CHECK(truth < 3 * floor);
  CHECK(truth > floor / 100);
  OutputErrors outputs{one_output(1, 1)[0], one_output(1e-3, 1)[0]};
  add_cancellation(outputs, floor);
  CHECK(outputs[0].error < floor);
  CHECK(outputs[1].error >= floor);
}

TEST_CASE("the probe of rounding shows what rounding the entries does to an output") {
  const auto system = Setting{{{square(), hard}}, 1}.system(9);
  const Run run = patterns_of(system)[0];
  const Solved& exact = source_of(run).first;
  const std::vector<Run> probed = patterns_of(system, {{.data = probe_data(*system, Probe::rounding, &exact)}});
  OutputErrors errors = compare_outputs(context, pattern(), run, run);
  add_row_rounding(errors, compare_outputs(context, pattern(), run, run, probed[1]), 1);
  CHECK(errors[0].noise == errors[0].error);

  // Entries that err a million times as much as rounding stand clear of everything else.
  arma::cx_mat matrix = matrix_of(*system);
  matrix += 1e6 * epsilon * matrix % arma::cx_mat(random_values(matrix.size(), 1).data(), matrix.n_rows, matrix.n_cols);
  Solved moved = exact;
  const arma::cx_mat sides = BorderedSystem{system, {system->size()}, exact.excitations}.right_hand_sides(context);
  moved.densities =
      arma::conv_to<std::vector<Complex>>::from(LuFactors(context, arma::cx_mat(matrix.st())).solution(sides));
  const double truth =
      largest_gap(observe(context, std::make_shared<Solved>(moved), 1, pattern())[0].far_field, run.far_field) / 1e6;
  CHECK(errors[0].error > truth / 3);
  CHECK(errors[0].error < 100 * truth);
  errors[0].response = errors[0].size;
  CHECK(row_rounding_matters(errors, rounding_ratio(exact), 13));
  CHECK(!row_rounding_matters(errors, rounding_ratio(exact), 3));
}

TEST_CASE("the input's rounding is bounded where there is room, and measured at a pole or an anomaly") {
  const auto counted = [](const InputSensitivity& term, const Judge& judge, const std::function<double(double)>& of_k) {
    OutputErrors outputs = one_output(1, 1);
    if (!term.needs_solve(outputs, judge)) {
      term.add_bound(outputs);
      return outputs[0].error;
    }
    OutputErrors changes = outputs;
    changes[0].error = of_k(InputSensitivity::jitter);
    const bool limits = term.add_measured(outputs, changes, judge);
    CHECK(limits == (outputs[0].error > judge.tolerance));
    return outputs[0].error;
  };
  const auto at_pole = [](double shift) { return 1e8 * shift; };
  const auto at_anomaly = [](double shift) { return std::sqrt(2 * shift); };
  CHECK(counted({100, 1e-15}, {1e-13}, at_pole) < 1e-19);
  CHECK(counted({1e8, 1e-15}, {1e-3}, at_pole) == doctest::Approx(1e-7).scale(0));
  CHECK(counted({1e8, 1e-15}, {1e-10}, at_pole) == doctest::Approx(at_pole(6 * epsilon)).scale(0));
  CHECK(counted({10, 1e-15, 0, 6}, {1e-10}, at_anomaly) > at_anomaly(epsilon));
  CHECK(counted({10, 1e-15, 0, 6}, {1e-10}, at_anomaly) < 2 * at_anomaly(epsilon));
}

TEST_CASE("sources that cancel leave the rounding of each in the total field") {
  const auto system = Setting{{{{"circle"}, soft, {0, 50}}}, 1}.system(6);
  const Excitation pair{.sources = {{{{0, 1e-9}, 1}}, {{{0, -1e-9}, -1}}}};
  const Observables near{std::make_shared<NearOutputs>(context, system->layout(), system->outside(),
                                                       NearOutputs::Request{.points = {{0, 3}}})};
  const auto solved = solve_by(SolverChoice::Name::lu, system, {pair});
  const Run run = observe(context, solved, 1, near)[0];
  OutputErrors errors = compare_outputs(context, near, run, run);
  CHECK_CONTAINS(count_input_rounding({1e-10}, near, run, errors), "rounding of the incident waves");
  const double truth = std::abs(run.field.total[0] - run.field.scattered[0] - 2e-9 * i / 4.0 * hankel_of(1, 3));
  CHECK(find_output(errors, {Site::points, Part::total})->error > truth);
}

TEST_CASE("a borrowed error is the greater of two, and grows with the output") {
  OutputErrors before = one_output(1, 1);
  OutputErrors after = one_output(2, 2);
  before[0].error = 1e-8;
  after[0].error = 3e-9;
  OutputErrors own = one_output(6, 6);
  own.push_back({.id = {Site::absorbed}});
  borrow_errors(before, after, 2, own);
  CHECK(own[0].error == doctest::Approx(3e-8).scale(0));
  CHECK(own[1].error == HUGE_VAL);
}

TEST_CASE("only an output that is a difference, or all noise, may be lost in rounding") {
  const Judge judge{1e-6, 1e-14};
  CHECK(judge.is_lost({.size = 1e-10, .error = 1e-15, .terms = 1, .difference = true}));
  CHECK(!judge.is_lost({.size = 1e-10, .error = 1e-15, .terms = 1}));
  CHECK(!judge.is_lost({.size = 1e-10, .error = 1e-13, .terms = 1, .difference = true}));
  CHECK(judge.excess({{.size = 2, .error = 1e-5, .terms = 2}}) == doctest::Approx(5));
}
