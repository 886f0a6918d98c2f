#pragma once

#include "fields/observable.hpp"

namespace littoral::detail {

/// The power that each obstacle absorbs, as the flux into its material and its walls.
class AbsorbedPower final : public Observable {
 public:
  explicit AbsorbedPower(std::size_t obstacles) : obstacles_(obstacles) {}

  /// Throws InputError if a source lies in a material that absorbs.
  void evaluate(const Context& context, const Solved& solved, std::span<Run> runs) const override;
  void compare(Comparison& comparison) const override;

 private:
  std::size_t obstacles_;
};

}  // namespace littoral::detail
