#pragma once

#include "fields/observable.hpp"

namespace littoral::detail {

/// The power that goes up, down and into each guided mode.
class ChannelPowers final : public Observable {
 public:
  explicit ChannelPowers(std::optional<GuidedWave> incident) : incident_(incident) {}

  void evaluate(const Context& context, const Solved& solved, std::span<Run> runs) const override;
  void compare(Comparison& comparison) const override;

 private:
  std::optional<GuidedWave> incident_;
};

}  // namespace littoral::detail
