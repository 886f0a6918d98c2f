#include <fmt/format.h>

#include <set>

#include "support/helpers.hpp"

using namespace testing;
namespace fs = std::filesystem;

namespace {

const fs::path libraries = LITTORAL_TEST_PLUGINS;

Problem using_plugin(sdk::Kind kind, const std::string& name) {
  Problem problem = as_published({"drop"}, "neumann", 2, 200, {"tr"});
  const std::array choices{&problem.obstacles[0].shape, &problem.method.grading, &problem.method.kernel,
                           &problem.method.smoother, &problem.method.quadrature};
  *choices.at(static_cast<std::size_t>(kind)) = {name};
  return problem;
}

}  // namespace

TEST_CASE("a broken library is named with its fault, and stops only runs that need it") {
  const Scratch scratch;
  const std::string good = read_bytes(libraries / "samples/pebble.so");
  scratch.write("text.so", "hello");
  scratch.write("empty.so", "");
  scratch.write("half.so", good.substr(0, good.size() / 2));
  scratch.write("stub.so", good.substr(0, 20));
  const Registry registry({scratch.path, libraries / "broken"});
  const std::string message = refusal([&] { solve(scattering({"absent"}, {"dirichlet"}, 1), registry); });
  for (const char* fault :
       {"text.so: it is not a shared library", "empty.so: it is not a shared library",
        "half.so: the library is truncated", "stub.so: the library is truncated",
        "no_entry.so: it is no Littoral plugin", "other_abi.so: it has ABI version 999",
        "other_layout.so: it was built with another C++ standard library", "undefined symbol: nowhere_defined",
        "libvanished.so: cannot open shared object file", "throwing.so: no entries today"}) {
    CHECK_CONTAINS(message, fault);
  }
  CHECK(registry.failures().size() == 10);
  CHECK(solved(scattering({"circle"}, {"dirichlet"}, 1), registry).unknowns > 0);
}

TEST_CASE("a stripped plugin works, the first of two names wins, and objects outlive the registry") {
  std::optional<Run> run;
  {
    const Registry registry({libraries / "stripped", libraries / "samples"});
    std::vector<PluginInfo> pebbles;
    std::ranges::copy_if(registry.plugins(), std::back_inserter(pebbles),
                         [](const PluginInfo& p) { return p.entry.name == "pebble"; });
    REQUIRE(pebbles.size() == 2);
    CHECK(pebbles[0].library.parent_path().filename() == "stripped");
    CHECK((!pebbles[0].shadowed && pebbles[1].shadowed));
    run = solved(scattering({"pebble", {{"roughness", 0}}}, {"dirichlet"}, 2), registry);
  }
  CHECK(error(run.value().solution.value().far_field(run.value().angles),
              circle_series(2, 1, {"dirichlet"}, run.value().angles)) < 1e-10);
}

TEST_CASE("a plugin that throws on any thread, or returns NaN, is named with its file") {
  const Registry registry({libraries / "faulty"});
  for (const sdk::Kind kind :
       {sdk::Kind::geometry, sdk::Kind::grading, sdk::Kind::kernel, sdk::Kind::smoother, sdk::Kind::quadrature}) {
    for (const auto& [name, cause] : {std::pair("throws", "on purpose"), std::pair("nan", "NaN")}) {
      const Problem problem = using_plugin(kind, name);
      const std::string message = refusal([&] { solve(problem, registry, {.threads = 3}); });
      CHECK_CONTAINS(message, fmt::format("the {} \"{}\" from {} failed", kind_name(kind), name,
                                          (libraries / "faulty/faulty.so").string()));
      CHECK_CONTAINS(message, cause);
    }
  }
}

