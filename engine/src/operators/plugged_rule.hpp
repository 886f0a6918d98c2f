// Close integrals by a plugin's rule.
#pragma once

#include "operators/close_integral.hpp"
#include "operators/equations.hpp"

namespace littoral::detail {

/// The weights of one link on one element.
struct PluggedWeights {
  std::size_t element;
  const Side* side;
  std::vector<double> offsets{};  ///< from its beginning
  SplitVector charge{}, dipole{};
};

/// For term 0 of all the links on the whole window, with its cut-off. Empty if the chain's close rule declines any,
/// as the engine's rule integrates by parts, and cannot take over a part. Throws InputError.
std::vector<PluggedWeights> plugged_weights(const Target& target, const ChainMesh& mesh, const Links& links,
                                            const Window& window, double digits);

}  // namespace littoral::detail
