#include "kernels/ground/polynomial.hpp"

#include "littoral/sdk/vectorised.hpp"

namespace littoral::kernels {
namespace {

/// Coefficients are held for so many powers of the height at a time, with all the powers of X that they need.
constexpr std::size_t block_size = 4;

template <std::size_t terms>
struct Powers {
  std::array<double, terms> value, slope{};

  [[gnu::always_inline]] explicit Powers(double x) : value{1, x, x * x, x * x * x} {
    const double fourth = value[2] * value[2];
    for (std::size_t n = 4; n < terms; ++n) value[n] = value[n - 4] * fourth;
    for (std::size_t n = 1; n < terms; ++n) slope[n] = static_cast<double>(static_cast<int>(n)) * value[n - 1];
  }
};

template <std::size_t terms>
[[gnu::always_inline]] inline Derivatives sum_terms(const Complex* coefficients, sdk::Point at) {
  const Powers<terms> x(at.x);
  const Powers<terms> y(at.y);
  const auto* next = reinterpret_cast<const double*>(coefficients);
  Derivatives sums{};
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
      sums.value += v * y.value[n];
      sums.along += s * y.value[n];
      sums.up += v * y.slope[n];
      sums.along_up += s * y.slope[n];
      if (n > 1) sums.up_up += v * (static_cast<double>(n) * y.slope[n - 1]);
    }
  }
  return sums;
}

LITTORAL_VECTORISED Derivatives evaluate_polynomial(std::size_t terms, const Complex* coefficients, sdk::Point at) {
  return terms == taylor_terms ? sum_terms<taylor_terms>(coefficients, at)
                               : sum_terms<amplitude_terms>(coefficients, at);
}

}  // namespace

template <std::size_t terms>
Polynomial<terms>::Polynomial(const Coefficients& coefficients, double side) : per_side_(1 / side) {
  coefficients_.reserve(terms * (terms + block_size) / 2);
  for (std::size_t first = 0; first < terms; first += block_size) {
    for (std::size_t m = 0; m + first < terms; ++m) {
      for (std::size_t n = first; n < first + block_size; ++n)
        coefficients_.push_back(m + n < terms ? coefficients[m][n] : 0);
    }
  }
}

template <std::size_t terms>
Derivatives Polynomial<terms>::at(sdk::Point offset) const {
  const auto [value, along, up, along_up, up_up] = evaluate_polynomial(terms, coefficients_.data(), offset);
  const double square = per_side_ * per_side_;
  return {value, along * per_side_, up * per_side_, along_up * square, up_up * square};
}

template class Polynomial<taylor_terms>;
template class Polynomial<amplitude_terms>;

}  // namespace littoral::kernels
