// The borders that a scene needs. A grating or a crystal has one for each Bloch phase, and any other scene has one,
// with a term for each port.
#pragma once

#include "systems/border.hpp"
#include "systems/lattice_sums.hpp"
#include "systems/wave_coupling.hpp"

namespace littoral::detail {

/// Whether a region runs through a grating or a crystal, so that far copies act in it.
inline bool has_far_copies(const Region& region) { return region.periodic && !region.chains.empty(); }

/// In which the far copies of such a region hold. Above and below the grating it runs on until few orders are left.
Box far_box(const BoundarySystem& system, std::size_t region);

/// Throws InputError.
FarCopies far_copies_of(const BoundarySystem& system, std::size_t region);

/// What adds to the far copies of a region for the orders that all but graze it. It is empty if they have unknowns.
std::optional<std::vector<WeightedWave>> near_orders_of(const BoundarySystem& system, std::size_t region,
                                                        const FarCopies& copies, const Bloch& bloch);

/// Each such region in turn has two further unknowns, the amplitudes of its grazing orders. This is the first of them.
std::size_t first_grazing_unknown(const BoundarySystem& system, std::size_t region);

/// What the ground and the layers make of the far copies in one stratum, for targets in another up to these heights.
std::vector<sdk::StackWave> far_stack_waves(const BoundarySystem& system, const Bloch& bloch, std::size_t targets,
                                            std::size_t sources, Extent heights);

class Borders {
 public:
  /// Finds all that does not depend on the phase.
  Borders(const Context& context, const BoundarySystem& system);

  /// Whether excitations differ in their borders.
  [[nodiscard]] bool vary() const { return system_.layout().period().has_value(); }
  [[nodiscard]] bool empty() const { return !vary() && ports_.empty(); }
  [[nodiscard]] Border of(const Excitation& excitation) const;

 private:
  struct FarRegion {
    std::size_t region;
    FarCopies copies;
    WaveCoupling coupling;
    std::optional<CylindricalWaves> cylindrical{};
    std::shared_ptr<const arma::cx_mat> felt{}, sent{};  // a column for each of those, or else for each plane wave
  };

  struct CrystalRegion {
    std::size_t region;
    LatticeSums sums;
    WaveCoupling coupling;
    std::shared_ptr<const arma::cx_mat> felt{}, sent{};
  };

  void add_crystal(const CrystalRegion& far, const Bloch& bloch, Border& border) const;
  [[nodiscard]] Border::Term grazing_term(const FarRegion& far, const Bloch& bloch, std::size_t first) const;

  [[nodiscard]] Border::Term stack_term(const FarRegion& targets, const FarRegion& sources, const Bloch& bloch) const;

  const BoundarySystem& system_;
  std::vector<FarRegion> regions_;
  std::vector<CrystalRegion> crystal_;
  std::vector<Border::Term> ports_;
};

}  // namespace littoral::detail
