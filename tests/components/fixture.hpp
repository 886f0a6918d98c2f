// The engine's own objects for a problem, for tests of one component at a time.
#pragma once

#include <random>

#include "operators/boundary_system.hpp"
#include "studies/setup.hpp"
#include "support/helpers.hpp"

namespace testing {

using namespace littoral::detail;

inline const Context context;

inline std::shared_ptr<const Setup> setup_of(const Problem& problem) {
  return std::make_shared<const Setup>(context, problem, bundled());
}

inline std::shared_ptr<const BoundarySystem> system_of(const Problem& problem, double digits) {
  const auto setup = setup_of(problem);
  const Planner planner = setup->planner(context, problem.wavenumbers[0]);
  return std::make_shared<BoundarySystem>(context, planner, Resolution{digits});
}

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
