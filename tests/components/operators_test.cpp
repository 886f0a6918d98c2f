#include <gsl/gsl_sf_bessel.h>

#include "components/fixture.hpp"
#include "fields/far_field.hpp"
#include "fields/near_field.hpp"
#include "operators/fast_operator.hpp"

using namespace testing;

namespace {

constexpr int mode = 3;
constexpr double coupling = 1.7;

/// Outside the unit circle, (D - i eta S) exp(i mode t) is this times H_mode(kr) exp(i mode t).
Complex mode_amplitude(double k) {
  const double slope = k * (gsl_sf_bessel_Jn(mode - 1, k) - gsl_sf_bessel_Jn(mode + 1, k)) / 2;
  return i * pi / 2.0 * (slope - i * coupling * gsl_sf_bessel_Jn(mode, k));
}

Solved circle_with_mode(const std::string& wall, const char* rule, double k) {
  const auto system =
      Setting{{{{"circle"}, wall == "dirichlet" ? soft : hard}}, k, {.quadrature = {rule}, .eta = coupling}}.system(13);
  return {system, {Excitation()}, 1, at_nodes(*system, [](Vec x) { return std::pow(x, mode); })};
}

std::vector<Complex> dense_product(const BoundarySystem& system, std::span<const Complex> density) {
  return arma::conv_to<std::vector<Complex>>::from(matrix_of(system) * arma::cx_vec(density.data(), density.size()));
}

}  // namespace

TEST_CASE("rows give the circle's eigenvalues") {
  constexpr double k = 4;
  for (const char* rule : {"panel", "mk", "zeta"}) {
    for (const std::string& wall : walls) {
      INFO(std::string(rule), " ", wall);
      const Solved circle = circle_with_mode(wall, rule, k);
      const Complex trace =
          wall == "dirichlet" ? hankel_of(mode, k) : k * (hankel_of(mode - 1, k) - hankel_of(mode + 1, k)) / 2.0;
      std::vector<Complex> expected = circle.densities;
      for (Complex& value : expected) value *= mode_amplitude(k) * trace;
      CHECK(error(dense_product(*circle.system, circle.densities), expected) < 1e-9);
    }
  }
}

TEST_CASE("fast sums with sparse rows are the dense matrix") {
  const auto system = Setting{{{{"drop"}}, {{"circle"}, filled(1.5), {3.01, 0}}}, 5}.system(6);
  const std::vector<Complex> density = random_values(system->size(), 1);
  std::vector<Complex> product(system->size());
  FastOperator(context, system->equations(), system->layout().regions(), system->corrections(context), 1e-12)
      .apply(context, density, product);
  CHECK(error(product, dense_product(*system, density)) < 1e-10);
}

TEST_CASE("a mode's potential is the Hankel function's, up to the curve and far away") {
  constexpr double k = 4;
  for (const char* rule : {"panel", "mk"}) {
    const Solved circle = circle_with_mode("dirichlet", rule, k);
    std::vector<Point> points;
    std::vector<Complex> values;
    std::vector<Complex> slopes;
    for (const double r : {1 + 1e-10, 1.001, 1.2, 40.0}) {
      const Complex factor = mode_amplitude(k) * std::polar(1.0, 0.7 * mode);
      points.push_back(to_point(std::polar(r, 0.7)));
      values.push_back(factor * hankel_of(mode, k * r));
      slopes.push_back(factor * k * (hankel_of(mode - 1, k * r) - hankel_of(mode + 1, k * r)) / 2.0);
    }
    const Field field =
        near_fields(context, circle, 0, 1,
                    locate_points(context, circle.system->layout(), circle.system->outside(), points), true)[0];
    std::vector<Complex> radial;
    radial.reserve(field.scattered_gradient.size());
    for (const auto& [x, y] : field.scattered_gradient) radial.push_back(x * std::cos(0.7) + y * std::sin(0.7));
    CHECK(error(field.scattered, values) < 1e-12);
    CHECK(error(radial, slopes) < 1e-10);
    const Complex pattern = mode_amplitude(k) * (1.0 - i) / std::sqrt(pi * k) * std::polar(1.0, mode * (2 - pi / 2));
    CHECK(error(FarPatterns(context, circle)(0, 1, std::array{2.0}), std::array{pattern}) < 1e-13);
  }
}
