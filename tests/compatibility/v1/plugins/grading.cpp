// The polynomial whose derivative is 140 s^3 (1 - s)^3. Replace it with your own change of variable.
#include <littoral/sdk.hpp>

namespace sdk = littoral::sdk;

class Polynomial final : public sdk::Grading {
 public:
  [[nodiscard]] double order() const override { return 4; }

  void evaluate(std::span<const double> s, std::span<std::array<double, 4>> out) const override {
    for (std::size_t i = 0; i < s.size(); ++i) {
      const double x = s[i];
      const double q = x * (1 - x);
      out[i] = {std::pow(x, 4) * (35 + x * (-84 + x * (70 - 20 * x))), 140 * q * q * q, 420 * q * q * (1 - 2 * x),
                840 * q * (1 - 5 * q)};
    }
  }
};

LITTORAL_PLUGIN(sdk::entry<Polynomial>("v1-grading", "A polynomial grading of order 4"))
