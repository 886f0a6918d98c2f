#pragma once

#include <memory>

#include "littoral/sdk/kernel.hpp"

namespace littoral::sdk {

/// Sums between two fixed sets of points, applied to many strengths.
class SummationPlan {
 public:
  virtual ~SummationPlan() = default;
  /// u = sum of charge G + dipole dG/dn(y) and its gradient.
  /// Either list of strengths, and the gradient, may be empty.
  virtual void apply(std::span<const Complex> charge, std::span<const Complex> dipole, std::span<Complex> value,
                     std::span<Complex> gradient_x, std::span<Complex> gradient_y) const = 0;
};

/// Ability of a Kernel: sums in less than quadratic time.
class FastSummation {
 public:
  static constexpr std::string_view id = "littoral.fast-summation/1";
  virtual ~FastSummation() = default;
  /// A term is left out wherever its singular point is within excluded[j] of source j, so that the caller need
  /// not subtract huge values. The plan copies the points. The tolerance is relative to the largest result.
  [[nodiscard]] virtual std::unique_ptr<SummationPlan> plan(Complex k, const OrientedPoints& sources,
                                                            std::span<const double> excluded,
                                                            std::span<const double> target_x,
                                                            std::span<const double> target_y,
                                                            double tolerance) const = 0;
};

}  // namespace littoral::sdk
