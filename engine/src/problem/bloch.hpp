// The lattice of a problem, and its Bloch vectors.
#pragma once

#include "problem/key.hpp"
#include "support/lattice.hpp"

namespace littoral::detail {

/// Of a grating or a crystal that has been checked.
std::optional<Lattice> lattice_of(const Problem& problem);

struct BlochStep {
  Vec vector;
  std::string name{};  ///< if it is a corner of a path
};

/// A path has steps of about one length. Throws InputError for a point that the lattice lacks.
std::vector<BlochStep> bloch_steps(const Problem& problem);

/// Throws InputError.
void check_bloch(const Problem& problem);

}  // namespace littoral::detail
