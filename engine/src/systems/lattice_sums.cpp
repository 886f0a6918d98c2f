#include "systems/lattice_sums.hpp"

#include "media/layers.hpp"

namespace littoral::detail {

namespace {

/// The square of Ewald's parameter, in |k| over the span. It balances the cancellation that grows with k over the
/// parameter against that which grows with the parameter times the span, and leaves these e-folds for each radian.
constexpr double balanced_split = 1.6, folds_per_radian = 0.15;
constexpr double widest_split = 16;         // over the square of the span, where k is small
constexpr std::size_t settling_terms = 40;  // in which Olver's method forgets its end

/// (exp(z) - 1) / z
Complex relative_growth(Complex z) { return z == 0.0 ? 1 : exp_minus_one(z) / z; }

/// Adds a term of order p and of -p for each p, from their sizes and the direction of a place or a wave.
void add_orders(std::span<const Complex> sizes, Complex turn, Complex even, Complex odd, std::span<Complex> sums) {
  const std::size_t middle = sums.size() / 2;
  sums[middle] += even * sizes[0];
  Complex power = 1;
  for (std::size_t p = 1; p <= middle; ++p) {
    power *= turn;
    const Complex size = sizes[p] * (p % 2 == 0 ? even : odd);
    sums[middle + p] += size * std::conj(power);
    sums[middle - p] += size * (p % 2 == 0 ? power : -power);
  }
}

}  // namespace

double lattice_digits_lost(const Period& period, Complex k) {
  return folds_per_radian * std::abs(k) * (period.chains_radius + period.radius) / std::numbers::ln10;
}

LatticeSums::LatticeSums(const Medium& medium, const Period& period, double radius, double digits)
    : k_(medium.k),
      lattice_(period.lattice),
      died_out_(k_.imag() * (period.far_distance - period.chains_radius - radius) > (digits + 2) * std::numbers::ln10),
      waves_(CylindricalWaves::for_disc(died_out_ ? 1 / radius : k_, period.box.center(), radius,
                                        period.far_distance - period.chains_radius, digits)),
      span_(period.chains_radius + radius),
      split_(std::max(balanced_split * std::abs(k_) / span_,
                      std::min(pi / lattice_.area(), widest_split / (span_ * span_)))),
      folds_((std::min(digits, 14.0) + 2) * std::numbers::ln10 + std::norm(k_) / (4 * split_)) {
  if (died_out_) return;
  const Complex kappa = k_ * k_ / (4 * split_);
  Complex series = 0;
  Complex term = 1;
  for (double j = 1; std::abs(term) > 1e-18; ++j) series += (term *= kappa / j) / j;
  own_ = Complex(0, 0.25) - (std::numbers::egamma + 2.0 * std::log(k_ / (2 * std::sqrt(split_))) + series) / (4 * pi);
  const double reach = std::max(span_ / 2 + std::sqrt(span_ * span_ / 4 + folds_ / split_), period.far_distance);
  for (const int cell : lattice_.cells_within(reach)) {
    if (cell <= 0) continue;
    const Vec place = lattice_.place(cell);
    const auto like =
        std::ranges::find_if(shells_, [&](const Shell& one) { return std::norm(one.place) == std::norm(place); });
    shells_.push_back({place, like != shells_.end()
                                  ? like->terms
                                  : radial_terms(medium, length(place), std::ranges::count(period.cells, cell) > 0)});
  }
}

// With I_p for the integral of t^(2p - 1) exp(-R^2 t^2 + k^2 / 4t^2), parts give 2p I_p - 2R^2 I_(p+1) - k^2 I_(p-1) /
// 2 as the integrand's value at the ends. Upwards that is stable for the integral to infinity. The one from 0 grows
// more slowly than the recurrence's own solution, so beyond kR it is a boundary value problem (Olver, 1967).
std::vector<Complex> LatticeSums::radial_terms(const Medium& medium, double distance, bool near) const {
  const double x = distance * distance * split_;
  const Complex kappa = k_ * k_ / (4 * split_);
  const double gaussian = std::exp(-x);
  std::array<Complex, 2> first{};
  double lower = gaussian / x;  // exponential integrals of consecutive orders
  double upper = -std::expint(-x);
  Complex factor = 0.5;
  for (double j = 1; std::abs(factor) > 1e-18; factor *= kappa / j++) {
    first = {first[0] + factor * upper, first[1] + factor * lower * split_};
    lower = std::exchange(upper, (gaussian - x * upper) / j);
  }
  if (near) {
    KernelEvaluator evaluator;
    const Response whole = evaluator.respond(medium, 0, {}, 1, {1, 0}, {{distance}, {0}, {1}, {0}, {1}, {}});
    first = {first[0] - two_pi * whole.charge[0], first[1] - pi * whole.dipole[0] / distance};
  }
  const std::size_t count = waves_.size();
  const Complex step = 2 * waves_.scale() * distance / k_;
  const Complex above = 2 * distance * distance / step;
  const Complex below = k_ * k_ / 2.0 * step;
  const auto last_upwards =
      static_cast<std::size_t>(near ? std::max(std::abs(k_) * distance + 2, x) : static_cast<double>(count));
  std::vector<Complex> terms{first[0], first[1] * step};
  Complex end = std::exp(kappa - x) * split_ * step;
  for (std::size_t p = 1; p < last_upwards && p + 1 < count; ++p, end *= split_ * step)
    terms.push_back((2.0 * static_cast<double>(p) * terms[p] - below * terms[p - 1] + end) / above);
  const std::size_t known = terms.size();
  std::vector<Complex> carried{0};
  for (std::size_t p = known; known < count && p < count + settling_terms + static_cast<std::size_t>(2 * x); ++p) {
    end *= split_ * step;
    const Complex pivot = 1.0 / (2.0 * static_cast<double>(p) - below * carried.back());
    carried.push_back(above * pivot);
    terms.push_back((below * terms.back() - end) * pivot);
  }
  for (std::size_t p = terms.size() - 1; p-- > known;) terms[p] += carried[p - known + 1] * terms[p + 1];
  terms.resize(count);
  return terms;
}

arma::cx_mat LatticeSums::coupling(const Bloch& bloch, std::span<const int> resonant) const {
  std::vector<Complex> sums(2 * waves_.size() - 1);
  sums[waves_.size() - 1] = -own_;
  for (const auto& [place, terms] : shells_) {
    const Complex phase = bloch.factor(place);
    add_orders(terms, place / length(place), phase.real() / pi, Complex(0, phase.imag() / pi), sums);
  }
  const Lattice reciprocal = lattice_.reciprocal();
  const double reach = span_ * split_ + std::sqrt(span_ * span_ * split_ * split_ + 4 * split_ * folds_);
  std::vector<Complex> sizes(waves_.size());
  for (const int cell : reciprocal.cells_within(reach, -bloch.vector())) {
    const Vec wave = bloch.vector() + reciprocal.place(cell);
    const double size = length(wave);
    const Complex detuning = (size - k_) * (size + k_);
    const bool apart = std::ranges::count(resonant, cell) > 0;
    const Complex quarter(0, waves_.scale());
    const Complex ratio = quarter * size / k_;
    sizes[0] = apart ? -relative_growth(-detuning / (4 * split_)) / (4 * split_)
                     : std::exp(-detuning / (4 * split_)) / detuning;
    Complex excess = apart ? 1.0 / (k_ * (size + k_)) : 0;
    for (std::size_t p = 1; p < sizes.size(); ++p) sizes[p] = ratio * sizes[p - 1] + (excess *= quarter);
    add_orders(sizes, size == 0 ? 1 : wave / size, 1 / lattice_.area(), 1 / lattice_.area(), sums);
  }
  return waves_.coupling(sums);
}

std::vector<LatticeWave> LatticeSums::plane_waves(const Bloch& bloch, std::span<const int> resonant) const {
  const Lattice reciprocal = lattice_.reciprocal();
  return mapped(resonant, [&](int cell) {
    const Vec wave = bloch.vector() + reciprocal.place(cell);
    const double size = length(wave);
    return LatticeWave{{k_ * (wave.real() / size), k_ * (wave.imag() / size)},
                       lattice_.area() * (size - k_) * (size + k_),
                       1 / (1 + lattice_.area() * size * size)};
  });
}

}  // namespace littoral::detail
