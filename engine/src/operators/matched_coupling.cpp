#include "operators/matched_coupling.hpp"

namespace littoral::detail {

namespace {

/// Over (k / radius^2)^(1/3), the loss that rounds off the root as the wall's curvature does.
constexpr double glancing_loss = 0.4;
// In multiples of |k|: where the coupling gives way to eta, and how quickly. That is beyond the density's waves, and
// ends before their aliases begin.
constexpr double band_edge = 1.15;
constexpr double edge_width = 0.04;
constexpr double whole_band = 1.4;
constexpr double typical_short_wave = 1.35;  // of those that the nodes hold beyond the edge

std::vector<double> arc_lengths(std::span<const double> weights) {
  std::vector<double> places(weights.size());
  for (std::size_t i = 1; i < places.size(); ++i) places[i] = places[i - 1] + (weights[i - 1] + weights[i]) / 2;
  return places;
}

}  // namespace

MatchedCoupling::MatchedCoupling(const Equations& equations) {
  for (const ChainMesh& mesh : equations.meshes()) {
    const Side& side = equations.formulation(mesh).sides[0];
    const double k = length(side.medium.k);
    const double radius = sum_of(mesh.nodes.weight) / two_pi;
    const Complex lossy = side.medium.k + Complex(0, glancing_loss * std::cbrt(k / (radius * radius)));
    const auto normal = [&](double along) { return std::sqrt(lossy * lossy - along * along); };
    const auto inside = [&](double along) { return std::erfc((along / k - band_edge) / edge_width) / 2; };
    const auto coupling = [&](double along) { return 1.0 + inside(along) * (normal(along) / side.eta - 1.0); };
    const auto inverse = [&](double along) {
      const Functional& f = side.equations[0];
      return 2.0 / ((f.value + f.flux * Complex(0, side.facing) * normal(along)) *
                    (1.0 + side.eta * coupling(along) / normal(along)));
    };
    Wall& wall =
        walls_.emplace_back(Wall{mesh.first_unknown, mesh.nodes.size(),
                                 FourierMultiplier(arc_lengths(mesh.nodes.weight), mesh.nodes.weight, whole_band * k,
                                                   equations.discretisation().precision().digits + 1),
                                 inverse(typical_short_wave * k)});
    wall.coupling = wall.fourier.tabulate([&](double along) { return 1.0 - coupling(along); });
    wall.charges = mapped(wall.coupling, std::negate());
    wall.inverse =
        wall.fourier.tabulate([&](double along) { return inside(along) * (inverse(along) - wall.short_inverse); });
  }
}

void MatchedCoupling::add(std::span<const Complex> density, std::span<Complex> product) {
  for (Wall& wall : walls_) wall.fourier.apply(wall.coupling, &density[wall.first], &product[wall.first + 1], 2);
}

void MatchedCoupling::precondition(std::span<const Complex> in, std::span<Complex> out) {
  for (Wall& wall : walls_) {
    const Complex* data = &in[wall.first];
    Complex* density = &out[wall.first];
    for (std::size_t i = 0; i < wall.nodes; ++i) density[2 * i] = wall.short_inverse * data[2 * i];
    wall.fourier.apply(wall.inverse, data, density, 2);
    for (std::size_t i = 0; i < wall.nodes; ++i) density[2 * i + 1] = data[2 * i + 1] + density[2 * i];
    wall.fourier.apply(wall.charges, density, density + 1, 2);
  }
}

}  // namespace littoral::detail
