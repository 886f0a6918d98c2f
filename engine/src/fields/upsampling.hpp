// Close integrals are dear, and a target needs them within about a panel's length of a chain. So for many targets the
// density is first interpolated to shorter panels.
#pragma once

#include "fields/vertex_expansion.hpp"

namespace littoral::detail {

/// For the values of a potential with this kernel, by fast sums. Empty if that would gain nothing.
std::optional<Expanded> upsampled(const Context& context, const Equations& equations,
                                  std::span<const Complex> densities, const GreenFunction& green,
                                  std::span<const Position> targets);

}  // namespace littoral::detail
