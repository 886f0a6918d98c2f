// Resonances as JSON, a table, a map and pictures.
#pragma once

#include <set>

#include "littoral/resonances.hpp"

namespace littoral::detail {

/// The poles whose modes are drawn. Of a sweep, those at its first step. Of a band diagram, those at the edges of its
/// gaps; or, if a grid is asked for, at each named point.
std::set<std::size_t> drawn_poles(const Problem& problem, const Resonances& resonances);

}  // namespace littoral::detail
