#pragma once

#include "littoral/sdk.hpp"

namespace littoral::equations {

/// The Stokeslet G = (-log(r) I + e e^T) / (4 pi viscosity), where e points from the source to the target.
class Stokes final : public sdk::Equation, public sdk::LogarithmicSplit {
 public:
  explicit Stokes(const sdk::Arguments& arguments) : viscosity_(arguments.real("viscosity")) {}

  [[nodiscard]] sdk::EquationTraits traits() const override { return {.fields = 2}; }
  void evaluate(std::size_t row, std::size_t column, const sdk::Pairs& pairs,
                const sdk::Layers<sdk::SplitComplex>& out) const override;
  void logarithm(std::size_t row, std::size_t column, const sdk::Pairs& pairs,
                 const sdk::Layers<sdk::SplitComplex>& out) const override;
  [[nodiscard]] const void* ability(std::string_view name) const override {
    return name == LogarithmicSplit::id ? static_cast<const LogarithmicSplit*>(this) : nullptr;
  }

 private:
  double viscosity_;
};

}  // namespace littoral::equations
