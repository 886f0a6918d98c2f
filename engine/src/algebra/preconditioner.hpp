#pragma once

#include "algebra/entries.hpp"
#include "algebra/gmres.hpp"
#include "support/context.hpp"

namespace littoral::detail {

/// Unknowns that act strongly on each other.
struct Patch {
  std::vector<std::size_t> unknowns;  ///< its own, and then those of its neighbours that it overlaps
  std::size_t own = 0;
};

/// Restricted additive Schwarz: each patch takes its own rows from the inverse of its block, overlap included.
/// That tames hypersingular rows and vertices, and solves small obstacles outright.
LinearMap additive_schwarz(const Context& context, std::vector<Patch> patches, const EntrySource& entries);

}  // namespace littoral::detail
