#include "algebra/contour_search.hpp"
#include "algebra/eigenpairs.hpp"
#include "components/fixture.hpp"

using namespace testing;

namespace {

/// U diag(sin(z - root)) V, padded with ones.
MatrixFunction with_roots(const std::vector<Complex>& roots) {
  constexpr std::size_t n = 20;
  const auto unitary = [](unsigned seed) {
    return arma::cx_mat(arma::orth(arma::cx_mat(random_values(n * n, seed).data(), n, n)));
  };
  const auto transpose_at = [roots, u = unitary(1), v = unitary(2)](Complex z) {
    arma::cx_vec diagonal(n, arma::fill::ones);
    for (std::size_t j = 0; j < roots.size(); ++j) diagonal[j] = std::sin(z - roots[j]);
    return arma::cx_mat((u * arma::diagmat(diagonal) * v).st());
  };
  return {n, transpose_at, 1, 1e-13};
}

}  // namespace

TEST_CASE("a contour counts and finds the eigenvalues within it, each as often as its multiplicity") {
  const std::vector<Complex> inside{{2.2, -0.1}, {2.5, -0.3}, {2.5, -0.3}, {2.8, 0.1}, {2.8 + 1e-6, 0.1}};
  std::vector<Complex> roots = inside;
  roots.insert(roots.end(), {{3.2, 0}, {2.5, -0.7}});
  const MatrixFunction matrix = with_roots(roots);
  const ContourFindings findings = search_contour(context, matrix, {2, 3, -0.5, 0.3}, 6);
  CHECK(findings.count == inside.size());
  std::vector<Complex> values;
  for (const Eigenpair& pair : polish(context, matrix, findings.estimates, 1e-4, 1e-12)) {
    values.push_back(pair.value);
    CHECK(arma::norm(matrix.transpose_at(pair.value).st() * pair.vector) < 1e-9);
  }
  std::ranges::sort(values, {}, [](Complex z) { return z.real(); });
  REQUIRE(values.size() == inside.size());
  CHECK(error(values, inside) < 1e-11);
}

TEST_CASE("an eigenvalue on the contour leaves it without a count") {
  CHECK(!search_contour(context, with_roots({{2.4, 0.3}}), {2, 3, -0.5, 0.3}, 6).count);
}

TEST_CASE("two estimates of one simple eigenvalue find it once") {
  const std::vector<Eigenpair> pairs =
      polish(context, with_roots({2.5}), std::array<Complex, 2>{2.50001, 2.49999}, 1e-4, 1e-12);
  CHECK(std::ranges::count_if(pairs, [](const Eigenpair& pair) { return !pair.vector.empty(); }) == 1);
}
