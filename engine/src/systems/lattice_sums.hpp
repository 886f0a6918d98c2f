// What the far copies of a crystal's sources add to one region, as cylindrical waves round the cell. Their coefficients
// are lattice sums, by Ewald's method. docs/mathematics.md, under "Crystals", derives them.
#pragma once

#include "media/medium.hpp"
#include "systems/cylindrical_waves.hpp"

namespace littoral::detail {

/// A plane wave that the empty lattice has at a nearby k. Its weight would be 1 / detuning, which is infinite there, so
/// that its amplitude is an unknown of its own.
struct LatticeWave {
  SeparableWave wave;
  Complex detuning;
  double scale;  ///< of its equation
};

class LatticeSums {
 public:
  /// For targets within a radius of the centre of the period's box.
  LatticeSums(const Medium& medium, const Period& period, double radius, double digits);

  /// Whether the far copies are too faint to matter.
  [[nodiscard]] bool died_out() const { return died_out_; }
  [[nodiscard]] const CylindricalWaves& waves() const { return waves_; }
  /// As CylindricalWaves::coupling. It leaves out the plane waves of these cells of the reciprocal lattice.
  [[nodiscard]] arma::cx_mat coupling(const Bloch& bloch, std::span<const int> resonant) const;
  [[nodiscard]] std::vector<LatticeWave> plane_waves(const Bloch& bloch, std::span<const int> resonant) const;

 private:
  /// Of a copy and its opposite, for each order that is not negative.
  struct Shell {
    Vec place;
    std::vector<Complex> terms;
  };

  /// The integrals from Ewald's parameter to infinity, or else less those from 0.
  [[nodiscard]] std::vector<Complex> radial_terms(const Medium& medium, double distance, bool near) const;

  Complex k_;
  Lattice lattice_;
  bool died_out_;
  CylindricalWaves waves_;
  double span_;   // the greatest distance from a source to a target
  double split_;  // the square of Ewald's parameter
  double folds_;
  Complex own_ = 0;  // what the cell's own copy takes from order 0
  std::vector<Shell> shells_;
};

/// Of the sums, at a wavenumber in the region, to cancellation.
double lattice_digits_lost(const Period& period, Complex k);

}  // namespace littoral::detail
