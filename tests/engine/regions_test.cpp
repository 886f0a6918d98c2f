#include <gsl/gsl_sf_bessel.h>

#include <random>

#include "support/helpers.hpp"

using namespace testing;

namespace {

struct Ring {
  double radius, index, flux_ratio;
};

/// The total field of a unit plane wave at pi/8 on concentric rings, outermost first, round a core that may be solid.
Complex layered_series(double k, const std::vector<Ring>& rings, const std::string& core, Point at) {
  const double r = std::hypot(at.x, at.y);
  Complex sum = 0;
  for (int n = 0; n < 32; ++n) {
    const auto cylinder = [n](double (*f)(int, double), const Ring& medium, double x) {  // u and rho u'
      return std::array{f(n, x), medium.flux_ratio * medium.index * (f(n - 1, x) - f(n + 1, x)) / 2};
    };
    std::array<double, 2> parts{1, 0};  // of J and Y, carried outwards
    double value = 0;
    for (std::size_t j = rings.size() + 1; j-- > 0;) {
      const Ring medium = j == 0 ? Ring{HUGE_VAL, 1, 1} : rings[j - 1];
      if (j < rings.size()) {
        const Ring& within = rings[j];
        const auto inner_j = cylinder(gsl_sf_bessel_Jn, within, k * within.index * within.radius);
        const auto inner_y = cylinder(gsl_sf_bessel_Yn, within, k * within.index * within.radius);
        std::array trace{parts[0] * inner_j[0] + parts[1] * inner_y[0], parts[0] * inner_j[1] + parts[1] * inner_y[1]};
        if (j + 1 == rings.size() && !core.empty())
          trace = {core == "neumann" ? 1.0 : 0.0, core == "neumann" ? 0.0 : 1.0};
        const auto bj = cylinder(gsl_sf_bessel_Jn, medium, k * medium.index * within.radius);
        const auto by = cylinder(gsl_sf_bessel_Yn, medium, k * medium.index * within.radius);
        const double wronskian = bj[0] * by[1] - bj[1] * by[0];
        parts = {(trace[0] * by[1] - trace[1] * by[0]) / wronskian, (bj[0] * trace[1] - bj[1] * trace[0]) / wronskian};
      }
      if (r < medium.radius && (j == rings.size() || r > rings[j].radius))
        value =
            parts[0] * gsl_sf_bessel_Jn(n, k * medium.index * r) + parts[1] * gsl_sf_bessel_Yn(n, k * medium.index * r);
    }
    sum += std::pow(i, n) * (n == 0 ? 1 : 2 * std::cos(n * (std::atan2(at.y, at.x) - pi / 8))) * value /
           (parts[0] + i * parts[1]);
  }
  return sum;
}

double layered_error(const std::vector<Ring>& rings, const std::string& core, const Method& method,
                     double tolerance = 1e-10) {
  Problem problem = scene_of({}, 3, tolerance);
  problem.method = method;
  problem.output = {.points = {{1.5, 0.4}}};
  for (std::size_t j = 0; j < rings.size(); ++j) {
    const bool solid = j + 1 == rings.size() && !core.empty();
    problem.obstacles.insert(
        problem.obstacles.begin(),
        {{"circle", {{"radius", rings[j].radius}}}, solid ? Choice{core} : glass(rings[j].index, rings[j].flux_ratio)});
    const double r = (rings[j].radius + (j + 1 < rings.size() ? rings[j + 1].radius : 0)) / 2;
    if (!solid) problem.output.points.push_back({-0.6 * r, 0.8 * r});
  }
  std::vector<Complex> truth;
  truth.reserve(problem.output.points.size());
  for (const Point point : problem.output.points) truth.push_back(layered_series(3, rings, core, point));
  return error(solved(problem).field.total, truth);
}

/// Far from the bodies and between them, with a source in each region in turn.
double reciprocity_defect(Problem problem, const std::vector<Point>& places, const std::vector<Complex>& flux_ratios) {
  problem.output = {.points = places};
  std::vector<std::vector<Complex>> fields;
  for (const Point place : places) {
    problem.incident = {PointSource{place}};
    fields.push_back(solved(problem).field.total);
  }
  std::vector<Complex> there;
  std::vector<Complex> back;
  for (std::size_t a = 0; a < places.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      there.push_back(fields[a][b] / flux_ratios[a]);
      back.push_back(fields[b][a] / flux_ratios[b]);
    }
  }
  return error(there, back);
}

const std::vector<Ring> three_layers{{1, 1.5, 0.5}, {0.7, 1, 1}, {0.4, 2.2, 3}};

}  // namespace

TEST_CASE("layered circles give their series in every layer") {
  CHECK(layered_error(three_layers, "", {}) < 1e-10);
  CHECK(layered_error(three_layers, "neumann", {}) < 1e-10);
}

