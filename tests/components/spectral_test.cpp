// The parts by which a smooth closed curve gets the spectral rule.
#include "components/fixture.hpp"
#include "layout/trapping.hpp"
#include "operators/matched_coupling.hpp"

using namespace testing;

namespace {

Planner planner_of(const Problem& problem) { return setup_of(problem)->planner(context, problem.wavenumbers[0]); }

double spectral_nodes(const Problem& problem, double digits) {
  return planner_of(problem).unknowns({.digits = digits, .spectral = true});
}

}  // namespace

TEST_CASE("an even parameter lowers the greatest speed, and is the same curve") {
  const Planner planner = Setting{{{{"kite"}}}}.planner();
  const BoundedCurve& curve = *planner.scene()->layout.chains()[0].curve;
  const Path path(curve, even_parameter(curve));
  double fastest = 0;
  double perimeter = 0;
  for (const double u : equal_angles(400)) {
    std::array<Vec, 4> series;
    path.series({u}, Approach::after, series);
    fastest = std::max(fastest, length(series[1]));
    perimeter += length(series[1]) * two_pi / 400;
    const std::array offsets{1e-13, 1e-3, 2.0};
    Chords chords;
    path.chords({u}, offsets, chords);
    const auto chord = [&](std::size_t j) { return Vec(chords.x[j], chords.y[j]); };
    CHECK(length(chord(0) / (1e-13 * series[1]) - 1.0) < 1e-11);
    CHECK(length(chord(1) - 1e-3 * (series[1] + 1e-3 * (series[2] + 1e-3 * series[3]))) < 1e-11);
    CHECK(length(chord(2) - (path.position(Place{u} + 2) - path.position({u}))) < 1e-14);
  }
  CHECK(perimeter == doctest::Approx(9.32402).epsilon(1e-5));
  CHECK(fastest < 1.2 * perimeter / two_pi);
}

TEST_CASE("the survey of an ellipse finds its speed, its singularity and its growth") {
  const Planner planner = Setting{{{{"ellipse", {{"a", 1}, {"b", 0.3}}}}}}.planner();
  const PeriodicSurvey* survey = planner.scene()->periodic.of(0, false);
  REQUIRE(survey != nullptr);
  CHECK(survey->fastest == doctest::Approx(1));
  // The speed vanishes where the imaginary part of the parameter is atanh(b / a).
  CHECK((survey->decay[21] - survey->decay[11]) * std::numbers::ln10 / 10 ==
        doctest::Approx(std::atanh(0.3)).epsilon(0.15).scale(0));
  CHECK(survey->growth.back() == doctest::Approx(std::sinh(3.5)));
  CHECK(Setting{{{square()}}}.planner().scene()->periodic.of(0, false) == nullptr);
}

TEST_CASE("a spectral rule takes under three nodes for a wave, and more for digits and for whatever is close") {
  const Problem circle = scattering({"circle"}, {"dirichlet"}, 200);
  CHECK(spectral_nodes(circle, 10) > 500);
  CHECK(spectral_nodes(circle, 10) < 600);
  Problem small = scattering({"circle"}, {"dirichlet"}, 1);
  const double alone = spectral_nodes(small, 10);
  CHECK(spectral_nodes(small, 6) < alone);
  small.output.points = {{1.5, 0}};
  CHECK(spectral_nodes(small, 10) > 2 * alone);
  small.output.points = {{1.001, 0}};
  CHECK_FALSE(planner_of(small).offers_spectral());
  CHECK_FALSE(planner_of(scene_of({{{"circle"}}, {.shape = {"circle"}, .center = {2.001, 0}}})).offers_spectral());
}

TEST_CASE("a spectral rule is not offered where the method or the outputs are for panels") {
  const auto offered = [](const std::function<void(Problem&)>& change) {
    Problem problem = scattering({"kite"}, {"neumann"}, 5);
    change(problem);
    return planner_of(problem).offers_spectral();
  };
  CHECK(offered([](Problem& /*problem*/) {}));
  CHECK_FALSE(offered([](Problem& problem) { problem.method.quadrature = {"panel"}; }));
  CHECK_FALSE(offered([](Problem& problem) { problem.output.boundary = 4; }));
}

TEST_CASE("the dense spectral rule gives way to the local one for many waves, much loss or a fast solver") {
  const auto dense = [](Complex k, const std::string& solver) {
    Problem problem = scattering({"kite"}, {"neumann"}, k);
    problem.method.solver = {solver};
    const Planner planner = planner_of(problem);
    return planner.offers_spectral() && planner.is_dense(0);
  };
  CHECK(dense(5, "auto"));
  CHECK_FALSE(dense(60, "auto"));
  CHECK_FALSE(dense({5, 4}, "auto"));
  CHECK_FALSE(dense(5, "fmm"));
}

