// A curve of one's own: r = exp(a sum of waves), with amplitudes and phases drawn from a seed.
#include <littoral/sdk.hpp>
#include <random>

namespace sdk = littoral::sdk;
using sdk::Complex;

class Pebble final : public sdk::Geometry {
 public:
  explicit Pebble(const sdk::Arguments& arguments) {
    std::minstd_rand random(static_cast<unsigned>(arguments.integer("seed")));
    for (int m = 2; m <= 6; ++m)
      waves_.push_back(std::polar(arguments.real("roughness") / m, static_cast<double>(random() % 6283) / 1000));
  }

  // With z = exp(f + it):  z' = (f' + i) z  and  z'' = (f'' + (f' + i)^2) z.
  void evaluate(std::span<const double> t, const sdk::CurvePoints& out) const override {
    for (std::size_t j = 0; j < t.size(); ++j) {
      std::array<double, 3> f{};
      double m = 2;
      for (const Complex amplitude : waves_) {
        const Complex wave = amplitude * std::polar(1.0, m * t[j]);
        f = {f[0] + wave.real(), f[1] - m * wave.imag(), f[2] - m * m * wave.real()};
        ++m;
      }
      const Complex z = std::polar(std::exp(f[0]), t[j]);
      const Complex rate(f[1], 1);
      out.set(j, point(z), point(rate * z), point((f[2] + rate * rate) * z));
    }
  }

 private:
  static sdk::Point point(Complex z) { return {z.real(), z.imag()}; }

  std::vector<Complex> waves_;
};

LITTORAL_PLUGIN(sdk::entry<Pebble>("pebble", "A random smooth pebble",
                                   {{"seed", sdk::Type::integer, "which pebble", "1", 1, 1e9},
                                    {"roughness", sdk::Type::real, "0 for a circle", "0.2", 0, 1}}))