TEST_CASE("they do so with coatings 1e-6 thick, every solver and the paper's rules" * doctest::test_suite("slow")) {
  for (const std::string& core : {std::string(), walls[0], walls[1]}) {
    INFO(core);
    CHECK(layered_error({{1 + 1e-6, 3, 0.1}, {1, 1.4, 1}}, core, {}, 1e-9) < 1e-9);
    for (const char* solver : {"gmres", "fmm", "direct"})
      CHECK(layered_error(three_layers, core, {.solver = {solver}}) < 1e-10);
    CHECK(layered_error(three_layers, core, {.quadrature = {"mk"}}) < 1e-10);
    CHECK(layered_error(three_layers, core,
                        {.quadrature = {"mk"}, .smoother = {"planewave"}, .potential = {"smoothed"}}, 1e-7) < 1e-7);
    CHECK(layered_error(three_layers, core, {.quadrature = {"kr"}, .smoother = {"planewave"}}, 1e-6) < 1e-6);
    CHECK(layered_error(three_layers, core, {.quadrature = {"tr"}}, 1e-3) < 1e-3);
  }
}

TEST_CASE("a body that is cut into parts of one material scatters as the whole does" * doctest::test_suite("slow")) {
  std::mt19937 random(11);  // NOLINT(cert-msc*): seeded on purpose
  const auto uniform = [&](double low, double high) { return std::uniform_real_distribution(low, high)(random); };
  for (int trial = 0; trial < 9; ++trial) {
    INFO(trial);
    const std::size_t corners = 3 + random() % 3;
    std::vector<Point> rim;
    for (std::size_t j = 0; j < corners; ++j) {
      const Complex z = std::polar(uniform(0.7, 1.3),
                                   2 * pi * (static_cast<double>(j) + uniform(0, 0.3)) / static_cast<double>(corners));
      rim.push_back({z.real(), z.imag()});
    }
    const Choice material =
        trial % 3 == 2 ? Choice{walls[random() % 2]} : glass({uniform(0.6, 2), uniform(0, 0.2)}, uniform(0.3, 3));
    Problem whole = scattering(polygon(rim), material, uniform(0.5, 4), 1e-7);
    whole.output.points = {{2, 1}, trial % 3 == 2 ? Point{-2, 0} : Point{0.05, 0.1}};
    // Wedges from the middle to points along the edges, so that the parts meet at the middle and in T-junctions.
    std::vector<Point> cuts;
    for (std::size_t j = 0; j < corners; ++j) {
      const double share = uniform(0.3, 0.7);
      cuts.push_back(
          {std::lerp(rim[j].x, rim[(j + 1) % corners].x, share), std::lerp(rim[j].y, rim[(j + 1) % corners].y, share)});
    }
    Problem parts = whole;
    parts.obstacles.clear();
    for (std::size_t j = 0; j < corners; ++j)
      parts.obstacles.push_back({polygon({{}, cuts[j], rim[(j + 1) % corners], cuts[(j + 1) % corners]}), material});
    parts.method.solver = {std::array{"lu", "fmm", "direct"}[static_cast<std::size_t>(trial / 3)]};
    const Run truth = solved(whole);
    const Run run = solved(parts);
    CHECK(error(run.far_field, truth.far_field) < 2e-7);
    CHECK(error(run.field.total, truth.field.total) < 2e-7);
  }
}

TEST_CASE("a disc that overlaps one of the same material changes nothing") {
  Problem problem = scattering({"circle"}, glass(1.5, 0.7), 2, 1e-6);
  problem.obstacles.insert(problem.obstacles.begin(),
                           {.shape = square(), .boundary = glass(1), .scale = 0.5, .center = {1, 0}});
  problem.obstacles[1].overlap = true;
  const Run run = solved(problem);
  CHECK(run.method.curves.size() == 3);
  CHECK(error(run.far_field, circle_series(2, 1, glass(1.5, 0.7), run.angles)) < 1e-6);
}

TEST_CASE("sources in any region are reciprocal, beside junctions of every kind" * doctest::test_suite("slow")) {
  Problem problem =
      scene_of({{rectangle(-1, 0, 0, 1), glass(1.5, 0.4)},
                {rectangle(0, 0, 1, 1), glass({2, 0.1}, 5)},
                {.shape = rectangle(-0.5, -1, 1.5, 0),
                 .edges = {{"dirichlet"}, {"neumann"}, {"impedance", {{"admittance", 0.5}}}, {"neumann"}}},
                {polyline({{0, 0.5}, {0, 1}, {0.5, 2}}), {"neumann"}}},
               2, 1e-8);
  CHECK(reciprocity_defect(problem, {{-0.5, 0.4}, {0.6, 0.3}, {2, 1}}, {0.4, 5, 1}) < 1e-8);
}

// Kellogg's checkerboard has the exponent 0.1, so that hundreds of levels matter. By Keller's theorem, the media
// with reciprocal flux ratios have the same static dipole but for a quarter turn and a sign.
TEST_CASE("a very singular junction obeys Keller's duality" * doctest::test_suite("slow")) {
  const auto dipole = [](double rho, double angle) {
    Problem problem = scene_of({{rectangle(0, 0, 1, 1), glass(1 / std::sqrt(rho), rho)},
                                {rectangle(-1, -1, 0, 0), glass(1 / std::sqrt(rho), rho)}},
                               1e-4, 1e-7);
    problem.incident = {PlaneWave{{angle}}};
    return solved(problem).solution.value().far_field(std::array{angle}).at(0);
  };
  CHECK(std::abs(dipole(160, pi / 4) / dipole(1.0 / 160, 3 * pi / 4) + 1.0) < 2e-6);
}

