#include "littoral/sdk.hpp"
#include "registry/loaded.hpp"
#include "support/helpers.hpp"

using namespace testing;

namespace {

/// |rho_D| and |rho_S| at a distance d along the unit circle from t = 0.7, for the density exp(3it).
std::array<double, 2> smoothed_density(int order, double d) {
  const Origin origin;
  const auto smoother =
      detail::create<sdk::Smoother>(bundled(), {"planewave", {{"order", order}}}, detail::Key(origin));
  const double eta = 2;
  const Complex x = std::polar(1.0, 0.7);
  const Complex y = std::polar(1.0, 0.7 + d);
  const auto count = static_cast<std::size_t>(order) + 1;
  std::vector<Point> series(1);
  for (Complex term = x * i; series.size() <= count; term *= i / static_cast<double>(series.size()))
    series.push_back({term.real(), term.imag()});
  const std::array<std::array<double, 1>, 4> in{{{(x - y).real()}, {(x - y).imag()}, {y.real()}, {y.imag()}}};
  std::array<std::vector<double>, 4> out;
  out.fill(std::vector<double>(count));
  smoother->at(2, eta, series)->evaluate(in[0], in[1], in[2], in[3], {out[0], out[1]}, {out[2], out[3]});
  Complex rho_d = std::pow(y, 3);
  Complex rho_s = i * eta * rho_d;
  for (std::size_t m = 0; m < count; ++m) {
    const Complex derivative = std::pow(3.0 * i, static_cast<int>(m)) * std::pow(x, 3);
    rho_d -= derivative * Complex(out[0][m], out[1][m]);
    rho_s -= derivative * Complex(out[2][m], out[3][m]);
  }
  return {std::abs(rho_d), std::abs(rho_s)};
}

}  // namespace

TEST_CASE("rho_D and rho_S vanish to one order more than the smoother's: quadratically for the paper's") {
  for (int order = 1; order <= 5; ++order) {
    const auto far = smoothed_density(order, 0.004 * order);
    const auto near = smoothed_density(order, 0.002 * order);
    for (std::size_t j = 0; j < 2; ++j) CHECK(std::abs(std::log2(far[j] / near[j]) - (order + 1)) < 0.15);
  }
}
