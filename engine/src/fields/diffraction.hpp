#pragma once

#include "fields/observable.hpp"

namespace littoral::detail {

/// A grating's orders, and its balance of power.
class DiffractionOrders final : public Differentiable {
 public:
  /// If asked, the balance is measured even without loss, as it then shows a method's error.
  explicit DiffractionOrders(bool measures_balance = false) : measures_balance_(measures_balance) {}

  void evaluate(const Context& context, const Solved& solved, std::span<Run> runs) const override;
  void compare(Comparison& comparison) const override;
  [[nodiscard]] std::vector<Complex> values(const Objective& objective, const Run& run, const Key& root) const override;
  [[nodiscard]] Excitation adjoint(const Context& context, const Objective& objective, const Run& run,
                                   std::span<const Complex> weights) const override;

 private:
  bool measures_balance_;
};

}  // namespace littoral::detail
