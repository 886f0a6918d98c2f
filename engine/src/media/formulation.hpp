// The integral equations on one chain: which potentials represent the field, and what is imposed on them.
// docs/mathematics.md derives each.
#pragma once

#include <array>

#include "media/condition.hpp"
#include "media/medium.hpp"

namespace littoral::detail {

/// value u + flux du/dn at a target.
struct Functional {
  Complex value, flux;

  [[nodiscard]] bool empty() const { return value == 0.0 && flux == 0.0; }
  bool operator==(const Functional&) const = default;
};

/// charge S + dipole D, applied to one component of the density.
struct Layer {
  Complex charge, dipole;

  bool operator==(const Layer&) const = default;
};

/// What a functional of a layer gains as its target reaches the chain, where the layer's image has that strength.
inline Complex jump_of(const Functional& functional, const Layer& layer, double facing, Complex image = 0) {
  return facing / 2 *
         (functional.value * layer.dipole * (1.0 - image) - functional.flux * layer.charge * (1.0 + image));
}

/// What a chain is to one region. Normals are the chain's own, whichever way the side faces.
struct Side {
  Medium medium;
  double facing = 1;  ///< 1 for the front, -1 for the back, and 0 for both faces of a screen
  double eta = 0;     ///< the coupling of its layers
  bool skin = false;  ///< its kernel dies out so quickly that the mesh does not resolve it
  std::array<Functional, 2> equations{};
  std::array<Layer, 2> layers{};
  bool on_ground = false;  ///< the chain lies on a substrate's surface, so that its image coincides with it
  Complex image = 0;       ///< the strength of that image
  double wavenumber = 0;   ///< the |k| that damping and close integrals follow, and keep as k is continued

  /// At most one component has a double layer. This is that one, or else 0.
  [[nodiscard]] std::size_t dipole_component() const { return layers[1].dipole != 0.0 ? 1 : 0; }
};

/// What becomes of the equations and components if the chain is run the other way.
struct Reversal {
  bool swaps_equations = false, swaps_components = false;
  std::array<double, 2> equation_signs{1, 1}, component_signs{1, 1};
};

struct Formulation {
  std::size_t components = 1;  ///< unknowns and equations at each node
  std::size_t side_count = 1;
  std::array<Side, 2> sides{};
  /// By equation and component: the terms that the potentials gain as the target reaches the chain.
  std::array<std::array<Complex, 2>, 2> jumps{};
  bool hypersingular = false;  ///< once the sides are added up
  Reversal reversal{};

  /// Whether an equation differentiates a potential, so that the terms of its rows cancel.
  [[nodiscard]] bool has_flux() const { return hypersingular || components > 1; }
  [[nodiscard]] std::span<const Side> wet_sides() const { return std::span(sides).first(side_count); }
  /// Null if the chain does not face that region.
  [[nodiscard]] const Side* side_facing(std::size_t region) const {
    return sides[0].medium.region == region                     ? sides.data()
           : side_count > 1 && sides[1].medium.region == region ? &sides[1]
                                                                : nullptr;
  }

  /// Scales that make entries of order one, whatever the unit of length, where nodes are `spacing` apart: values
  /// count as they are, and fluxes and charges by the length that they act on.
  [[nodiscard]] double row_scale(std::size_t equation, double spacing) const;
  [[nodiscard]] double column_scale(std::size_t component, double spacing) const;
  /// Roughly, of the largest entry between an equation and a component, before scaling.
  [[nodiscard]] double entry_size(std::size_t equation, std::size_t component, double spacing) const;
};

/// Each of these takes sides that have their medium, facing and eta. `k` is the background's wavenumber.

/// A wall or screen with one wet side, or two in different regions: a combined layer on each.
Formulation formulate_wall(std::span<const Side> sides, const Condition& condition, Complex k);
/// A screen with one region on both faces.
Formulation formulate_screen(Side side, const Condition& condition, Complex k);
/// Transmission with a combined layer on each side. It holds at junctions, and can be smoothed.
Formulation formulate_interface(std::span<const Side> sides);
/// Transmission through a closed chain, by equations of the second kind.
Formulation formulate_closed_interface(std::span<const Side> sides);

}  // namespace littoral::detail
