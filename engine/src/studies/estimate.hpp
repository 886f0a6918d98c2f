// The errors of a run, output by output, each relative to its own largest value.
#pragma once

#include "fields/observable.hpp"

namespace littoral::detail {

/// An error that no mesh removes, from terms of that size. If the output is no more than such noise, it may be lost.
void count_unavoidable(OutputError& output, double rounding, double terms);

/// Turns errors into an estimate.
struct Judge {
  double tolerance = 0;
  double rounding = 0;         ///< the relative error that rounding may leave in a sum
  double level_tolerance = 0;  ///< if it is greater, levels are refined only to that

  /// Whether only an absolute error can be asked of it.
  [[nodiscard]] bool is_lost(const OutputError& output) const;
  /// The error that it may have.
  [[nodiscard]] double allowance(const OutputError& output) const;
  /// The greatest relative error of those that are not lost.
  [[nodiscard]] double estimate(const OutputErrors& outputs) const;
  /// The greatest error over its allowance.
  [[nodiscard]] double excess(const OutputErrors& outputs) const;
  /// Sets the run's estimate, which is at least the floor, and its absolute errors.
  void report(const OutputErrors& outputs, double floor, Run& run) const;
  /// Empty if the reported estimate meets the tolerance.
  [[nodiscard]] std::string shortfall(const OutputErrors& outputs, double reported, std::string_view reason) const;
};

}  // namespace littoral::detail
