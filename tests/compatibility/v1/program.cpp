// Uses the public API of release 0.1. Its arguments are a problem file and its stored results.
#include <fstream>
#include <iostream>
#include <littoral/littoral.hpp>
#include <littoral/sdk.hpp>
#include <littoral/system.hpp>
#include <sstream>

using namespace littoral;

namespace {

void expect(bool holds, const char* what) {
  if (!holds) throw std::runtime_error(what);
}

struct Disc : sdk::Geometry {
  void evaluate(std::span<const double> t, const sdk::CurvePoints& out) const override {
    for (std::size_t i = 0; i < t.size(); ++i) {
      const Point p{std::cos(t[i]), std::sin(t[i])};
      out.set(i, p, {-p.y, p.x}, {-p.x, -p.y});
    }
  }
};

struct Inverting : ExternalSolver {
  [[nodiscard]] std::string name() const override { return "inverting"; }
  [[nodiscard]] double memory(double unknowns) const override { return 64 * unknowns * unknowns; }
  void solve(const System& system, arma::cx_mat& sides) override { sides = arma::solve(system.matrix(), sides); }
};

void check_stored(const char* problem_file, const char* result_file) {
  std::ostringstream text;
  text << std::ifstream(result_file).rdbuf();
  const std::vector<Run> stored = from_json(text.str());
  const Solver solver(load_problem(problem_file, {"tolerance=1e-9"}), Registry(),
                      {.threads = 2, .memory = available_memory()});
  const std::vector<Run> runs = solver.solve(0);
  expect(std::abs(runs.at(1).far_field.at(2) - stored.at(1).far_field.at(2)) < 1e-8, "far field");
  expect(std::abs(runs[1].field.total_gradient.at(0)[1] - stored[1].field.total_gradient.at(0)[1]) < 1e-7, "gradient");
  expect(from_json(to_json(stored)).at(3).boundary.total == stored.at(3).boundary.total, "round trip");
  expect(solver.outlines().size() == stored[0].method.curves.size() && solver.notes().empty(), "outlines");
  const ResultFolder folder("out", solver);
  folder.save(0, runs);
  expect(folder.saved(0).has_value() && folder.publish(stored).back() == "result.json", "folder");
}

void check_in_memory() {
  Registry registry;
  registry.add(sdk::entry<Disc>("disc", "A disc"));
  expect(kind_name(registry.plugins().at(0).entry.kind) == "geometry" && registry.failures().empty(), "registry");
  Problem problem{.wavenumbers = {2},
                  .incident = {PointSource{.position = {0, 0}, .amplitude = 1}},
                  .obstacles = {{.shape = {"disc"}, .boundary = {"dirichlet"}, .nodes = 48}},
                  .method = {.quadrature = {"zeta", {{"order", 20}}}}};
  const Run run = solve(problem, registry, {.external_solver = std::make_shared<Inverting>()}).at(0);
  const Solution solution = run.solution.value();
  expect(run.shortfall.empty() && run.error_estimate < 1e-10 && run.method.solver == "inverting", "run");
  expect(std::abs(solution.field(std::array{Point{0, 2}}).total.at(0)) < 1e-10, "field");
  expect(std::abs(std::norm(solution.far_field(std::array{1.0}).at(0)) * 16 * sdk::pi - 1) < 1e-10, "pattern");
  const System system{Solver(problem, registry)};
  expect(system.size() == 48 && system.nodes().size() == 48 && system.right_hand_sides().n_cols == 1, "system");
  expect(converge(problem, 2, registry).at(0).unknowns == 48, "converge");
  std::stop_source stop;
  stop.request_stop();
  try {
    solve(problem, registry, {.stop = stop.get_token()});
    expect(false, "cancel");
  } catch (const Cancelled&) {
  }
  try {
    parse_problem("wavenumber = true");
    expect(false, "refusal");
  } catch (const InputError&) {
  }
}

}  // namespace

int main(int /*argc*/, char** argv) try {
  check_stored(argv[1], argv[2]);
  check_in_memory();
  std::cout << "works with " << version() << '\n';
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
