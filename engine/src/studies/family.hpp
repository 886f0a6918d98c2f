// A scene without sources whose equations are analytic in one complex variable: k for resonances, and the effective
// index for the modes of a guide. Its poles are where they are singular.
#pragma once

#include "studies/setup.hpp"

namespace littoral::detail {

/// How the kernels behave in a box of the variable.
struct KernelScales {
  double rate = 0;             ///< as for a MatrixFunction
  double lost_digits = 0;      ///< by which a wave grows across a region
  double contrast_digits = 0;  ///< by which a mode may be smaller than its density, beyond the usual
  double cancelled_digits =
      0;  ///< of those that are lost, the ones by which the part of the matrix that varies is small
};

using MediaFunction = std::function<std::shared_ptr<const Media>(Complex)>;

/// scale log(1 + exp(z - origin)), which takes 0 to minus infinity and leaves large values as they are. So one tile
/// reaches very close to a singularity at 0.
struct Knee {
  double scale = 0;

  [[nodiscard]] Complex value(Complex z) const;
  [[nodiscard]] Complex slope(Complex z) const;
  [[nodiscard]] double variable_at(double value) const;
};

/// A family within a box, where one planner and one branch of each kernel serve.
struct Patch {
  std::shared_ptr<const Setup> setup;
  Box box;
  KernelScales scales;
  Planner planner;
  MediaFunction media;
  bool spectral = false;  ///< its meshes are
  std::optional<Bloch> bloch{};
};

/// Whether every chain may be.
bool is_all_spectral(const Planner& planner);

class Family {
 public:
  explicit Family(std::shared_ptr<const Setup> given) : setup(std::move(given)) {}
  virtual ~Family() = default;

  [[nodiscard]] virtual KernelScales scales(const Box& box) const = 0;
  /// A contour round a tile, drawn in from any branch point.
  [[nodiscard]] virtual Box kept_clear(const Box& tile, Box contour) const = 0;
  /// Whether it must be divided, for all that its rate allows it.
  [[nodiscard]] virtual bool is_too_wide(const Box& contour) const = 0;
  [[nodiscard]] virtual std::shared_ptr<const Patch> patch(const Context& context, const Box& contour) const = 0;
  /// Whether a pole there can only be real, if it is that close to the axis.
  [[nodiscard]] virtual bool is_real(Complex z, double uncertainty) const = 0;
  /// What its error is relative to.
  [[nodiscard]] virtual double size(Complex z) const { return std::abs(z); }
  /// The value that a user knows it by.
  [[nodiscard]] virtual Complex value(Complex z) const { return z; }

  const std::shared_ptr<const Setup> setup;
};

}  // namespace littoral::detail
