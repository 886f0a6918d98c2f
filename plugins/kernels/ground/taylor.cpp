#include "kernels/ground/taylor.hpp"

#include <numeric>

#include "littoral/sdk/vectorised.hpp"

namespace littoral::kernels {
namespace {

// Coefficients are held for `block_size` powers of the height at a time, with all the powers of X that they need.
constexpr std::size_t terms = 20;
constexpr std::size_t block_size = 4;

struct Powers {
  std::array<double, terms> value, slope;
};

inline Powers powers_of(double x) {
  Powers p{{1, x, x * x, x * x * x}, {}};
  const double fourth = p.value[2] * p.value[2];
  for (std::size_t n = 4; n < terms; ++n) p.value[n] = p.value[n - 4] * fourth;
  for (std::size_t n = 1; n < terms; ++n) p.slope[n] = static_cast<double>(static_cast<int>(n)) * p.value[n - 1];
  return p;
}

/// The value and its derivatives in X, in the height, in both, and twice in the height.
LITTORAL_VECTORISED std::array<Complex, 5> derivatives(const Complex* coefficients, sdk::Point at) {
  const Powers x = powers_of(at.x);
  const Powers y = powers_of(at.y);
  const auto* next = reinterpret_cast<const double*>(coefficients);
  std::array<Complex, 5> sums{};
#pragma GCC unroll 5
  for (std::size_t first = 0; first < terms; first += block_size) {
    std::array<double, 2 * block_size> value{};
    std::array<double, 2 * block_size> slope{};
    for (std::size_t m = 0; m + first < terms; ++m, next += 2 * block_size) {
#pragma omp simd
      for (std::size_t j = 0; j < 2 * block_size; ++j) {
        value[j] += next[j] * x.value[m];
        slope[j] += next[j] * x.slope[m];
      }
    }
#pragma GCC unroll 4
    for (std::size_t j = 0; j < block_size; ++j) {
      const std::size_t n = first + j;
      const Complex v(value[2 * j], value[2 * j + 1]);
      const Complex s(slope[2 * j], slope[2 * j + 1]);
      sums[0] += v * y.value[n];
      sums[1] += s * y.value[n];
      sums[2] += v * y.slope[n];
      sums[3] += s * y.slope[n];
      if (n > 1) sums[4] += v * (static_cast<double>(n) * y.slope[n - 1]);
    }
  }
  return sums;
}

constexpr std::size_t lanes = WeightedWaves::padding;
struct Lanes {
  std::array<double, lanes> re, im;
};
using Sums = std::array<std::array<Lanes, terms>, terms>;  // by the powers of X and of the height

/// Adds the coefficients of consecutive waves, up to the degree at which theirs vanish beside the second derivatives.
LITTORAL_VECTORISED void add_waves(const WeightedWaves& waves, std::size_t first, const Complex* at_center, double side,
                                   Sums& sums) {
  std::array<Lanes, terms> along;  // NOLINT(cppcoreguidelines-pro-type-member-init): set before use
  std::array<Lanes, terms> up;     // NOLINT(cppcoreguidelines-pro-type-member-init)
  double rate = 0;
  for (std::size_t j = 0; j < lanes; ++j) {
    const Complex wave = at_center[first + j] * waves.weight[first + j];
    along[0].re[j] = wave.real();
    along[0].im[j] = wave.imag();
    up[0].re[j] = 1;
    up[0].im[j] = 0;
    rate = std::max(rate, std::norm(waves.along[first + j]) + std::norm(waves.target_up[first + j]));
  }
  std::size_t degree = 3;
  rate = std::sqrt(rate) * side;
  for (double size = rate; degree < terms && size > 1e-17; ++degree) size *= rate / static_cast<double>(degree - 1);
  const auto raise = [&](std::array<Lanes, terms>& powers, const SplitList& by) {
    for (std::size_t n = 1; n < degree; ++n) {
      const double step = side / static_cast<double>(n);
      for (std::size_t j = 0; j < lanes; ++j) {
        powers[n].re[j] = -step * (powers[n - 1].re[j] * by.im[first + j] + powers[n - 1].im[j] * by.re[first + j]);
        powers[n].im[j] = step * (powers[n - 1].re[j] * by.re[first + j] - powers[n - 1].im[j] * by.im[first + j]);
      }
    }
  };
  raise(along, waves.along);
  raise(up, waves.target_up);
  for (std::size_t m = 0; m < degree; ++m) {
    for (std::size_t n = 0; m + n < degree; ++n) {
#pragma omp simd
      for (std::size_t j = 0; j < lanes; ++j) {
        sums[m][n].re[j] += along[m].re[j] * up[n].re[j] - along[m].im[j] * up[n].im[j];
        sums[m][n].im[j] += along[m].re[j] * up[n].im[j] + along[m].im[j] * up[n].re[j];
      }
    }
  }
}

}  // namespace

TaylorCell::TaylorCell(const WeightedWaves& waves, sdk::Point center, double side) : per_side_(1 / side) {
  std::vector<Complex> at_center(waves.weight.size());
  WaveSet{waves.along, waves.target_up}.evaluate(center, at_center.data());
  Sums sums{};
  for (std::size_t first = 0; first < at_center.size(); first += lanes)
    add_waves(waves, first, at_center.data(), side, sums);
  coefficients_.reserve(terms * (terms + block_size) / 2);
  for (std::size_t first = 0; first < terms; first += block_size) {
    for (std::size_t m = 0; m + first < terms; ++m) {
      for (const Lanes& sum : std::span(sums[m]).subspan(first, block_size))
        coefficients_.emplace_back(std::reduce(sum.re.begin(), sum.re.end()),
                                   std::reduce(sum.im.begin(), sum.im.end()));
    }
  }
}

sdk::Layers<Complex> TaylorCell::layers(Complex k, sdk::Point at, sdk::Point n, sdk::Point m) const {
  const auto [value, along, up, along_up, up_up] = derivatives(coefficients_.data(), at);
  const Complex second = (n.x * m.y + n.y * m.x) * along_up + (n.y * m.y - n.x * m.x) * up_up;
  return {value, (m.x * along + m.y * up) * per_side_, (n.x * along + n.y * up) * per_side_,
          second * (per_side_ * per_side_) - n.x * m.x * k * k * value};
}

}  // namespace littoral::kernels