TEST_CASE("the band-limited rule integrates the logarithm and the double pole of every wave in its band") {
  constexpr std::size_t count = 200;
  const Origin origin;
  const auto rule = create<sdk::Quadrature>(bundled(), {"band-limited", {{"band", 0.8}}}, Key(origin));
  for (const double digits : {4, 8, 12}) {
    const auto mesh = rule->mesh({count, digits, {}, {}});
    const sdk::Correction c = mesh->correction(0);
    const auto sum = [](const sdk::Stencil& stencil, double rate) {
      double total = 0;
      for (auto d = static_cast<double>(stencil.first); const double weight : stencil.weights)
        total += weight * std::cos(rate * d++);
      return total;
    };
    // The integral of cos(mt) log|2 sin(t/2)| is -pi / m. Its coefficient has the orders of two waves.
    for (const double order : {1, 37, 100, 160}) {
      const double rate = order * c.unit;
      double found = sum({c.band.first, c.band_log}, rate) + std::log(c.unit);
      for (std::size_t j = 0; j < c.offsets.size(); ++j) found += c.log_weights[j] * std::cos(rate * c.offsets[j]);
      for (const double t : equal_angles(count))
        found += t > 0 ? std::cos(order * t) * std::log(2 * std::sin(t / 2)) : 0;
      CHECK(std::abs(found + pi / rate) < 2 * std::pow(10, -digits));
    }
    // The finite part of cos(wd) / d^2 is -pi w, and its plain sum is pi^2 / 3 - pi w + w^2 / 2.
    for (const double rate : {0.01, 1.0, 0.8 * pi}) {
      CHECK(std::abs(sum(c.pole, rate) + pi * pi / 3 + rate * rate / 2) < std::pow(10, -digits));
      const std::size_t width = c.interpolation.weights.size() / c.offsets.size();
      const std::size_t nearest = c.offsets.size() / 2;
      CHECK(std::abs(sum({c.interpolation.first, c.interpolation.weights.subspan(nearest * width, width)}, rate) -
                     std::cos(rate / 2)) < std::pow(10, -digits));
      sdk::Interpolation between;
      mesh->interpolate(0, std::array{1.3 * c.unit}, between);
      CHECK(std::abs(sum({between.first_node, between.rows}, rate) - std::cos(1.3 * rate)) < std::pow(10, -digits));
    }
  }
}

TEST_CASE("a Fourier multiplier scales each wave within its band, at uneven places") {
  constexpr std::size_t count = 300;
  const auto places = mapped(equal_angles(count), [](double u) { return 3 * (u + 0.2 * std::sin(u)); });
  const auto weights =
      mapped(equal_angles(count), [](double u) { return 3 * two_pi / count * (1 + 0.2 * std::cos(u)); });
  FourierMultiplier fourier(places, weights, 25, 10);
  const std::vector<Complex> table = fourier.tabulate([](double rate) { return Complex(1, rate); });
  for (const double rate : {0.0, -7.0, 25 - 1.0 / 3, 30.0}) {
    const auto wave = mapped(places, [&](double place) { return std::polar(1.0, rate * place); });
    std::vector<Complex> found(count);
    fourier.apply(table, wave.data(), found.data(), 1);
    for (std::size_t i = 0; i < count; ++i)
      CHECK(length(found[i] - (rate < 25 ? Complex(1, std::abs(rate)) : 0) * wave[i]) < 1e-8);
  }
}

TEST_CASE(
    "a matched wall's charges are its dipoles times the normal wavenumber, and it is offered only to long walls") {
  const Planner planner = planner_of(scattering({"circle"}, {"dirichlet"}, 200));
  REQUIRE(planner.offers_matched());
  const BoundarySystem system(context, planner, {.digits = 8, .spectral = true, .matched = true});
  const Nodes& nodes = system.meshes()[0].nodes;
  std::vector<Complex> data(system.size());
  for (std::size_t i = 0; i < nodes.size(); ++i) data[2 * i] = std::pow(nodes.position(i).high, 120);
  std::vector<Complex> density(system.size());
  MatchedCoupling coupling(system.equations());
  coupling.precondition(data, density);
  CHECK(length(density[0] - 1.0) < 1e-6);  // as the double layer's jump and the single layer each give a half
  CHECK(length(density[1] * planner.formulations()[0].sides[0].eta / density[0] - 160.0) < 4);
  std::vector<Complex> product(system.size());
  coupling.add(density, product);
  CHECK(length(product[1] + density[1] - density[0]) < 1e-12);
  CHECK_FALSE(planner_of(scattering({"circle"}, {"dirichlet"}, 100)).offers_matched());
  CHECK_FALSE(planner_of(scattering({"circle"}, glass(2), 200)).offers_matched());
}

TEST_CASE("a duct traps waves, and a convex body does not") {
  const auto share = [](const Choice& shape) { return Setting{{{shape, hard}}}.planner().scene()->trapping; };
  CHECK(share(square()) == 0);
  CHECK(share(polyline({{0, 1}, {9, 1}, {9, 0}, {0, 0}})) > 0.9);
}
