#include "components/fixture.hpp"

#include <gsl/gsl_sf_bessel.h>

#include "media/kernel_adapter.hpp"
#include "operators/dense.hpp"

namespace testing {

Planner Setting::planner() const {
  const auto origin = std::make_shared<const Origin>();
  const auto surroundings = [&](const Choice& kernel) {
    Surroundings made = adapt_kernel(create<sdk::Kernel>(bundled(), kernel, Key(*origin)));
    find_symmetries(made, {}, 1);
    return made;
  };
  const Surroundings free = surroundings({"helmholtz"});
  Materials materials{method.kernel.name.empty() ? free : surroundings(method.kernel), free.green()};
  std::vector<Obstacle> obstacles;
  Drawing drawing{.lattice = period ? std::optional(Lattice(*period)) : std::nullopt, .sources = sources};
  for (const Shape& one : shapes) {
    obstacles.push_back({.shape = one.shape, .center = one.center});
    drawing.edges.push_back({materials.conditions.size()});
    materials.conditions.push_back(one.condition);
  }
  drawing.obstacles = obstacles;
  const auto scene = std::make_shared<const Scene>(context, drawing, materials, bundled(), origin);
  const auto media = std::make_shared<const Media>(std::make_shared<const Materials>(materials), scene->layout, k);
  return {context, scene, media, {registry, 1e-10, method}};
}

Excitation plane_wave(const BoundarySystem& system, double angle) {
  Excitation excitation{.waves = {{{{angle}}, system.scene().root()}}};
  if (const auto& period = system.layout().period())
    excitation.bloch.emplace(system.k().real(), angle, period->length());
  return excitation;
}

std::shared_ptr<const Solved> solve_by(SolverChoice::Name name, std::shared_ptr<const BoundarySystem> system,
                                       std::vector<Excitation> columns) {
  const std::size_t runs = columns.size();
  Router router({.copies = static_cast<double>(system->layout().copies())}, {name}, 1e10);
  Solved solved{std::move(system), std::move(columns), runs};
  const LinearOutcome outcome = solve_linear(context, router, {1e-12, 1e-12, 1e-12}, {}, solved);
  REQUIRE(std::ranges::all_of(outcome.gmres, &GmresOutcome::converged));
  return std::make_shared<const Solved>(std::move(solved));
}

arma::cx_mat matrix_of(const BoundarySystem& system) { return assemble_transpose(context, system.equations()).st(); }

void check_factors(const Factorisation& factors, const arma::cx_mat& matrix, double tolerance) {
  for (const std::size_t columns : {1U, 3U}) {
    arma::cx_mat truth(random_values(matrix.n_rows * columns, 2).data(), matrix.n_rows, columns);
    const double relative = tolerance / arma::abs(truth).max();
    arma::cx_mat found = factors.solution(matrix * truth);
    CHECK(error(all_of(found), all_of(truth)) < relative);
    arma::cx_mat sides = matrix.st() * truth;
    factors.solve_transposed(all_of(sides));
    CHECK(error(all_of(sides), all_of(truth)) < relative);
  }
  CHECK(std::abs(std::exp(factors.log_determinant() - arma::log_det(matrix)) - 1.0) < tolerance);
}

Complex hankel_of(int n, double x) { return {gsl_sf_bessel_Jn(n, x), gsl_sf_bessel_Yn(n, x)}; }

}  // namespace testing
