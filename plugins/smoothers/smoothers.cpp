#include <armadillo>
#include <stdexcept>

#include "littoral/sdk.hpp"
#include "smoothers/plane_waves.hpp"

namespace littoral::smoothers {
namespace {

template <class Waves>
class Functions final : public sdk::SmoothingFunctions {
 public:
  Functions(Waves waves, std::vector<Complex> second_derivatives)
      : waves_(std::move(waves)), second_derivatives_(std::move(second_derivatives)) {}

  void evaluate(std::span<const double> dx, std::span<const double> dy, std::span<const double> nx,
                std::span<const double> ny, sdk::SplitComplex value, sdk::SplitComplex derivative) const override {
    evaluate_waves(waves_, {dx, dy, nx, ny, value, derivative});
  }
  [[nodiscard]] Complex second_derivative(int m) const override {
    return second_derivatives_.at(static_cast<std::size_t>(m));
  }

 private:
  Waves waves_;
  std::vector<Complex> second_derivatives_;
};

std::unique_ptr<sdk::SmoothingFunctions> first_order(Complex k, double eta, std::span<const sdk::Point> series) {
  const double speed = std::hypot(series[1].x, series[1].y);
  const sdk::Point tangent{series[1].x / speed, series[1].y / speed};
  const double normal_part = 2 * (tangent.y * series[2].x - tangent.x * series[2].y);
  const double tangent_part = 2 * (tangent.x * series[2].x + tangent.y * series[2].y);
  return std::make_unique<Functions<FirstOrderWaves>>(
      FirstOrderWaves{k, eta, tangent, speed, {normal_part / (speed * speed), eta}},
      std::vector<Complex>{{0, eta * normal_part}, tangent_part / speed});
}

using Series = std::vector<Complex>;  // a truncated Taylor series

Series product(const Series& a, const Series& b) {
  Series c(a.size());
  for (std::size_t n = 0; n < c.size(); ++n) {
    for (std::size_t j = 0; j <= n; ++j) c[n] += a[j] * b[n - j];
  }
  return c;
}

/// exp(f) for f(0) = 0, from g' = f' g.
Series exponential(const Series& f) {
  Series g(f.size());
  g[0] = 1;
  for (std::size_t n = 1; n < g.size(); ++n) {
    for (std::size_t j = 1; j <= n; ++j) g[n] += f[j] * g[n - j] * (static_cast<double>(j) / static_cast<double>(n));
  }
  return g;
}

/// 1 / sqrt(f), from 2 f g' = -f' g.
Series inverse_root(const Series& f) {
  Series g(f.size());
  g[0] = 1.0 / std::sqrt(f[0]);
  for (std::size_t n = 1; n < g.size(); ++n) {
    for (std::size_t j = 1; j <= n; ++j)
      g[n] += f[j] * g[n - j] * (static_cast<double>(j) / static_cast<double>(2 * n) - 1) / f[0];
  }
  return g;
}

// The least-norm amplitudes, in equally spaced directions, that meet the point conditions.
std::unique_ptr<sdk::SmoothingFunctions> higher_order(std::size_t order, Complex k, double eta,
                                                      std::span<const sdk::Point> series) {
  const std::size_t terms = order + 1;
  const std::size_t count = 2 * terms + 2;
  Series dx(terms);
  Series dy(terms);
  for (std::size_t j = 0; j < terms; ++j) {
    dx[j] = series[j + 1].x * static_cast<double>(j + 1);
    dy[j] = series[j + 1].y * static_cast<double>(j + 1);
  }
  Series square = product(dx, dx);
  std::ranges::transform(square, product(dy, dy), square.begin(), std::plus());
  const Series inverse_speed = inverse_root(square);
  const Complex ik = Complex(0, 1) * k;
  const double heading = std::atan2(series[1].y, series[1].x);
  WaveSum waves{k, terms, {}, {}};
  arma::cx_mat conditions(2 * terms, count);
  for (std::size_t l = 0; l < count; ++l) {
    const double angle = heading + sdk::two_pi * static_cast<double>(l) / static_cast<double>(count);
    const sdk::Point d = waves.directions.emplace_back(sdk::Point{std::cos(angle), std::sin(angle)});
    Series phase(terms);
    Series slope(terms);
    for (std::size_t j = 0; j < terms; ++j) {
      phase[j] = ik * (d.x * series[j].x + d.y * series[j].y);
      slope[j] = ik * (d.x * dy[j] - d.y * dx[j]);
    }
    const Series wave = exponential(phase);
    conditions.col(l) = arma::join_cols(arma::cx_vec(wave), arma::cx_vec(product(product(slope, inverse_speed), wave)));
  }
  arma::cx_mat wanted(2 * terms, terms);
  std::vector<Complex> second_derivatives(terms);
  second_derivatives[2] = 1;
  for (std::size_t m = 0; m < terms; ++m) {
    wanted(m, m) = 1 / std::tgamma(static_cast<double>(m + 1));
    wanted(terms + m, m) = Complex(0, eta) * wanted(m, m);
  }
  for (std::size_t row = 0; row < 2 * terms; ++row) {
    const double size = arma::norm(conditions.row(row));
    conditions.row(row) /= size;
    wanted.row(row) /= size;
  }
  // The solution of least norm, by QR of the adjoint. arma::solve would use LQ, in which OpenBLAS 0.3.21 reads a
  // column past the matrix.
  arma::cx_mat basis;
  arma::cx_mat triangle;
  arma::cx_mat parts;
  if (!arma::qr_econ(basis, triangle, conditions.t()) ||
      !arma::solve(parts, arma::trimatl(triangle.t()), wanted, arma::solve_opts::no_approx)) {
    throw std::runtime_error("plane waves of this wavelength cannot follow the curve to that order; lower the order");
  }
  const arma::cx_mat amplitudes = (basis * parts).st();
  waves.amplitudes.assign(amplitudes.begin(), amplitudes.end());
  return std::make_unique<Functions<WaveSum>>(std::move(waves), std::move(second_derivatives));
}

class PlaneWave final : public sdk::Smoother {
 public:
  explicit PlaneWave(const sdk::Arguments& arguments) : order_(arguments.integer("order")) {}

  [[nodiscard]] int order() const override { return order_; }
  [[nodiscard]] std::unique_ptr<sdk::SmoothingFunctions> at(Complex k, double eta,
                                                            std::span<const sdk::Point> series) const override {
    return order_ == 1 ? first_order(k, eta, series) : higher_order(static_cast<std::size_t>(order_), k, eta, series);
  }

 private:
  int order_;
};

class None final : public sdk::Smoother {
 public:
  [[nodiscard]] int order() const override { return -1; }
  [[nodiscard]] std::unique_ptr<sdk::SmoothingFunctions> at(Complex /*k*/, double /*eta*/,
                                                            std::span<const sdk::Point> /*series*/) const override {
    return nullptr;
  }
};

}  // namespace
}  // namespace littoral::smoothers

using littoral::sdk::entry;
using littoral::sdk::Type;

LITTORAL_PLUGIN(entry<littoral::smoothers::None>("none", "No smoothing: the classical equations"),
                entry<littoral::smoothers::PlaneWave>("planewave",
                                                      "Subtracts plane waves that match the density at the target",
                                                      {{"order", Type::integer,
                                                        "derivatives matched; with 1, 3, 5 or 7 the rule tr has order "
                                                        "3, 5, 7 or 9, but rounding errors grow steeply with it",
                                                        "1", 1, littoral::smoothers::highest_order}}))
