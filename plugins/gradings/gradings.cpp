// Both gradings have the form w = f(s) / (f(s) + f(1 - s)) with f = v^p, and differ in v.
#include "littoral/sdk.hpp"

namespace littoral::gradings {
namespace {

using Jet = std::array<double, 4>;  // a function and three derivatives

Jet power(const Jet& v, double p) {
  const double f = std::pow(v[0], p);
  const double a = v[1] / v[0];
  const double b = v[2] / v[0];
  return {f, p * f * a, p * f * ((p - 1) * a * a + b),
          p * f * ((p - 1) * (p - 2) * a * a * a + 3 * (p - 1) * a * b + v[3] / v[0])};
}

Jet quotient(const Jet& f, const Jet& g) {
  Jet q{f[0] / g[0]};
  q[1] = (f[1] - q[0] * g[1]) / g[0];
  q[2] = (f[2] - 2 * q[1] * g[1] - q[0] * g[2]) / g[0];
  q[3] = (f[3] - 3 * q[2] * g[1] - 3 * q[1] * g[2] - q[0] * g[3]) / g[0];
  return q;
}

/// Kress's cubic, which keeps w'(1/2) = 2 so that half the nodes stay away from the corners.
Jet cubic(double s, double p) {
  const double c = 0.5 - 1 / p;
  return {s * (6 * c + 2 / p + c * s * (8 * s - 12)), 6 * c + 2 / p + 24 * c * s * (s - 1), c * (48 * s - 24), 48 * c};
}

Jet sine(double s, double /*p*/) {
  const double rate = sdk::pi / 2;
  const double value = std::sin(rate * s);
  const double slope = rate * std::cos(rate * s);
  return {value, slope, -rate * rate * value, -rate * rate * slope};
}

template <Jet (*base)(double, double)>
class Sigmoid final : public sdk::Grading {
 public:
  explicit Sigmoid(const sdk::Arguments& arguments) : p_(arguments.real("p")) {}

  [[nodiscard]] double order() const override { return p_; }

  void evaluate(std::span<const double> s, std::span<Jet> out) const override {
    for (std::size_t i = 0; i < s.size(); ++i) {
      const Jet f = power(base(s[i], p_), p_);
      const Jet g = power(base(1 - s[i], p_), p_);
      out[i] = quotient(f, {f[0] + g[0], f[1] - g[1], f[2] + g[2], f[3] - g[3]});
    }
  }

 private:
  double p_;
};

sdk::Parameter strength() { return {"p", sdk::Type::real, "nodes approach a corner like s^p", "4", 2, 16}; }

}  // namespace
}  // namespace littoral::gradings

using namespace littoral::gradings;

LITTORAL_PLUGIN(littoral::sdk::entry<Sigmoid<cubic>>("kress", "Kress's change of variable towards corners",
                                                     {strength()}),
                littoral::sdk::entry<Sigmoid<sine>>("sine", "The sigmoid sin^p / (sin^p + cos^p)", {strength()}))
