#include "components/fixture.hpp"
#include "fields/absorption.hpp"
#include "fields/far_outputs.hpp"
#include "fields/near_field.hpp"
#include "fields/near_outputs.hpp"
#include "fields/traces.hpp"

using namespace testing;

namespace {

Run observed(const std::shared_ptr<const BoundarySystem>& system, const Excitation& excitation,
             const Observables& observables) {
  return observe(context, solve_by(SolverChoice::Name::lu, system, {excitation}), 1, observables)[0];
}

std::shared_ptr<const NearOutputs> at_points(const BoundarySystem& system, std::vector<Point> points) {
  return std::make_shared<NearOutputs>(context, system.layout(), system.outside(),
                                       NearOutputs::Request{.points = std::move(points)});
}

}  // namespace

TEST_CASE("an excitation's data drive a wall") {
  constexpr double k = 2;
  const auto system = Setting{{{{"circle"}, soft}}, k}.system(12);
  const Run run =
      observed(system, {.data = at_nodes(*system, [](Vec x) { return x; })}, {at_points(*system, {{0, 3}})});
  CHECK(error(run.field.total, std::array{i * hankel_of(1, 3 * k) / hankel_of(1, k)}) < 1e-11);
}

TEST_CASE("long waves keep the digits of a faint scattered field") {
  constexpr double k = 1e-5;
  const auto system = Setting{{{{"circle"}, filled(2)}}, k}.system(10);
  std::vector columns{plane_wave(*system, 0)};
  use_long_waves(system->layout(), system->media(), columns);
  REQUIRE(columns.size() == 2);
  Solved solved = *solve_by(SolverChoice::Name::lu, system, columns);
  solved.runs = 1;
  const Run run = observe(context, std::make_shared<Solved>(solved), 1,
                          {std::make_shared<FarOutputs>(FarOutputs::Request{{1.0}})})[0];
  const Complex rayleigh = i * pi / 4.0 * 3.0 * k * k * (1.0 - i) / std::sqrt(pi * k);
  CHECK(error(run.far_field, std::array{rayleigh}) < 1e-8);  // the next term is (ka)^2 log(ka) times as large
}

TEST_CASE("the observables of a lossy body balance its power, and meet its interface") {
  const auto system = Setting{{{{"kite"}, filled({1.5, 0.2})}}, 2}.system(10);
  const Run run = observed(system, plane_wave(*system, 0.3),
                           {std::make_shared<FarOutputs>(FarOutputs::Request{.cross_sections = true}),
                            std::make_shared<AbsorbedPower>(1), std::make_shared<BoundaryTraces>(3)});
  CHECK(std::abs(run.absorbed.at(0) / run.cross_section.value_or(CrossSection()).absorption - 1) < 1e-9);
  Point inside = run.boundary.points.at(1);
  inside = to_point(to_vec(inside) - 1e-9 * to_vec(run.boundary.normals[1]));
  CHECK(error(observed(system, plane_wave(*system, 0.3), {at_points(*system, {inside})}).field.total,
              std::array{run.boundary.total[1]}) < 1e-7);
}

TEST_CASE("an adjoint's field at a source is what that source puts into the output") {
  const Point source{0.2, 0.1};
  const Point target{-2, 2};
  const auto system =
      Setting{.shapes = {{{"circle"}, filled(1.5, 0.5)}}, .k = 2, .sources = {to_vec(source)}}.system(11);
  const Excitation inner{.sources = {{{source}, 1}}};
  const std::array weights{Complex(0.3, 2)};
  const auto far = std::make_shared<FarOutputs>(FarOutputs::Request{{0.7}, true});
  for (const auto& [observable, quantity] :
       std::array<std::pair<std::shared_ptr<const Differentiable>, Objective::Quantity>, 2>{
           {{far, Objective::Quantity::far_field}, {at_points(*system, {target}), Objective::Quantity::field}}}) {
    const Run run = observed(system, inner, {observable});
    const Complex value = observable->values({quantity}, run, system->scene().root())[0];
    const Run adjoint =
        observed(system, observable->adjoint(context, {quantity}, run, weights), {at_points(*system, {source})});
    CHECK(std::abs(0.5 * adjoint.field.total[0] / (weights[0] * value) - 1.0) < 1e-9);
  }
}

TEST_CASE("a comparison gives each output its size, its difference and the terms that cancel in it") {
  const auto system = Setting{{{{"circle"}, soft}}, 2}.system(6);
  const Observables observables{at_points(*system, {{1 + 1e-6, 0}, {0, 0}})};
  const Run run = observed(system, plane_wave(*system, 0), observables);
  Run other = run;
  other.field.total[0] += 1e-3;
  OutputErrors errors = compare_outputs(context, observables, run, other);
  const OutputError total = *find_output(errors, {Site::points, Part::total});
  CHECK(total.id.name() == "points.total");
  CHECK(total.error == doctest::Approx(1e-3));
  CHECK(total.size < 1e-5);
  CHECK(total.terms == doctest::Approx(1).epsilon(1e-4));
  CHECK(find_output(errors, {Site::points, Part::scattered})->error < 1e-15);
  other.field.total[1] = 0;  // a value that exists in one solve only
  CHECK(compare_outputs(context, observables, run, other).at(1).error == HUGE_VAL);
}
