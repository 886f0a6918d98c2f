// First-order smoothing by plane waves, with a = n . r and b = t . r measured from the boundary point.
// Replace p0 and p1 with your own solutions of the Helmholtz equation.
#include <littoral/sdk.hpp>

namespace sdk = littoral::sdk;
using sdk::Complex;

class Waves final : public sdk::SmoothingFunctions {
 public:
  Waves(Complex k, double eta, std::span<const sdk::Point> series)
      : k_(k),
        i_eta_(0, eta),
        speed_(std::hypot(series[1].x, series[1].y)),
        tangent_(series[1].x / speed_, series[1].y / speed_),
        acceleration_(local(2 * series[2].x, 2 * series[2].y)) {}

  void evaluate(std::span<const double> dx, std::span<const double> dy, std::span<const double> nx,
                std::span<const double> ny, sdk::SplitComplex value, sdk::SplitComplex derivative) const override {
    const Complex q = k_ / std::sqrt(2.0);
    const Complex twist = acceleration_.x / (speed_ * speed_) + i_eta_;
    for (std::size_t j = 0; j < dx.size(); ++j) {
      const auto [a, b] = local(-dx[j], -dy[j]);
      const sdk::Point n = local(nx[j], ny[j]);
      value.set(j, std::cos(k_ * a) + i_eta_ * std::sin(k_ * a) / k_);
      derivative.set(j, (i_eta_ * std::cos(k_ * a) - k_ * std::sin(k_ * a)) * n.x);
      const Complex across = (std::cos(q * a) + twist * std::sin(q * a) / q) / speed_;
      const Complex slope = (twist * std::cos(q * a) - q * std::sin(q * a)) / speed_;
      value.set(dx.size() + j, across * std::sin(q * b) / q);
      derivative.set(dx.size() + j, slope * std::sin(q * b) / q * n.x + across * std::cos(q * b) * n.y);
    }
  }

  [[nodiscard]] Complex second_derivative(int m) const override {
    return m == 0 ? i_eta_ * acceleration_.x : acceleration_.y / speed_;
  }

 private:
  /// The parts of a vector along the normal and the tangent.
  [[nodiscard]] sdk::Point local(double x, double y) const {
    return {x * tangent_.imag() - y * tangent_.real(), x * tangent_.real() + y * tangent_.imag()};
  }

  Complex k_, i_eta_;
  double speed_;
  Complex tangent_;
  sdk::Point acceleration_;
};

class FirstOrder final : public sdk::Smoother {
 public:
  [[nodiscard]] int order() const override { return 1; }
  [[nodiscard]] std::unique_ptr<sdk::SmoothingFunctions> at(Complex k, double eta,
                                                            std::span<const sdk::Point> series) const override {
    return std::make_unique<Waves>(k, eta, series);
  }
};

LITTORAL_PLUGIN(sdk::entry<FirstOrder>("v1-smoother", "First-order smoothing by plane waves"))
