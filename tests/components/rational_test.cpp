#include "algebra/mean_squares.hpp"
#include "components/fixture.hpp"

using namespace testing;

namespace {

/// Takes the samples that it asks for, and returns how many. Each has the relative error that `error` states.
std::pair<MeanSquares::Result, std::size_t> mean_squares(
    const MeanSquares::Goal& goal, const std::function<arma::cx_rowvec(double)>& function,
    const std::function<double(double)>& error = [](double) { return 0; }) {
  MeanSquares squares(goal);
  while (!squares.wanted().empty()) {
    std::vector<MeanSquares::Sample> samples;
    for (const double x : squares.wanted())
      samples.push_back({.values = function(x) * (1.0 + std::polar(error(x) / 3, 1e15 * x)), .error = error(x)});
    squares.add(std::move(samples));
  }
  return {squares.result(), squares.count()};
}

/// Of |1 / (x - pole)|^2, from 1 to 2.
double lorentzian(Complex pole) { return std::arg((2.0 - pole) / (1.0 - pole)) / pole.imag(); }

}  // namespace

TEST_CASE("a rational fit finds the poles and residues that several functions share") {
  const std::array poles{Complex(1.3, -1e-3), Complex(1.8, -0.2)};
  const arma::vec x = arma::linspace(1, 2, 12);
  const arma::cx_vec z = arma::conv_to<arma::cx_vec>::from(x);
  const arma::cx_mat values = arma::join_rows(2.0 / (z - poles[0]) + 1.0, 1.0 / (z - poles[1]) - 3.0 / (z - poles[0]));
  const Barycentric fit = fit_rational(x, values, arma::abs(values) * 1e-12);
  REQUIRE(fit.support.size() == 3);
  const Complex found = std::ranges::min(fit.poles(), {}, [](Complex pole) { return pole.real(); });
  CHECK(std::abs(found - poles[0]) < 1e-13);
  const arma::cx_vec at_support = 2.0 / (arma::conv_to<arma::cx_vec>::from(fit.support) - poles[0]) + 1.0;
  CHECK(std::abs(arma::dot(fit.residue(found), at_support) - 2.0) < 1e-11);
}

TEST_CASE("a rule among poles integrates their peaks") {
  const std::array poles{Complex(1.4, -1e-7)};
  const GaussRule rule = rule_among_poles(std::array{1.0, 2.0}, poles);
  double sum = 0;
  for (std::size_t j = 0; j < rule.nodes.size(); ++j) sum += rule.weights[j] / std::norm(rule.nodes[j] - poles[0]);
  CHECK(std::abs(sum / lorentzian(poles[0]) - 1) < 1e-8);
}

TEST_CASE("a peak that only a sentinel shows counts in the mean square") {
  const Complex pole(1.37, -1e-11);
  const auto function = [&](double x) { return arma::cx_rowvec{1.0 + 3e-6 / (x - pole), x + 0.05 / (x - pole)}; };
  const auto [result, count] =
      mean_squares({.from = 1, .to = 2, .tolerance = 1e-3, .outputs = 1, .noise = 1e-3}, function);
  CHECK(std::abs(result.means[0] / (1 + 9e-12 * lorentzian(pole)) - 1) < 1e-3);
  CHECK(result.error < 1e-3);
  CHECK(count < 80);
}

TEST_CASE("the errors of the samples on a peak count by its share of the mean") {
  const Complex pole(1.37, -1e-10);
  for (const double residue : {1e-7, 1e-5}) {  // with shares of 0.0003 and 0.8
    const auto [result, count] = mean_squares(
        {.from = 1, .to = 2, .tolerance = 1e-6, .outputs = 1, .noise = 1e-6},
        [&](double x) {
          return arma::cx_rowvec{1.0 + residue / (x - pole), x + 0.05 / (x - pole)};
        },
        [&](double x) { return 1e-14 / std::abs(x - pole); });
    const double want = 1 + residue * residue * lorentzian(pole) + 2 * residue * std::log(0.63 / 0.37);
    CHECK(std::abs(std::sqrt(result.means[0] / want) - 1) < result.error);
    CHECK((result.error < 1e-6) == (residue < 1e-6));
    CHECK(result.error < 1e-4);
    CHECK(count < 120);
  }
}

TEST_CASE("mean squares converge through fringes that were not foreseen, and through a branch point") {
  const auto function = [](double x) {
    return arma::cx_rowvec{1.0 + std::polar(1.0, 300 * x), std::sqrt(Complex(x - 1.3))};
  };
  const auto [result, count] =
      mean_squares({.from = 1, .to = 2, .tolerance = 1e-6, .outputs = 2, .noise = 1e-6}, function);
  CHECK(std::abs(result.means[0] - 2 - (std::sin(600) - std::sin(300)) / 150) < 4e-6);
  CHECK(std::abs(result.means[1] - 0.29) < 6e-7);
  CHECK(count < 800);
}

TEST_CASE("a pole on the interval is reported") {
  const MeanSquares::Goal goal{.from = 1, .to = 2, .tolerance = 1e-4, .outputs = 1, .noise = 1e-4};
  const auto singular = mean_squares(goal, [](double x) { return arma::cx_rowvec{Complex(1 / (x - 1.41), 1)}; }).first;
  CHECK(singular.singularity.value_or(0) == doctest::Approx(1.41));
}

TEST_CASE("the mean square of noise ends in an error and not in a loop" * doctest::test_suite("slow")) {
  const MeanSquares::Goal goal{.from = 1, .to = 2, .phase = 1e9, .tolerance = 1e-4, .outputs = 1, .noise = 1e-4};
  const auto noisy = mean_squares(goal, [](double x) { return arma::cx_rowvec{std::polar(1.0, 1e15 * x)}; });
  CHECK(noisy.first.error > 0.01);
  CHECK(noisy.second < 8000);
}
