// The trapezoidal rule with a three-point correction of order 5. Replace the weights with your own.
#include <littoral/sdk.hpp>

namespace sdk = littoral::sdk;

class Corrected final : public sdk::Quadrature {
 public:
  [[nodiscard]] sdk::QuadratureTraits traits() const override { return {.order = 5, .fewest_nodes = 8}; }

  // For f1(d) log|d| + f2(d) the plain sum lacks -log(2 pi) f1(0) - zeta(3) f1''(0) / (2 pi)^2.
  [[nodiscard]] std::unique_ptr<sdk::Mesh> mesh(const sdk::MeshRequest& request) const override {
    const double second = -std::riemann_zeta(3.0) / (sdk::two_pi * sdk::two_pi);
    sdk::PeriodicRule rule;
    rule.log_weights = {-std::log(sdk::two_pi) - 2 * second, second};
    return std::make_unique<sdk::PeriodicMesh>(request, rule);
  }
};

LITTORAL_PLUGIN(sdk::entry<Corrected>("v1-quadrature", "A corrected trapezoidal rule of order 5"))
