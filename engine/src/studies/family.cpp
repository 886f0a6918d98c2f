#include "studies/family.hpp"

namespace littoral::detail {

namespace {

constexpr double knee_origin = 32;  // so that every z of a search is positive

}  // namespace

Complex Knee::value(Complex z) const {
  const Complex x = z - knee_origin;
  if (x.real() > 0) return scale * (x + std::log(1.0 + std::exp(-x)));
  const Complex small = std::exp(x);
  return scale * 2.0 * std::atanh(small / (2.0 + small));  // log(1 + small), with all its digits
}

Complex Knee::slope(Complex z) const { return scale / (1.0 + std::exp(knee_origin - z)); }

double Knee::variable_at(double value) const {
  return knee_origin + value / scale + std::log(-std::expm1(-value / scale));
}

bool is_all_spectral(const Planner& planner) {
  return std::ranges::all_of(tabulated(planner.scene()->layout.chains().size()),
                             [&](std::size_t chain) { return planner.is_spectral(chain, {.spectral = true}); });
}

}  // namespace littoral::detail
