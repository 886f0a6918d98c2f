#include "components/fixture.hpp"
#include "fields/far_field.hpp"
#include "operators/corner_families.hpp"
#include "operators/correction_table.hpp"
#include "systems/border.hpp"

using namespace testing;

TEST_CASE("a vertex's block is the compressed inverse of the operator on its graded panels") {
  const auto system = Setting{{{square(), soft}}, 2}.system(5);
  const VertexRecursion recursion(context, system->scene(), system->equations(), system->layout().vertices()[0]);
  const VertexZone& zone = recursion.zone();
  const arma::uword m = zone.annulus();
  // Helsing's recursion as it is written, with every level assembled and whole inverses.
  arma::cx_mat r = arma::inv(zone.matrix(recursion.levels()));
  for (std::size_t level = recursion.levels(); level-- > 0;) {
    arma::cx_mat split = zone.split_matrix(level);
    split.submat(0, 0, 2 * m - 1, 2 * m - 1) = arma::inv(r);
    const arma::cx_mat whole = arma::inv(split);
    const arma::cx_mat right = arma::join_rows(zone.times_interpolation(whole.head_cols(2 * m)), whole.tail_cols(m));
    r = arma::join_cols(zone.restricted(right.head_rows(2 * m)), right.tail_rows(m));
  }
  CHECK(arma::abs(recursion.block() * r - arma::eye(2 * m, 2 * m)).max() < 1e-6);
}

TEST_CASE("the expanded density at a screen's tip grows as the inverse square root") {
  const auto system = Setting{{{polyline({{-1, 0}, {1, 0}}), soft}}, 2}.system(10);
  const auto solved = solve_by(SolverChoice::Name::lu, system, {plane_wave(*system, 1)});
  const VertexRecursion recursion(context, system->scene(), system->equations(), system->layout().vertices()[0]);
  const arma::cx_vec density(solved->densities);
  const std::vector<arma::cx_mat> annuli =
      recursion.expand(density(arma::conv_to<arma::uvec>::from(recursion.zone().unknowns())), 16);
  CHECK(arma::abs(annuli[15] / annuli[14] - std::sqrt(2)).max() < 1e-3);
}

TEST_CASE("a vertex is deeper for more digits, a stronger singularity and a closer target") {
  const auto levels = [](const Choice& shape, double digits, NearNeeds needs = {}) {
    const auto system = Setting{{{shape, hard}}, 1}.system(digits);
    return VertexRecursion(context, system->scene(), system->equations(), system->layout().vertices()[0], needs)
        .levels();
  };
  CHECK(levels(square(), 10) > levels(square(), 6));
  CHECK(levels(polyline({{0, 0}, {1, 0}}), 10) > levels(square(), 10));
  CHECK(levels(square(), 6, {1e-4, true}) > levels(square(), 6));
}

TEST_CASE("corners that are alike share one block") {
  const auto system = Setting{{{square(), filled(2)}}, 1}.system(5);
  const ChainMesh& mesh = system->equations().meshes()[0];
  for (const Vertex& vertex : system->layout().vertices()) {
    const std::size_t unknown = mesh.unknown(mesh.elements[mesh.element_beside(vertex.arms[0])].first_node, 0);
    CHECK(system->equations().block_of(unknown)->matrix == system->equations().block_of(0)->matrix);
  }
}

