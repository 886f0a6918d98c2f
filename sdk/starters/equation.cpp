// The screened Poisson equation, Laplacian u = u / length^2, whose Green function is K0(r / length) / 2 pi. Replace the
// kernels with your own.
#include <littoral/sdk.hpp>

namespace sdk = littoral::sdk;

class Screened : public sdk::Equation {
 public:
  explicit Screened(double length) : rate_(1 / length) {}
  explicit Screened(const sdk::Arguments& arguments) : Screened(arguments.real("length")) {}

  [[nodiscard]] sdk::EquationTraits traits() const override { return {.fields = 1, .wavenumber = {0, rate_}}; }

  void evaluate(std::size_t /*row*/, std::size_t /*column*/, const sdk::Pairs& pairs,
                const sdk::Layers<sdk::SplitComplex>& out) const override {
    const sdk::Point m = pairs.target_normal;
    for (std::size_t j = 0; j < pairs.dx.size(); ++j) {
      const double r = std::hypot(pairs.dx[j], pairs.dy[j]);
      const double z = std::min(rate_ * r, 700.0);  // beyond which all is 0
      const double value = std::cyl_bessel_k(0, z) / sdk::two_pi;
      const double fall = rate_ * std::cyl_bessel_k(1, z) / sdk::two_pi;  // -dG/dr
      const double at_target = (pairs.dx[j] * m.x + pairs.dy[j] * m.y) / r;
      const double at_source = (pairs.dx[j] * pairs.nx[j] + pairs.dy[j] * pairs.ny[j]) / r;
      const double between = m.x * pairs.nx[j] + m.y * pairs.ny[j];
      out.single.set(j, value);
      out.dipole.set(j, fall * at_source);
      out.adjoint.set(j, -fall * at_target);
      out.hypersingular.set(j, fall / r * between - (rate_ * rate_ * value + 2 * fall / r) * at_target * at_source);
    }
  }

 private:
  double rate_;
};

LITTORAL_PLUGIN(sdk::entry<Screened>("@NAME@", "The screened Poisson equation",
                                     {{"length", sdk::Type::real, "over which a field decays", "1", 1e-9, 1e9}}))
