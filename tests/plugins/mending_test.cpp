// Lines and shapes that meet badly, or in more than two.
#include <fmt/format.h>
#include <random>

#include "support/drawings.hpp"

using namespace testing;

namespace {

/// A LINE from each point to the next.
std::string dxf_lines(const std::vector<Point>& points) {
  std::string text;
  for (std::size_t j = 1; j < points.size(); ++j)
    text += fmt::format("0 LINE 10 {} 20 {} 11 {} 21 {} ", points[j - 1].x, points[j - 1].y, points[j].x, points[j].y);
  return text;
}

Drawn from_lines(const std::string& lines) { return drawn(dxf(lines + "0 POINT")); }

const std::string plate = dxf_lines({{0, 0}, {100, 0}, {100, 60}, {0, 60}, {0, 0}});

void check_laid_out(const std::string& body) {
  INFO(body);
  const Scratch scratch;
  const Choice shape{"file", {{"path", scratch.write("a.svg", svg(body)).string()}}};
  CHECK_NOTHROW(Solver(scattering(shape, {"dirichlet"}, 0.1), bundled()));
}

}  // namespace

TEST_CASE("very short lines and narrow slots do not break an outline, whether or not its ends meet exactly") {
  for (const double chamfer : {5e-3, 1e-4, 1e-6}) {
    for (const double miss : {0.0, chamfer / 1000}) {
      const Drawn window =
          from_lines(plate + dxf_lines({{30, 15}, {70 - chamfer, 15}}) +
                     dxf_lines({{70 - chamfer, 15 + miss}, {70, 15 + chamfer}, {70, 45}, {30, 45}, {30 + miss, 15}}));
      CHECK(window.outlines == 2);
      CHECK(std::abs(window.area - 4800) < chamfer);
    }
  }
  const Drawn neck = from_lines(dxf_lines({{0, 0}, {50, 29.998}, {100, 0}, {100, 60}, {50, 30.002}, {0, 60}, {0, 0}}));
  CHECK(neck.corners == 6);
}

TEST_CASE("lines that divide an outline or a hole are left out") {
  const std::string holed =
      plate + dxf_lines({{10, 10}, {20, 10}, {30, 10}, {30, 20}, {30, 30}, {20, 30}, {10, 30}, {10, 20}, {10, 10}});
  for (const std::string& across :
       {dxf_lines({{20, 10}, {20, 30}}), dxf_lines({{10, 10}, {30, 30}}), dxf_lines({{15, 10}, {15, 30}}),
        dxf_lines({{20, 10}, {20, 20}, {20, 30}}) + dxf_lines({{10, 20}, {20, 20}, {30, 20}})}) {
    INFO(across);
    const Drawn found = from_lines(holed + across);
    CHECK(found.area == about(5600));
    CHECK(found.screens == 0);
    CHECK(found.corners == 8);
    CHECK_CONTAINS(found.notes, "only divide");
  }
  std::string ring = dxf_lines({{1, 0}, {2, 0}}) + dxf_lines({{-1, 0}, {-2, 0}}) + dxf_lines({{2, 0}, {5, 0}});
  for (const int radius : {1, 2}) ring += fmt::format("0 ARC 40 {0} 50 0 51 180 0 ARC 40 {0} 50 180 51 360 ", radius);
  CHECK(from_lines(ring).area == about(3 * pi));
  CHECK(from_lines(ring).screens == about(3));

  std::string blocks;
  for (const double at : {0, 1, 2, 3})
    blocks += dxf_lines({{0, at}, {1, at}, {2, at}, {3, at}}) + dxf_lines({{at, 0}, {at, 1}, {at, 2}, {at, 3}});
  CHECK(from_lines(blocks).area == about(9));
  CHECK_CONTAINS(from_lines(plate + dxf_lines({{10, 10}, {50, 40}, {90, 20}})).notes, "a plot in its frame");
}

TEST_CASE("points along a straight side are no corners, but those of a fine polygon are") {
  const std::array<Complex, 4> corners{{{0, 0}, {7, 1}, {3, 5}, {0, 0}}};
  for (const int digits : {17, 6}) {
    std::string points;
    for (std::size_t side = 0; side < 3; ++side) {
      for (int j = 0; j < 30; ++j) {
        const Complex z = corners[side] + (corners[side + 1] - corners[side]) * (j / 30.0);
        points += fmt::format("{0:.{2}g},{1:.{2}g} ", z.real(), z.imag(), digits);
      }
    }
    CHECK(drawn(svg(fmt::format(R"(<polygon points="{}"/>)", points))).corners == 3);
  }
  std::string round;
  for (int j = 0; j < 5000; ++j) round += fmt::format("{},{} ", std::cos(j * pi / 2500), std::sin(j * pi / 2500));
  CHECK(drawn(svg(fmt::format(R"(<polygon points="{}"/>)", round))).corners == 5000);

  const Scratch scratch;
  Problem listed = scattering({"file", {{"path", scratch.write("a.svg", svg(R"(<path d="M0 0h1h1v-1z"/>)")).string()}}},
                              {"dirichlet"}, 1, 1e-6);
  listed.obstacles[0].edges = {{"dirichlet"}, {"neumann"}, {"dirichlet"}, {"dirichlet"}};
  Problem same = listed;
  same.obstacles[0].shape = polygon({{0, 0}, {1, 0}, {2, 0}, {2, 1}});
  CHECK(far_field_error(listed, solved(same)) < 1e-6);
}

TEST_CASE("shapes and lines that graze each other leave no cusp" * doctest::test_suite("slow")) {
  std::mt19937 random(1);  // NOLINT(cert-msc*): it must repeat
  const auto between = [&](double low, double high) { return std::uniform_real_distribution(low, high)(random); };
  for (int trial = 0; trial < 40; ++trial) {
    const double radius = between(1, 9);
    const double offset = std::copysign(std::pow(10, between(-8, -1.5)), between(-1, 1));
    const Complex center = std::polar(10 + (trial % 2 == 0 ? radius : -radius) + offset, between(0, 2 * pi));
    const char* paint = std::array{"", R"(fill="white")", "", R"(fill="white")"}[random() % 4];
    const std::string body =
        fmt::format(R"x(<g transform="scale(.5)"><circle r="10"/><circle cx="{}" cy="{}" r="{}" {}/></g>)x",
                    center.real(), center.imag(), radius, paint);
    check_laid_out(body);
    const double added = trial % 2 == 0 ? (*paint == 0 ? 1 : 0) : (*paint == 0 ? 0 : -1);
    CHECK(std::abs(4 * drawn(svg(body)).area - pi * (100 + added * radius * radius)) < 0.15);
  }
  const std::string tangent = R"(<circle r="5"/><path fill="none" stroke="red" d="M-9 5H9 M0 9A4 4 0 0 1 4 5"/>)";
  check_laid_out(tangent);
  CHECK(drawn(svg(tangent)).screens == doctest::Approx(18 + 2 * pi).epsilon(0.03));
  check_laid_out(R"(<path d="M0 0C9 9 0 9 9 0V-5H0Z"/>)");
}
