// The engine's way into the private parts of the public classes.
#pragma once

#include "littoral/solver.hpp"

namespace littoral {

class System;

namespace detail {

class Solvable;

struct Access {
  static Solution solution(std::shared_ptr<const Solved> solved, std::size_t column) {
    return {std::move(solved), column};
  }
  static std::pair<const Solved*, std::size_t> parts(const Solution& solution) {
    return {solution.solved_.get(), solution.column_};
  }
  static const std::shared_ptr<const Setup>& setup(const Solver& solver) { return solver.setup_; }
  static const Options& options(const Solver& solver) { return solver.options_; }
  static System system(std::shared_ptr<const Solvable> system, Options options);
  /// An Operator or LayerOperators.
  template <class Public, class Inner>
  static Public wrap(Inner inner) {
    return Public(std::make_shared<const Inner>(std::move(inner)));
  }
  /// That a LinearSolution is of.
  static auto& system_of(auto& solution) { return solution.system_; }
};

}  // namespace detail
}  // namespace littoral
