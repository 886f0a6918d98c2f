// Time-harmonic elasticity in plane strain. With g for (i/4) H0(kr) at the wavenumbers of shear and of pressure,
//   mu G = g_s I + grad grad psi,   psi = (g_s - g_p) / k_s^2.
// Derivatives of a radial function follow from the powers of D = (1/r) d/dr.
#include <littoral/sdk.hpp>

namespace sdk = littoral::sdk;
using sdk::Complex;

/// q_n = r^2n D^n g at z = kr, and p_n = (q_n - its limit at 0) / z^2, so that nothing cancels in psi.
struct Radial {
  explicit Radial(double z) {
    q[0] = Complex(-y0(z), j0(z)) / 4.0;
    q[1] = Complex(y1(z), -j1(z)) * (z / 4);
    q[2] = -2.0 * q[1] - z * z * q[0];
    p[1] = (q[1] + 1 / sdk::two_pi) / (z * z);
    if (z < 1) {  // by the series of Y1, without its pole
      double sum = 0;
      double term = 1;
      double digammas = 1 - 2 * std::numbers::egamma;
      for (int m = 1; m <= 10; ++m) {
        sum += digammas * term;
        term *= -z * z / (4 * m * (m + 1));
        digammas += 1.0 / m + 1.0 / (m + 1);
      }
      p[1].real(j1(z) / z * std::log(z / 2) / sdk::two_pi - sum / (8 * sdk::pi));
    }
    for (std::size_t n = 1; n < 4; ++n) p[n + 1] = -2.0 * static_cast<double>(n) * p[n] - q[n - 1];
  }

  std::array<Complex, 3> q;
  std::array<Complex, 5> p;
};

class Elasticity final : public sdk::Equation {
 public:
  explicit Elasticity(const sdk::Arguments& arguments)
      : lambda_(arguments.real("lambda")),
        mu_(arguments.real("mu")),
        shear_(arguments.real("omega") * std::sqrt(arguments.real("density") / mu_)) {
    if (lambda_ + mu_ <= 0) throw std::invalid_argument("lambda + mu must be positive");
  }

  [[nodiscard]] sdk::EquationTraits traits() const override { return {.fields = 2, .wavenumber = shear_}; }

  void evaluate(std::size_t i, std::size_t j, const sdk::Pairs& pairs,
                const sdk::Layers<sdk::SplitComplex>& out) const override {
    const double ratio = mu_ / (lambda_ + 2 * mu_);  // (k_p / k_s)^2
    const Vector m{pairs.target_normal.x, pairs.target_normal.y};
    for (std::size_t s = 0; s < pairs.dx.size(); ++s) {
      const double r = std::hypot(pairs.dx[s], pairs.dy[s]);
      const Vector e{pairs.dx[s] / r, pairs.dy[s] / r};
      const Vector n{pairs.nx[s], pairs.ny[s]};
      const Radial g(shear_ * r);
      const Radial pressure(shear_ * std::sqrt(ratio) * r);
      const auto psi = [&](std::size_t order) { return g.p[order] - ratio * pressure.p[order]; };
      // Of mu G_ab: r times the derivative along k, and r^2 times that along k and l.
      const auto first = [&](std::size_t a, std::size_t b, std::size_t k) {
        return g.q[1] * (delta(a, b) * e[k]) + psi(2) * (delta(a, b) * e[k] + delta(a, k) * e[b] + delta(b, k) * e[a]) +
               psi(3) * (e[a] * e[b] * e[k]);
      };
      const auto second = [&](std::size_t a, std::size_t b, std::size_t k, std::size_t l) {
        const auto pairing = [&](std::size_t p, std::size_t q, std::size_t u, std::size_t v) {
          return psi(2) * (delta(p, q) * delta(u, v)) +
                 psi(3) * (delta(p, q) * e[u] * e[v] + delta(u, v) * e[p] * e[q]);
        };
        return delta(a, b) * (g.q[1] * delta(k, l) + g.q[2] * (e[k] * e[l])) + pairing(a, b, k, l) +
               pairing(a, k, b, l) + pairing(a, l, b, k) + psi(4) * (e[a] * e[b] * e[k] * e[l]);
      };
      out.single.set(s, ((g.q[0] + psi(1)) * delta(i, j) + psi(2) * (e[i] * e[j])) / mu_);
      out.adjoint.set(s, traction(i, m, [&](std::size_t a, std::size_t k) { return first(a, j, k); }) / (mu_ * r));
      out.dipole.set(s, -traction(j, n, [&](std::size_t b, std::size_t l) { return first(i, b, l); }) / (mu_ * r));
      if (!out.hypersingular.wanted()) continue;
      const auto of_dipole = [&](std::size_t a, std::size_t k) {
        return traction(j, n, [&](std::size_t b, std::size_t l) { return second(a, b, k, l); });
      };
      out.hypersingular.set(s, -traction(i, m, of_dipole) / (mu_ * r * r));
    }
  }

 private:
  using Vector = std::array<double, 2>;

  static double delta(std::size_t a, std::size_t b) { return a == b ? 1 : 0; }

  /// Component i, from slope(a, k) = d u_a / d x_k.
  template <class Slope>
  [[nodiscard]] Complex traction(std::size_t i, const Vector& normal, const Slope& slope) const {
    return normal[i] * ((lambda_ + 2 * mu_) * slope(i, i) + lambda_ * slope(1 - i, 1 - i)) +
           normal[1 - i] * mu_ * (slope(0, 1) + slope(1, 0));
  }

  double lambda_, mu_, shear_;
};

LITTORAL_PLUGIN(sdk::entry<Elasticity>("elasticity", "Time-harmonic elasticity in plane strain",
                                       {{"omega", sdk::Type::real, "the angular frequency", "1", 1e-30, 1e30},
                                        {"lambda", sdk::Type::real, "Lame's first parameter", "2", -1e30, 1e30},
                                        {"mu", sdk::Type::real, "the shear modulus", "1", 1e-30, 1e30},
                                        {"density", sdk::Type::real, "of the solid", "1", 1e-30, 1e30}}))
