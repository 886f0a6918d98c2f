#include <rapidcheck.h>
#include <rapidcheck/detail/TestListenerAdapter.h>

#include "support/helpers.hpp"

using namespace testing;

namespace {

/// A polygon with this interior angle at the origin, whose bisector is the positive x axis.
Choice wedge(double degrees) {
  const Complex tip = std::polar(2.0, degrees * pi / 360);
  if (degrees < 120) return polygon({{0, 0}, {tip.real(), -tip.imag()}, {tip.real(), tip.imag()}});
  return polygon(
      {{0, 0}, {tip.real(), -tip.imag()}, {tip.real(), -2.5}, {2.5, 0}, {tip.real(), 2.5}, {tip.real(), tip.imag()}});
}

void check_honest(const Run& run, double true_error, double tolerance) {
  CHECK(true_error <= tolerance);
  CHECK(true_error <= 10 * run.error_estimate.value() + 1e-14);
}

std::span<const Complex> flat(const std::vector<std::array<Complex, 2>>& pairs) {
  return {pairs[0].data(), 2 * pairs.size()};
}

double uniform(double low, double high) {
  return low + (high - low) * *rc::gen::resize(100, rc::gen::inRange(0, 10000)) / 10000;
}

/// Star-shaped about the origin.
Choice random_shape() {
  if (*rc::gen::arbitrary<bool>()) return {"star", {{"arms", std::floor(uniform(2, 8))}, {"depth", uniform(0, 0.5)}}};
  std::vector<Point> vertices(static_cast<std::size_t>(uniform(4, 8)));
  for (std::size_t j = 0; j < vertices.size(); ++j) {
    const Complex z = std::polar(
        uniform(0.5, 1.4), 2 * pi * (static_cast<double>(j) + uniform(0, 0.5)) / static_cast<double>(vertices.size()));
    vertices[j] = {z.real(), z.imag()};
  }
  return polygon(vertices);
}

}  // namespace

TEST_CASE("the square has chunkIE's far field to twelve digits") {
  Problem problem = scattering(square(), {"dirichlet"}, 5, 1e-12);
  problem.incident = {PlaneWave{{0.3}}};
  CHECK(std::abs(solved(problem).far_field[0] - Complex(-0.71871719132164, 1.0159834338085)) < 1e-12);
}

TEST_CASE("corners from 10 to 350 degrees reach 1e-12 with few unknowns" * doctest::test_suite("slow")) {
  for (const double degrees : {10, 45, 90, 170, 200, 270, 350}) {
    for (const std::string& wall : walls) {
      INFO(degrees, " ", wall);
      Problem problem = scattering(wedge(degrees), {wall}, 3, 1e-12);
      const Run run = solved(problem);
      CHECK(std::abs(energy_imbalance(run)) < 1e-12);
      CHECK(run.unknowns < 200 * run.method.curves[0].corners);
      problem.tolerance = 1e-11;
      problem.incident = {PointSource{{1.2, 0.01}}};
      problem.output = {.points = {{-1e-12, 0}, {-1e-8, 0}, {-1e-4, 0}, {-0.1, 0}}};
      const Run near = solved(problem);
      check_honest(near, error(near.field.scattered, minus_sources(problem, near.points).scattered), 1e-11);
    }
  }
}

TEST_CASE("a square at its interior resonance is as accurate as elsewhere" * doctest::test_suite("slow")) {
  for (const std::string& wall : walls) {
    CHECK(std::abs(energy_imbalance(solved(scattering(square(), {wall}, pi / std::sqrt(2.0), 1e-12)))) < 1e-12);
  }
}

// Beside a corner of interior angle 90 degrees a Dirichlet field grows like r^(2/3).
TEST_CASE("the field beside a corner has the right singularity") {
  Problem problem = scattering(square(), {"dirichlet"}, 2, 1e-10);
  problem.output = {.points = {{1 + 0x1p-20, 1 + 0x1p-20}, {1 + 0x1p-23, 1 + 0x1p-23}}};
  const Run run = solved(problem);
  CHECK(std::abs(run.field.total[0] / run.field.total[1] - 4.0) < 1e-4);
}

TEST_CASE("fields and gradients meet the tolerance down to 1e-12 from the boundary") {
  for (const std::string& wall : walls) {
    for (const auto& [k, rule] : {std::pair(Complex(4), "panel"), std::pair(Complex(4, 10), "zeta")}) {
      Problem problem = scattering({"kite"}, {wall}, k);
      INFO(wall, " ", problem.wavenumbers[0]);
      problem.method.quadrature = {rule};
      problem.incident = {PointSource{{0.1, 0.2}}};
      problem.output = {.points = beside_kite({1e-12, 1e-6, 1e-2}), .gradient = true};
      const Run run = solved(problem);
      const Field exact = minus_sources(problem, run.points);
      check_honest(run, error(run.field.scattered, exact.scattered), 1e-10);
      check_honest(run, error(flat(run.field.scattered_gradient), flat(exact.scattered_gradient)), 1e-10);
    }
  }
}

TEST_CASE("points are classified one by one, however close") {
  Problem problem = scattering({"kite"}, {"dirichlet"}, 2, 1e-6);
  problem.output.points = beside_kite({1e-13, 0, -1e-13, -0.05});
  const Field field = solved(problem).field;
  for (std::size_t j = 0; j < field.total.size(); ++j)
    CHECK((j < 40 ? std::abs(field.total[j]) < 1e-6 : std::isnan(field.total[j].real())));
}

