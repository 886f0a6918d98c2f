#pragma once

#include "fields/observable.hpp"

namespace littoral::detail {

/// The far field at some angles and the cross sections, which one sum serves.
class FarOutputs final : public Differentiable {
 public:
  struct Request {
    std::vector<double> angles{};
    bool with_sources = false;
    bool cross_sections = false;  ///< which need one plane wave and a real wavenumber
    /// Extinction is then measured even without loss, as its imbalance is how a method's error is commonly shown.
    bool optical_theorem = false;
  };

  explicit FarOutputs(Request request) : request_(std::move(request)) {}

  void evaluate(const Context& context, const Solved& solved, std::span<Run> runs) const override;
  void compare(Comparison& comparison) const override;
  [[nodiscard]] std::vector<Complex> values(const Objective& objective, const Run& run, const Key& root) const override;
  [[nodiscard]] Excitation adjoint(const Context& context, const Objective& objective, const Run& run,
                                   std::span<const Complex> weights) const override;

 private:
  Request request_;
};

}  // namespace littoral::detail
