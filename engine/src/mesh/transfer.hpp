#pragma once

#include "mesh/discretisation.hpp"

namespace littoral::detail {

/// Adds a density on one mesh, interpolated to another of the same chain, to a guess for iterating. Both are of all
/// chains, stored by columns of these lengths. Nothing is added if their parameters differ.
void transfer(const Context& context, const ChainMesh& from, std::span<const Complex> densities, std::size_t from_size,
              const ChainMesh& to, std::span<Complex> guesses);

/// A function's values at the nodes of another mesh in the same parameter.
std::vector<Complex> resampled(const ChainMesh& from, std::span<const Complex> values, const ChainMesh& to);

}  // namespace littoral::detail
