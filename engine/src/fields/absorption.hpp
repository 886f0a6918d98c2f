// The power that each obstacle absorbs, as the flux into its material and its walls.
#pragma once

#include "systems/solved.hpp"

namespace littoral::detail {

/// For a run of each column. Throws InputError if a source lies in a material that absorbs.
void add_absorbed(const Context& context, const Solved& solved, std::span<Run> runs);

}  // namespace littoral::detail
