#include "components/fixture.hpp"
#include "operators/vertex_recursion.hpp"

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
