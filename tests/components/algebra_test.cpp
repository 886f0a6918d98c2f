#include <set>

#include "algebra/cluster_tree.hpp"
#include "algebra/interpolative.hpp"
#include "algebra/preconditioner.hpp"
#include "algebra/svd.hpp"
#include "components/fixture.hpp"
#include "operators/patches.hpp"
#include "operators/proxies.hpp"

using namespace testing;

namespace {

arma::cx_mat random_matrix(std::size_t rows, std::size_t columns, unsigned seed) {
  return {random_values(rows * columns, seed).data(), rows, columns};
}

LinearMap product_with(const arma::cx_mat& matrix) {
  return [&matrix](std::span<const Complex> in, std::span<Complex> out) {
    std::ranges::copy(arma::cx_vec(matrix * arma::cx_vec(in.data(), in.size())), out.begin());
  };
}

}  // namespace

TEST_CASE("LU factorises a dense or banded matrix, in any order of its unknowns") {
  for (const std::size_t reach : {3U, 13U, 40U}) {
    const arma::cx_mat full = random_matrix(40, 40, 1);
    arma::cx_mat matrix(40, 40);
    BandedMatrix banded(40, reach);
    for (std::size_t row = 0; row < 40; ++row) {
      for (std::size_t j = row - std::min(row, reach); j < std::min<std::size_t>(row + reach + 1, 40); ++j)
        banded.row(row)[j] = matrix(row, j) = full(row, j);
    }
    check_factors(LuFactors(context, banded), matrix, 1e-12);
    const arma::uvec places = arma::sort_index(arma::real(full.col(0)));
    check_factors(LuFactors(context, banded, places), matrix(places, places), 1e-12);
  }
}

TEST_CASE("GMRES needs one step more than the rank that is added to the identity") {
  const arma::cx_mat matrix = arma::eye<arma::cx_mat>(60, 60) + random_matrix(60, 4, 1) * random_matrix(4, 60, 2);
  arma::cx_mat truth = random_matrix(60, 1, 3);
  arma::cx_mat side = matrix * truth;
  std::vector<Complex> x(60);
  const GmresOutcome outcome = gmres(context, product_with(matrix), all_of(side), x, {1e-12, 100, 100});
  CHECK(outcome.converged);
  CHECK(outcome.iterations == 5);
  CHECK(error(x, all_of(truth)) < 1e-10);
  x.assign(60, 0);
  CHECK(!gmres(context, product_with(matrix), all_of(side), x, {1e-12, 3, 100}).converged);
}

TEST_CASE("a preconditioner that magnifies one entry cannot hide the residual of the others") {
  const arma::cx_mat matrix = arma::diagmat(arma::conv_to<arma::cx_vec>::from(arma::logspace(-3, 0, 20)));
  arma::cx_mat magnifier(20, 20, arma::fill::eye);
  magnifier(19, 19) = 1e6;
  arma::cx_mat side(20, 1, arma::fill::ones);
  for (const double entries : {HUGE_VAL, 1e-3}) {
    std::vector<Complex> x(20);
    const GmresLimits limits{.tolerance = 1e-3, .iterations = 100, .restart = 100, .entry_tolerance = entries};
    CHECK(gmres(context, product_with(matrix), all_of(side), x, limits, product_with(magnifier)).converged);
    CHECK((std::abs(x[0] / 1e3 - 1.0) < 0.01) == (entries < 1));
  }
}

TEST_CASE("the rounding of a preconditioner does not stay in the solution") {
  const arma::cx_mat matrix = arma::eye<arma::cx_mat>(30, 30) + 0.02 * random_matrix(30, 30, 1);
  const arma::cx_mat want = random_matrix(30, 1, 2);
  arma::cx_mat side = matrix * want;
  const LinearMap rounding = [](std::span<const Complex> in, std::span<Complex> out) {
    for (std::size_t i = 0; i < in.size(); ++i) out[i] = (in[i] + 1e5 * in[0]) - 1e5 * in[0];
  };
  std::vector<Complex> x(30);
  CHECK(gmres(context, product_with(matrix), all_of(side), x, {1e-14, 100, 100}, rounding).converged);
  CHECK(arma::norm(arma::cx_vec(x) - want) < 1e-13 * arma::norm(want));
}

