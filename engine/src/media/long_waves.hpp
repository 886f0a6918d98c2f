// Where everything is far smaller than the wavelength, the scattered field is a small difference: O(ka) or O((ka)^2)
// of the incident one. It keeps its digits if every region is given the incident field's power series with its own
// wavenumber, for the two series then differ by terms that can be summed without cancellation.
#pragma once

#include "media/sources.hpp"

namespace littoral::detail {

class LongWaves {
 public:
  /// The highest order of the regular waves. In a small scene the next is below rounding error.
  static constexpr int orders = 15;

  /// A series with no terms yet. Null unless the scene is small, open and in free space.
  static std::optional<LongWaves> of(const Layout& layout, const Media& media);

  /// Returns false for a multipole that is too near to have a series.
  bool add(const Media& media, const PointSource& source);
  /// A field that is regular within this distance of the centre.
  void add_distant(const Media& media, double distance, const std::function<void(const Receivers&)>& field);
  /// That of order 0.
  void add_regular_wave() { coefficients_[orders] += 1; }

  [[nodiscard]] Vec center() const { return center_; }
  [[nodiscard]] double radius() const { return radius_; }

  /// The given field of a region less the incident one.
  [[nodiscard]] CauchyData excess(Complex index, const Nodes& at) const;
  /// The regular wave that begins (r / radius)^|m| exp(i m theta), and its derivative along a normal.
  [[nodiscard]] std::array<Complex, 2> regular_wave(int m, Vec point, Vec normal) const;

 private:
  /// amplitude (constant + logarithm log r + ...)
  struct NearSource {
    Vec position;
    Complex constant, logarithm;
  };

  LongWaves(Complex k, Vec center, double radius) : k_(k), center_(center), radius_(radius) {}

  /// The sum of powers[j] times term j of a regular wave's series in (kr)^2.
  [[nodiscard]] std::array<Complex, 2> wave_series(int m, Vec point, Vec normal, std::span<const Complex> powers) const;

  Complex k_;
  Vec center_;
  double radius_;
  std::vector<NearSource> near_sources_;
  std::array<Complex, 2 * orders + 1> coefficients_{};  // of all other fields, in regular waves from order -orders
};

}  // namespace littoral::detail
