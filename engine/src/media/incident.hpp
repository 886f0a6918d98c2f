#pragma once

#include "layout/layout.hpp"
#include "media/medium.hpp"
#include "media/nodes.hpp"
#include "media/sources.hpp"

namespace littoral::detail {

/// The given part of the field in each region. Outside the obstacles that is the whole field without obstacles, of
/// sources in other regions too. In any other region it is the field of the sources there.
class Illumination {
 public:
  /// Throws InputError for a source on a chain or outside the kernel's domain.
  Illumination(const Problem& problem, const Layout& layout, const Surroundings& outside);

  [[nodiscard]] bool lights(std::size_t region) const;
  /// The region of one of the incident fields.
  [[nodiscard]] std::size_t region_of(std::size_t incident) const { return regions_[incident]; }
  /// Whether every source is in the background; and whether every one is silent or hidden in a solid, so that the total
  /// field is zero.
  [[nodiscard]] bool all_outside() const;
  [[nodiscard]] bool all_hidden() const;
  /// The field of one run and its derivative along the normals. At a point source they are NaN, and in columns beyond
  /// the runs they are zero.
  void evaluate(const Context& context, const Media& media, std::size_t region, std::size_t column, const Nodes& at,
                std::span<Complex> value, std::span<Complex> derivative) const;

  /// Adds one of the incident fields.
  void add_one(std::size_t incident, std::size_t column, const Receivers& at) const;

 private:
  void add_all(std::size_t column, const Receivers& at) const;

  const Problem& problem_;
  const Layout& layout_;
  std::vector<std::size_t> regions_;  // of each incident field
};

std::vector<Vec> source_positions(const Problem& problem);

/// In one run, whether or not it is swept.
inline double angle_in(const PlaneWave& wave, std::size_t column) {
  return wave.angles[wave.angles.size() > 1 ? column : 0];
}

/// That of the first swept plane wave, or else of the first plane wave.
std::optional<double> incident_angle(const Problem& problem, std::size_t column);

}  // namespace littoral::detail
