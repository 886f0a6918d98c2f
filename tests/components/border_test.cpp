#include <numeric>

#include "components/fixture.hpp"
#include "fields/diffraction.hpp"
#include "systems/borders.hpp"
#include "systems/dense_rows.hpp"

using namespace testing;

namespace {

/// The quasi-periodic Green function by its orders, which converge off the row of sources.
Complex by_orders(double k, const Bloch& bloch, Vec gap) {
  Complex sum = 0;
  for (int n = -400; n <= 400; ++n) {
    const auto along = static_cast<double>(bloch.of_order(n));
    const Complex across = std::sqrt(Complex(Complex((k - bloch.of_order(n)) * (k + bloch.of_order(n))).real()));
    sum += i / (2 * bloch.period) * std::exp(i * (along * gap.real() + across * std::abs(gap.imag()))) / across;
  }
  return sum;
}

}  // namespace

TEST_CASE("near and far copies add up to the quasi-periodic Green function, up to a Wood anomaly") {
  const Period period{.lattice = Lattice(2), .cells = {0, 1, -1}};
  const Vec target(0.8, 0.6);
  const Vec source(-0.7, -0.3);
  for (const double k : {0.3, 4.0, 30.0, pi / (1 + std::cos(1.0)) * (1 + 1e-6)}) {
    const Bloch bloch(k, -1, period.length());
    const FarCopies copies(k, period, {-1, 1, -1, 1}, 12);
    const auto product = [&](const SeparableWave& wave) { return wave.at(target)[0] * wave.reversed().at(source)[0]; };
    Complex sum = 0;
    for (const int copy : {-1, 0, 1})
      sum += bloch.factor(copy) * i / 4.0 * hankel_of(0, k * length(target - source - copy * period.length()));
    const std::vector<Complex> weights = copies.weights(bloch);
    for (std::size_t j = 0; j < weights.size(); ++j) sum += weights[j] * product(copies.waves()[j]);
    for (const GrazingOrder& order : copies.grazing(bloch))
      sum += order.sine_weight() * product(order.sine) + order.strength / order.cosine.across * product(order.cosine);
    CHECK(std::abs(sum / by_orders(k, bloch, target - source) - 1.0) < 1e-10);
  }
}

TEST_CASE("a bordered system has the same entries, product and factors") {
  const Setting layers{
      .shapes = {{polyline({{0, 0}, {1, 0.2}, {2, 0}}), filled(1.5)}, {polyline({{0, -1}, {2, -1}}), hard}},
      .k = 2,
      .period = 2};
  const auto system = layers.system(3);
  const BorderedSystem bordered{system, Borders(context, *system).of(plane_wave(*system, -1))};
  const Border& border = bordered.border;
  REQUIRE(border.size == system->own_size() + 4);
  std::vector<std::size_t> all(border.size);
  std::iota(all.begin(), all.end(), 0);
  arma::cx_mat transpose(border.size, border.size);
  bordered.entries(context, all, all, all_of(transpose));
  const std::vector<Complex> x = random_values(border.size, 1);
  arma::cx_mat side = transpose.st() * arma::cx_vec(x);
  DenseRows rows(context, *system);
  std::vector<Complex> found(border.size);
  border.around(std::bind_front(&DenseRows::apply, &rows))(x, found);
  CHECK(error(found, all_of(side)) < 1e-13);
  check_factors(*rows.factorise(border), transpose.st(), 1e-10);
}

TEST_CASE("every route gives a flat interface Fresnel's coefficient, with a border for each angle") {
  const auto system = Setting{.shapes = {{polyline({{0, 0}, {1, 0}}), filled(1.5)}}, .k = 2, .period = 1}.system(10);
  const std::array angles{-0.4, -1.3};
  using enum SolverChoice::Name;
  for (const auto name : {lu, gmres, fmm, direct}) {
    const auto solved = solve_by(name, system, {plane_wave(*system, angles[0]), plane_wave(*system, angles[1])});
    const std::vector<Run> runs = observe(context, solved, 2, {std::make_shared<DiffractionOrders>()});
    for (std::size_t r = 0; r < 2; ++r) {
      const double above = -std::sin(angles[r]);
      const double below = std::sqrt(2.25 - std::pow(std::cos(angles[r]), 2));
      CHECK(error(runs[r].diffraction.value_or(Diffraction()).reflected.amplitude,
                  std::array{Complex((above - below) / (above + below))}) < 1e-9);
    }
  }
}

TEST_CASE("a few cylindrical waves give what the plane waves of the far copies do") {
  const Period period{.lattice = Lattice(2), .cells = {0, 1, -1}};
  const Vec target(0.8, 0.6);
  const Vec source(-0.7, -0.3);
  for (const Complex k : {Complex(1e-3), Complex(4), Complex(30), Complex(4, 1)}) {
    const FarCopies copies(k, period, {-1, 1, -1, 1}, 10);
    const std::vector<Complex> weights = copies.weights(Bloch(k.real(), -1, period.length()));
    const std::optional<CylindricalWaves> waves = CylindricalWaves::for_copies(copies, 0, 1, 10);
    REQUIRE(waves);
    const CylindricalWaves& found = waves.value();
    CHECK(found.size() < copies.waves().size() / 2);
    const arma::cx_mat coupling = found.coupling(copies.waves(), weights);
    const auto parts = [&](Vec point, std::size_t part) {
      return arma::cx_vec(mapped(found.at(point), [&](const auto& jet) { return jet[part]; }));
    };
    for (const auto& [at_target, at_source] : {std::pair(0U, 0U), std::pair(1U, 0U), std::pair(2U, 1U)}) {
      Complex want = 0;
      for (std::size_t j = 0; j < weights.size(); ++j)
        want +=
            weights[j] * copies.waves()[j].at(target)[at_target] * copies.waves()[j].reversed().at(source)[at_source];
      CHECK(std::abs(arma::dot(parts(target, at_target), coupling * parts(source, at_source)) / want - 1.0) < 1e-9);
    }
  }
  CHECK_FALSE(CylindricalWaves::for_copies(FarCopies(4, period, {-1, 1, -9, 9}, 10), 0, 9, 10));
}

TEST_CASE("the banded rows of nested bodies have the factors of the whole matrix") {
  Setting shells{{}, 2};
  for (const double radius : {0.3, 1.0, 0.2, 0.5, 0.8, 0.4, 0.7, 0.9, 0.6})
    shells.shapes.push_back({{"circle", {{"radius", radius}}}, filled(1 + radius)});
  const auto system = shells.system(2);
  check_factors(*DenseRows(context, *system, true).factorise(Border{system->size()}), matrix_of(*system), 1e-9);
}
