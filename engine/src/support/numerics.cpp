#include "support/numerics.hpp"

#include <fmt/format.h>

#include <mutex>
#include <numeric>

#include "littoral/sdk/panel_weights.hpp"

namespace littoral::detail {

namespace {

constexpr long double wide_pi = std::numbers::pi_v<long double>;

}  // namespace

const GaussRule& gauss_rule(std::size_t points) {
  static std::array<GaussRule, most_gauss_points + 1> rules;
  static std::array<std::once_flag, rules.size()> made;
  std::call_once(made.at(points), [points] {
    const sdk::PanelWeights rule = sdk::PanelWeights::gauss(points);  // GSL's are right to the last bit only for some
    for (const long double node : rule.nodes) rules[points].nodes.push_back(static_cast<double>((1 + node) / 2));
    for (const double weight : rule.weights) rules[points].weights.push_back(weight / 2);
  });
  return rules[points];
}

std::vector<long double> lobatto_points(std::size_t degree) {
  return tabulated(degree + 1, [&](std::size_t j) { return -std::cos(wide_pi * j / degree); });
}

std::vector<Complex> chebyshev_coefficients(std::span<const Complex> values) {
  const std::size_t degree = values.size() - 1;
  thread_local std::vector<long double> points;
  if (points.size() != values.size()) points = lobatto_points(degree);
  return tabulated(values.size(), [&](std::size_t n) {
    std::complex<long double> sum = 0;
    for (std::size_t j = 0, turn = n * degree % (2 * degree); j <= degree; ++j) {
      const long double cosine = -points[turn <= degree ? turn : 2 * degree - turn];
      sum += std::complex<long double>(values[j]) * (j == 0 || j == degree ? cosine / 2 : cosine);
      turn = turn >= n ? turn - n : turn + 2 * degree - n;
    }
    return Complex(sum * ((n == 0 || n == degree ? 1.0L : 2.0L) / degree));
  });
}

std::vector<double> derivative_weights(std::span<const double> points, std::size_t order) {
  return tabulated(points.size(), [&](std::size_t j) {
    std::vector<long double> series(order + 1);
    series[0] = std::tgamma(static_cast<double>(order + 1));
    for (std::size_t i = 0; i < points.size(); ++i) {
      for (std::size_t m = order + 1; i != j && m-- > 0;) {
        series[m] =
            ((m > 0 ? series[m - 1] : 0) - series[m] * points[i]) / (static_cast<long double>(points[j]) - points[i]);
      }
    }
    return static_cast<double>(series[order]);
  });
}

bool has_finite_sum(std::span<const Complex> values) {
  return std::isfinite(std::abs(std::accumulate(values.begin(), values.end(), Complex())));
}

double relative_difference(std::span<const Complex> got, std::span<const Complex> want, double least_scale) {
  double gap = 0;
  double scale = least_scale;
  for (std::size_t i = 0; i < want.size(); ++i) {
    const double difference = std::abs(got[i] - want[i]);
    if (std::isnan(difference)) continue;
    gap = std::max(gap, difference);
    scale = std::max(scale, std::abs(want[i]));
  }
  return gap == 0 ? 0 : gap / std::max(scale, gap * 1e-30);
}

std::string describe_number(Complex z, int digits) {
  const auto part = [&](double x) { return digits > 0 ? fmt::format("{:.{}g}", x, digits) : fmt::format("{}", x); };
  if (z.imag() == 0) return part(z.real());
  return fmt::format("{}{}{}i", part(z.real()), z.imag() < 0 ? "" : "+", part(z.imag()));
}

}  // namespace littoral::detail
