// Sums of complex plane waves, in SIMD dispatched at run time.
#pragma once

#include <array>
#include <vector>

#include "littoral/sdk/kernel.hpp"

namespace littoral::kernels {

using sdk::Complex;

/// Complex numbers as two arrays.
struct SplitList {
  std::vector<double> re, im;

  void reserve(std::size_t count) {
    re.reserve(count);
    im.reserve(count);
  }
  void push_back(Complex value) {
    re.push_back(value.real());
    im.push_back(value.imag());
  }
  [[nodiscard]] std::size_t size() const { return re.size(); }
  [[nodiscard]] Complex operator[](std::size_t i) const { return {re[i], im[i]}; }
};

/// exp(i (along x + up h)), less what it could grow by within a box of these half-widths about the origin.
struct WaveSet {
  SplitList along, up;
  sdk::Point half_box{};

  [[nodiscard]] std::size_t size() const { return along.size(); }
  [[nodiscard]] double growth(std::size_t i) const {
    return std::abs(along.im[i]) * half_box.x + std::abs(up.im[i]) * half_box.y;
  }
  /// Every wave at one point.
  void evaluate(sdk::Point at, Complex* out) const;
};

/// In each of several media, vertical(k, along) and exp(i vertical thickness).
void cross_layers(const SplitList& k, const std::vector<double>& thickness, Complex along, Complex* across,
                  Complex* crossing);

/// weight exp(i (along X + target_up a + source_up b)). The lists' length is a multiple of `padding`.
struct WeightedWaves {
  static constexpr std::size_t padding = 8;
  SplitList along, target_up, source_up, weight;

  /// With normals in the coordinates (X, a) and (X, b).
  [[nodiscard]] sdk::Layers<Complex> layers(const std::array<double, 3>& at, sdk::Point target_normal,
                                            sdk::Point source_normal) const;
};

}  // namespace littoral::kernels
