#pragma once

#include "fields/observable.hpp"

namespace littoral::detail {

/// The power that point sources and driven walls supply, and that which reaches the far field.
class SourcePower final : public Observable {
 public:
  /// Throws InputError for a source whose power is infinite, or cannot be told from what a ground takes.
  void evaluate(const Context& context, const Solved& solved, std::span<Run> runs) const override;
  void compare(Comparison& comparison) const override;
};

}  // namespace littoral::detail
