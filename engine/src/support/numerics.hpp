// Small numerical tools that several stages share.
#pragma once

#include <numeric>
#include <utility>

#include "littoral/sdk/component.hpp"
#include "littoral/sdk/vectorised.hpp"
#include "support/lists.hpp"

namespace littoral::detail {

using sdk::Complex;
using sdk::pi;
using sdk::two_pi;

inline constexpr double epsilon = 0x1p-53;
inline constexpr double missing = std::numeric_limits<double>::quiet_NaN();

struct GaussRule {
  std::vector<double> nodes, weights;  ///< on [0, 1]
};

inline constexpr std::size_t most_gauss_points = 20;  ///< longer stretches are cut into several
const GaussRule& gauss_rule(std::size_t points);

/// 2 pi j / count for each j below the count.
inline std::vector<double> equal_angles(std::size_t count) {
  return tabulated(count, [&](double j) { return two_pi * j / static_cast<double>(count); });
}
/// cos(pi j / degree) for j = degree ... 0, which rise from -1 to 1.
std::vector<long double> lobatto_points(std::size_t degree);
/// The Chebyshev coefficients of the polynomial with these values at the Lobatto points.
std::vector<Complex> chebyshev_coefficients(std::span<const Complex> values);
/// Weights that give a derivative at 0 of the polynomial through values at these points.
std::vector<double> derivative_weights(std::span<const double> points, std::size_t order);

/// max |got - want| / max |want| over the values that exist in both, with at least `least_scale` below.
double relative_difference(std::span<const Complex> got, std::span<const Complex> want, double least_scale = 0);

/// The square root whose cut runs along the negative imaginary axis.
inline Complex root_cut_down(Complex square) {
  const Complex root = std::sqrt(square);
  return root.real() + root.imag() < 0 ? -root : root;
}

/// With all its digits near 0.
inline Complex exp_minus_one(Complex z) {
  const double half = std::sin(z.imag() / 2);
  return {std::expm1(z.real()) * std::cos(z.imag()) - 2 * half * half, std::exp(z.real()) * std::sin(z.imag())};
}

inline bool is_finite(Complex value) { return std::isfinite(value.real()) && std::isfinite(value.imag()); }

/// Such as 2 or 2-0.5i, to so many digits or else with all that it has.
std::string describe_number(Complex z, int digits = 0);

/// False if any value is NaN or infinite, or if together they overflow.
bool has_finite_sum(std::span<const Complex> values);

/// i modulo n, from 0 to n - 1.
inline std::size_t wrap(std::ptrdiff_t i, std::size_t n) {
  const auto size = static_cast<std::ptrdiff_t>(n);
  return static_cast<std::size_t>(i >= 0 && i < size ? i : (i % size + size) % size);
}

}  // namespace littoral::detail
