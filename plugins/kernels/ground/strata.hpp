// Flat media, one under another, and what they make of a plane wave. docs/mathematics.md, under "The ground", has the
// formulas.
#pragma once

#include <optional>

#include "kernels/ground/waves.hpp"
#include "littoral/sdk/stack.hpp"

namespace littoral::kernels {

using sdk::Complex;

/// sqrt(k^2 - along^2), with its cuts straight up from k and straight down from -k.
Complex vertical(Complex k, Complex along);

/// The root of its square that a wave goes out with. What is real or imaginary but for rounding error is made so.
Complex outgoing(Complex wavenumber);

struct Stratum {
  Complex index = 1, flux_ratio = 1;
  double top = HUGE_VAL, bottom = -HUGE_VAL;

  [[nodiscard]] double thickness() const { return top - bottom; }
  [[nodiscard]] bool is_layer() const { return thickness() < HUGE_VAL; }
  [[nodiscard]] double face(int way) const { return way > 0 ? top : bottom; }
};

/// From the top down. A `way` is 1 upwards, and -1 downwards.
struct Strata {
  /// The ground lies under the layers, and is a wall if it has an admittance.
  Strata(std::span<const sdk::FlatLayer> layers, const Stratum& ground, std::optional<Complex> admittance = {});

  [[nodiscard]] bool has_layers() const { return media.size() > (wall ? 1 : 2); }
  /// The half-space that lies that way, if there is one.
  [[nodiscard]] std::optional<std::size_t> open(int way) const {
    return way > 0 ? std::optional<std::size_t>(0) : wall ? std::nullopt : std::optional(media.size() - 1);
  }
  /// The reflection coefficient of a face, for waves that are far shorter than the wavelength.
  [[nodiscard]] Complex image_strength(std::size_t stratum, int way) const;

  std::vector<Stratum> media;
  std::optional<Complex> wall;  ///< infinite for u = 0
};

/// What becomes of a unit wave that reaches a face of its stratum.
struct Passage {
  Complex reflected = 0;
  Complex excess = 0;       ///< of that over the image's strength, without cancellation
  Complex transmitted = 1;  ///< into a given stratum beyond, at its near face
  Complex returned = 0;     ///< the reflection coefficient of that one's far face
};

/// The strata at one wavenumber of the background.
class StrataAt {
 public:
  StrataAt(std::shared_ptr<const Strata> strata, Complex k);

  [[nodiscard]] const Strata& strata() const { return *strata_; }
  [[nodiscard]] const Stratum& operator[](std::size_t stratum) const { return strata_->media[stratum]; }
  [[nodiscard]] std::size_t size() const { return k_.size(); }
  [[nodiscard]] Complex k(std::size_t stratum) const { return k_[stratum]; }

  /// Finds the vertical wavenumber in each stratum, and the factor that a wave gains in crossing each layer.
  void cross(Complex along, Complex* across, Complex* crossing) const {
    cross_layers(k_, thickness_, along, across, crossing);
  }
  /// From those. The second may be left out.
  [[nodiscard]] Passage passage(std::span<const Complex> across, std::size_t from, int way, std::size_t to,
                                std::span<const Complex> crossings = {}) const;
  /// In a layer that a wave all but grazes, the waves up and down are huge and cancel. The field is analytic in the
  /// square of the vertical wavenumber, so it is the mean of those on a small circle. This gives those, or else itself.
  [[nodiscard]] std::vector<std::vector<Complex>> clear_of_grazing(std::vector<Complex> across) const;

 private:
  std::shared_ptr<const Strata> strata_;
  SplitList k_;
  std::vector<double> thickness_;  // 0 for a half-space
};

}  // namespace littoral::kernels
