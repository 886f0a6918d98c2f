#include "components/fixture.hpp"
#include "curves/offset.hpp"
#include "curves/segment_fit.hpp"

using namespace testing;

namespace {

Curve fitted(const Choice& shape, Placement placement = {}) {
  const Origin origin;
  const Key key(origin);
  return fit_curve(context, create<sdk::Geometry>(bundled(), shape, key), placement, key);
}

}  // namespace

TEST_CASE("a geometry gives its breaks in order, and its points with their derivatives") {
  const Origin origin;
  const auto box = create<sdk::Geometry>(bundled(), square(), Key(origin));
  CHECK(curves_of(box).size() == 1);
  const std::vector<double> breaks = breaks_of(box);
  REQUIRE(breaks.size() == 5);
  for (const Vec corner : sample_geometry(box, breaks).position)
    CHECK(std::abs(corner) == doctest::Approx(std::sqrt(2)));
  const auto [position, first, second] =
      sample_geometry(create<sdk::Geometry>(bundled(), {"circle"}, Key(origin)), std::array{0.3}, 2);
  CHECK(error(std::array{position[0], first[0] / i, -second[0]}, std::vector(3, std::polar(2.0, 0.3))) < 1e-15);
}

TEST_CASE("a fitted curve has its formula's positions and derivatives") {
  const Curve curve = fitted({"ellipse", {{"a", 2}, {"b", 0.3}}}, {{5, -1}, {0, 1}});
  for (const double t : {0.0, 0.4, pi / 2, 3.0, 6.2, 7.5, -0.3}) {
    const Vec point(2 * std::cos(t), 0.3 * std::sin(t));
    std::array<Vec, 4> series;
    curve.series({t}, Approach::after, series);
    CHECK(std::abs(curve.position({t}).high - Vec(5, -1) - i * point) < 1e-14);
    CHECK(std::abs(series[1] - i * Vec(-2 * std::sin(t), 0.3 * std::cos(t))) < 1e-14);
    CHECK(std::abs(series[2] + i * point / 2.0) < 1e-13);
    CHECK(std::abs(series[3] + series[1] / 6.0) < 1e-11);
  }
}

TEST_CASE("chords keep their digits however short they are") {
  const Curve circle = fitted({"circle"}, {{1e3, 1e3}});
  const std::vector<double> offsets{-1e-25, 1e-12, 1e-3, 2};
  Chords chords;
  circle.chords({1.1}, offsets, chords);
  for (std::size_t j = 0; j < offsets.size(); ++j) {
    const Vec exact = std::polar(1.0, 1.1 + offsets[j] / 2) * (2.0 * i * std::sin(offsets[j] / 2));
    CHECK(std::abs(Vec(chords.x[j], chords.y[j]) / exact - 1.0) < 1e-14);
  }
}

TEST_CASE("a clockwise polygon is turned round, and positions beside its corners stay distinct") {
  const Curve curve = fitted(polygon({{3, 3}, {3, 4}, {4, 3}}));
  REQUIRE(curve.corners().size() == 3);
  CHECK(curve.corners()[0].angle == doctest::Approx(pi / 2));
  CHECK(curve.corners()[1].angle == doctest::Approx(pi / 4));
  const double corner = curve.corners()[1].parameter;
  const Vec gap = curve.position({corner, 1e-30L}) - curve.position({corner, -1e-30L});
  CHECK(std::abs(gap / 1e-30 - Vec(0, 3 / two_pi)) < 1e-14);
}

TEST_CASE("the nearest point of a circle lies on the ray to the target") {
  const Curve circle = fitted({"circle"});
  const Foot foot = Path(circle).foot({0.5}, 1, 0.1, {std::polar(1.2, 1.3)});
  CHECK(std::abs(foot.offset - 0.8) < 1e-6);
  CHECK(std::abs(length(foot.gap) - 0.2) < 1e-12);
  CHECK(Path(circle).foot({0.5}, 1, 0.1, {std::polar(1.2, 2.0)}).offset == 1);
}

TEST_CASE("an offset has Steiner's perimeter, less what its concave corners cut off") {
  const Origin origin;
  const Key key(origin);
  const auto perimeter = [](const Curve& curve) {
    return sum_of(equal_angles(20000),
                  [&](double t) { return length(curve.position({t + pi / 10000}) - curve.position({t})); });
  };
  const auto growth = [&](const Choice& shape, double distance) {
    const BoundedCurve curve(fitted(shape), key);
    return perimeter(offset_curve(context, curve, distance, key)) - perimeter(curve);
  };
  const Choice ell = polygon({{0, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 2}, {0, 2}});
  CHECK(growth({"ellipse", {{"a", 2}, {"b", 0.5}}}, 0.3) == doctest::Approx(0.6 * pi).epsilon(1e-3));
  CHECK(growth(ell, 0.2) == doctest::Approx(0.2 * (2.5 * pi - 2)).epsilon(1e-3));
  CHECK_CONTAINS(refusal([&] { growth(ell, 1.2); }), "too thick");
}
