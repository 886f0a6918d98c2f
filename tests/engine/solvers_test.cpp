#include <future>

#include "littoral/system.hpp"
#include "support/control_groups.hpp"
#include "support/helpers.hpp"
#include "support/memory.hpp"

using namespace testing;

namespace {

void check_routes(Problem problem, double tolerance, const Registry& registry = bundled(),
                  std::initializer_list<const char*> routes = {"fmm", "direct"}) {
  problem.tolerance = tolerance;
  problem.method.solver = {"lu"};
  const std::vector<Run> dense = solve(problem, registry);
  for (const char* route : routes) {
    INFO(std::string(route), " ", problem.method.quadrature.name, " ", problem.obstacles[0].boundary.name);
    problem.method.solver = {route};
    const std::vector<Run> runs = solve(problem, registry);
    CHECK(runs[0].method.solver == route);
    for (std::size_t j = 0; j < runs.size(); ++j) {
      CHECK(runs[j].shortfall.empty());
      const std::size_t seen = problem.method.kernel.name == "half-plane" ? 17 : 32;
      CHECK(error(std::span(runs[j].far_field).first(seen), std::span(dense[j].far_field).first(seen)) < tolerance);
    }
  }
}

Problem crowded(const Choice& material, Complex k) {
  Problem problem = scattering({"boomerang"}, material, k);
  problem.obstacles.push_back({.shape = {"kite"}, .boundary = material, .center = {3, 0}});
  problem.obstacles.push_back({.shape = {"circle"}, .boundary = {"dirichlet"}, .center = {5 + 1e-5, 0}});
  return problem;
}

}  // namespace

TEST_CASE("the fast routes give the dense result") { check_routes(scattering({"drop"}, {"neumann"}, 25), 1e-7); }

TEST_CASE("they do so with corners, gaps, loss and every material" * doctest::test_suite("slow")) {
  for (const Choice& material :
       {Choice{"dirichlet"}, Choice{"neumann"}, Choice{"penetrable", {{"index", 1.3}, {"flux_ratio", 0.5}}}}) {
    check_routes(crowded(material, 12), 1e-9);
    Problem sweep = crowded(material, {6, 1});
    sweep.incident = {PlaneWave{std::vector<double>{0, 0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4}}};
    check_routes(sweep, 1e-6);
    for (Obstacle& obstacle : sweep.obstacles) obstacle.center.y = 1.5001;
    sweep.method.kernel = {"half-plane"};
    check_routes(sweep, 1e-6);
  }
}

TEST_CASE("they do so with every local rule, third-party ones too" * doctest::test_suite("slow")) {
  const Registry registry({LITTORAL_TEST_PLUGINS "/samples"});
  for (const std::string& wall : walls) {
    for (const char* rule : {"tr", "kr", "zeta", "alpert"}) {
      Problem problem = crowded({wall}, 3);
      for (Obstacle& obstacle : problem.obstacles) obstacle.nodes = 240;
      problem.method = {.quadrature = {rule}, .estimate = false};
      check_routes(problem, 1e-8, registry);
      problem.method.smoother = {"planewave"};
      check_routes(problem, 1e-8, registry);
    }
  }
}

TEST_CASE("smoothing a large mesh through windows changes nothing" * doctest::test_suite("slow")) {
  for (const std::string& wall : walls) {
    Problem problem = as_published({"kite"}, wall, 100, 4200, {"tr"});
    problem.method.solver = {"gmres", {{"tolerance", 1e-11}}};
    const Run dense = solved(problem);
    problem.method.solver = {"fmm"};
    CHECK(far_field_error(problem, dense) < 1e-9);
  }
}

TEST_CASE("the direct solver needs no fast summation" * doctest::test_suite("slow")) {
  const Registry registry({LITTORAL_TEST_PLUGINS "/samples"});
  Problem problem = scattering({"kite"}, {"neumann"}, 30);
  problem.method.kernel = {"@NAME@"};
  check_routes(problem, 1e-7, registry, {"direct"});
  problem.method.solver = {"fmm"};
  CHECK_CONTAINS(refusal([&] { solve(problem, registry); }), "offers no fast summation");
}

TEST_CASE("a large circle and a large grid go through the multipole method" * doctest::test_suite("slow")) {
  const Run run = solved(scattering({"circle"}, {"neumann"}, 800, 1e-8));
  CHECK(run.method.solver == "fmm");
  CHECK(error(run.far_field, circle_series(800, 1, {"neumann"}, run.angles)) < 1e-8);
  Problem problem = scattering(square(), {"neumann"}, 20, 1e-9);
  problem.incident = {PointSource{{0.2, 0.1}}};
  problem.output = {};
  for (int j = 0; j < 20000; ++j)
    problem.output.points.push_back({1 + std::pow(1e-9, j % 100 / 99.0), -2 + j / 5001.0});
  const Run many = solved(problem);
  CHECK(error(many.field.scattered, minus_sources(problem, many.points).scattered) < 1e-9);
}