TEST_CASE("the normal derivative on a soft circle is that of its series") {
  Problem problem = scattering({"circle"}, {"dirichlet"}, 3);
  problem.output = {.boundary = 12};
  const BoundarySamples boundary = solved(problem).boundary;
  std::vector<Complex> exact;
  for (const Point p : boundary.points) {
    Complex sum = 0;
    for (int n = -30; n <= 30; ++n)
      sum += std::polar(1.0, n * (pi / 2 + std::atan2(p.y, p.x) - pi / 8)) / Complex(jn(n, 3), yn(n, 3));
    exact.push_back(-2.0 * i / pi * sum);
  }
  CHECK(error(boundary.normal_derivative, exact) < 1e-10);
}

TEST_CASE("a gap of 1e-6, or a tiny neighbour, adds nodes only nearby" * doctest::test_suite("slow")) {
  for (const std::string& wall : walls) {
    for (const double scale : {1.0, 1e-6}) {
      INFO(wall, " ", scale);
      Problem problem = scattering({"circle"}, {wall}, 3);
      problem.obstacles.push_back(
          {.shape = {"circle"}, .boundary = {wall}, .scale = scale, .center = {1 + 1e-6 + scale, 0}});
      const Run run = solved(problem);
      CHECK(std::abs(energy_imbalance(run)) * run.cross_section.value().scattering < 1e-9);
      CHECK(run.unknowns < 1200);
      problem.incident = {PointSource{{0.2, 0.1}}};
      problem.output = {.points = {{1 + 5e-7, 0}, {1, 0.01}, {0, 2}}};
      const Run inside = solved(problem);
      check_honest(inside, error(inside.field.scattered, minus_sources(problem, inside.points).scattered), 1e-10);
    }
  }
}

TEST_CASE("a tolerance that cannot be met gives the best result and the reason") {
  Problem problem = scattering({"kite"}, {"neumann"}, 4, 1e-15);
  const Run run = solve(problem, bundled()).at(0);
  CHECK_CONTAINS(run.shortfall, "rounding errors dominate");
  CHECK(far_field_error(scattering({"kite"}, {"neumann"}, 4, 1e-12), run) < 1e-12);
  problem.tolerance = 1e-10;
  problem.method.solver = {"gmres", {{"max_iterations", 3}}};
  CHECK_CONTAINS(solve(problem, bundled()).at(0).shortfall, "GMRES did not converge");
}

TEST_CASE("equispaced rules meet a tolerance too, and given nodes get a true estimate and a warning") {
  const Run truth = solved(scattering({"kite"}, {"neumann"}, 4, 1e-12));
  for (const auto& [rule, tolerance] :
       {std::pair("mk", 1e-10), std::pair("zeta", 1e-10), std::pair("band-limited", 1e-10), std::pair("kr", 1e-6),
        std::pair("tr", 1e-5)}) {
    Problem problem = scattering({"kite"}, {"neumann"}, 4, tolerance);
    problem.method.quadrature = {rule};
    const Run run = solved(problem);
    check_honest(run, error(run.far_field, truth.far_field), tolerance);
  }
  Problem problem = scattering({"kite"}, {"neumann"}, 4);
  problem.obstacles[0].nodes = 24;
  const Run run = solved(problem);
  CHECK(run.unknowns == 24);
  CHECK(run.error_estimate.value() == doctest::Approx(error(run.far_field, truth.far_field)).epsilon(0.3));
  CHECK_CONTAINS(run.warnings.at(0), "points per wavelength");
}

// Sources inside give an exact answer but no corner singularity; plane waves have the singularity.
TEST_CASE("random problems meet their tolerance, with an honest estimate" * doctest::test_suite("slow")) {
  rc::detail::TestParams parameters;
  parameters.seed = 20261220;
  parameters.maxSuccess = 60;
  parameters.disableShrinking = true;
  rc::detail::TestListenerAdapter quiet;
  const auto property = [] {
    const std::vector<Choice> conditions{
        {"dirichlet"}, {"neumann"}, {"impedance", {{"admittance", Complex(0, uniform(-1, 1))}}}};
    const double tolerance = std::pow(10, uniform(-12, -3));
    Problem problem = scattering(random_shape(), *rc::gen::elementOf(conditions), std::exp(uniform(-1, 3)), tolerance);
    const Run wave = solve(problem, bundled()).at(0);
    RC_ASSERT(wave.shortfall.empty());
    const double peak = std::abs(std::ranges::max(wave.far_field, {}, [](Complex z) { return std::abs(z); }));
    const double sensitivity = peak * (4 * pi * peak + std::sqrt(8 * pi / problem.wavenumbers[0].real()));
    RC_ASSERT(std::abs(energy_imbalance(wave)) * wave.cross_section.value().scattering <=
              sensitivity * std::min(tolerance, 10 * wave.error_estimate.value()));
    problem.incident = {PointSource{{uniform(-0.1, 0.1), uniform(-0.1, 0.1)}}};
    const Run source = solve(problem, bundled()).at(0);
    RC_ASSERT(source.shortfall.empty());
    RC_ASSERT(error(source.far_field, minus_sources_far_field(problem, source.angles)) <=
              std::min(tolerance, 10 * source.error_estimate.value() + 1e-14));
  };
  const rc::detail::TestResult result =
      rc::detail::checkTestable(property, rc::detail::TestMetadata(), parameters, quiet,
                                std::unordered_map<std::string, rc::detail::Reproduce>());
  std::ostringstream report;
  rc::detail::printResultMessage(result, report);
  CHECK_MESSAGE(result.is<rc::detail::SuccessResult>(), report.str());
}
