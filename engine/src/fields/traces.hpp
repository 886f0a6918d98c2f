#pragma once

#include "fields/observable.hpp"

namespace littoral::detail {

/// The total field and its normal derivative at `count` points of each closed outline and of each face of each screen.
/// They lie at equal steps of its parameter, half a step clear of t = 0.
class BoundaryTraces final : public Observable {
 public:
  explicit BoundaryTraces(std::size_t count) : count_(count) {}

  void evaluate(const Context& context, const Solved& solved, std::span<Run> runs) const override;
  void compare(Comparison& comparison) const override;

 private:
  std::size_t count_;
};

}  // namespace littoral::detail
