#pragma once

#include "layout/outline.hpp"
#include "media/condition.hpp"
#include "media/medium.hpp"
#include "support/context.hpp"

namespace littoral::detail {

/// Fits the curves of every obstacle. Their conditions, each distinct one once, and the notes of their plugins are
/// appended to the two lists. Throws InputError, also for a curve that leaves the domain of the kernel.
Outlines read_obstacles(const Context& context, const Problem& problem, const Registry& registry,
                        const GreenFunction& green, Dispersion& dispersion, std::vector<Condition>& conditions,
                        std::vector<std::string>& notes, Provenance& provenance);

}  // namespace littoral::detail
