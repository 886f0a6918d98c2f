// What the planner, the router and the sweeps choose for speed gives the same results.
#include "support/helpers.hpp"

using namespace testing;

namespace {

std::vector<double> evenly(double from, double to, int count) {
  std::vector<double> values;
  values.reserve(static_cast<std::size_t>(count));
  for (int j = 0; j < count; ++j) values.push_back(std::lerp(from, to, j / (count - 1.0)));
  return values;
}

Problem on_panels(Problem problem) {
  problem.method.quadrature = {"panel"};
  return problem;
}

}  // namespace

TEST_CASE("a smooth body gets the spectral rule, which meets the series") {
  for (const Choice& boundary : {Choice{"dirichlet"}, Choice{"neumann"}, glass(1.5, 0.4)}) {
    const Run run = solved(scattering({"circle"}, boundary, 7));
    CHECK(run.method.curves[0].quadrature == "mk");
    CHECK(error(run.far_field, circle_series(7, 1, boundary, run.angles)) < 1e-10);
  }
}

TEST_CASE("the field beside a body that had the spectral rule has its digits all the same") {
  Problem problem = scattering({"kite"}, {"neumann"}, 2);
  const Run run = solved(problem);
  REQUIRE(run.method.curves[0].quadrature == "mk");
  problem.output.points = beside_kite({1e-9, 1e-3, 0.3, 2});
  CHECK(error(run.solution.value().field(problem.output.points).total, solved(problem).field.total) < 1e-9);
}

TEST_CASE("a smooth body keeps its spectral rule beside a polygon, and in the fast sums of an array") {
  std::vector<Obstacle> rods;
  for (const double x : evenly(0, 11, 12))
    rods.push_back({.shape = {"circle"}, .boundary = glass(2), .scale = 0.2, .center = {x, x * x / 9}});
  for (const Problem& problem : {scene_of({{{"kite"}}, {.shape = square(), .center = {4, 0}}}, 3), scene_of(rods, 3)}) {
    const Run run = solved(problem);
    CHECK(run.method.curves[0].quadrature == "mk");
    CHECK(error(run.far_field, solved(on_panels(problem)).far_field) < 2e-6);
  }
}

TEST_CASE("a body of many wavelengths gets the band-limited rule, which meets the series") {
  for (const Choice& boundary : {Choice{"dirichlet"}, Choice{"neumann"}, glass(1.2, 0.4)}) {
    const Run run = solved(scattering({"circle"}, boundary, 60));
    CHECK(run.method.curves[0].quadrature.starts_with("band-limited"));
    CHECK(run.method.curves[0].nodes < 240);
    CHECK(error(run.far_field, circle_series(60, 1, boundary, run.angles)) < 1e-10);
  }
}

TEST_CASE("a long wall is matched, and takes few iterations" * doctest::test_suite("slow")) {
  for (const Choice& boundary : {Choice{"dirichlet"}, Choice{"neumann"}, Choice{"impedance", {{"admittance", 0.4}}}}) {
    const Run run = solved(scattering({"circle"}, boundary, 900, 1e-8));
    CHECK(run.unknowns == 2 * run.method.curves[0].nodes);
    CHECK(run.iterations.value() < 16);
    CHECK(error(run.far_field, circle_series(900, 1, boundary, run.angles)) < 1e-8);
  }
}

TEST_CASE("a matched wall's solution is restored, and has its density and its near field" *
          doctest::test_suite("slow")) {
  const Problem problem = scattering({"kite"}, {"neumann"}, 450, 1e-5);
  const Solver solver(problem, bundled());
  const Run run = solver.solve(0).at(0);
  REQUIRE(run.unknowns == 2 * run.method.curves[0].nodes);
  const Solution restored = solver.restore(0, run.solution.value().state()).at(0);
  CHECK(error(restored.far_field(run.angles), run.far_field) < 1e-12);
  const Solution truth = solved(on_panels(problem)).solution.value();
  CHECK(error(restored.density().values, truth.density().values) < 1e-5);
  for (const double distance : {1e-4, 0.1, 3.0})
    CHECK(error(restored.field(beside_kite({distance})).total, truth.field(beside_kite({distance})).total) < 1e-4);
}

