#pragma once

#include "littoral/resonances.hpp"
#include "studies/continuation.hpp"

namespace littoral::detail {

/// Over the rate, the most by which a pole of a coarse mesh may err.
inline constexpr double coarse_reach = 5e-4;

struct RefinedPoles {
  std::vector<Resonance> poles;
  bool strayed = false;  ///< one moved further than that, so that the coarse mesh cannot be trusted
};

/// Follows eigenvalues on finer meshes, until two meshes agree on each to the tolerance and on its Q to three digits,
/// or rounding sets in. Those without a field are dropped, and those that coincide become one pole.
RefinedPoles refine_poles(const Context& context, const std::shared_ptr<const Setup>& setup, const Planner& planner,
                          const KernelScales& scales, std::span<const Complex> coarse);

}  // namespace littoral::detail
