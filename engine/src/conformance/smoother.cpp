#include "conformance/kit.hpp"

namespace littoral::detail {

namespace {

constexpr double trial_eta = 1.7;

/// The functions at a point of the curve exp(id) + 0.2 exp(2id + i), which has no symmetry there.
class Trial {
 public:
  Trial(const sdk::Smoother& smoother, Complex k) : count_(static_cast<std::size_t>(smoother.order()) + 1) {
    std::vector<Point> series(1);
    for (std::size_t j = 1; j <= count_; ++j)
      series.push_back(to_point(derivative(0, j) / std::tgamma(static_cast<double>(j + 1))));
    functions_ = smoother.at(k, trial_eta, series);
    if (!functions_) throw std::runtime_error("it made no functions");
  }

  [[nodiscard]] std::size_t count() const { return count_; }
  [[nodiscard]] const sdk::SmoothingFunctions& functions() const { return *functions_; }

  /// The values and then the derivatives of all functions, at a point relative to the anchor.
  [[nodiscard]] std::vector<Complex> at(Vec point, Vec normal = 1) const {
    const std::array<double, 4> in{-point.real(), -point.imag(), normal.real(), normal.imag()};
    std::vector<double> out(4 * count_);
    const auto input = [&](std::size_t i) { return std::span(in).subspan(i, 1); };
    const auto output = [&](std::size_t i) { return std::span(out).subspan(i * count_, count_); };
    functions_->evaluate(input(0), input(1), input(2), input(3), {output(0), output(2)}, {output(1), output(3)});
    return tabulated(2 * count_, [&](std::size_t i) { return Complex(out[i], out[2 * count_ + i]); });
  }

  [[nodiscard]] std::vector<Complex> on_curve(double d) const {
    return at(derivative(d, 0) - derivative(0, 0), Vec(0, -1) * derivative(d, 1) / std::abs(derivative(d, 1)));
  }

 private:
  static Vec derivative(double d, std::size_t order) {
    const double turn = pi / 2 * static_cast<double>(order);
    return std::polar(1.0, d + turn) + std::polar(0.2 * std::pow(2, order), 2 * d + 1 + turn);
  }

  std::size_t count_;
  std::unique_ptr<sdk::SmoothingFunctions> functions_;
};

template <class Error>
double worst_over_functions(const sdk::Smoother& smoother, Error error) {
  return worst_of(trial_wavenumbers, [&](Complex k) {
    const Trial trial(smoother, k);
    return worst_of(tabulated(trial.count()), [&](std::size_t m) { return error(trial, k, m); });
  });
}

/// The greatest error in a Taylor coefficient, along the curve, of p_m and of its normal derivative.
double point_condition_error(const Trial& trial, Complex /*k*/, std::size_t m) {
  const auto points = mapped(lobatto_points(28), [](long double u) { return 0.4 * static_cast<double>(u); });
  return worst_of(tabulated(trial.count()), [&](std::size_t order) {
    const std::vector<double> weights = derivative_weights(points, order);
    Complex value = order == m ? -1 : 0;
    Complex flux = Complex(0, trial_eta) * value;
    for (std::size_t j = 0; j < points.size(); ++j) {
      const std::vector<Complex> p = trial.on_curve(points[j]);
      value += weights[j] * p[m];
      flux += weights[j] * p[trial.count() + m];
    }
    return (std::abs(value) + std::abs(flux)) * std::pow(0.2, order) / std::tgamma(static_cast<double>(order + 1));
  });
}

}  // namespace

void check_smoother(const Loaded<sdk::Smoother>& smoother, Checks& checks) {
  const sdk::Smoother& s = *smoother.object;
  const int order = s.order();
  checks.at_most("its order is -1, or from 1 to 10", 0,
                 [&] { return order == -1 || (order >= 1 && order <= 10) ? 0 : 1; });
  if (order < 1 || order > 10) return;
  const Vec point(0.6, -0.45);
  const Vec direction = std::polar(1.0, 0.8);
  checks.at_most("satisfies the Helmholtz equation", 1e-7, [&] {
    return worst_over_functions(s, [&](const Trial& trial, Complex k, std::size_t m) {
      return helmholtz_residual([&](Vec y) { return trial.at(y)[m]; }, point, k);
    });
  });
  checks.at_most("normal derivatives agree with values", 1e-8, [&] {
    return worst_over_functions(s, [&](const Trial& trial, Complex /*k*/, std::size_t m) {
      return std::abs(differentiate([&](double d) { return trial.at(point + d * direction)[m]; }, 0.01) -
                      trial.at(point, direction)[trial.count() + m]);
    });
  });
  checks.at_most("meets its point conditions", 1e-8, [&] { return worst_over_functions(s, point_condition_error); });
  checks.at_most("second derivatives agree with values", 1e-7, [&] {
    return worst_over_functions(s, [&](const Trial& trial, Complex /*k*/, std::size_t m) {
      return std::abs(differentiate([&](double d) { return trial.on_curve(d)[m]; }, 0.01, 2) -
                      trial.functions().second_derivative(static_cast<int>(m)));
    });
  });
  checks.same_on_threads([&](int variant) { return Trial(s, 2 + 0.1 * variant).at(point, direction); });
}

}  // namespace littoral::detail