TEST_CASE("each edge has its own condition, in the order listed") {
  Problem problem = scattering(polygon({{0, 0}, {0, 1}, {0, 2}, {2, 0}}), {}, 2, 1e-6);  // clockwise
  problem.obstacles[0].edges = {{"dirichlet"}, {"neumann"}, {"neumann"}, {"dirichlet"}};
  problem.output = {.points = {{0, 0.5}, {0, 1.5}, {1, 1}, {1, 0}}, .gradient = true};
  const Field field = solved(problem).field;
  CHECK(std::abs(field.total[0]) + std::abs(field.total[3]) < 1e-6);
  CHECK(std::abs(field.total_gradient[1][0]) + std::abs(field.total_gradient[2][0] + field.total_gradient[2][1]) <
        1e-5);
  CHECK(std::min(std::abs(field.total[1]), std::abs(field.total[2])) > 0.1);
}

TEST_CASE("a room gives its series with every rule, and says when it is at an eigenvalue") {
  for (const char* rule : {"panel", "mk", "kr"}) {
    Problem room = scattering({"circle"}, {"dirichlet"}, 3, 1e-7);
    room.obstacles[0].enclosure = true;
    room.incident = {PointSource{}};
    room.method.quadrature = {rule};
    room.output = {.points = {{0.3, 0.4}, {2, 0}}, .boundary = 3};
    const Run run = solved(room);
    CHECK(std::abs(run.field.total[0] - (y0(3.0) / j0(3.0) * j0(1.5) - y0(1.5)) / 4) < 1e-7);
    CHECK(std::isnan(run.field.total[1].real()));
    CHECK(std::abs(run.boundary.normal_derivative[1] * 2.0 * pi * j0(3.0) - 1.0) < 1e-6);  // along the inward normal
    CHECK_CONTAINS(refusal([&] { std::ignore = run.solution.value().far_field(std::array{0.0}); }), "no far field");
    if (rule != std::string("panel")) continue;
    for (const int order : {0, 1}) {  // the source at the centre drives the first, and is blind to the second
      room.wavenumbers = {order == 0 ? 2.404825557695773 : 3.8317059702075125};
      CHECK_CONTAINS(solve(room, bundled()).at(0).shortfall, "eigenvalue");
    }
  }
}

TEST_CASE("arrangements that cannot be solved are refused, with the obstacles and the place") {
  const auto refused = [](const std::vector<Obstacle>& obstacles, const std::string& text) {
    check_refused(scene_of(obstacles), text);
  };
  const Obstacle block{square(), glass(2)};
  refused({block, {rectangle(0, -1, 2, 1), glass(2)}}, "obstacle[2].shape: it crosses or overlaps obstacle 1 at (");
  refused({block, {polyline({{0, 0}, {2, 0}})}}, "it crosses or overlaps obstacle 1 at (1, 0); set overlap = true");
  refused({{square()}, {polyline({{0, 0}, {0.5, 0}})}}, "obstacle[2].shape: it lies inside obstacle 1 at (0, 0)");
  refused({{polyline({{0, 0}, {1, 0}}), glass(2)}}, "obstacle[1].boundary: a screen has no inside");
  refused({{polyline({{0, 0}, {2, 0}, {1, 1}, {1, -1}})}}, "crosses or touches itself at (1, 0)");
  refused({{polyline({{0, 0}, {2, 0}})}, {polyline({{1, 0}, {3, 0}})}}, "it crosses or overlaps obstacle 1 at (1, 0)");
  refused({{.shape = square(), .edges = {{"neumann"}, {"neumann"}}}},
          "the list has 2 conditions, but the shape has 4 edges");
  refused({{.shape = polyline({{0, 0}, {1, 0}}), .edges = {glass(2)}}},
          "obstacle[1].boundary[1]: only a whole obstacle");
  refused({block, {{"circle"}, glass(3)}}, "along a tangent");
  refused({{{"circle"}}, {polyline({{0, 1}, {2, 1}})}}, "it touches obstacle 1 at (0, 1) along a tangent");
  refused({block,
           {.shape = square(), .boundary = glass(2, -2), .scale = 0.5},
           {.shape = square(), .boundary = glass(2, 2), .scale = 0.2}},
          "must not be -1 times");
  Problem room = scene_of({{.shape = square(), .enclosure = true}, {.shape = {"circle"}, .center = {3, 0}}});
  check_refused(room, "incident[1]: a plane wave cannot enter an enclosure");
  room.incident = {PointSource{}};
  check_refused(room, "output.far_field: an enclosure has no far field");
  room.output = {};
  check_refused(room, "obstacle[2].shape: it lies outside the enclosure, obstacle 1, at (4, 0)");
}