TEST_CASE("a gradient is refused if its panels would not fit in memory, although a solve does" *
          doctest::test_suite("slow")) {
  const Problem problem = scattering({"kite"}, {"dirichlet"}, 300, 1e-6);
  const Options scarce{.memory = 1.4e7};
  CHECK(solve(problem, bundled(), scarce).at(0).shortfall.empty());
  CHECK_CONTAINS(
      refusal([&] { gradient(problem, {.angles = {1}, .parameters = {"obstacle.center"}}, bundled(), scarce); }),
      "is available");
}

TEST_CASE("many nested shells of one material scatter as the outermost does" * doctest::test_suite("slow")) {
  std::vector<Obstacle> shells;
  for (const double scale : evenly(1, 0.1, 14))
    shells.push_back({.shape = {"circle"}, .boundary = glass(shells.size() % 2 == 0 ? 2 : 2 + 1e-12), .scale = scale});
  const Run run = solved(scene_of(shells, 3, 1e-8));
  CHECK(run.method.solver == "lu");
  CHECK(error(run.far_field, circle_series(3, 1, glass(2), run.angles)) < 1e-8);
}

TEST_CASE("a sweep that shares its corrections agrees with single solves, and is restored as it was") {
  Problem problem = scattering(square(), {"neumann"}, 1, 1e-4);
  const std::vector<double> wavenumbers = evenly(2, 2.3, 18);
  problem.wavenumbers.assign(wavenumbers.begin(), wavenumbers.end());
  const Solver solver(problem, bundled());
  const std::vector<Run> runs = solve(solver);
  CHECK(runs[3].method.curves[0].eta == runs[12].method.curves[0].eta);  // as they have one mesh
  for (const std::size_t index : {1, 9, 16}) {
    const Run truth = solved(scattering(square(), {"neumann"}, wavenumbers[index], 1e-8));
    CHECK(error(runs[index].far_field, truth.far_field) < runs[index].error_estimate.value());
  }
  const Solution restored = solver.restore(9, runs[9].solution.value().state()).at(0);
  CHECK(restored.density().values == runs[9].solution.value().density().values);
  CHECK(error(restored.far_field(runs[9].angles), runs[9].far_field) < 1e-14);
}

TEST_CASE("a sweep sees a line of a material that is narrower than its steps" * doctest::test_suite("slow")) {
  Problem problem =
      scattering(square(), {"penetrable", {{"index", "1.5 + 2e-6 / (2.15 - wavenumber - 1e-4i)"}}}, 1, 1e-4);
  const std::vector<double> wavenumbers = evenly(2, 2.3, 21);
  problem.wavenumbers.assign(wavenumbers.begin(), wavenumbers.end());
  const Run truth = solved(scattering(square(), glass({1.5, 0.02}), 2.15, 1e-7));
  CHECK(error(solve(problem, bundled()).at(10).far_field, truth.far_field) < 1e-4);
}

TEST_CASE("a field at very many points is that at a few of them" * doctest::test_suite("slow")) {
  const Solution solution = solved(on_panels(scattering(square(), glass(2), 3, 1e-8))).solution.value();
  std::vector<Point> points;
  for (const double x : evenly(-1.3, 1.31, 150)) {
    for (const double y : evenly(-1.29, 1.3, 150)) points.push_back({x, y});
  }
  const std::vector<Complex> all = solution.field(points).total;
  for (std::size_t first = 0; first < points.size(); first += 1650)
    CHECK(error(std::span(all).subspan(first, 150), solution.field(std::span(points).subspan(first, 150)).total) <
          1e-8);
}

TEST_CASE("a grating's sweep measures what its shared corrections do to the orders" * doctest::test_suite("slow")) {
  const Choice sheet{"sheet", {{"admittance", Complex(4, 1.5)}}};
  Problem problem = scene_of({{.shape = {"circle"}, .boundary = sheet, .scale = 0.44}}, 1, 2e-4);
  problem.period = 2.3;
  problem.output = {};
  problem.incident = {PlaneWave{{-1.2, -2}}};
  const std::vector<double> wavenumbers = evenly(8.83, 9.22, 26);
  problem.wavenumbers.assign(wavenumbers.begin(), wavenumbers.end());
  const std::vector<Run> runs = solve(problem, bundled());
  for (const std::size_t index : {3, 10, 18}) {
    problem.wavenumbers = {wavenumbers[index]};
    problem.tolerance = 1e-8;
    CHECK(error(runs.at(2 * index + 1).diffraction.value().reflected.amplitude,
                solve(problem, bundled()).at(1).diffraction.value().reflected.amplitude) < 2e-4);
  }
}
