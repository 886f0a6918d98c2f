#include "kernels/ground/taylor.hpp"

#include <numeric>

#include "littoral/sdk/vectorised.hpp"

namespace littoral::kernels {
namespace {

constexpr std::size_t lanes = WeightedWaves::padding;
struct Lanes {
  std::array<double, lanes> re, im;
};
using Sums = std::array<std::array<Lanes, taylor_terms>, 2>;  // of the value and the derivative in X, by those in Y

/// Adds the derivatives of consecutive waves, with respect to a variable that is measured in sides.
LITTORAL_VECTORISED void add_waves(const WeightedWaves& waves, std::size_t first, const Complex* at_center, double side,
                                   Sums& sums) {
  constexpr double faint = 1e-140;  // so that no derivative is subnormal, which is slow
  Lanes wave{};
  Lanes along{};
  Lanes up{};
  for (std::size_t j = 0; j < lanes; ++j) {
    const Complex value = at_center[first + j] * waves.weight[first + j];
    wave.re[j] = value.real();
    wave.im[j] = value.imag();
    along.re[j] = -side * waves.along.im[first + j];
    along.im[j] = side * waves.along.re[first + j];
    up.re[j] = -side * waves.target_up.im[first + j];
    up.im[j] = side * waves.target_up.re[first + j];
  }
  for (std::size_t n = 0; n < taylor_terms; ++n) {
#pragma omp simd
    for (std::size_t j = 0; j < lanes; ++j) {
      const bool kept = std::abs(wave.re[j]) + std::abs(wave.im[j]) > faint;
      const double re = kept ? wave.re[j] : 0;
      const double im = kept ? wave.im[j] : 0;
      sums[0][n].re[j] += re;
      sums[0][n].im[j] += im;
      sums[1][n].re[j] += re * along.re[j] - im * along.im[j];
      sums[1][n].im[j] += re * along.im[j] + im * along.re[j];
      wave.re[j] = re * up.re[j] - im * up.im[j];
      wave.im[j] = re * up.im[j] + im * up.re[j];
    }
  }
}

}  // namespace

// Only the derivatives of order 0 and 1 in X are sums of the waves. The rest follow from Helmholtz's equation.
TaylorCell taylor_cell(const WeightedWaves& waves, Complex k, sdk::Point center, double side) {
  std::vector<Complex> at_center(waves.weight.size());
  WaveSet{waves.along, waves.target_up}.evaluate(center, at_center.data());
  Sums sums{};
  for (std::size_t first = 0; first < at_center.size(); first += lanes)
    add_waves(waves, first, at_center.data(), side, sums);
  const auto total = [](const Lanes& sum) {
    return Complex(std::reduce(sum.re.begin(), sum.re.end()), std::reduce(sum.im.begin(), sum.im.end()));
  };
  const Complex square = k * side * k * side;
  TaylorCell::Coefficients terms{};
  std::array<double, taylor_terms> inverse_factorials{1};
  for (std::size_t m = 0; m < taylor_terms; ++m) {
    if (m > 0) inverse_factorials[m] = inverse_factorials[m - 1] / static_cast<double>(m);
    for (std::size_t n = 0; m + n < taylor_terms; ++n)
      terms[m][n] = m < 2 ? total(sums[m][n]) : -terms[m - 2][n + 2] - square * terms[m - 2][n];
  }
  for (std::size_t m = 0; m < taylor_terms; ++m) {
    for (std::size_t n = 0; m + n < taylor_terms; ++n) terms[m][n] *= inverse_factorials[m] * inverse_factorials[n];
  }
  return {terms, side};
}

}  // namespace littoral::kernels
