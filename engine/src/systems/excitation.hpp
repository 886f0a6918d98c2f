#pragma once

#include "media/long_waves.hpp"
#include "operators/boundary_system.hpp"
#include "systems/far_copies.hpp"

namespace littoral::detail {

/// What drives one column of a system. The field in a region is its given part, which solves the region's equation,
/// plus its potential. What is given in one stratum is given in all, with whatever they make of it.
struct Excitation {
  /// It has one angle, and is given outside the obstacles, or else below a grating.
  struct Wave : PlaneWave {
    Key key;
    std::size_t region = background;
    std::array<Complex, 2> shares{1, 0};  ///< of its amplitude, that each axial field has

    /// The medium that it comes from.
    [[nodiscard]] const Medium& home(const Media& media) const {
      return media.outside().stack ? media.towards(-std::sin(angles[0])) : media.of(region);
    }
  };
  struct Source : PointSource {
    std::size_t region = background;
    bool incident = true;  ///< it is also given outside, so that the potential there is the scattered field
  };
  /// Any other field outside the obstacles. It adds itself to the receivers.
  using Function = std::function<void(const Receivers&)>;
  /// A wave that comes to a grating against one of its orders, above it or below.
  struct Order {
    SeparableWave wave;
    Complex amplitude;
    std::size_t region;
  };

  /// A mode that comes in at a port.
  struct Mode {
    std::size_t port;
    DuctMode mode;
    Complex amplitude;
  };

  std::vector<Wave> waves{};
  std::vector<Source> sources{};
  std::vector<Function> functions{};
  std::optional<Order> order{};
  /// If present, every region is given this series, in place of its own sources and the incident field.
  std::optional<LongWaves> series{};
  std::optional<Bloch> bloch{};         ///< from period to period of a grating
  std::vector<Complex> data{};          ///< added to the right-hand side; one for each equation, or none
  std::vector<Complex> further_data{};  ///< the same for the further equations of a border

  bool drives_walls = false;         ///< it has the data of their conditions
  std::size_t only_obstacle = none;  ///< if it has those of no other
  std::vector<Mode> modes{};
  bool auxiliary = false;  ///< it is no run, but the outputs of the runs need it

  [[nodiscard]] bool drives(const BoundarySystem& system, const Chain& chain) const;
  /// Whether anything is given in a region that an obstacle holds.
  [[nodiscard]] bool lights(std::size_t region) const;
  /// Whether every source is silent or hidden in a solid, so that the total field is zero.
  [[nodiscard]] bool is_hidden() const;
  void add_to(const Receivers& at) const;
  /// The given part in a region, which for light is a scalar wave. At a point source it is NaN.
  [[nodiscard]] CauchyData given(const Context& context, const Media& media, std::size_t region, const Nodes& at) const;
  /// Adds the right-hand side of the equations on one chain. Throws InputError if the field is not finite there.
  void add_side(const Context& context, const BoundarySystem& system, const ChainMesh& mesh,
                std::span<Complex> side) const;
};

/// If the scene is small enough, gives each run its series, and appends the regular wave of order 0. The runs' far
/// fields take their monopoles from the solution for that.
void use_long_waves(const Layout& layout, const Media& media, std::vector<Excitation>& runs);
/// Appends a column for each mode that propagates at a port, which comes in with unit power. Throws InputError for a
/// mode at its cut-off.
void add_port_columns(const Scene& scene, const Media& media, std::vector<Excitation>& runs);
/// The modes that the ports' own conditions send in. Throws InputError for one that does not propagate.
std::vector<Excitation::Mode> incoming_modes(const Scene& scene, const Media& media);

}  // namespace littoral::detail
