#include "systems/cylindrical_waves.hpp"

namespace littoral::detail {

namespace {

constexpr double spare_orders_digits = 2;    // for two derivatives, and the sum over the plane waves
constexpr double kept_digits = 15;           // of the largest term of a sum
constexpr double most_of_plane_waves = 0.6;  // beyond which the product with the coupling costs what is saved
constexpr double negligible_wave = 1e-100;   // so that no product is subnormal, which is slow

/// exp(-i phi) for the complex direction phi of a wave. One way to write it cancels where the other does not.
Complex phasor(const SeparableWave& wave, Complex k) {
  const Complex minus = wave.along - Complex(0, 1) * wave.across;
  const Complex plus = wave.along + Complex(0, 1) * wave.across;
  return std::norm(minus) > std::norm(plus) ? minus / k : k / plus;
}

/// Kapteyn's bound on log J_m(x), for m >= x.
double log_bessel(double m, double x) { return std::sqrt(m * m - x * x) - m * std::acosh(m / x); }

}  // namespace

CylindricalWaves::CylindricalWaves(Complex k, Vec center, double radius, std::size_t order)
    : k_(k),
      center_(center),
      order_(order),
      scale_(std::min(std::numbers::e * std::abs(k) * radius / static_cast<double>(2 * order), 1.0)) {}

// A plane wave's term of order m is J_m(kr) times the m-th power of its phasor, and it is greatest near the order at
// which kr times that phasor is m.
std::optional<CylindricalWaves> CylindricalWaves::for_copies(const FarCopies& copies, Vec center, double radius,
                                                             double digits) {
  const Complex k = copies.k();
  const double phase = std::abs(k) * radius;
  const double least = -(std::min(digits, kept_digits) + spare_orders_digits) * std::numbers::ln10;
  const double most = most_of_plane_waves * static_cast<double>(copies.waves().size()) / 2;
  double order = std::floor(phase) + 1;
  for (std::size_t j = 0; j < copies.waves().size() && order < most; j += FarCopies::mirror_images) {
    const SeparableWave& wave = copies.waves()[j];
    const double growth = radius * std::hypot(wave.along.imag(), wave.across.imag());
    const double size = copies.log_weight(j) + growth;
    if (size + growth < least) continue;
    if (size + growth > std::max(kept_digits - 1 - digits, 0.0) * std::numbers::ln10) return std::nullopt;
    const double power = std::abs(std::log(std::abs(phasor(wave, k))));
    order = std::max(order, std::ceil(phase * std::cosh(power)));
    while (order < most && size + std::abs(k.imag()) * radius + order * power + log_bessel(order, phase) > least)
      ++order;
  }
  if (order >= most) return std::nullopt;
  return CylindricalWaves(k, center, radius, static_cast<std::size_t>(order));
}

// By Graf's theorem a source's term of order m is J_m(k radius) H_m(k distance), and that H is about 1 / J.
CylindricalWaves CylindricalWaves::for_disc(Complex k, Vec center, double radius, double distance, double digits) {
  const double least = -(std::min(digits, kept_digits) + 1) * std::numbers::ln10;
  const double near = std::abs(k) * radius;
  const double far = std::abs(k) * distance;
  double order = std::floor(near) + 2;
  while (log_bessel(order, near) - (order > far ? log_bessel(order, far) : 0) > least) ++order;
  return {k, center, radius, static_cast<std::size_t>(order)};
}

// Miller's method, in ratios, normalised by exp(-ix) = J_0 + 2 sum of (-i)^m J_m. With E_m for the wave of order m,
// (d/dx + i d/dy) E_m = -k E_(m+1) and (d/dx - i d/dy) E_m = k E_(m-1).
std::vector<std::array<Complex, 3>> CylindricalWaves::at(Vec point) const {
  constexpr std::size_t settling_orders = 12;  // in which the ratios forget their start, where J has already died out
  const Vec offset = point - center_;
  const Complex x = k_ * length(offset);
  const std::size_t top = order_ + 1;
  std::vector<Complex> ratios(top + settling_orders + 2);
  Complex series = 0;
  for (std::size_t m = top + settling_orders; m > 0; --m) {
    const Complex divisor = static_cast<double>(2 * m) - x * ratios[m + 1];
    ratios[m] = divisor == 0.0 ? 1 / epsilon : x * std::conj(divisor) / std::norm(divisor);
    series = Complex(0, -1) * ratios[m] * (1.0 + series);
  }
  std::vector<Complex> waves(2 * top + 1);
  waves[top] = std::exp(Complex(0, -1) * x) / (1.0 + 2.0 * series);
  const Vec turn = offset == Vec() ? 0 : offset / (length(offset) * scale_);
  for (std::size_t m = 1; m <= top; ++m) {
    if (static_cast<double>(m) > std::abs(x) && std::norm(waves[top + m - 1]) < negligible_wave) break;
    waves[top + m] = waves[top + m - 1] * ratios[m] * turn;
    waves[top - m] = waves[top - m + 1] * ratios[m] * -std::conj(turn);
  }
  return tabulated(size(), [&](std::size_t j) {
    const Complex above = waves[j + 2] * (j >= order_ ? scale_ : 1 / scale_);
    const Complex below = waves[j] * (j <= order_ ? scale_ : 1 / scale_);
    return std::array{waves[j + 1], k_ / 2.0 * (below - above), k_ * Complex(0, 0.5) * (below + above)};
  });
}

arma::cx_mat CylindricalWaves::coupling(std::span<const SeparableWave> waves, std::span<const Complex> weights) const {
  const std::size_t middle = 2 * order_;
  std::vector<Complex> sums(2 * middle + 1);
  for (std::size_t j = 0; j < waves.size(); ++j) {
    const Complex step = Complex(0, 1) * phasor(waves[j], k_);
    const std::array steps{step * scale_, scale_ / step};
    std::array terms{weights[j], weights[j]};
    sums[middle] += weights[j];
    for (std::size_t p = 1; p <= middle; ++p) {
      for (std::size_t way = 0; way < 2; ++way)
        terms[way] = std::norm(terms[way]) < negligible_wave * negligible_wave ? 0 : terms[way] * steps[way];
      sums[middle + p] += terms[0];
      sums[middle - p] += terms[1];
    }
  }
  return coupling(sums);
}

arma::cx_mat CylindricalWaves::coupling(std::span<const Complex> sums) const {
  const std::size_t middle = 2 * order_;
  const std::vector<double> powers = tabulated(middle + 1, [&](double p) {
    const double power = std::pow(scale_, p);
    return power < negligible_wave ? 0 : power;
  });
  const auto from = [](std::size_t index, std::size_t zero) { return index > zero ? index - zero : zero - index; };
  arma::cx_mat matrix(size(), size(), arma::fill::none);
  for (std::size_t n = 0; n < size(); ++n) {
    const double sign = from(n, order_) % 2 == 0 ? 1 : -1;
    for (std::size_t m = 0; m < size(); ++m)
      matrix.at(m, n) = sign * powers[from(m, order_) + from(n, order_) - from(m + n, middle)] * sums[m + n];
  }
  return matrix;
}

}  // namespace littoral::detail
