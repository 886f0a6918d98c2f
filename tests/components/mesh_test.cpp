#include "components/fixture.hpp"
#include "studies/resolution.hpp"

using namespace testing;

TEST_CASE("a mesh's weights give the perimeter, and its normals the area") {
  for (const char* rule : {"panel", "mk"}) {
    const auto system = Setting{{{{"ellipse", {{"a", 2}, {"b", 1}}}}}, 3, {.quadrature = {rule}}}.system(14);
    const Nodes& nodes = system->discretisation().meshes()[0].nodes;
    double perimeter = 0;
    double area = 0;
    for (std::size_t j = 0; j < nodes.size(); ++j) {
      perimeter += nodes.weight[j];
      area += nodes.weight[j] * nodes.x[j] * nodes.nx[j];
    }
    CHECK(std::abs(perimeter - 8 * std::comp_ellint_2(std::sqrt(0.75))) < 1e-13);
    CHECK(std::abs(area - 2 * pi) < 1e-13);
  }
}

TEST_CASE("elements shrink towards a source and a closing gap, and only there") {
  const auto system =
      Setting{.shapes = {{{"circle"}}, {{"circle"}, soft, {2 + 1e-6, 0}}}, .sources = {{0, 1 + 1e-5}}}.system(10);
  const auto length_at = [&](Vec point) {
    return std::ranges::min(system->discretisation().meshes()[0].shapes, {},
                            [&](const ElementShape& shape) { return length(shape.begin.high - point); })
        .length;
  };
  CHECK(length_at({0, 1}) < 1e-4);  // the density is singular 1e-5 from the curve
  CHECK(length_at(1) < 1e-2);       // and 1e-3 from it, where the gap would close
  CHECK(length_at(1) > 1e-4);
  CHECK(length_at({0, -1}) > 0.3);
}

TEST_CASE("a mesh that was made to remove an error is only checked by the next") {
  const Planner planner = Setting{{{{"kite"}}}, 10}.planner();
  const Resolution coarse{6};
  const double least = finer(planner, coarse, 1).digits - coarse.digits;
  const Resolution fine = finer(planner, coarse, 300);
  CHECK(fine.digits > coarse.digits + std::log10(300));
  CHECK(finer(planner, fine, excess_after(planner, 300, fine.digits - coarse.digits)).digits ==
        doctest::Approx(fine.digits + least));
  CHECK(excess_after(planner, 300, least) == doctest::Approx(300));
}

TEST_CASE("the elements that are found near a point are those whose ellipse holds it") {
  const auto system = Setting{{{{"kite"}}}, 10}.system(8);
  const auto& mesh = system->discretisation().meshes()[0];
  std::vector<NearElement> found;
  for (const Point point : beside_kite({1e-3, 0.2})) {
    const Position at{to_vec(point)};
    system->discretisation().find_near(at, found);
    std::size_t inside = 0;
    for (std::size_t e = 0; e < mesh.shapes.size(); ++e) {
      const ElementShape& shape = mesh.shapes[e];
      inside += length(at - shape.begin) + length(at - shape.end) < shape.reach * shape.length ? 1 : 0;
    }
    CHECK(found.size() == inside);
  }
}
