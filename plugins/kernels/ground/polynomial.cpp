#include "kernels/ground/polynomial.hpp"

#include <cstring>

#include "littoral/sdk/vectorised.hpp"

namespace littoral::kernels {
namespace {

/// Coefficients are held for so many powers of the height at a time, with all the powers of X that they need.
constexpr std::size_t block_size = 4;

using Pair = double __attribute__((vector_size(32)));  // of complex numbers

// Each block is summed over the powers of X, and then weighted by those of the height, two coefficients at a time.
template <std::size_t terms>
[[gnu::always_inline]] inline Derivatives sum_terms(const Complex* coefficients, sdk::Point at) {
  std::array<double, terms> x{1, at.x, at.x * at.x, at.x * at.x * at.x};
  for (std::size_t m = 4; m < terms; ++m) x[m] = x[m - 4] * (x[2] * x[2]);
  const double square = at.y * at.y;
  const Pair step{square, square, square, square};
  Pair orders{0, 0, 1, 1};
  Pair powers{1, 1, at.y, at.y};
  Pair lower{0, 0, 1, 1};  // the same, one order down
  Pair lowest{};           // and two
  std::array<Pair, 5> sums{};
#pragma GCC unroll 5
  for (std::size_t first = 0; first < terms; first += block_size) {
    std::array<Pair, 2> value{};
    std::array<Pair, 2> slope{};
#pragma GCC unroll 20
    for (std::size_t m = 0; m + first < terms; ++m, coefficients += block_size) {
      for (std::size_t half = 0; half < 2; ++half) {
        Pair next;
        std::memcpy(&next, coefficients + 2 * half, sizeof next);
        value[half] += next * x[m];
        if (m > 0) slope[half] += next * (static_cast<double>(m) * x[m - 1]);
      }
    }
    for (std::size_t half = 0; half < 2; ++half) {
      sums[0] += value[half] * powers;
      sums[1] += slope[half] * powers;
      sums[2] += value[half] * (orders * lower);
      sums[3] += slope[half] * (orders * lower);
      sums[4] += value[half] * (orders * (orders - 1) * lowest);
      lowest = powers;
      lower = powers * at.y;
      powers *= step;
      orders += 2;
    }
  }
  const auto total = [&](std::size_t i) { return Complex(sums[i][0] + sums[i][2], sums[i][1] + sums[i][3]); };
  return {total(0), total(1), total(2), total(3), total(4)};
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
