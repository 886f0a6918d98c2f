// Driven walls, ports, variables, totals and pulses, through the C++ API.
#include <gsl/gsl_sf_bessel.h>

#include "support/helpers.hpp"

using namespace testing;

TEST_CASE("a wall that a function drives radiates what it works") {
  Problem problem{.wavenumbers = {2},
                  .tolerance = 1e-5,
                  .obstacles = {{.shape = square(), .boundary = {"dirichlet", {{"value", "inner"}}}}},
                  .output = {.points = {{3, 0}}, .power = true}};
  const auto bessels = [](double x) { return Complex(gsl_sf_bessel_J0(x), gsl_sf_bessel_Y0(x)); };
  problem.functions["inner"] = [&](Complex k, std::span<const Point> points, std::span<const Point> /*normals*/,
                                   std::span<Complex> values) {
    std::ranges::transform(points, values.begin(), [&](Point p) { return bessels(k.real() * std::hypot(p.x, p.y)); });
  };
  const Run run = solved(problem);
  CHECK(std::abs(run.field.total.at(0) - bessels(6)) < 1e-5);
  CHECK(run.power.value().supplied == doctest::Approx(2).epsilon(1e-5));  // 4 / k
  CHECK(run.power.value().radiated == doctest::Approx(2).epsilon(1e-5));
}

TEST_CASE("a plain duct delays its plane wave by the length that a variable gives it") {
  const Problem problem{
      .wavenumbers = {2},
      .tolerance = 1e-4,
      .obstacles = {{.shape = rectangle(0, 0, 1, 1),
                     .edges = {{"rigid"}, {"port"}, {"rigid"}, {"port"}},
                     .enclosure = true}},
      .output = {},
      .variables = {{"length", {1, 1.5}}},
      .expressions = {{"obstacle[1].shape.vertices[2][1]", "length"}, {"obstacle[1].shape.vertices[3][1]", "length"}}};
  const Solver solver(problem, bundled());
  REQUIRE(solver.size() == 2);
  for (const Run& run : from_json(to_json(solver.problem(), solve(solver)))) {
    const Complex passed = std::polar(1.0, 2 * run.variables.at("length"));
    CHECK(error(run.ports.value().matrix, std::vector<Complex>{0, passed, passed, 0}) < 1e-4);
  }
}

TEST_CASE("two equal sources that add in power are 3 dB louder than one") {
  const Solver solver(parse_problem(R"(
    frequency = 1000
    speed = 343
    coherent = false
    incident = [{ type = "plane", spectrum = 60 }, { type = "plane", angle = 1, spectrum = [[500, 50], [2000, 70]] }]
    output = { points = [[1, 2]], levels = true, weighting = "A" })"),
                      bundled());
  const std::vector<Run> runs = solve(solver);
  CHECK(totals(solver.problem(), runs).at(0).level.at(0) == doctest::Approx(60 + 10 * std::log10(2)));
  CHECK_CONTAINS(refusal([&] { totals(solver.problem(), std::span(runs).first(1)); }), "all the runs");
}

TEST_CASE("a plane pulse peaks when it arrives") {
  const Solver solver({.tolerance = 1e-6,
                       .incident = {PlaneWave{}},
                       .output = {.points = {{3, 0}}},
                       .terms = {.speed = 2},
                       .pulse = Pulse{.frequency = 1, .duration = 3, .start = 0, .step = 0.25}},
                      bundled());
  const Signal signal = signals(solver.problem(), solve(solver)).at(0);
  CHECK(signal.shortfall.empty());
  CHECK(signal.values.at(0).at(6) == doctest::Approx(1).epsilon(1e-6));
  CHECK(std::abs(signal.values.at(0).at(0)) < 1e-6);
}
