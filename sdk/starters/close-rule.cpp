// Gauss panels that double in length away from the point of the element nearest to the target. It serves any kernel.
// Replace the points and weights with your own.
#include <littoral/sdk.hpp>

namespace sdk = littoral::sdk;

class Dyadic : public sdk::CloseRule {
 public:
  [[nodiscard]] std::optional<sdk::CloseWeights> weights(const sdk::CloseTarget& target,
                                                         const sdk::CloseIntegrand& integrand) const override {
    std::array<double, 4> foot{};
    integrand.curve(std::array{0.0}, {{foot.data(), 1}, {&foot[1], 1}}, {{&foot[2], 1}, {&foot[3], 1}});
    const double distance = std::hypot(foot[0], foot[1]) / std::hypot(foot[2], foot[3]);  // in the parameter
    const double width = target.end - target.begin;
    if (distance < 1e-12 * width) return std::nullopt;

    sdk::CloseWeights rule;
    std::vector<double> weight;
    for (const double end : {target.begin, target.end}) {
      for (double from = 0; from < std::abs(end);) {
        const double step = std::min({std::max(from, distance), width / 4, std::abs(end) - from});
        for (std::size_t j = 0; j < gauss_.nodes.size(); ++j) {
          rule.t.push_back(std::copysign(from + step * static_cast<double>(1 + gauss_.nodes[j]) / 2, end));
          weight.push_back(step * gauss_.weights[j] / 2);
        }
        from = step < std::abs(end) - from ? from + step : std::abs(end);
      }
    }

    const std::size_t n = rule.t.size();
    std::vector<double> storage(12 * n);
    const auto list = [&](std::size_t i) { return std::span(storage).subspan(i * n, n); };
    const auto numbers = [&](std::size_t i) { return sdk::SplitComplex{list(2 * i), list(2 * i + 1)}; };
    integrand.curve(rule.t, numbers(0), numbers(1));
    for (std::size_t j = 0; j < n; ++j) {  // from the velocity, the normal and the arc length
      const sdk::Complex velocity = numbers(1)[j];
      numbers(1).set(j, sdk::Complex(0, -1) * velocity / std::abs(velocity));
      weight[j] *= std::abs(velocity);
    }
    integrand.kernel({target.position, target.normal, list(0), list(1), list(2), list(3), weight, {}},
                     {numbers(2), numbers(3), numbers(4), numbers(5)});
    for (std::size_t j = 0; j < n; ++j) {
      rule.layers.single.push_back(numbers(2)[j]);
      rule.layers.dipole.push_back(numbers(3)[j]);
      rule.layers.adjoint.push_back(numbers(4)[j]);
      rule.layers.hypersingular.push_back(numbers(5)[j]);
    }
    return rule;
  }

 private:
  sdk::PanelWeights gauss_ = sdk::PanelWeights::gauss(16);
};

LITTORAL_PLUGIN(sdk::entry<Dyadic>("@NAME@", "Gauss panels that double in length away from the target"))
