#pragma once

#include "fields/observable.hpp"

namespace littoral::detail {

/// On each obstacle, the integral of -u n over all its faces that a wave reaches, times a factor.
class Forces final : public Observable {
 public:
  Forces(std::size_t obstacles, Complex factor) : obstacles_(obstacles), factor_(factor) {}

  void evaluate(const Context& context, const Solved& solved, std::span<Run> runs) const override;
  void compare(Comparison& comparison) const override;

 private:
  std::size_t obstacles_;
  Complex factor_;
};

}  // namespace littoral::detail
