// The paper's claims, one by one.
#include "support/helpers.hpp"

using namespace testing;

namespace {

Problem two_kites(const std::string& wall, double gap, std::size_t nodes, const char* rule, const char* smoother) {
  Problem problem = as_published({"kite"}, wall, 4, nodes, {rule}, {smoother});
  const double x = 1 + gap / 2;
  problem.obstacles[0].center = {-x, 0};
  problem.obstacles.push_back({{"kite"}, {wall}, 1, pi, {x, 0}, nodes});
  problem.incident = {PointSource{{-x, 0}}, PointSource{{x, 0}}};
  return problem;
}

double exact_error(const Problem& problem) {
  const Run run = solved(problem);
  return error(run.far_field, minus_sources_far_field(problem, run.angles));
}

std::size_t iterations(const std::string& wall, double k, const char* rule, const char* smoother) {
  Problem problem = as_published({"kite"}, wall, k, static_cast<std::size_t>(30 * k), {rule}, {smoother});
  problem.method.solver = {"gmres", {{"tolerance", 1e-4}}};
  return solved(problem).iterations.value();
}

}  // namespace

TEST_CASE("GMRES takes the iterations of the paper's table, smoothed or not") {
  for (const char* smoother : {"planewave", "none"}) {
    CHECK(iterations("dirichlet", 4, "mk", smoother) == 10);
    CHECK(iterations("neumann", 4, "mk", smoother) == 29);
    CHECK(std::abs(static_cast<double>(iterations("dirichlet", 4, "kr", smoother)) - 83) <= 2);
  }
  CHECK(iterations("dirichlet", 4, "tr", "planewave") == 10);
  CHECK(iterations("neumann", 16, "mk", "planewave") == 27);
}

TEST_CASE("on coarse meshes TR beats the Kapur-Rokhlin rules") {
  for (const std::string& wall : walls) {
    const Run truth = solved(scattering({"kite"}, {wall}, 4));
    const double tr = far_field_error(as_published({"kite"}, wall, 4, 120, {"tr"}), truth);
    for (const int order : {6, 10})
      CHECK(10 * tr < far_field_error(as_published({"kite"}, wall, 4, 120, {"kr", {{"order", order}}}), truth));
  }
}

TEST_CASE("smoothing gains three digits beside the kite with 64 nodes") {
  for (const char* rule : {"mk", "tr"}) {
    Problem problem = as_published({"kite"}, "dirichlet", 4, 64, {rule});
    problem.incident = {PointSource{}};
    problem.output.points = beside_kite({1e-1, 1e-2, 1e-3, 1e-4});
    const std::vector<Complex> exact = minus_sources(problem, problem.output.points).scattered;
    const double smoothed = error(solved(problem).field.scattered, exact);
    problem.method.potential = {"plain"};
    CHECK(error(solved(problem).field.scattered, exact) > 1000 * smoothed);
    CHECK(smoothed < 3e-3);
  }
}

TEST_CASE("as the gap closes MK degrades, less so when smoothed, and TR does not") {
  for (const std::string& wall : walls) {
    const auto at = [&](double gap, const char* rule, const char* smoother) {
      return exact_error(two_kites(wall, gap, 64, rule, smoother));
    };
    CHECK(at(1e-5, "tr", "planewave") < 2 * at(1, "tr", "planewave"));
    CHECK(at(1e-5, "mk", "none") > 1000 * at(1, "mk", "none"));
    CHECK(at(1e-3, "mk", "planewave") < at(1e-3, "mk", "none") / 10);
  }
  CHECK(exact_error(two_kites("neumann", 1e-5, 256, "mk", "planewave")) <
        exact_error(two_kites("neumann", 1e-5, 256, "mk", "none")) / 100);
}

TEST_CASE("graded meshes converge at corners with each rule and grading" * doctest::test_suite("slow")) {
  for (const Choice& shape : {Choice{"drop"}, Choice{"boomerang"}, square()}) {
    for (const std::string& wall : walls) {
      const Run truth = solved(scattering(shape, {wall}, 4, 1e-12));
      const std::size_t nodes = shape.name == "polygon" ? 512 : 256;
      for (const auto& [rule, limit] : {std::pair("mk", 2e-7), std::pair("kr", 3e-4), std::pair("tr", 3e-4)}) {
        for (const char* grading : {"kress", "sine"}) {
          INFO(shape.name, " ", wall, " ", std::string(grading));
          Problem problem = as_published(shape, wall, 4, nodes, {rule});
          problem.method.grading = {grading};
          const double fine = far_field_error(problem, truth);
          problem.obstacles[0].nodes = nodes / 2;
          CHECK(fine < limit * (grading == std::string("sine") ? 30 : 1));
          CHECK(fine < far_field_error(problem, truth) / 4);
        }
      }
    }
  }
}

TEST_CASE("a grading so strong that nodes round to the corner gives no NaN, and an honest estimate") {
  for (const std::string& wall : walls) {
    Problem problem = as_published(square(), wall, 2, 200, {"mk"});
    problem.method.grading = {"kress", {{"p", 16}}};
    problem.method.estimate = true;
    problem.tolerance = 1e-8;
    problem.output.points = {{1.001, 1.001}};
    const Run run = solved(problem);
    CHECK(far_field_error(scattering(square(), {wall}, 2, 1e-8), run) <= 10 * run.error_estimate.value());
    CHECK(std::isfinite(std::abs(run.field.total[0])));
  }
}
