// Many solves that differ in the values of some variables. Studies say what is solved at each place.
#pragma once

#include "layout/outline.hpp"
#include "support/context.hpp"

namespace littoral::detail {

/// The places of the two references whose errors a place borrows. Both are its own if it is one, and `none` if it has
/// none.
using References = std::array<std::size_t, 2>;

struct Sweep {
  std::size_t count = 0;
  double unknowns = 0, bytes = 0;        ///< of the largest solve
  std::vector<References> references{};  ///< for each place, or for none
  /// For each place or for none, roughly how many solves it is worth. One that is worth several can use all threads.
  std::vector<double> costs{};
};

/// Calls solve(place) for each, roughly in order, and after its references. Small solves get a thread each, the
/// dearest first, but for those that would keep the others waiting.
void sweep(const Context& context, const Sweep& plan, const std::function<void(std::size_t)>& solve);

/// For places that lie at these values of a variable. `serves(reference, place)` tells whether two are close enough.
std::vector<References> choose_references(std::span<const Complex> values,
                                          const std::function<bool(std::size_t, std::size_t)>& serves);

}  // namespace littoral::detail
