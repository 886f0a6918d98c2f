// Quadrature by expansion (Kloeckner, Barnett, Greengard and O'Neil, J. Comput. Phys. 252 (2013) 332), on one element
// at a time. By Graf's theorem, G(x, y) is the sum of h_n(|y - c|) j_n(|x - c|) cos(n angle) about a centre c off the
// curve. The terms are smooth in y, and their integrals converge at x even if it lies on the curve.
#include <littoral/sdk.hpp>

namespace sdk = littoral::sdk;
using sdk::Complex;

class Expansion final : public sdk::CloseRule {
 public:
  explicit Expansion(const sdk::Arguments& arguments) : order_(static_cast<std::size_t>(arguments.integer("order"))) {}

  [[nodiscard]] bool singular() const override { return true; }

  [[nodiscard]] std::optional<sdk::CloseWeights> weights(const sdk::CloseTarget& x,
                                                         const sdk::CloseIntegrand& integrand) const override {
    if (!x.radial) return std::nullopt;
    const auto [gap, velocity] = curve_at(integrand, 0);
    // The series converges like the radius over the distance to the element's ends.
    const double ends = std::min(std::abs(curve_at(integrand, x.begin)[0]), std::abs(curve_at(integrand, x.end)[0]));
    const double radius = std::min(ends / 8, 0.5 / std::abs(x.wavenumber));
    const Complex away = x.on_curve ? Complex(0, 1) * velocity : gap;
    const Complex to_center = radius * away / std::abs(away);
    const double first = (std::abs(gap) + radius) / std::abs(velocity);
    sdk::CloseWeights rule;
    for (const double end : {x.begin, x.end}) {
      for (double from = 0, to = 0; from < std::abs(end); from = to) {
        to = std::min(from + std::min(std::max(from, first) / 2, (x.end - x.begin) / 4), std::abs(end));
        for (std::size_t j = 0; j < gauss_.nodes.size(); ++j) {
          const double t = std::copysign(std::lerp(from, to, static_cast<double>(1 + gauss_.nodes[j]) / 2), end);
          const auto [there, tangent] = curve_at(integrand, t);
          const double weight = std::abs(tangent) * (to - from) * gauss_.weights[j] / 2;
          const Complex normal = Complex(0, -1) * tangent / std::abs(tangent);
          const auto one = expanded(x, integrand, to_center, there, normal);
          // The mean of the limits from the two sides has no jump.
          const auto other = x.on_curve ? expanded(x, integrand, -to_center, there, normal) : one;
          rule.t.push_back(t);
          auto& [single, dipole, adjoint, hypersingular] = rule.layers;
          for (std::size_t i = 0; auto* layer : {&single, &dipole, &adjoint, &hypersingular}) {
            layer->push_back(weight * (one[i] + other[i]) / 2.0);
            ++i;
          }
        }
      }
    }
    return rule;
  }

 private:
  static std::array<Complex, 2> curve_at(const sdk::CloseIntegrand& integrand, double t) {
    std::array<double, 4> out{};
    integrand.curve({&t, 1}, {{out.data(), 1}, {&out[1], 1}}, {{&out[2], 1}, {&out[3], 1}});
    return {{{out[0], out[1]}, {out[2], out[3]}}};
  }

  /// The four kernels from the truncated series. With r = |x - c|, h_n is (i/4) H_n (kr/2)^n / n!, and j_n is J_n over
  /// that factor, so that nothing overflows and k may be 0.
  [[nodiscard]] std::array<Complex, 4> expanded(const sdk::CloseTarget& x, const sdk::CloseIntegrand& integrand,
                                                Complex to_center, Complex gap, Complex normal) const {
    const Complex source = -gap - to_center;  // y - c
    const double r = std::abs(to_center);
    const double rho = std::abs(source);
    const Complex quarter = x.wavenumber * x.wavenumber * (r * r / 4);
    const std::array pair{rho, 0.0, 1.0, 0.0};
    std::array<double, 4> g{};  // G and -dG/drho
    integrand.kernel({x.position, x.normal, {pair.data(), 1}, {&pair[1], 1}, {&pair[2], 1}, {&pair[3], 1}, {}, {}},
                     {{{g.data(), 1}, {&g[1], 1}}, {{&g[2], 1}, {&g[3], 1}}, {}, {}});
    const auto bessel = [&](double n) {
      Complex sum = 1;
      for (int m = 7; m > 0; --m) sum = 1.0 - sum * quarter / (m * (n + m));
      return sum;
    };
    const Complex at_source = normal * std::conj(source) / rho;  // the normals' radial and angular parts
    const Complex at_target = Complex(x.normal.x, x.normal.y) * std::conj(-to_center) / r;
    const Complex turn = source * std::conj(-to_center) / (rho * r);
    std::array<Complex, 2> h{{{g[0], g[1]}, Complex(g[2], g[3]) * (r / 2)}};
    std::array<Complex, 2> j{1, bessel(0)};
    Complex angle = 1;
    std::array<Complex, 4> sums{};
    for (std::size_t term = 0; term <= order_; ++term) {
      const auto n = static_cast<double>(term);
      j = {j[1], bessel(n + 1)};
      const Complex outer = (n / rho * h[0] - 2 * (n + 1) / r * h[1]) * at_source.real();
      const Complex outer_turn = h[0] * (n / rho * at_source.imag());
      const Complex inner = (n * j[0] - 2.0 * quarter / (n + 1) * j[1]) * (at_target.real() / r);
      const Complex inner_turn = j[0] * (n / r * at_target.imag());
      const double c = angle.real();
      const double s = angle.imag();
      sums[0] += h[0] * j[0] * c;
      sums[1] += (outer * c - outer_turn * s) * j[0];
      sums[2] += h[0] * (inner * c + inner_turn * s);
      sums[3] += outer * (inner * c + inner_turn * s) + outer_turn * (inner_turn * c - inner * s);
      angle *= term == 0 ? 2.0 * turn : turn;  // orders n and -n together
      h = {h[1], ((n + 1) * r / rho * h[1] - quarter / (n + 1) * h[0]) / (n + 2)};
    }
    return sums;
  }

  std::size_t order_;
  sdk::PanelWeights gauss_ = sdk::PanelWeights::gauss(16);
};

LITTORAL_PLUGIN(sdk::entry<Expansion>("qbx", "Quadrature by expansion, for the kernels of Helmholtz and Laplace",
                                      {{"order", sdk::Type::integer, "of the expansion; each gains 0.8 digits", "16", 1,
                                        24}}))