// Run it with --success to see each ratio. Raising a constant of the depth by one multiplies some of them by ten.
TEST_CASE("the depth of a vertex leaves an error below its digits, and not far below" * doctest::test_suite("slow")) {
  const Choice spike = polygon({{0, 0}, {2, -0.3}, {2, 0.3}});
  const Choice strip = polyline({{-1, 0}, {1, 0}});
  const std::array angles{0.0, 1.0, 2.0, 3.0, 4.0, 5.0};
  constexpr double digits = 8;
  double greatest = 0;
  for (const Setting::Shape& shape : std::vector<Setting::Shape>{{square(), soft},
                                                                 {square(), hard},
                                                                 {spike, soft},
                                                                 {spike, hard},
                                                                 {strip, soft},
                                                                 {strip, hard},
                                                                 {square(), filled(2, 0.25)}}) {
    const auto system = Setting{{shape}, 2}.system(digits);
    const auto usual = solve_by(SolverChoice::Name::lu, system, {plane_wave(*system, 0.4)});
    arma::cx_mat matrix = matrix_of(*system);
    for (const Vertex& vertex : system->layout().vertices()) {
      const VertexRecursion deep(context, system->scene(), system->equations(), vertex, {1e-15, true});
      const auto own = arma::conv_to<arma::uvec>::from(deep.zone().unknowns());
      matrix(own, own) = scaled(deep.block(), 1 / deep.zone().row_scales(0), 1 / deep.zone().column_scales(0));
    }
    Solved deeper = *usual;
    const arma::cx_mat side = BorderedSystem{system, {system->size()}, usual->excitations}.right_hand_sides(context);
    deeper.densities =
        arma::conv_to<std::vector<Complex>>::from(LuFactors(context, arma::cx_mat(matrix.st())).solution(side));
    const double ratio = error(FarPatterns(context, *usual)(0, 1, angles), FarPatterns(context, deeper)(0, 1, angles)) *
                         std::pow(10, digits);
    CHECK(ratio < 1);
    greatest = std::max(greatest, ratio);
  }
  CHECK(greatest > 0.01);
}

TEST_CASE("the interpolated blocks of many corners are those of each, at the same depth" *
          doctest::test_suite("slow")) {
  const auto vertices = tabulated(150, [](double j) {
    return to_point(std::polar(1 + 0.004 * std::sin(j * j), two_pi * (j + 0.3 * std::cos(7 * j * j)) / 150));
  });
  for (const Condition& condition : {hard, filled(2, 0.3)}) {
    const Planner planner = Setting{{{polygon(vertices), condition}}, 10}.planner();
    const Equations equations(planner.discretise(context, {5}), planner.media(), planner.formulations());
    const auto all = mapped(planner.scene()->layout.vertices(), [](const Vertex& vertex) { return &vertex; });
    const std::vector<arma::cx_mat> blocks = family_blocks(context, *planner.scene(), equations, all);
    const std::size_t deepest = std::ranges::max(mapped(all, [&](const Vertex* vertex) {
      return VertexRecursion(context, *planner.scene(), equations, *vertex).levels();
    }));
    for (std::size_t v = 0; v < all.size(); v += 13) {
      REQUIRE_FALSE(blocks[v].empty());
      const arma::cx_mat want =
          VertexRecursion(context, *planner.scene(), equations, *all[v], {.levels = deepest}).block();
      CHECK(arma::norm(blocks[v] - want, "fro") < 1e-5 * arma::norm(want, "fro"));
    }
  }
}

TEST_CASE("corrections are interpolated in the wavenumber to better than their last term") {
  const Setting setting{{{square(), hard}}, 3};
  const Planner planner = setting.planner();
  const auto mesh = planner.discretise(context, {8});
  const auto corrections_at = [&](double u) {
    const Planner there = Setting{setting.shapes, 2.5 + u / 2}.planner();
    const Equations equations(mesh, there.media(), planner.formulations(*there.media()));
    return BoundarySystem(context, planner.scene(), equations).corrections(context, true);
  };
  const LobattoInterpolation rule(4);
  const std::vector<Corrections> samples = mapped(rule.points(), corrections_at);
  const std::array pair{combined(samples, rule.weights_at(0.37)), corrections_at(0.37)};
  REQUIRE(have_same_pattern(pair[0], pair[1]));
  const auto size = [](const Corrections& rows) {
    return greatest_of(rows, [](const Row& row) { return greatest_of(row.values, length); });
  };
  const double last = size(combined(samples, rule.weights_of_last_term()));
  CHECK(last < 1e-4 * size(pair[1]));
  CHECK(size(combined(pair, std::array{1.0, -1.0})) < last / 2);
}
