#pragma once

#include "fields/observable.hpp"

namespace littoral::detail {

/// What leaves by the ports: in each run, and for each mode that comes in.
class PortWaves final : public Observable {
 public:
  void evaluate(const Context& context, const Solved& solved, std::span<Run> runs) const override;
  void compare(Comparison& comparison) const override;
};

}  // namespace littoral::detail
