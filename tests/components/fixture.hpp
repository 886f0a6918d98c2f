// The engine's own values, for tests of one component at a time.
#pragma once

#include <random>

#include "algebra/lu.hpp"
#include "studies/setup.hpp"
#include "support/helpers.hpp"
#include "systems/linear.hpp"

namespace testing {

using namespace littoral::detail;

inline const Context context;

inline std::shared_ptr<const Setup> setup_of(const Problem& problem) {
  return std::make_shared<const Setup>(context, problem, bundled());
}

inline const Condition soft{Condition::Type::dirichlet}, hard{Condition::Type::neumann};
inline Condition filled(Complex index, Complex flux_ratio = 1) {
  return {Condition::Type::penetrable, 0, index, flux_ratio};
}

/// A scene with its media, made from values and not from a problem.
struct Setting {
  struct Shape {
    Choice shape;
    Condition condition = soft;
    Point center{};
  };

  std::vector<Shape> shapes;
  Complex k = 1;
  Method method{};
  std::vector<Vec> sources{};
  std::optional<double> period{};
  Registry registry = bundled();

  [[nodiscard]] Planner planner() const;
  [[nodiscard]] std::shared_ptr<const BoundarySystem> system(double digits) const {
    return std::make_shared<const BoundarySystem>(context, planner(), Resolution{digits});
  }
};

Excitation plane_wave(const BoundarySystem& system, double angle);

/// By one route, to a residual of 1e-12.
std::shared_ptr<const Solved> solve_by(SolverChoice::Name name, std::shared_ptr<const BoundarySystem> system,
                                       std::vector<Excitation> columns);

arma::cx_mat matrix_of(const BoundarySystem& system);
/// Its solutions, those for the transpose and its determinant are the matrix's.
void check_factors(const Factorisation& factors, const arma::cx_mat& matrix, double tolerance);
Complex hankel_of(int n, double x);

/// A function of position at each node of a problem with one unknown for each.
inline std::vector<Complex> at_nodes(const BoundarySystem& system, const std::function<Complex(Vec)>& f) {
  std::vector<Complex> values;
  for (std::size_t j = 0; j < system.size(); ++j) {
    const Unknown unknown = system.discretisation().locate(j);
    values.push_back(f(unknown.mesh->nodes.position(unknown.node).high));
  }
  return values;
}

inline std::vector<Complex> random_values(std::size_t count, unsigned seed) {
  std::mt19937 random(seed);
  std::normal_distribution<double> normal;
  std::vector<Complex> values(count);
  for (Complex& value : values) value = {normal(random), normal(random)};
  return values;
}

}  // namespace testing
