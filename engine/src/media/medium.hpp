#pragma once

#include "curves/position.hpp"
#include "littoral/sdk/equation.hpp"
#include "littoral/sdk/fast_summation.hpp"
#include "littoral/sdk/stack.hpp"
#include "registry/loaded.hpp"

namespace littoral::detail {

/// The linear part of the map from a target to a term's singular point.
struct Mirror {
  Vec along_x{1, 0}, along_y{0, 1};

  [[nodiscard]] Vec operator()(Vec v) const { return v.real() * along_x + v.imag() * along_y; }
  [[nodiscard]] Vec undo(Vec v) const { return {dot(v, along_x), dot(v, along_y)}; }
  [[nodiscard]] double determinant() const { return cross(along_x, along_y) > 0 ? 1 : -1; }
};

/// A Green function, as a sum of terms that are each singular at one image of the target.
struct GreenFunction {
  /// What is known of one that is an entry of an Equation's matrix.
  struct Entry {
    sdk::EquationTraits traits;
    double size;  ///< of the scene
  };

  [[nodiscard]] Position singular_point(int term, const Position& target) const;
  [[nodiscard]] double clearance(Vec point) const;
  /// The singular point of each term, of which the first is the point itself.
  [[nodiscard]] std::vector<Vec> images(Vec point) const {
    return tabulated(terms, [&](int term) { return singular_point(term, {point}).high; });
  }
  /// The box with all its images.
  [[nodiscard]] Box with_images(const Box& box) const;

  Loaded<sdk::Kernel> kernel;
  int terms = 1;
  const sdk::FastSummation* fast_summation = nullptr;
  std::vector<Mirror> maps{};                    ///< of every term
  std::vector<std::optional<Mirror>> mirrors{};  ///< the same, for the terms that can be integrated by parts
  bool only_images = true;                       ///< every further term is plus or minus the first, so none absorbs
  bool smooth = false;                           ///< it has no singularity, so it is its plain sum over all nodes
  std::string name{};                            ///< of its plugin
  std::optional<Entry> equation{};               ///< absent for a Kernel
  bool has_far_field = true;
  std::shared_ptr<const GreenFunction> by_parts{};  ///< the same entry of an Equation's MaueIdentity
  const sdk::ExactHeight* exact = nullptr;
  std::vector<std::optional<double>> faces{};  ///< of a stratum, for each term: the height of the mirror of its image
};

/// A Green function at one wavenumber, by which the sources that face a region act on targets.
struct Medium {
  std::size_t region = 0;  ///< of the sources
  const GreenFunction* green = nullptr;
  Complex k{};               ///< at the targets
  Complex flux_ratio = 1;    ///< at the sources
  bool transmitted = false;  ///< the targets lie in another region
  bool integrated = false;   ///< the engine integrates its singularity, in place of the quadrature
};

/// The e-folds after which a lossy kernel is left out. They leave 3e-20 of it.
inline constexpr double dead_after = 45;

inline Vec tangent_of(Vec normal) { return {-normal.imag(), normal.real()}; }

}  // namespace littoral::detail
