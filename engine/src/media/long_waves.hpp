// Where everything is far smaller than the wavelength, the scattered field is a small difference: O(ka) or O((ka)^2)
// of the incident one. It keeps its digits if every region is given the incident field's power series with its own
// wavenumber, for the two series then differ by terms that can be summed without cancellation.
#pragma once

#include "media/incident.hpp"

namespace littoral::detail {

class LongWaves {
 public:
  /// The highest order of the regular waves.
  static constexpr int orders = 15;

  /// Null unless the scene is small and in free space. `densest` is the greatest wavenumber of any region.
  static std::optional<LongWaves> of(const Problem& problem, const Layout& layout, const Illumination& illumination,
                                     const Media& media, double densest);

  [[nodiscard]] Vec center() const { return center_; }
  [[nodiscard]] double radius() const { return radius_; }

  /// Adds the given field of a region less the incident one, and its derivative along the normals. The column after
  /// the last run's is that of the regular wave of order 0.
  void add_excess(Complex index, std::size_t column, const Nodes& at, std::span<Complex> value,
                  std::span<Complex> derivative) const;
  /// The regular wave that begins (r / radius)^|m| exp(i m theta), and its derivative along a normal.
  [[nodiscard]] std::array<Complex, 2> regular_wave(int m, Vec point, Vec normal) const;

 private:
  /// amplitude (constant + logarithm log r + ...)
  struct NearSource {
    Vec position;
    Complex constant, logarithm;
  };
  using Coefficients = std::array<Complex, 2 * orders + 1>;  // of the regular waves, from order -orders

  LongWaves(Complex k, Vec center, double radius) : k_(k), center_(center), radius_(radius) {}
  void expand(const Illumination& illumination, const Media& media, std::size_t incident, double reach);
  /// The sum of powers[j] times term j of a regular wave's series in (kr)^2.
  [[nodiscard]] std::array<Complex, 2> wave_series(int m, Vec point, Vec normal, std::span<const Complex> powers) const;

  Complex k_;
  Vec center_;
  double radius_;
  std::vector<NearSource> near_sources_;
  std::vector<Coefficients> expansions_;  // of all other incident fields, for each column
};

}  // namespace littoral::detail
