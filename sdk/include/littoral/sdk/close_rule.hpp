#pragma once

#include <optional>
#include <vector>

#include "littoral/sdk/kernel.hpp"

namespace littoral::sdk {

/// A target x that is close to one element of a curve y(t), or on it. Its nearest point is at t = 0.
struct CloseTarget {
  Point position;
  Point normal;               ///< along which derivatives at the target are taken
  double begin = 0, end = 0;  ///< of the element, on which the curve and the density are analytic
  std::size_t nodes = 0;      ///< of the element
  /// It is y(0), where principal values and finite parts are wanted, with no jump.
  bool on_curve = false;
  Layers<bool> wanted{};
  double digits = 0;  ///< that the weights should have
  /// The kernel is a multiple of H0(wavenumber r) or, if that is 0, of log r plus a constant. Otherwise it may be any,
  /// such as one entry of an Equation.
  bool radial = false;
  Complex wavenumber;
};

/// The curve and the kernel of such an integral. At vertices its lengths go down to 1e-70.
class CloseIntegrand {
 public:
  virtual ~CloseIntegrand() = default;
  /// x - y(t), with all its digits, and y'(t), with points as complex numbers. The normal is -i y' / |y'|.
  virtual void curve(std::span<const double> t, SplitComplex gap, SplitComplex velocity) const = 0;
  /// As Kernel::evaluate, for any pairs.
  virtual void kernel(const Pairs& pairs, const Layers<SplitComplex>& out) const = 0;
};

/// Each wanted layer of a density, integrated over the element, is the sum of its weights times the density at t.
struct CloseWeights {
  std::vector<double> t;  ///< on the element
  Layers<std::vector<Complex>> layers;
};

/// It replaces the engine's graded Gauss rule, for fields and between the parts of curves. Images, skins, and gradients
/// at a joint of two elements are left to that.
class CloseRule : public Component {
 public:
  static constexpr Kind kind = Kind::close_rule;

  /// No weights leave this integral to the engine.
  [[nodiscard]] virtual std::optional<CloseWeights> weights(const CloseTarget& target,
                                                            const CloseIntegrand& integrand) const = 0;
  /// Whether it also takes the panel that a node lies on, in place of the quadrature's correction.
  [[nodiscard]] virtual bool singular() const { return false; }
};

}  // namespace littoral::sdk
