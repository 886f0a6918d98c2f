#include "components/fixture.hpp"
#include "fields/far_field.hpp"
#include "operators/vertex_recursion.hpp"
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
