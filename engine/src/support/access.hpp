// The engine's way into the private parts of the public classes.
#pragma once

#include "littoral/solver.hpp"

namespace littoral {

class System;

namespace detail {

struct BorderedSystem;

struct Access {
  static Solution solution(std::shared_ptr<const Solved> solved, std::size_t column) {
    return {std::move(solved), column};
  }
  static std::pair<const Solved*, std::size_t> parts(const Solution& solution) {
    return {solution.solved_.get(), solution.column_};
  }
  static const std::shared_ptr<const Setup>& setup(const Solver& solver) { return solver.setup_; }
  static const Options& options(const Solver& solver) { return solver.options_; }
  static System system(std::shared_ptr<const BorderedSystem> system, Options options);
};

}  // namespace detail
}  // namespace littoral
