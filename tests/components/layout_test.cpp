#include "components/fixture.hpp"
#include "media/exponent.hpp"

using namespace testing;

namespace {

/// Regions, chains and vertices.
std::array<std::size_t, 3> census(const std::vector<Obstacle>& obstacles) {
  const auto setup = setup_of(scene_of(obstacles));
  return {setup->layout().regions().size(), setup->layout().chains().size(), setup->layout().vertices().size()};
}

using Counts = std::array<std::size_t, 3>;

}  // namespace

TEST_CASE("the graph has a vertex wherever curves meet, end or turn, and nothing that is hidden") {
  const Obstacle left{rectangle(-1, -1, 0, 1), glass(1.5)};
  CHECK(census({left, {rectangle(0, -1, 1, 1), glass(2)}}) == Counts{3, 3, 6});
  CHECK(census({left, {rectangle(0, -0.5, 1, 0.5)}}) == Counts{2, 3, 8});
  CHECK(census({{rectangle(-1, -1, 0, 1)}, {rectangle(0, -1, 1, 1)}}) == Counts{1, 2, 6});
  CHECK(census({left, {rectangle(0, 1, 1, 2)}}) == Counts{2, 2, 7});
  CHECK(census({left, {polyline({{0, 0}, {1, 0}})}}) == Counts{2, 2, 6});
  CHECK(census({{{"circle"}, glass(2)}, {.shape = {"circle"}, .center = {1, 0}, .overlap = true}}) == Counts{2, 3, 2});
  CHECK(census({{.shape = {"kite"}, .scale = 0.3}, {.shape = {"circle"}, .overlap = true}}) == Counts{1, 1, 0});
  CHECK(census({{{"circle"}}, {.shape = {"circle"}, .boundary = glass(2), .overlap = true}}) == Counts{2, 1, 0});
  // A stadium, whose hidden parts are tangent to its sides.
  CHECK(census({{square()}, {.shape = {"circle"}, .center = {1, 0}, .overlap = true}}) == Counts{1, 2, 4});
}

TEST_CASE("points are located by nesting, at junctions and in sealed pockets") {
  const auto setup =
      setup_of(scene_of({{.shape = {"circle"}, .scale = 0.2},
                         {.shape = {"circle"}, .boundary = glass(2), .scale = 0.2 + 1e-8},
                         {square(), glass(3)},
                         {rectangle(1, 0, 2, 1), glass(4)},
                         {polyline({{3, 0}, {5, 0}, {4, 2}, {3, 0}})},
                         {.shape = {"circle"}, .boundary = glass(5), .scale = 0.2, .center = {4, 0.5}}}));
  const auto index_at = [&](Vec point) {
    return setup->media(1)->material(setup->layout().locate(point).region).index.real();
  };
  CHECK(setup->layout().locate(0.1).region == solid);
  CHECK(index_at(std::polar(0.2 + 5e-9, 1.0)) == 2);
  CHECK(index_at(std::polar(0.2 + 2e-8, 1.0)) == 3);
  CHECK(index_at({1 + 1e-12, 1e-12}) == 4);
  CHECK(index_at({1 + 1e-12, -1e-12}) == 1);
  CHECK(index_at({1 - 1e-12, 0}) == 3);
  CHECK(setup->layout().locate({1, 0}).at_vertex);
  CHECK(setup->layout().locate({4, 1.5}).region == dark);
  CHECK(setup->layout().locate({4, 0.5}).region == dark);
  CHECK(index_at({2.9, -0.1}) == 1);
}

TEST_CASE("coordinates that differ by rounding are joined, with a note") {
  const auto notes = [](double edge) {
    const auto setup = setup_of(scene_of({{rectangle(-1, 0, 0.3, 1), glass(2)}, {rectangle(edge, 0, 1, 1), glass(3)}}));
    CHECK(setup->layout().chains().size() == 3);
    return setup->notes;
  };
  CHECK(notes(0.3).empty());
  CHECK_CONTAINS(notes(0.1 + 0.2).at(0), "obstacle[2].shape: coordinates that differ only by rounding were joined");
  CHECK_CONTAINS(notes(0.3 - 1e-11).at(0), "moved by 1e-11 at (0.3, ");
}

TEST_CASE("exponents are those of Meixner, Kellogg and the critical range") {
  using Type = Condition::Type;
  const auto wedge = [](double angle, Type first, Type last) {
    return leading_exponent(std::array{Sector{angle, 1, first}, Sector{two_pi - angle, {}, last}});
  };
  CHECK(wedge(1.5 * pi, Type::neumann, Type::impedance) == doctest::Approx(2.0 / 3));
  CHECK(wedge(1.5 * pi, Type::dirichlet, Type::neumann) == doctest::Approx(1.0 / 3));
  const auto right_angle = [](Complex rho) {
    return leading_exponent(std::array{Sector{pi / 2, rho}, Sector{1.5 * pi, 1}});
  };
  for (const Complex rho :
       {Complex(10), Complex(0.1), Complex(-5), Complex(-2, 0.01), Complex(-0.6, -0.2), Complex(-1.01, 1e-3)}) {
    const Complex cosine = (rho - 1.0) / (2.0 * (rho + 1.0));  // of lambda pi / 2, with either sign
    CHECK(right_angle(rho) == doctest::Approx(std::min(std::acos(cosine).real(), std::acos(-cosine).real()) * 2 / pi));
  }
  CHECK(right_angle(-2) < 1e-9);
  const Sector stiff{pi / 2, 161.4476387975881};
  CHECK(leading_exponent(std::array{stiff, Sector{pi / 2, 1}, stiff, Sector{pi / 2, 1}}) == doctest::Approx(0.1));
}
