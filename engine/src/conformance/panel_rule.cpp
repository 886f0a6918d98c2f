#include "conformance/kit.hpp"
#include "littoral/solver.hpp"
#include "problem/defaults.hpp"

namespace littoral::detail {

namespace {

/// Of an open curve, on a range that is not [0, 2 pi], with many waves beside one end.
std::unique_ptr<sdk::Mesh> open_mesh(const sdk::Quadrature& quadrature) {
  static constexpr std::array<sdk::Interval, 3> intervals{
      {{-1, -0.7, 1, 0, 8}, {-0.7, 2, 20, 0, 3}, {2, 2.5, 2.5, 0, 8}}};
  static constexpr std::array<sdk::Corner, 2> ends{{{-1, two_pi}, {2.5, two_pi}}};
  auto mesh = quadrature.mesh({.digits = 8, .intervals = intervals, .corners = ends});
  if (!mesh || mesh->elements().size() < 5) throw std::runtime_error("it made too few panels");
  return mesh;
}

/// The two panels at each end must be equal, and cover the same share of their intervals.
double halving_error(const sdk::Mesh& mesh) {
  const auto first = mesh.elements().first(2);
  const auto last = mesh.elements().last(2);
  if (first[0].node_count != first[1].node_count || last[0].node_count != last[1].node_count) return 1;
  const long double share = (first[1].end - sdk::Place{-1}) / 0.3;
  double error = share < 1 + 1e-14 ? 0 : 1;
  for (const auto& [pair, start, half] : {std::tuple(first, sdk::Place{-1}, 0.15 * share),
                                          std::tuple(last, sdk::Place{2.5, -0.5 * share}, 0.25 * share)}) {
    for (std::size_t j = 0; j < 2; ++j) {
      error = worse(error, std::abs(static_cast<double>(pair[j].begin - (start + half * j))));
      error = worse(error, std::abs(static_cast<double>(pair[j].end - (start + half * (j + 1)))));
    }
  }
  return error;
}

/// How far the nodes and weights of two tiny, unequal panels are from scaled copies of an ordinary one's.
double shrinking_error(const sdk::Quadrature& quadrature) {
  const auto ordinary = open_mesh(quadrature);
  const sdk::Element model = ordinary->elements()[0];
  const std::size_t n = model.node_count;
  const std::array<sdk::Element, 2> panels{
      {{{2.5, -3e-25L}, {2.5, -1e-25L}, 0, n, model.reach}, {{2.5, -1e-25L}, {2.5, 0}, n, n, model.reach}}};
  const auto tiny = sdk::ability_of<sdk::PanelRule>(quadrature)->mesh_of(panels);
  if (!tiny || tiny->nodes().size() != 2 * n || tiny->weights().size() != 2 * n) return 1;
  return worst_of(tabulated(2 * n), [&](std::size_t j) {
    const long double width = panels[j / n].end - panels[j / n].begin;
    const long double place = (tiny->nodes()[j] - panels[j / n].begin) / width -
                              (ordinary->nodes()[j % n] - model.begin) / (model.end - model.begin);
    const long double weight = tiny->weights()[j] / width - ordinary->weights()[j % n] / (model.end - model.begin);
    return static_cast<double>(std::abs(place) + std::abs(weight));
  });
}

/// Against the default rule.
double screen_error(const Registry& registry, const Choice& choice, double tolerance) {
  constexpr double most_memory = 6e7;  // which soon stops a rule that does not converge
  return worst_of(std::array{"dirichlet", "neumann"}, [&](const char* wall) {
    Problem problem{.wavenumbers = {3},
                    .tolerance = tolerance,
                    .incident = {PlaneWave{{1.0}}},
                    .obstacles = {{defaults::test_screen(), {wall}}},
                    .output = {.far_field = 8}};
    const Run truth = solve(problem).at(0);
    problem.method.quadrature = choice;
    return relative_difference(solve(problem, registry, {.memory = most_memory}).at(0).far_field, truth.far_field);
  });
}

}  // namespace

void check_panel_rule(const sdk::Quadrature& quadrature, const Registry& registry, const Choice& choice,
                      Checks& checks) {
  checks.at_most("it has two equal panels at each end of an open curve", 1e-14,
                 [&] { return halving_error(*open_mesh(quadrature)); });
  checks.at_most("it meshes given panels, however short", 1e-13, [&] { return shrinking_error(quadrature); });
  const int order = quadrature.traits().order;
  const double tolerance = std::pow(10, order == 0 ? -6 : -std::clamp(order - 1, 2, 6));
  checks.at_most("it solves a bent screen", 2 * tolerance, [&] { return screen_error(registry, choice, tolerance); });
}

}  // namespace littoral::detail