TEST_CASE("a job beyond memory is refused, with what to change") {
  Problem problem = as_published({"kite"}, "dirichlet", 4, 3000000, {"mk"});
  check_refused(problem, "obstacle[1].nodes: 3e+06 unknowns need about 131 TiB of memory");  // 16 N² bytes
  check_refused(scattering({"kite"}, {"dirichlet"}, 1e9), "loosen the tolerance");
  CHECK_CONTAINS(refusal([] { solve(scattering({"kite"}, {"dirichlet"}, 1e4), bundled(), {.memory = 1e8}); }),
                 "95 MiB is available");
  Problem maps = scattering({"kite"}, {"dirichlet"}, 1);
  maps.wavenumbers.assign(100, 1);
  maps.output.grid = {{-2, 2}, {-2, 2}, {1000, 1000}};
  const Solver one_at_a_time(maps, bundled(), {.memory = 1e9});
  CHECK_CONTAINS(refusal([&] { solve(one_at_a_time); }), "output: the results need about 3");
  problem.obstacles[0].nodes = 100;
  problem.method.solver = {"fmm"};
  check_refused(problem, "mk is dense");
}

TEST_CASE("a container's limits count, less what it already uses") {
  const Scratch root;
  std::filesystem::create_directories(root.path / "proc/self");
  std::filesystem::create_directories(root.path / "sys/fs/cgroup/jobs/one");
  std::filesystem::create_directories(root.path / "sys/fs/cgroup/memory");
  root.write("proc/meminfo", "MemTotal: 9000 kB\nMemAvailable: 8000 kB\n");
  CHECK(detail::system_memory(root.path) == 8000 * 1024);
  root.write("proc/self/cgroup", "0::/jobs/one\n");
  root.write("sys/fs/cgroup/jobs/one/memory.max", "max\n");
  root.write("sys/fs/cgroup/jobs/memory.max", "5000000\n");
  CHECK(detail::system_memory(root.path) == 5000000);
  root.write("sys/fs/cgroup/jobs/memory.current", "4000000\n");
  root.write("sys/fs/cgroup/jobs/memory.stat", "anon 3000000\ninactive_file 700000\nactive_file 300000\n");
  CHECK(detail::system_memory(root.path) == 2000000);
  root.write("sys/fs/cgroup/jobs/one/cpu.max", "max 100000\n");
  CHECK(std::isinf(detail::group_processors(root.path)));
  root.write("sys/fs/cgroup/jobs/cpu.max", "150000 100000\n");
  CHECK(detail::group_processors(root.path) == 1.5);
  root.write("proc/self/cgroup", "2:cpu,cpuacct:/\n4:memory:/docker/abc\n");
  root.write("sys/fs/cgroup/memory/memory.limit_in_bytes", "3000000\n");
  CHECK(detail::system_memory(root.path) == 3000000);
  root.write("sys/fs/cgroup/memory/memory.usage_in_bytes", "2500000\n");
  CHECK(detail::system_memory(root.path) == 500000);
  std::filesystem::create_directories(root.path / "sys/fs/cgroup/cpu");
  root.write("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "300000\n");
  root.write("sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n");
  CHECK(detail::group_processors(root.path) == 3);
}

TEST_CASE("a stop request ends each route at its next step") {
  for (const auto& [route, stage] :
       {std::pair("lu", "assembling"), std::pair("fmm", "iterating"), std::pair("direct", "compressing")}) {
    Problem problem = scattering({"kite"}, {"dirichlet"}, 40, 1e-4);
    problem.method.solver = {route};
    std::stop_source stop;
    int later_reports = 0;
    const auto progress = [&, wanted = std::string_view(stage)](std::string_view now, double /*fraction*/) {
      later_reports += stop.stop_requested() ? 1 : 0;
      if (now == wanted) stop.request_stop();
    };
    CHECK_THROWS_AS(solve(problem, bundled(), {.threads = 1, .stop = stop.get_token(), .progress = progress}),
                    Cancelled);
    CHECK(later_reports == 0);
  }
}

TEST_CASE("solves may run at once in one process") {
  const std::vector<Problem> problems{scattering(square(), {"neumann"}, 3, 1e-6),
                                      as_published({"kite"}, "dirichlet", 4, 100, {"mk"}),
                                      scattering({"kite"}, {"dirichlet"}, 130, 1e-4)};
  std::vector<std::future<std::vector<Run>>> futures;
  futures.reserve(6);
  for (std::size_t j = 0; j < 6; ++j)
    futures.push_back(std::async(std::launch::async, [&, j] { return solve(problems[j % 3]); }));
  for (std::size_t j = 0; j < 6; ++j) CHECK(far_field_error(problems[j % 3], futures[j].get().at(0)) < 1e-12);
}

TEST_CASE("an external solver takes the place of the built-in ones") {
  struct ByArmadillo : ExternalSolver {
    [[nodiscard]] std::string name() const override { return "armadillo"; }
    [[nodiscard]] double memory(double unknowns) const override { return 32 * unknowns * unknowns; }
    void solve(const System& system, arma::cx_mat& sides) override { sides = arma::inv(system.matrix()) * sides; }
  };
  const Run run =
      solve(scattering({"circle"}, {"dirichlet"}, 2), bundled(), {.external_solver = std::make_shared<ByArmadillo>()})
          .at(0);
  CHECK(run.method.solver == "armadillo");
  CHECK(error(run.far_field, circle_series(2, 1, {"dirichlet"}, run.angles)) < 1e-10);

  Problem grating{.wavenumbers = {3},
                  .tolerance = 1e-6,
                  .incident = {PlaneWave{{-1, -2}}},
                  .obstacles = {{{"circle"}, glass(1.5)}},
                  .period = 3};
  const std::vector<Run> runs = solve(grating, bundled(), {.external_solver = std::make_shared<ByArmadillo>()});
  const std::vector<Run> own = solve(grating, bundled());
  for (std::size_t r = 0; r < 2; ++r) {
    CHECK(runs[r].method.solver == "armadillo");
    CHECK(error(runs[r].diffraction.value_or(Diffraction()).reflected.amplitude,
                own[r].diffraction.value_or(Diffraction()).reflected.amplitude) < 1e-11);
  }
}

TEST_CASE("a grating's System has the density of its solve, and needs one angle") {
  Problem grating{.wavenumbers = {3},
                  .incident = {PlaneWave{{-1}}},
                  .obstacles = {{.shape = {"circle"}, .nodes = 48}},
                  .period = 3};
  const System system(Solver(grating, bundled()));
  const std::vector<Complex> density =
      solve(grating, bundled()).at(0).solution->density().values;  // NOLINT(*-optional-access)
  REQUIRE(system.size() == density.size() + 2);
  CHECK(std::isnan(system.nodes().back().x));
  const arma::cx_vec found = arma::solve(system.matrix(), system.right_hand_sides());
  CHECK(error({found.memptr(), density.size()}, density) < 1e-10);
  grating.incident = {PlaneWave{{-1, -2}}};
  CHECK_CONTAINS(refusal([&] { return System(Solver(grating, bundled())).size(); }),
                 "incident: a grating has a system for each angle");
}

TEST_CASE("many bodies are solved through their scattering matrices" * doctest::test_suite("slow")) {
  const std::array<Obstacle, 4> kinds{
      {{{"kite"}, {"neumann"}}, {square(), {"dirichlet"}}, {{"ellipse"}, glass(2)}, {polyline({{-1, 0}, {1, 0}})}}};
  std::vector<Obstacle> obstacles;
  for (int j = 0; j < 12; ++j) {
    Obstacle& copy = obstacles.emplace_back(kinds[static_cast<std::size_t>(j % 4)]);
    copy.center = {0.9 * (j % 4), std::floor(j / 4.0)};
    copy.scale = 0.2;
    copy.rotate = j;
  }
  obstacles.push_back({.shape = {"circle"}, .scale = 0.1, .center = {0.9, 0.42}});  // too close to be a body of its own
  Problem problem = scene_of(obstacles, 5, 1e-7);
  problem.output.points = {{0.45, 0.1}, {1.8, 1}};
  const Run apart = solved(problem);
  problem.method.solver = {"direct"};
  const Run whole = solved(problem);
  CHECK(apart.method.solver == "bodies");
  CHECK(apart.iterations.value() < 20);
  CHECK(error(apart.far_field, whole.far_field) < 1e-7);
  CHECK(error(apart.field.total, whole.field.total) < 1e-7);
}

TEST_CASE("a close sweep is right between its references, and at a narrow resonance") {
  // A whispering mode of order 12, of Q near 1e8, lies at the middle wavenumber.
  Problem problem = scattering({"circle"}, glass(3), 1, 1e-6);
  problem.wavenumbers.clear();
  for (int j = -6; j <= 6; ++j) problem.wavenumbers.emplace_back(5.166857360656087 + 0.01 * j);
  for (const int threads : {1, 2}) {
    const std::vector<Run> runs = solve(problem, bundled(), {.threads = threads});
    for (std::size_t j = 0; j < runs.size(); ++j) {
      const double found =
          error(runs[j].far_field, circle_series(problem.wavenumbers[j].real(), 1, glass(3), runs[j].angles));
      CHECK(runs[j].shortfall.empty());
      CHECK(found <= runs[j].error_estimate.value());
    }
  }
}
