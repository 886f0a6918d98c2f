// Whatever Laplace's equation needs at single points, in SIMD dispatched at run time.
//
// A real potential is the real part of F = sum of charge log(z - y) - moment / (z - y). In a box of width w, with
// t = (z - centre) / w, an outgoing expansion is a_0 log(z - centre) + sum a_k t^-k, and an incoming one sum b_k t^k.
#pragma once

#include "kernels/fmm/tree.hpp"
#include "littoral/sdk/kernel.hpp"

namespace littoral::equations {

void laplace_layers(const sdk::Pairs& pairs, const sdk::Layers<sdk::SplitComplex>& out);

/// Any of the strengths may be empty.
struct RealSources {
  std::span<const double> x, y, excluded, charge;
  sdk::SplitComplex moment;
};

/// Results are added to what is there. The derivative F', whose conjugate is the gradient, may be unwanted.
struct RealTargets {
  std::span<const double> x, y;
  std::span<double> value;
  sdk::SplitComplex derivative;
};

/// The sources are those in `ranges`.
void add_nearby(const RealSources& sources, std::span<const kernels::fmm::Range> ranges, const RealTargets& targets);
void form_expansion(const RealSources& sources, sdk::Point center, double width, sdk::SplitComplex outgoing);
void add_expansion(sdk::SplitComplex incoming, sdk::Point center, double width, const RealTargets& targets);

inline constexpr std::size_t most_terms = 64;

}  // namespace littoral::equations
