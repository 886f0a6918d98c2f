#pragma once

#include "curves/position.hpp"
#include "littoral/sdk/fast_summation.hpp"
#include "littoral/sdk/ground.hpp"
#include "registry/loaded.hpp"

namespace littoral::detail {

/// The linear part of the map from a target to a term's singular point.
struct Mirror {
  Vec along_x{1, 0}, along_y{0, 1};

  [[nodiscard]] Vec operator()(Vec v) const { return v.real() * along_x + v.imag() * along_y; }
  [[nodiscard]] double determinant() const { return cross(along_x, along_y) > 0 ? 1 : -1; }
};

/// A kernel plugin, with what the engine has learnt of it.
struct GreenFunction {
  /// Throws InputError.
  explicit GreenFunction(Loaded<sdk::Kernel> plugin);

  /// Learns each term's map, and tests it for Maue's identity near a point of the domain, on the scale of a length.
  void find_mirrors(Vec near, double scale);
  [[nodiscard]] Position singular_point(int term, const Position& target) const;
  [[nodiscard]] double clearance(Vec point) const;

  Loaded<sdk::Kernel> kernel;
  int terms;
  const sdk::FastSummation* fast_summation;    ///< null if it has none
  std::vector<std::optional<Mirror>> mirrors;  ///< for the terms that can be integrated by parts
  std::vector<Mirror> maps;                    ///< of every term
  bool only_images = true;                     ///< every further term is plus or minus the first, so none absorbs
  std::optional<Complex> ground;               ///< its admittance, if obstacles may stand on it
  const sdk::Substrate* substrate = nullptr;
  /// On one side of a substrate: the Green function of the other side, and that from there to here.
  const GreenFunction *other = nullptr, *across = nullptr;
};

/// The rest of a kernel that has a substrate. Making it links the two sides.
struct Underground {
  explicit Underground(GreenFunction& above);
  Underground(const Underground&) = delete;
  Underground& operator=(const Underground&) = delete;
  ~Underground() = default;

  Complex index, flux_ratio;
  GreenFunction below, upwards, downwards;
};

/// A region at one wavenumber.
struct Medium {
  std::size_t region = 0;  ///< that the sources face
  const GreenFunction* green = nullptr;
  Complex k{};  ///< at the targets
  Complex flux_ratio = 1;
  Complex other_k{}, other_flux_ratio{};  ///< if it is a half

  /// Whether it is one of the two sides of a substrate, which are regions 0 and 1.
  [[nodiscard]] bool is_half() const { return green->other != nullptr; }
  [[nodiscard]] Medium other() const { return {1 - region, green->other, other_k, other_flux_ratio, k, flux_ratio}; }
  /// For targets in this half and sources in the other.
  [[nodiscard]] Medium across() const { return {1 - region, green->across, k, other_flux_ratio}; }
  /// The half that holds a point at this height, which is this one on the ground itself or if there is no other.
  [[nodiscard]] Medium at_height(double y) const {
    return is_half() && (region == 0 ? y < 0 : y > 0) ? other() : *this;
  }
  /// The strength of a source's image in the ground, as the source comes close to it.
  [[nodiscard]] Complex image_strength() const {
    return (flux_ratio - other_flux_ratio) / (flux_ratio + other_flux_ratio);
  }
};

inline Vec tangent_of(Vec normal) { return {-normal.imag(), normal.real()}; }

}  // namespace littoral::detail
