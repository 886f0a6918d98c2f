#include "media/formulation.hpp"

namespace littoral::detail {

namespace {

constexpr Complex imaginary(0, 1);
/// The absorption that is given to the exchanged problem, as a multiple of the outer wavenumber.
constexpr double exchange_damping = 0.3;

Formulation with_jumps(std::span<const Side> sides, std::size_t components, bool hypersingular,
                       Reversal reversal = {}) {
  Formulation result{
      .components = components, .side_count = sides.size(), .hypersingular = hypersingular, .reversal = reversal};
  std::ranges::copy(sides, result.sides.begin());
  for (const Side& side : sides) {
    for (std::size_t e = 0; e < components; ++e) {
      for (std::size_t c = 0; c < components; ++c)
        result.jumps[e][c] += jump_of(side.equations[e], side.layers[c], side.facing, side.image);
    }
  }
  return result;
}

/// D - i eta S, with the normal of D pointing into the side's region.
Layer combined_layer(const Side& side) { return {-imaginary * side.eta, side.facing}; }

/// u and rho du/dn are the same on both sides.
std::array<Functional, 2> continuity(const Side& side, double eta) {
  return {{{side.facing, 0}, {0, side.facing * side.medium.flux_ratio / eta}}};
}

}  // namespace

double Formulation::column_scale(std::size_t component, double spacing) const {
  double charge = 0;
  for (const Side& side : wet_sides()) {
    if (side.layers[component].dipole != 0.0) return 1;
    charge = std::max(charge, side.eta);
  }
  return (sides[0].eta + 1 / spacing) / charge;
}

double Formulation::entry_size(std::size_t equation, std::size_t component, double spacing) const {
  const double rate = sides[0].eta + 1 / spacing;
  double entry = length(jumps[equation][component]);
  for (const Side& side : wet_sides()) {
    const auto [value, flux] = side.equations[equation];
    const auto [charge, dipole] = side.layers[component];
    const double own_rate = side.skin ? side.eta + rate : rate;
    entry = std::max(entry,
                     (length(value) + length(flux) * own_rate) * std::max(length(dipole), length(charge) / own_rate));
  }
  return entry;
}

double Formulation::row_scale(std::size_t equation, double spacing) const {
  double largest = 0;
  for (std::size_t c = 0; c < components; ++c)
    largest = std::max(largest, entry_size(equation, c, spacing) * column_scale(c, spacing));
  return 1 / largest;
}

Formulation formulate_wall(std::span<const Side> sides, const Condition& condition, Complex k) {
  const bool soft = condition.type == Condition::Type::dirichlet;
  std::vector<Side> walls(sides.begin(), sides.end());
  for (std::size_t s = 0; s < walls.size(); ++s) {
    walls[s].equations[s] = soft ? Functional{1, 0} : Functional{imaginary * k * condition.admittance, walls[s].facing};
    walls[s].layers[s] = combined_layer(walls[s]);
  }
  return with_jumps(walls, walls.size(), !soft, {walls.size() > 1, walls.size() > 1});
}

// The jumps of u and du/dn across the screen are the densities, and the equations hold for the means of the faces.
Formulation formulate_screen(Side side, const Condition& condition, Complex k) {
  side.facing = 0;
  if (condition.type == Condition::Type::dirichlet) {
    side.equations[0] = {1, 0};
    side.layers[0] = {side.eta, 0};
    return with_jumps({&side, 1}, 1, false);
  }
  side.equations[0] = {0, 1};
  side.layers[0] = {0, 1};
  const Reversal reversal{.equation_signs = {-1, 1}, .component_signs = {-1, 1}};
  if (condition.admittance == 0.0) return with_jumps({&side, 1}, 1, true, reversal);
  const Complex absorption = imaginary * k * condition.admittance;
  side.equations[1] = {absorption, 0};
  side.layers[1] = {side.eta, 0};
  Formulation result = with_jumps({&side, 1}, 2, true, reversal);
  result.jumps = {{{absorption / 2.0, 0}, {0, -side.eta / 2}}};
  return result;
}

Formulation formulate_interface(std::span<const Side> sides) {
  std::array both{sides[0], sides[1]};
  for (std::size_t s = 0; s < 2; ++s) {
    both[s].equations = continuity(both[s], std::max(sides[0].eta, sides[1].eta));
    both[s].layers[s] = combined_layer(both[s]);
  }
  return with_jumps(both, 2, true, {.swaps_components = true, .equation_signs = {-1, 1}});
}

// Mueller's equations: rho u = D mu + eta S sigma on both sides, so that the hypersingular terms cancel. Alone, they
// share the modes of the body with its media exchanged. A single layer of mu on the inside damps those.
Formulation formulate_closed_interface(std::span<const Side> sides) {
  std::array both{sides[0], sides[1]};
  const double eta = sides[0].eta;
  for (Side& side : both) {
    const Complex damping = side.facing < 0 ? imaginary * exchange_damping * sides[0].wavenumber : 0;
    const Complex scale = sides[0].medium.flux_ratio / side.medium.flux_ratio;
    side.eta = eta;
    side.equations = continuity(side, eta);
    side.equations[1].flux /= sides[0].medium.flux_ratio;
    side.layers = {{{damping * scale, scale}, {eta * scale, 0}}};
  }
  return with_jumps(both, 2, false);
}

}  // namespace littoral::detail
