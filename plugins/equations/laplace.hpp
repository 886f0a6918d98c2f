#pragma once

#include "littoral/sdk.hpp"

namespace littoral::equations {

/// G = -log(r) / 2 pi.
class Laplace final : public sdk::Equation, public sdk::LogarithmicSplit, public sdk::FastSummation {
 public:
  [[nodiscard]] sdk::EquationTraits traits() const override { return {}; }
  void evaluate(std::size_t row, std::size_t column, const sdk::Pairs& pairs,
                const sdk::Layers<sdk::SplitComplex>& out) const override;
  void logarithm(std::size_t row, std::size_t column, const sdk::Pairs& pairs,
                 const sdk::Layers<sdk::SplitComplex>& out) const override;
  [[nodiscard]] std::unique_ptr<sdk::SummationPlan> plan(sdk::Complex k, const sdk::OrientedPoints& sources,
                                                         std::span<const double> excluded,
                                                         std::span<const double> target_x,
                                                         std::span<const double> target_y,
                                                         double tolerance) const override;
  [[nodiscard]] const void* ability(std::string_view name) const override {
    if (name == LogarithmicSplit::id) return static_cast<const LogarithmicSplit*>(this);
    return name == FastSummation::id ? static_cast<const FastSummation*>(this) : nullptr;
  }
};

/// Makes the single layer that constant, and all others zero.
void fill_constant(double single, const sdk::Layers<sdk::SplitComplex>& out);

}  // namespace littoral::equations
