// Drawings in every format, against the areas that they enclose.
#include <fmt/format.h>
#include <random>

#include "support/drawings.hpp"

using namespace testing;

TEST_CASE("an SVG obstacle is what a viewer paints") {
  const std::string unit = R"(<rect width="1" height="1"/>)";
  const std::vector<std::pair<std::string, double>> drawings{
      {R"(<circle r="1"/><circle cx="1" r="1"/>)", 4 * pi / 3 + std::sqrt(3) / 2},
      {R"(<path d="M0 0h3v3h-3z M1 1h1v1h-1z"/>)", 9},
      {R"(<path d="M0 0h3v3h-3z M1 1v1h1v-1z"/>)", 8},
      {R"(<path fill-rule="evenodd" d="M0 0h3v3h-3z M1 1h1v1h-1z"/>)", 8},
      {R"(<path d="M0 0h2v1"/>)", 1},
      {R"(<circle r="2"/><circle r="1" fill="#fff"/>)", 3 * pi},
      {R"(<g fill="none" stroke="red"><circle r="2"/><circle r="1"/></g>)", 3 * pi},
      {R"(<rect x="-20" y="-20" width="100%" height="100%" fill="grey"/>)" + unit, 1},
      {R"(<style>g > .a { display: none }</style><g><circle class="a" r="5"/></g>)" + unit, 1},
      {R"(<circle r="5" opacity="0"/><circle r="6" visibility="hidden"/><circle r="7" fill="none"/>)" + unit, 1},
      {"<switch>" + unit + R"(<circle r="5"/></switch>)", 1},
      {R"x(<rect width="1" height="1" style="transform: scale(2) rotate(.1turn); transform-origin: 1px 1px"/>)x", 4},
      {R"x(<clipPath id="c"><rect width="9" height="9"/></clipPath><circle r="2" clip-path="url(#c)"/>)x", pi},
      {R"(<symbol id="s" viewBox="0 0 2 2">)" + unit + R"(</symbol><use href="#s" width="6" height="6"/>)", 9},
      {R"(<svg width="2" height="2"><circle r="1"/></svg>)", pi / 4},
      {R"(<rect width="0.125in" height="3pt"/>)", 48},
      {R"(<circle cx="20" r="1"/>)", pi / 2}};
  for (const auto& drawing : drawings) {
    INFO(drawing.first);
    CHECK(drawn(svg(drawing.first)).area == about(drawing.second));
  }
  const Drawn lines = drawn(svg(R"(<path fill="none" stroke="red" d="M0 0h2 M2 3V0 M2 3L0 0 M5 0v4"/><text>a</text>)"));
  CHECK(lines.area == about(3));
  CHECK(lines.screens == about(4));
  CHECK_CONTAINS(lines.notes, "<text> is ignored");
  CHECK_CONTAINS(lines.notes, "strokes are thick");
}

TEST_CASE("SVG clips, colours and paints are those of a viewer") {
  const std::string clip = R"(<clipPath id="c"><path d="M0 0h2v2h-2z M1 0h2v2h-2z"/></clipPath>)";
  const std::string clipped = R"x(<rect id="r" width="5" height="1" clip-path="url(#c)"/>)x";
  const auto covered = [](const std::string& paint, const std::string& more = "") {
    return more + R"(<rect width="3" height="1"/><rect x="2" width="3" height="1" )" + paint + "/>";
  };
  const std::string stops =
      R"(<linearGradient id="s"><stop stop-color="#fff"/><stop style="stop-color:white"/></linearGradient>)";
  const std::vector<std::pair<std::string, double>> drawings{
      {clip + clipped, 3},
      {R"(<defs clip-rule="evenodd">)" + clip + "</defs>" + clipped, 2},
      {"<style>svg { clip-rule: evenodd }</style>" + clip + clipped, 2},
      {clip + R"(<g clip-rule="evenodd">)" + clipped + "</g>", 3},
      {clip + R"x(<defs><rect id="r" width="5" height="1"/></defs><use href="#r" x="2" y="7" clip-path="url(#c)"/>)x",
       3},
      {clip + R"x(<clipPath id="d"><rect x="2" width="9" height="9" clip-path="url(#c)"/></clipPath>)x"
              R"x(<rect width="5" height="1" clip-path="url(#d)"/>)x",
       1},
      {covered(R"x(fill="hsl(120deg 40% 100%)")x"), 2},
      {covered(R"x(fill="hwb(0 100% 0%)")x"), 2},
      {covered(R"x(fill="#FFF icc-color(x, 0, 0)")x"), 2},
      {covered(R"x(style="fill:var(--paper, red)")x", "<style>:root { --paper: White }</style>"), 2},
      {covered(R"x(fill="url(#g)")x", stops + R"(<radialGradient id="g" href="#s"/>)"), 2},
      {covered(R"x(fill="url(#gone) white")x"), 2},
      {covered(R"x(fill="url(#gone)")x"), 3},
      {covered(R"x(fill="url(#g)")x", R"(<linearGradient id="g"/>)"), 3},
      {covered(R"x(fill="hsla(0, 50%, 50%, 0)")x"), 3},
      {covered(R"(fill="white" opacity=".5")"), 3},
      {covered(R"(fill="snow")"), 5},
      {covered(R"x(fill="oklch(1 0 0)")x"), 2},
      {covered(R"x(fill="lab(50 20 0)")x", R"(<g opacity="0"><path d="M0 0X"/><use href="b.svg#a"/></g>)"), 5},
      {covered(R"x(fill="hsl(60,100%,97%)")x", R"(<rect x="-20" y="-20" width="40" height="40" fill="ivory"/>)"), 2}};
  for (const auto& drawing : drawings) {
    INFO(drawing.first);
    CHECK(drawn(svg(drawing.first)).area == about(drawing.second));
  }
  CHECK_CONTAINS(drawn(svg(covered(R"x(fill="color(display-p3 1 0 0)")x"))).notes, "counts as paint");
  CHECK(drawn(svg(covered(R"(fill="#4682b4")")), {"", "", "SteelBlue"}).area == about(3));
  CHECK(drawn(svg(clip + R"x(<circle r="1" fill="none" stroke="red" clip-path="url(#c)"/>)x")).screens ==
        about(pi / 2));
}

TEST_CASE("an SVG's bounding boxes are exact, and its viewport may stretch or crop it") {
  // The arch is 8/3 high.
  const Drawn arch = drawn(svg(
      R"x(<path d="M0 0C0 6 3 0 3 0" transform="rotate(180)" transform-origin="bottom" transform-box="fill-box"/>)x"));
  CHECK(arch.bounds.low.imag() == doctest::Approx(-2 * 8.0 / 3).epsilon(1e-4));
  const Drawn tilted = drawn(svg(R"x(<ellipse rx="2" ry="1" transform="rotate(30)"/>)x"));
  CHECK(tilted.bounds.high.real() == doctest::Approx(std::sqrt(3.25)).epsilon(1e-13));
  const auto seen = [](const char* fit) {
    return drawn(
               fmt::format(
                   R"(<svg viewBox="0 0 4 4" width="20mm" height="1cm" preserveAspectRatio="{}"><circle cx="2" cy="2" r="1"/></svg>)",
                   fit))
        .area;
  };
  CHECK(seen("xMidYMid") == about(pi));
  CHECK(seen("none") == about(pi / 2));
  CHECK(seen("xMinYMin slice") == about(pi / 2));
}

TEST_CASE("rectangles that are painted and erased at random leave the cells that a count finds") {
  std::mt19937 random(1);  // NOLINT(cert-msc*): it must repeat
  for (int trial = 0; trial < 40; ++trial) {
    std::array<bool, 256> cells{};
    std::string body = R"(<rect x="-3" width="1" height="1"/>)";
    for (int layer = 0; layer < 8; ++layer) {
      const std::array<std::size_t, 4> box{random() % 8, random() % 8, 1 + random() % 8, 1 + random() % 8};
      const bool paints = random() % 3 > 0;
      body += fmt::format(R"(<rect x="{}" y="{}" width="{}" height="{}" fill="{}"/>)", box[0], box[1], box[2], box[3],
                          paints ? "red" : "white");
      for (std::size_t y = box[1]; y < box[1] + box[3]; ++y) std::fill_n(&cells[16 * y + box[0]], box[2], paints);
    }
    INFO(body);
    CHECK(std::abs(drawn(svg(body)).area - 1 - static_cast<double>(std::ranges::count(cells, true))) < 1e-3);
  }
}

TEST_CASE("elements are picked by id, layer or colour") {
  const std::string text =
      svg(R"(<g inkscape:label="Top"><rect id="a" width="1" height="1" fill="red"/>)"
          R"(<rect id="b" x="2" width="2" height="1"/></g><rect x="5" width="4" height="1" fill="#F00"/>)");
  CHECK(drawn(text, {"a, b", "", ""}).area == about(3));
  CHECK(drawn(text, {"", "", "red"}).area == about(5));
  CHECK(drawn(text, {"", "top", "black"}).area == about(2));
  check_unread(text, "has the id \"c\"; it has a, b", {"c", "", ""});
}

TEST_CASE("meshes and features give their outlines") {
  const std::string old =
      "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n1 7 \"foot\"\n$EndPhysicalNames\n"
      "$Nodes\n3\n1 0 0 0\n2 2 0 0\n3 0 3 0\n$EndNodes\n$Elements\n3\n1 1 2 7 1 1 2\n2 1 2 8 2 3 2\n3 1 2 8 2 3 "
      "1\n$EndElements\n";
  CHECK(drawn(old).area == about(3));
  CHECK(drawn(old, {"", "foot", ""}).screens == about(2));
  CHECK(
      drawn("$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 3 1 3\n1 1 0 3\n1\n2\n3\n0 0 0\n2 0 0\n0 3 0\n$EndNodes\n"
            "$Elements\n1 3 1 3\n1 1 1 3\n1 1 2\n2 2 3\n3 3 1\n$EndElements\n")
          .area == about(3));
  CHECK(drawn("POLYGON ((0 0, 4 0, 4 4, 0 4, 0 0), (1 1, 2 1, 2 2, 1 1))").area == about(15.5));
  for (const char* text :
       {"POLYGON EMPTY\nPOLYGON ((0 0,2 0,0 3,0 0))\nLINESTRING Z EMPTY", "MULTIPOLYGON (EMPTY, ((0 0,2 0,0 3,0 0)))",
        "GEOMETRYCOLLECTION (POINT EMPTY, POLYGON ((0 0,2 0,0 3,0 0)))"})
    CHECK(drawn(text).area == about(3));
  // Two partitions, whose shared curve 3 was cut from a surface; heights are zero but for rounding.
  const Drawn parted = drawn(
      "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$PartitionedEntities\n2\n0\n0 2 0 0\n2 1 1 1 1 0 0 0 2 3 0 0 0\n"
      "3 2 1 2 1 2 0 0 0 2 3 0 0 0\n$EndPartitionedEntities\n$Nodes\n1 4 1 4\n1 2 0 4\n1\n2\n3\n4\n0 0 1e-16\n2 0 0\n0 "
      "3 2e-16\n"
      "-1 -1 0\n$EndNodes\n$Elements\n2 4 1 4\n1 2 1 3\n1 1 2\n2 2 3\n3 3 1\n1 3 1 1\n4 1 4\n$EndElements\n");
  CHECK(parted.area == about(3));
  CHECK(parted.screens == 0);
  check_unread("Point(1) = {0, 0, 0};", "a Gmsh script");
  check_unread(R"({"a": "]]", "b": )" + std::string(200, '['), "nested beyond");
  const std::string features = R"({"type": "FeatureCollection", "features": [
      {"type": "Feature", "id": "a", "geometry": {"type": "Polygon", "coordinates": [[[0,0], [2,0], [0,3], [0,0]]]}},
      {"type": "Feature", "geometry": {"type": "LineString", "coordinates": [[5,0], [5,2]]}}]})";
  CHECK(drawn(features).screens == about(2));
  CHECK(drawn(features, {"a", "", ""}).screens == 0);
}

TEST_CASE("drawings that expand for ever, or reach for other files, are refused") {
  check_unread(svg(R"(<g id="a"><use href="#a"/></g>)"), "refers to itself");
  check_unread(svg(R"(<use href="other.svg#a"/>)"), "not opened");
  std::string doubling = R"(<rect id="a0" width="1" height="1"/>)";
  for (int j = 0; j < 30; ++j)
    doubling.insert(0, fmt::format(R"(<g id="a{0}"><use href="#a{1}"/><use href="#a{1}"/></g>)", j + 1, j));
  check_unread(svg(doubling), "limit");
  check_unread(dxf("0 INSERT 2 B", "0 BLOCK 2 B 0 INSERT 2 B 0 ENDBLK "), "contains itself");
  check_unread(dxf("0 INSERT 2 B 70 30000 71 30000", "0 BLOCK 2 B 0 ENDBLK "), "limit");
  check_unread("ISO-10303-21;", "a STEP model");
}
