// Problems on which two meshes can agree in error, or that need more than a plain mesh.
#include "support/helpers.hpp"

using namespace testing;

namespace {

Choice impedance(Complex admittance) { return {"impedance", {{"admittance", admittance}}}; }
Choice triangle() { return polygon({{1, 0}, {-0.5, std::sqrt(0.75)}, {-0.5, -std::sqrt(0.75)}}); }

/// The far field must be within the tolerance of the truth, and the estimate must not be far below its error.
void check_against(const Problem& problem, const std::function<std::vector<Complex>(const Run&)>& truth) {
  const Run run = solved(problem);
  const double found = error(run.far_field, truth(run));
  CHECK(found <= problem.tolerance);
  CHECK(found <= 10 * run.error_estimate.value());
}

void check_circle(double k, const Choice& boundary, double tolerance, const std::string& solver = "auto") {
  INFO(k, " ", solver);
  Problem problem = scattering({"circle"}, boundary, k, tolerance);
  problem.method.solver = {solver};
  check_against(problem, [&](const Run& run) { return circle_series(k, 1, boundary, run.angles); });
}

/// Between the waves at pi/8 and towards 2 + pi.
double reciprocity_defect(Problem problem) {
  const Run there = solved(problem);
  problem.incident = {PlaneWave{{2 + pi}}};
  return error(there.solution.value().far_field(std::array{2.0}),
               solved(problem).solution.value().far_field(std::array{pi / 8 + pi}));
}

}  // namespace

TEST_CASE("a mode that coarse meshes or a small residual would hide is found" * doctest::test_suite("slow")) {
  check_circle(54.12773270200419, glass(1.45), 1e-3);
  check_circle(14.218602862271503, glass(2), 1e-3, "gmres");
  check_circle(1e-5, {"neumann"}, 1e-4, "gmres");
}

TEST_CASE("a hole does not resonate where a disc of the inverse index does" * doctest::test_suite("slow")) {
  check_circle(55.891015380730781, glass(0.5), 1e-10);
}

TEST_CASE("a small penetrable body has Rayleigh's far field to ten digits") {
  constexpr double k = 1e-7;
  for (const double rho : {1.0, 1 / 2.25, 30.0}) {
    const Run run = solved(scattering({"circle"}, glass(1.5, rho), k));
    std::vector<Complex> truth;
    truth.reserve(run.angles.size());
    for (const double angle : run.angles) {
      truth.push_back(std::polar(std::sqrt(pi * k * k * k / 8), pi / 4) *
                      (2.25 * rho - 1 + 2 * (1 - rho) / (1 + rho) * std::cos(angle - pi / 8)));
    }
    CHECK(error(run.far_field, truth) < 1e-10);
  }
}

TEST_CASE("a small hard circle has Rayleigh's cross sections") {
  constexpr double k = 1e-6;
  const CrossSection section = solved(scattering({"circle"}, {"neumann"}, k)).cross_section.value();
  CHECK(section.extinction / (0.75 * pi * pi * k * k * k) == doctest::Approx(1).epsilon(1e-9));
  CHECK(section.absorption == 0);
}

// Leontovich's condition errs by 1 / |n|^2 on a smooth curve, and by more at a corner.
TEST_CASE("a good conductor is an impedance wall, and costs no more as its skin thins" * doctest::test_suite("slow")) {
  const Complex copper(7e6, 7e6);
  for (const char* solver : {"lu", "fmm", "direct"}) {
    for (const Choice& shape : {Choice{"kite"}, square()}) {
      INFO(std::string(solver), " ", shape.name);
      Problem problem = scattering(shape, glass(copper), 2, shape.name == "kite" ? 1e-9 : 1e-6);
      problem.method.solver = {solver};
      const Run run = solved(problem);
      CHECK(error(run.far_field, solved(scattering(shape, impedance(copper), 2)).far_field) < problem.tolerance);
      CHECK(run.unknowns < 4000);
    }
  }
}

