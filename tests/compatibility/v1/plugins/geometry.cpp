// An egg: (cos t, (1 + taper cos t) sin t). Replace the formulas with those of your own curve.
#include <littoral/sdk.hpp>

namespace sdk = littoral::sdk;

class Egg final : public sdk::Geometry {
 public:
  explicit Egg(const sdk::Arguments& arguments) : taper_(arguments.real("taper")) {}

  void evaluate(std::span<const double> t, const sdk::CurvePoints& out) const override {
    for (std::size_t i = 0; i < t.size(); ++i) {
      const double c = std::cos(t[i]);
      const double s = std::sin(t[i]);
      out.set(i, {c, s + taper_ * s * c}, {-s, c + taper_ * (c * c - s * s)}, {-c, -s - 4 * taper_ * s * c});
    }
  }

 private:
  double taper_;
};

LITTORAL_PLUGIN(sdk::entry<Egg>("v1-geometry", "An egg",
                                {{"taper", sdk::Type::real, "how pointed it is", "0.25", 0, 0.9}}))
