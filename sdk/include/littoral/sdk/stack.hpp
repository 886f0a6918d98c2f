// Flat layers from y = 0 downwards, which a Kernel may take over its ground. Strata are counted from the top: 0 is the
// background, then come the layers, and last the half-space below them, unless the ground is a wall.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <vector>

#include "littoral/sdk/kernel.hpp"

namespace littoral::sdk {

/// It lies under the one before it. Its constants are relative to the background's.
struct FlatLayer {
  double bottom = 0;
  Complex index = 1, flux_ratio = 1;
};

/// A field u(y) exp(i along x) that needs no source, and carries its power to the right.
struct StackMode {
  Complex along;
  /// u and du/dy in a stratum, where the integral of flux_ratio u^2 is 1. It is empty if the mode leaks away.
  std::function<std::array<Complex, 2>(std::size_t stratum, double y)> profile{};
  double power = 0;  ///< the real part of `along` times the integral of flux_ratio |u|^2
};

/// weight exp(i (along (x - x') + across[0] (y - from[0]) + across[1] (y' - from[1]))), for a source at (x', y').
struct StackWave {
  Complex weight, along;
  std::array<Complex, 2> across{};
  std::array<double, 2> from{};
};

/// A source that repeats along x, where the copy at x' + l period has the factor exp(i bloch l period).
struct SourceRow {
  double period = 0, bloch = 0;
  int near_copies = 0;  ///< on each side, which are left out
  double width = 0;     ///< the most by which x and x' differ
  double bottom = 0, top = 0;
  double digits = 0;
  std::span<const double>
      grazing{};  ///< the wavenumbers along it of the orders that all but graze the targets' stratum
};

/// Each k is the background's. Its kernels have the ability Continuation if the one that made it has.
class Stack {
 public:
  virtual ~Stack() = default;

  /// As Substrate::between. A stratum's own kernel has a term that is singular at the image in each of its faces.
  [[nodiscard]] virtual const Kernel& between(std::size_t targets, std::size_t sources) const = 0;
  /// Those near the real axis, from the greatest real part.
  [[nodiscard]] virtual std::vector<StackMode> modes(Complex k) const = 0;
  /// What the far copies of a source add up to, less their free waves in its own stratum. Of those, it has the term
  /// i cos(across (y - y')) / (2 period across) of each grazing order, which keeps the sum finite.
  [[nodiscard]] virtual std::vector<StackWave> far_copies(Complex k, std::size_t targets, std::size_t sources,
                                                          const SourceRow& row) const = 0;
  /// The Fourier transform in x of the whole Green function, for targets above or below the source and all layers.
  [[nodiscard]] virtual std::vector<StackWave> leaving(Complex k, double along, bool upwards,
                                                       std::size_t sources) const = 0;
};

/// Ability of a Kernel of free space, or of one with a Ground or a Substrate, which then lies under the last layer.
class Layering {
 public:
  static constexpr std::string_view id = "littoral.layering/1";

  virtual ~Layering() = default;
  /// There may be none.
  [[nodiscard]] virtual std::unique_ptr<Stack> under(std::span<const FlatLayer> layers) const = 0;
};

/// Ability that the kernels of a Stack must have, as a double cannot hold a height very close to a face.
class ExactHeight {
 public:
  static constexpr std::string_view id = "littoral.exact-height/1";

  virtual ~ExactHeight() = default;
  /// As Kernel::evaluate, for a target at the height pairs.target.y + remainder.
  virtual void evaluate_at(Complex k, int term, const Pairs& pairs, double remainder,
                           const Layers<SplitComplex>& out) const = 0;
};

}  // namespace littoral::sdk
