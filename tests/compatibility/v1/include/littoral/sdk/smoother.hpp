#pragma once

#include <memory>

#include "littoral/sdk/component.hpp"

namespace littoral::sdk {

/// Regular Helmholtz solutions p_0 ... p_order tied to a boundary point x = x(t). Along the curve,
///   p_m(x(t + d)) = d^m / m! + O(d^(order+1))   and   dp_m/dn = i eta d^m / m! + O(d^(order+1)).
class SmoothingFunctions {
 public:
  virtual ~SmoothingFunctions() = default;
  /// p_m and its derivative along (nx, ny) at the points y = x - (dx, dy), at index m * dx.size() + j.
  virtual void evaluate(std::span<const double> dx, std::span<const double> dy, std::span<const double> nx,
                        std::span<const double> ny, SplitComplex value, SplitComplex derivative) const = 0;
  /// The second derivative of p_m(x(t + d)) at d = 0.
  [[nodiscard]] virtual Complex second_derivative(int m) const = 0;
};

class Smoother : public Component {
 public:
  static constexpr Kind kind = Kind::smoother;

  /// The highest derivative of the density that is matched: at least 1, or -1 for no smoothing.
  [[nodiscard]] virtual int order() const = 0;
  /// series[j] is the coefficient of d^j in x(t + d) - x(t), for j <= order + 1, on a counter-clockwise
  /// curve. Not called if the order is -1.
  [[nodiscard]] virtual std::unique_ptr<SmoothingFunctions> at(Complex k, double eta,
                                                               std::span<const Point> series) const = 0;
};

}  // namespace littoral::sdk