TEST_CASE("an interpolative decomposition finds the rank") {
  const arma::cx_mat samples = random_matrix(50, 7, 1) * random_matrix(7, 90, 2);
  Sketch sketch(50);
  sketch.add(samples);
  const Interpolative found = sketch.finish(context, 1e-10);
  CHECK(found.skeleton.size() == 7);
  CHECK(arma::abs(samples.rows(found.redundant) - found.interpolation * samples.rows(found.skeleton)).max() < 1e-11);
}

TEST_CASE("singular values rebuild a matrix of any shape, and give its pseudoinverse") {
  for (const auto& [rows, columns] : {std::pair(30U, 30U), {90, 14}, {14, 90}, {41, 34}}) {
    const arma::cx_mat matrix = random_matrix(rows, 7, 1) * random_matrix(7, columns, 2);
    const Svd svd = decompose_singular(matrix).value_or(Svd{});
    REQUIRE(arma::accu(svd.values > 1e-10) == 7);
    CHECK(arma::abs(svd.left * arma::diagmat(svd.values) * svd.right.t() - matrix).max() < 1e-12);
    const arma::cx_mat inverse = svd.pseudoinverse();
    CHECK(arma::abs(matrix * inverse * matrix - matrix).max() < 1e-12);
    CHECK(arma::abs(inverse * matrix * inverse - inverse).max() < 1e-12);
  }
  CHECK(!decompose_singular(arma::cx_mat(3, 3, arma::fill::value(Complex(NAN)))));
}

TEST_CASE("clusters hold each point once, and are cut at gaps") {
  std::vector<Vec> points = random_values(100, 1);
  for (std::size_t j = 0; j < 40; ++j) points[j] += 30;
  const std::vector<Cluster> clusters = cluster_tree(points, 70);
  REQUIRE(clusters.size() == 3);
  CHECK(std::set(clusters[1].unknowns.begin(), clusters[1].unknowns.end()).size() == 60);
  CHECK(std::ranges::min(clusters[1].unknowns) == 40);
  CHECK(std::set(clusters[2].unknowns.begin(), clusters[2].unknowns.end()).size() == 40);
}

TEST_CASE("skeletons with proxies factorise an operator to their tolerance") {
  Setting row{{{{"circle"}, filled(1.5)}}, 2};
  for (const double x : {3, 6, 9, 12, 15, 18}) row.shapes.push_back({{"kite"}, soft, {x, 0}});
  const auto system = row.system(7);
  REQUIRE(system->size() > 600);
  const Corrections corrections = system->corrections(context);
  check_factors(*factorise_by_skeletons(context, point_matrix(context, *system, corrections, 1e-8), 1e-8),
                matrix_of(*system), 1e-6);
}

TEST_CASE("the preconditioner solves a small obstacle outright") {
  const auto system = Setting{{{{"circle"}, hard}}, 2}.system(8);
  arma::cx_mat truth = random_matrix(system->size(), 1, 1);
  arma::cx_mat side = matrix_of(*system) * truth;
  std::vector<Complex> x(system->size());
  additive_schwarz(context, overlapping_patches(*system), system->entry_source(context))(all_of(side), x);
  CHECK(error(x, all_of(truth)) < 1e-11);
}

TEST_CASE("a large sketch finds a low rank and a high one") {
  for (const std::size_t rank : {40, 250}) {
    const arma::cx_mat left = arma::reshape(arma::cx_vec(random_values(420 * rank, 1)), 420, rank);
    const arma::cx_mat samples = left * arma::reshape(arma::cx_vec(random_values(rank * 500, 2)), rank, 500);
    Sketch sketch(420);
    sketch.add(samples);
    const Interpolative found = sketch.finish(context, 1e-8);
    CHECK(found.skeleton.size() == rank);
    CHECK(arma::abs(samples.rows(found.redundant) - found.interpolation * samples.rows(found.skeleton)).max() < 1e-7);
  }
}
