// The free-space Green function (i/4) H0(kr), written plainly. Replace it, or add terms to it.
#include <littoral/sdk.hpp>

namespace sdk = littoral::sdk;
using sdk::Complex;
using sdk::pi;

constexpr Complex i(0, 1);

struct Cylinder {
  Complex hankel, bessel;
};

/// Of order 0 or 1, to about 12 digits unless the loss is strong: by the series, or asymptotically.
static Cylinder cylinder(int n, Complex z) {
  if (std::abs(z) > 15) {
    std::array<Complex, 2> sums{1, 1};
    Complex term = 1;
    for (int m = 1; m < 30; ++m) {
      term *= i * (4.0 * n * n - (2 * m - 1) * (2 * m - 1)) / (8.0 * m * z);
      sums = {sums[0] + term, sums[1] + (m % 2 == 0 ? term : -term)};
    }
    const Complex wave = std::exp(i * z) * std::polar(1.0, -n * pi / 2 - pi / 4);
    const Complex size = std::sqrt(2.0 / (pi * z));
    return {size * wave * sums[0], size * (wave * sums[0] + sums[1] / wave) / 2.0};
  }
  using Wide = std::complex<long double>;
  const Wide half = Wide(z) / 2.0L;
  Wide term = n == 0 ? 1 : half;
  Wide j = 0;
  Wide y = n == 0 ? 0 : -1.0L / half;
  long double digammas = n - 2 * std::numbers::egamma_v<long double>;
  for (long double m = 1; m < 45; ++m) {  // NOLINT(cert-flp30-c): whole numbers
    j += term;
    y -= digammas * term;
    term *= -half * half / (m * (m + n));
    digammas += 1 / m + 1 / (m + n);
  }
  return {Complex(j) + i * Complex(y + 2.0L * std::log(half) * j) / pi, Complex(j)};
}

class FreeSpace final : public sdk::Kernel {
 public:
  void evaluate(Complex k, int /*term*/, const sdk::Pairs& pairs,
                const sdk::Layers<sdk::SplitComplex>& out) const override {
    const sdk::Point n = pairs.target_normal;
    for (std::size_t j = 0; j < pairs.dx.size(); ++j) {
      const double r = std::hypot(pairs.dx[j], pairs.dy[j]);
      const auto weighted = [&](int order) {  // the coefficient of log r in (i/4) H is -J / (2 pi)
        const Cylinder c = cylinder(order, k * r);
        return i / 4.0 * c.hankel * (pairs.weight.empty() ? 1 : pairs.weight[j]) -
               c.bessel / (2 * pi) * (pairs.log_weight.empty() ? 0 : pairs.log_weight[j]);
      };
      const Complex g0 = weighted(0);
      const Complex g1 = k * weighted(1);
      const double at_source = (pairs.dx[j] * pairs.nx[j] + pairs.dy[j] * pairs.ny[j]) / r;
      const double at_target = (pairs.dx[j] * n.x + pairs.dy[j] * n.y) / r;
      out.single.set(j, g0);
      out.dipole.set(j, g1 * at_source);
      out.adjoint.set(j, -g1 * at_target);
      out.hypersingular.set(
          j, (k * k * g0 - 2.0 * g1 / r) * at_source * at_target + g1 / r * (n.x * pairs.nx[j] + n.y * pairs.ny[j]));
    }
  }

  [[nodiscard]] sdk::Layers<sdk::Singularity> singularity(Complex k, const sdk::CurveJet& at) const override {
    const Complex velocity(at.first.x, at.first.y);
    const Complex a = Complex(at.second.x, at.second.y) / velocity;
    const Complex b = Complex(at.third.x, at.third.y) / velocity;
    const double v = std::abs(velocity);
    const Complex rest = v * (i / 4.0 - (std::log(k * v / 2.0) + std::numbers::egamma) / (2 * pi));
    return {{0, -v / (2 * pi), rest},
            {0, 0, -a.imag() / (4 * pi)},
            {0, 0, -a.imag() / (4 * pi)},
            {1 / (2 * pi * v), -k * k * v / (4 * pi),
             (b - 1.5 * a * a).real() / (12 * pi * v) + k * k * (rest / 2.0 + v / (8 * pi))}};
  }

  void far_field(Complex k, const sdk::OrientedPoints& sources, std::span<const Complex> charge,
                 std::span<const Complex> dipole, std::span<const double> angles,
                 std::span<Complex> pattern) const override {
    const std::size_t n = sources.x.size();
    std::vector<Complex> wave(n);
    std::vector<Complex> slope(n);
    for (std::size_t a = 0; a < angles.size(); ++a) {
      plane_wave(k, angles[a] + pi, sources, wave, slope);
      for (std::size_t set = 0; set * n < charge.size(); ++set) {
        Complex sum = 0;
        for (std::size_t j = 0; j < n; ++j) sum += charge[set * n + j] * wave[j] + dipole[set * n + j] * slope[j];
        pattern[set * angles.size() + a] = sum * std::polar(1.0, pi / 4) / std::sqrt(8 * pi * k);
      }
    }
  }

  void plane_wave(Complex k, double angle, const sdk::OrientedPoints& at, std::span<Complex> value,
                  std::span<Complex> derivative) const override {
    for (std::size_t j = 0; j < at.x.size(); ++j) {
      value[j] = std::exp(i * k * (at.x[j] * std::cos(angle) + at.y[j] * std::sin(angle)));
      derivative[j] = i * k * (at.nx[j] * std::cos(angle) + at.ny[j] * std::sin(angle)) * value[j];
    }
  }
};

LITTORAL_PLUGIN(sdk::entry<FreeSpace>("v1-kernel", "The free-space Green function"))
