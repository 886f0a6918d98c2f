#pragma once

#include "algebra/entries.hpp"
#include "support/context.hpp"

namespace littoral::detail {

/// Unknowns that act strongly on each other.
struct Patch {
  std::vector<std::size_t> unknowns;  ///< its own, and then those of its neighbours that it overlaps
  std::size_t own = 0;
};

/// Restricted additive Schwarz: each patch takes its own rows from the inverse of its block, overlap included.
/// That tames hypersingular rows and vertices, and solves small obstacles outright.
class Preconditioner {
 public:
  Preconditioner(const Context& context, std::vector<Patch> patches, const EntrySource& entries);
  void apply(std::span<const Complex> in, std::span<Complex> out) const;

 private:
  const Context& context_;
  std::vector<Patch> patches_;
  std::vector<std::vector<Complex>> inverse_rows_;
};

}  // namespace littoral::detail