TEST_CASE("every bundled and sample plugin passes its checks" * doctest::test_suite("slow")) {
  std::set<fs::path> files;
  const Registry registry({libraries / "samples"});
  for (const PluginInfo& plugin : registry.plugins()) files.insert(plugin.library);
  CHECK(files.size() == 21);
  for (const fs::path& file : files) {
    for (const PluginCheck& check : check_plugin(file))
      CHECK_MESSAGE(check.passed, check.plugin, ": ", check.check, ": ", check.figure, " ", check.demand);
  }
}

// Each wrong plugin is named by the start of the check that must catch it.
TEST_CASE("every check can fail" * doctest::test_suite("slow")) {
  std::map<std::string, bool> caught;
  for (const PluginCheck& check : check_plugin(libraries / "faulty/faulty.so")) {
    const std::size_t space = check.plugin.find(' ');
    bool& seen = caught[check.plugin.substr(0, space) + ": " + check.check];
    seen = seen || (!check.passed &&
                    (check.check.starts_with(check.plugin.substr(space + 1)) || check.check.starts_with("is made")));
  }
  CHECK(caught.size() == 65);
  for (const auto& entry : caught) CHECK_MESSAGE(entry.second, entry.first);
}

TEST_CASE("a plugin's checks take its parameters, and pass a rule of four points" * doctest::test_suite("slow")) {
  const fs::path library = libraries / "samples/starter_panel.so";
  for (const PluginCheck& check : check_plugin(library, {"points=4"})) {
    CHECK_MESSAGE(check.passed, check.check, ": ", check.figure, " ", check.demand);
    if (check.check.ends_with("Dirichlet eigenvalues")) CHECK(check.figure == doctest::Approx(5).epsilon(0.2));
  }
  CHECK_CONTAINS(refusal([&] { check_plugin(library, {"point=4"}); }), "did you mean \"points\"");
  CHECK_CONTAINS(check_plugin(library, {"@NAME@.points=99"}).at(0).demand, "between 3 and 32");
}

TEST_CASE("panels of a fixed size follow nodes, converge and the tolerance") {
  const Registry registry({libraries / "samples"});
  Problem problem = scattering({"circle"}, {"dirichlet"}, 2);
  problem.method.quadrature = {"@NAME@", {{"points", 4}}};
  problem.obstacles[0].nodes = 61;
  const Run rounded = solve(problem, registry).at(0);
  CHECK(rounded.unknowns == 60);
  CHECK_CONTAINS(rounded.warnings.at(0), "made 60 nodes");
  CHECK(converge(problem, 4, registry).at(3).order.value() > 3.5);

  problem = scattering(square(), {"neumann"}, 2, 1e-6);
  const Run truth = solved(problem);
  problem.tolerance = 1e-5;
  problem.method.quadrature = {"@NAME@", {{"points", 6}}};
  CHECK(error(solved(problem, registry).far_field, truth.far_field) < 1e-5);
}

TEST_CASE("a kernel built on the bundled one is four bodies in free space, and keeps the fast sums") {
  Problem corner = scattering({"circle", {{"radius", 0.5}}}, {"neumann"}, 3, 1e-8);
  corner.obstacles[0].center = {1, 0.7};
  corner.incident = {PlaneWave{{-2.0}}};
  corner.output = {.far_field = 16, .points = {{0, 2}, {3, 0.1}}};
  Problem mirrored = corner;
  for (const Point center : {Point{-1, 0.7}, {1, -0.7}, {-1, -0.7}})
    mirrored.obstacles.emplace_back(corner.obstacles[0]).center = center;
  mirrored.incident = {PlaneWave{{-2.0}}, PlaneWave{{pi + 2}}, PlaneWave{{2.0}, -1}, PlaneWave{{pi - 2}, -1}};
  corner.method = {.kernel = {"quarter-plane", {{"floor", "dirichlet"}}}, .solver = {"fmm"}};
  const Run got = solved(corner, Registry({libraries / "samples"}));
  const Run want = solved(mirrored);
  CHECK(error(got.field.total, want.field.total) < 1e-8);
  CHECK(error(std::span(got.far_field).first(5), std::span(want.far_field).first(5)) < 1e-8);
}
