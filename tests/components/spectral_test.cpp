// The parts by which a smooth closed curve gets the spectral rule.
#include "components/fixture.hpp"
#include "layout/trapping.hpp"
#include "operators/dense.hpp"
#include "systems/modal_system.hpp"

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

TEST_CASE("a spectral rule takes four nodes for a wave, and more for digits and for whatever is close") {
  const Problem circle = scattering({"circle"}, {"dirichlet"}, 200);
  CHECK(spectral_nodes(circle, 10) > 800);
  CHECK(spectral_nodes(circle, 10) < 920);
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
  CHECK_FALSE(offered([](Problem& problem) { problem.method.solver = {"fmm"}; }));
  CHECK_FALSE(offered([](Problem& problem) { problem.output.boundary = 4; }));
  CHECK_FALSE(offered([](Problem& problem) { problem.wavenumbers = {{5, 4}}; }));
}

TEST_CASE("the Fourier transform is unitary, in columns and in rows") {
  arma::cx_mat waves(14, 9);
  for (arma::uword m = 0; m < waves.n_cols; ++m) {
    for (arma::uword j = 0; j < waves.n_rows; ++j)
      waves(j, m) = std::polar(1.0, two_pi * static_cast<double>(j * m) / 14);
  }
  const FourierTransform transform(14);
  arma::cx_mat columns = waves;
  transform.analyse(context, {columns.memptr(), 9, 14, 1});
  CHECK(arma::abs(columns - std::sqrt(14) * arma::eye(14, 9)).max() < 1e-14);
  arma::cx_mat rows = columns.st();
  transform.synthesise(context, {rows.memptr(), 9, 1, 9});
  CHECK(arma::abs(rows.st() - waves).max() < 1e-14);
}

TEST_CASE("the low modes of a system give its solution for smooth data") {
  const Planner planner = planner_of(scattering({"ellipse"}, glass(1.5), 12));
  const BoundarySystem system(context, planner, {.digits = 10, .spectral = true});
  const arma::cx_mat transpose = assemble_transpose(context, system.equations());
  arma::cx_mat side(system.size(), 1);
  plane_wave(system, 0.3).add_side(context, system, system.meshes()[0], all_of(side));
  const arma::cx_mat want = arma::solve(transpose.st(), side);
  ModalSystem modal(context, system, transpose);
  modal.to_modes(side);
  const double claimed = modal.factorise(side, 1e-6);
  modal.solve_roughly(all_of(side));
  modal.to_values(side);
  const double found = arma::norm(side - want) / arma::norm(want);
  CHECK(found < 1e-5);
  CHECK(found > 1e-12);  // so modes were left out
  CHECK(claimed == doctest::Approx(found).epsilon(0.5).scale(0));
}

TEST_CASE("a duct traps waves, and a convex body does not") {
  const auto share = [](const Choice& shape) { return Setting{{{shape, hard}}}.planner().scene()->trapping; };
  CHECK(share(square()) == 0);
  CHECK(share(polyline({{0, 1}, {9, 1}, {9, 0}, {0, 0}})) > 0.9);
}
