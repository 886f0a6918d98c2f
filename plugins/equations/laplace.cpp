#include "equations/laplace.hpp"

#include "equations/laplace_multipole.hpp"
#include "equations/laplace_points.hpp"

namespace littoral::equations {

void fill_constant(double single, const sdk::Layers<sdk::SplitComplex>& out) {
  for (const sdk::SplitComplex layer : {out.single, out.dipole, out.adjoint, out.hypersingular}) {
    for (const std::span<double> part : {layer.re, layer.im}) std::ranges::fill(part, 0);
  }
  std::ranges::fill(out.single.re, single);
}

void Laplace::evaluate(std::size_t /*row*/, std::size_t /*column*/, const sdk::Pairs& pairs,
                       const sdk::Layers<sdk::SplitComplex>& out) const {
  laplace_layers(pairs, out);
}

void Laplace::logarithm(std::size_t /*row*/, std::size_t /*column*/, const sdk::Pairs& /*pairs*/,
                        const sdk::Layers<sdk::SplitComplex>& out) const {
  fill_constant(-1 / sdk::two_pi, out);
}

std::unique_ptr<sdk::SummationPlan> Laplace::plan(sdk::Complex /*k*/, const sdk::OrientedPoints& sources,
                                                  std::span<const double> excluded, std::span<const double> target_x,
                                                  std::span<const double> target_y, double tolerance) const {
  return std::make_unique<LaplaceMultipole>(sources, excluded, kernels::fmm::Cloud{target_x, target_y}, tolerance);
}

}  // namespace littoral::equations