TEST_CASE("metal corners, films and reactive walls are resolved" * doctest::test_suite("slow")) {
  const auto silver = [](Complex index) { return glass(index, 1.0 / (index * index)); };
  CHECK(reciprocity_defect(scattering(triangle(), silver({0.05, 2}), 0.5, 1e-6)) < 1e-5);
  CHECK(reciprocity_defect(scattering(rectangle(-0.5, 0, 0.5, 2e-3), silver({0.05, 4}), 1, 1e-4)) < 1e-3);
  CHECK(std::abs(energy_imbalance(solved(scattering(square(), impedance({0, -30}), 2, 1e-6)))) < 1e-6);
}

TEST_CASE("a lossless metal is solved, unless a corner leaves no field of finite energy") {
  CHECK(std::abs(energy_imbalance(solved(scattering({"ellipse"}, glass(4.0 * i, -1.0 / 16), 1)))) < 1e-10);
  check_refused(scattering(triangle(), glass(2.0 * i, -0.25), 0.5), "no field of finite energy");
}

TEST_CASE("a wavenumber may be imaginary, and a host may absorb more than its guest") {
  Problem problem = scattering({"kite"}, {"neumann"}, 2.0 * i);
  problem.incident = {PointSource{{0.1, 0.2}}};
  problem.output = {.points = {{1.5, 0}, {0, 2}}};
  const Field field = solved(problem).field;
  for (std::size_t p = 0; p < 2; ++p) {
    const Point at = problem.output.points[p];
    const double green = std::cyl_bessel_k(0, 2 * std::hypot(at.x - 0.1, at.y - 0.2)) / (2 * pi);
    CHECK(std::abs(field.scattered[p] / green + 1.0) < 1e-9);
  }
  const Complex k(2.4, 0.02);
  CHECK(reciprocity_defect(scattering({"ellipse"}, glass(3.0 / k), k)) < 1e-9);
  check_refused(scattering({"ellipse"}, glass(Complex(3, -0.01) / k), k), "must not be negative");
}

TEST_CASE("a total field in deep shadow meets the tolerance by its own size") {
  Problem problem = scattering({"circle"}, {"dirichlet"}, 30, 1e-11);
  problem.output = {.points = {{1.001 * std::cos(pi / 8), 1.001 * std::sin(pi / 8)}}};
  const Field truth = solve(problem, bundled()).at(0).field;
  REQUIRE(std::abs(truth.total[0]) < 1e-4);
  problem.tolerance = 1e-3;
  CHECK(error(solved(problem).field.total, truth.total) < 1e-3);
}

TEST_CASE("an output that is truly zero gets an absolute error, which is kept in JSON") {
  Problem problem = scattering({"kite"}, {"dirichlet"}, 3, 1e-6);
  problem.incident = {PointSource{{0.1, 0.2}}};
  problem.output = {.points = {{2, 0}}};
  const std::vector<Run> runs{solved(problem)};
  const double stated = runs[0].absolute_errors.at("points.total");
  CHECK(stated < 1e-6);
  CHECK(std::abs(runs[0].field.total[0]) < 10 * stated);
  CHECK(from_json(to_json(runs)).at(0).absolute_errors == runs[0].absolute_errors);
}

TEST_CASE("with every point inside a solid, the estimate still measures the solution") {
  Problem problem = scattering({"kite"}, {"dirichlet"}, 3, 1e-3);
  problem.incident = {PointSource{{0.1, 0.2}}};
  problem.output = {.points = {{0, 0}}};
  const Run run = solved(problem);
  const std::array angles{0.0, 1.0, 2.0, 4.0};
  CHECK(error(run.solution.value().far_field(angles), minus_sources_far_field(problem, angles)) <
        run.error_estimate.value());
}

TEST_CASE("a dense rule in a lossy medium names the cancellation") {
  Problem problem = scattering({"circle"}, glass({0.5, 18}), 1.5, 1e-3);
  problem.method.quadrature = {"mk"};
  CHECK_CONTAINS(solve(problem, bundled()).at(0).shortfall, "with so much loss, mk cancels");
}
