// Formulations with three components and tangential traces, which no problem file can yet ask for.
#include "components/fixture.hpp"
#include "fields/far_field.hpp"
#include "fields/near_field.hpp"
#include "operators/fast_operator.hpp"

using namespace testing;

namespace {

constexpr double oblique_k = 3;
constexpr double obliquity = 0.6;
constexpr Complex absorption(0, 1.2);

/// The meshes of a setting with walls, and other equations on them.
std::shared_ptr<const BoundarySystem> reformulated(const Setting& setting, double digits,
                                                   const std::function<Formulation(Side)>& make) {
  const Planner planner = setting.planner();
  std::vector<ChainMesh> meshes;
  std::vector<Formulation> formulations;
  const auto usual = planner.discretise(context, {digits});
  for (const ChainMesh& mesh : usual->meshes()) {
    formulations.push_back(make(planner.formulations()[mesh.index].sides[0]));
    meshes.push_back(mesh.with_rule(mesh.rule));
    meshes.back().components = formulations.back().components;
  }
  const auto discretisation = std::make_shared<const Discretisation>(context, std::move(meshes), usual->precision());
  return std::make_shared<const BoundarySystem>(context, planner.scene(),
                                                Equations(discretisation, planner.media(), std::move(formulations)));
}

/// du/dn + absorption a + obliquity b = 0, where the further components are a = u and b = du/ds.
Formulation oblique_wall(Side side) {
  side.equations = {{1, 0}, {0, 0, 1}, {0, 1}};
  side.layers = {{}, {}, side.layers[0]};
  Formulation made = formulate({side}, true);
  made.jumps[0][0] = made.jumps[1][1] = -1;
  made.jumps[2][0] = absorption;
  made.jumps[2][1] = obliquity;
  return made;
}

Complex hankel_slope(int m, double x) { return (hankel_of(m - 1, x) - hankel_of(m + 1, x)) / 2.0; }

}  // namespace

TEST_CASE("every trace of every one of three layers has the circle's eigenvalue") {
  constexpr int m = 2;
  constexpr double k = oblique_k;
  const std::vector<Functional> equations{{1, 0}, {0.3, 1, 0.5}, {0, 0, 1}};
  const std::vector<Layer> layers{{1, 0}, {0, 1}, {-2.0 * i, 0.5}};
  const auto system = reformulated({{{{"circle"}, hard}}, k}, 13, [&](Side side) {
    side.equations = equations;
    side.layers = layers;
    return formulate({side}, true);
  });
  const arma::cx_mat matrix = matrix_of(*system);
  FastOperator fast(context, system->equations(), system->layout().regions(), system->corrections(context), 1e-13);
  const std::vector<Complex> mode = at_nodes(*system, [](Vec x) { return std::pow(x, m); });
  for (std::size_t c = 0; c < 3; ++c) {
    // Outside, the layer of the mode is this times H_m(kr) exp(i m theta).
    const Complex amplitude =
        i * pi / 2.0 * (layers[c].charge * hankel_of(m, k).real() + layers[c].dipole * k * hankel_slope(m, k).real());
    arma::cx_vec density(mode.size());
    std::vector<Complex> expected;
    for (std::size_t j = 0; j < mode.size(); ++j) {
      const Functional& f = equations[j % 3];
      density[j] = j % 3 == c ? mode[j] : 0;
      expected.push_back(
          amplitude * mode[j] *
          ((f.value + f.tangential * Complex(0, m)) * hankel_of(m, k) + f.flux * k * hankel_slope(m, k)));
    }
    arma::cx_mat product = matrix * density;
    CHECK(error(all_of(product), expected) < 1e-10);
    fast.apply(context, all_of(density), all_of(product));
    CHECK(error(all_of(product), expected) < 1e-10);
  }
}

TEST_CASE("every route solves an oblique condition on a circle, in three components") {
  constexpr double k = 9;
  const std::array angles{0.0, 1.0, 2.5, 4.0};
  std::vector<Complex> series(angles.size());
  for (int m = -35; m <= 35; ++m) {
    const auto condition = [&](Complex value, Complex slope) {
      return k * slope + (absorption + Complex(0, obliquity * m)) * value;
    };
    const Complex reflection =
        -condition(hankel_of(m, k).real(), hankel_slope(m, k).real()) / condition(hankel_of(m, k), hankel_slope(m, k));
    for (std::size_t a = 0; a < angles.size(); ++a)
      series[a] += reflection * std::polar(1.0, m * (angles[a] - 0.4)) * (1.0 - i) / std::sqrt(pi * k);
  }
  const auto system = reformulated({{{{"circle"}, hard}}, k}, 11, oblique_wall);
  using enum SolverChoice::Name;
  for (const auto name : {lu, gmres, fmm, direct}) {
    const auto solved = solve_by(name, system, {plane_wave(*system, 0.4)});
    CHECK(error(FarPatterns(context, *solved)(0, 1, angles), series) < 1e-9);
  }
}

TEST_CASE("three components are compressed at corners and by skeletons, and give the field beside a corner") {
  const Vec source(0.2, 0.1);
  const auto system = reformulated(
      {.shapes = {{square(), hard}, {{"circle"}, hard, {3, 0}}}, .k = oblique_k, .sources = {source}}, 8, oblique_wall);
  const std::vector<Point> points{{1.01, 1.02}, {-1.5, 0.3}, {1.999, 0}, {0, 8}};
  std::vector<Complex> expected;
  expected.reserve(points.size());
  for (const Point point : points)
    expected.push_back(-i / 4.0 * hankel_of(0, oblique_k * length(to_vec(point) - source)));
  const Excitation hidden{.sources = {{{to_point(source)}, solid}}};
  // With so many columns the skeletons are the whole solver, and do not only precondition.
  for (const std::size_t columns : {1U, 11U}) {
    const auto solved = solve_by(columns == 1 ? SolverChoice::Name::lu : SolverChoice::Name::direct, system,
                                 std::vector(columns, hidden));
    const auto locations = locate_points(context, system->layout(), system->outside(), points);
    CHECK(error(near_fields(context, *solved, 0, 1, locations, false)[0].scattered, expected) < 1e-7);
  }
}

TEST_CASE("a tangential trace is refused on an equispaced mesh") {
  CHECK_CONTAINS(refusal([] {
                   reformulated({{{{"circle"}, hard}}, 1, {.quadrature = {"mk"}}}, 6, oblique_wall);
                 }),
                 "needs panels");
}
