// Boundary operators as a C++ program uses them.
#include "littoral/operators.hpp"
#include "support/helpers.hpp"

using namespace testing;

namespace {

/// Laplace's single layer alone, with no split of its logarithm.
class OnlySingle final : public sdk::Equation {
 public:
  [[nodiscard]] sdk::EquationTraits traits() const override { return {.layers = {true, false, false, false}}; }
  void evaluate(std::size_t /*row*/, std::size_t /*column*/, const sdk::Pairs& pairs,
                const sdk::Layers<sdk::SplitComplex>& out) const override {
    for (std::size_t j = 0; j < pairs.dx.size(); ++j)
      out.single.set(j, -std::log(std::hypot(pairs.dx[j], pairs.dy[j])) / sdk::two_pi);
  }
};

arma::cx_vec sampled(std::span<const Point> points, const std::function<Complex(Complex)>& function) {
  arma::cx_vec values(points.size());
  for (std::size_t j = 0; j < points.size(); ++j) values[j] = function({points[j].x, points[j].y});
  return values;
}

double greatest(const arma::cx_mat& values) { return arma::abs(values).max(); }

}  // namespace

TEST_CASE("an equation of the program's own has the circle's eigenvalues, and lacks the layers that it does not give") {
  const BoundaryMesh mesh({.obstacles = {{.shape = {"circle"}}}});
  const LayerOperators on = mesh.layers(std::make_shared<OnlySingle>());
  const arma::cx_vec mode = sampled(mesh.points(), [](Complex z) { return z * z * z; });
  CHECK(greatest(on.single().apply(mode) - mode / 6) < 1e-12);
  CHECK(greatest((on.single() * mesh.differentiation()).matrix() * mode - mode * Complex(0, 0.5)) < 1e-11);
  CHECK_CONTAINS(refusal([&] { std::ignore = on.dipole(); }), "lacks the operator K");
  CHECK_CONTAINS(refusal([&] { std::ignore = on.single().apply(mode.head(5)); }), "rows");
}

TEST_CASE("a Dirichlet problem in a square is solved up to its corners, by operators that outlive their mesh") {
  const auto harmonic = [](Complex z) { return std::exp(z); };
  const std::vector<Point> targets{{0.1, 0.2}, {1 - 1e-7, 1 - 2e-7}};
  const auto [inside, solution] = [&] {
    const BoundaryMesh mesh({.tolerance = 1e-8, .obstacles = {{.shape = square()}}});
    const LayerOperators on = mesh.layers({"laplace"});
    return std::pair(mesh.layers({"laplace"}, targets).dipole(),
                     (on.dipole() - 0.5 * on.identity()).solve(sampled(mesh.points(), harmonic)));
  }();
  CHECK(inside.expands(solution));
  CHECK(solution.warning.empty());
  CHECK(greatest(inside.apply(solution) - sampled(targets, harmonic)) < 1e-8);
}

TEST_CASE("a stack of Stokes's operators and Laplace's is its blocks") {
  const BoundaryMesh mesh({.tolerance = 1e-3, .obstacles = {{.shape = {"ellipse"}}}});
  const Operator flow = mesh.layers({"stokes"}).single();
  const Operator heat = mesh.layers({"laplace"}).adjoint();
  const arma::cx_vec factor = sampled(mesh.points(), [](Complex z) { return z + 3.0; });
  const Operator whole = Operator::stack({{flow, {}}, {{}, heat.before(factor)}});
  const arma::cx_mat matrix = whole.matrix();
  const std::size_t n = mesh.size();
  CHECK(greatest(matrix.submat(0, 0, arma::size(2 * n, 2 * n)) - flow.matrix()) < 1e-13);
  CHECK(greatest(matrix.submat(2 * n, 2 * n, arma::size(n, n)) - arma::diagmat(factor) * heat.matrix()) < 1e-13);
  CHECK(greatest(whole.apply(matrix.col(1)) - matrix * matrix.col(1)) < 1e-5);
}

TEST_CASE("a system is applied, and solved with a preconditioner of the user's") {
  const Solver solver(scattering(square(), {"neumann"}, 2, 1e-6), bundled());
  const System system(solver);
  const arma::cx_mat inverse = arma::inv(system.matrix());
  const arma::cx_mat sides = system.right_hand_sides();
  const auto exact = [&](std::span<const Complex> side, std::span<Complex> out) {
    std::ranges::copy(arma::cx_vec(inverse * arma::cx_vec(side.data(), side.size())), out.begin());
  };
  const LinearSolution solution = system.solve(sides, {.preconditioner = exact});
  CHECK(solution.iterations <= 2);
  CHECK(greatest(system.apply(solution.values) - sides) < 1e-6 * greatest(sides));
}
