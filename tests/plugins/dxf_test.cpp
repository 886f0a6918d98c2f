// DXF drawings, against the areas and lengths that CAD programs show.
#include <locale>

#include "problem/text.hpp"
#include "support/drawings.hpp"

using namespace testing;

namespace {

const std::string unit_disc = " 0 CIRCLE 10 0 20 0 40 1 ";

}  // namespace

TEST_CASE("DXF entities and blocks are exact") {
  CHECK(drawn(dxf("0 ARC 10 0 20 0 40 2 50 0 51 180 0 LINE 10 -2 20 0 11 2 21 0")).area == about(2 * pi));
  CHECK(drawn(dxf("0 LWPOLYLINE 90 3 70 1 10 0 20 0 42 1 10 2 20 0 10 1 20 3")).area == about(3 + pi / 2));
  CHECK(drawn(dxf("0 ELLIPSE 10 0 20 0 11 3 21 4 40 0.2 41 0 42 6.283185307179586")).area == about(5 * pi));
  CHECK(drawn(dxf("0 SPLINE 70 12 71 2 72 6 73 3 40 0 40 0 40 0 40 1 40 1 40 1 10 1 20 0 41 1 10 1 20 1 41 "
                  "0.7071067811865476 "
                  "10 0 20 1 41 1"))
            .screens == about(pi / 2));
  const std::string ring = "0 BLOCK 2 B 10 0 20 0 0 CIRCLE 10 0 20 0 40 2 0 CIRCLE 8 hole 10 0 20 0 40 1 0 ENDBLK ";
  const std::string row = dxf("0 INSERT 2 B 10 5 20 0 41 2 42 1 70 3 44 10", ring);
  CHECK(drawn(row).area == about(18 * pi));
  CHECK(drawn(row, {"", "hole", ""}).area == about(6 * pi));
  check_unread(row.substr(0, row.size() - 20), "EOF");
}

TEST_CASE("an arc is whole if its angles are a rounded turn apart, and nothing if they are equal") {
  for (const std::string angles :
       {"41 0 42 6.28319", "41 0 42 6.283", "41 0 42 6.28", "41 -3.1416 42 3.1416", "41 1.5708 42 7.854", ""})
    CHECK(drawn(dxf("0 ELLIPSE 11 2 21 0 40 0.5 " + angles + (angles.empty() ? "30 0" : ""))).area == about(2 * pi));
  CHECK(drawn(dxf("0 ARC 40 1 50 0 51 360.001")).area == about(pi));
  CHECK(drawn(dxf("0 ARC 40 1 50 0 51 359")).screens == about(2 * pi * 359 / 360));
  for (const std::string nothing :
       {"0 ARC 40 3 50 90 51 90", "0 ARC 40 3 50 0 51 0", "0 ELLIPSE 11 3 21 0 40 1 41 1 42 1", "0 CIRCLE 40 0"})
    CHECK(drawn(dxf(unit_disc.substr(1) + nothing)).area == about(pi));
}

TEST_CASE("DXF splines follow their own points, tangents and straight sides") {
  const std::string arch = "0 SPLINE 70 8 71 3 12 0 22 1 13 0 23 -1 11 -2 21 0 11 2 21 0";
  const std::string base = " 0 LINE 10 -2 20 0 11 2 21 0";
  CHECK(drawn(dxf(arch + base)).area == about(3.2));  // a Bezier curve whose handles are 4/3 long
  // Natural ends: x is linear, and y = (3u - u^3) / 2 on each half.
  CHECK(drawn(dxf("0 SPLINE 70 8 11 -2 21 0 11 0 21 1 11 2 21 0" + base)).area == about(2.5));
  const std::string doubled =
      "0 SPLINE 71 3 40 0 40 0 40 0 40 0 40 1 40 1 40 1 40 2 40 2 40 2 40 2 10 0 20 5 10 0 20 5 10 4 20 5 10 4 20 5 "
      "10 4 20 8 10 0 20 8 10 0 20 5 ";
  const Drawn both = drawn(dxf(doubled + arch + base));
  CHECK(both.area == about(7.2 + 3.2));
  CHECK(both.corners == 4);
  CHECK(drawn(dxf("0 POLYLINE 70 5 0 VERTEX 10 9 20 9 70 16 0 VERTEX 10 0 20 0 70 8 0 VERTEX 10 2 20 0 70 8 "
                  "0 VERTEX 10 0 20 3 70 8 0 VERTEX 10 -9 20 9 70 16 0 SEQEND"))
            .area == about(3));
}

TEST_CASE("a layer that is off hides what is on it, and a frozen one the whole of a block") {
  const std::string layers = "0 LAYER 2 Off 62 -1 0 LAYER 2 Ice 62 1 70 1 ";
  const std::string block = "0 BLOCK 2 B 0 CIRCLE 8 0 10 5 40 2 0 CIRCLE 8 own 10 15 40 3 0 ENDBLK ";
  const auto area = [&](const std::string& entities, const curves::Selection& selection = {}) {
    return drawn(dxf(unit_disc.substr(1) + entities, block, layers), selection).area / pi;
  };
  CHECK(area("0 CIRCLE 8 OFF 10 5 40 2") == about(1));
  CHECK(area("0 CIRCLE 8 OFF 10 5 40 2", {"", "off", ""}) == about(4));
  CHECK(area("0 INSERT 2 B") == about(14));
  CHECK(area("0 INSERT 2 B 8 Off") == about(10));
  CHECK(area("0 INSERT 2 B 8 Ice") == about(1));
  CHECK(area("0 POLYLINE 8 Ice 70 64 0 SEQEND") == about(1));
}

TEST_CASE("hatches are read where there are no lines, and clipped blocks are cut") {
  const std::string hatch =
      "0 HATCH 10 0 20 0 91 2 92 1 93 2 72 1 10 -2 20 0 11 2 21 0 72 2 10 0 20 0 40 2 50 180 51 360 73 0 97 0 "
      "92 2 72 0 73 1 93 3 10 0 20 1 10 1 20 1 10 0 20 1.5 97 0 75 0 98 1 10 9 20 9";
  CHECK(drawn(dxf(hatch)).area == about(2 * pi - 0.25));
  CHECK(drawn(dxf(hatch + " 0 CIRCLE 40 1")).area == about(pi));
  CHECK(drawn(dxf("0 SOLID 10 0 20 0 11 2 21 0 12 0 22 1 13 2 23 1")).area == about(2));
  const std::string matrix = "40 1 40 0 40 0 40 -5 40 0 40 1 40 0 40 0 40 0 40 0 40 1 40 0 ";
  const std::string filter =
      "0 DICTIONARY 5 b 330 a 0 DICTIONARY 5 c 330 b 0 SPATIAL_FILTER 330 c 10 5 20 0 10 9 20 9 71 1 " + matrix +
      matrix;
  CHECK(drawn(dxf("0 INSERT 5 a 2 B 10 20 41 2 42 2", "0 BLOCK 2 B" + unit_disc + "0 ENDBLK ", "", filter)).screens ==
        about(pi));
}

TEST_CASE("DXF is read in any locale, code page or binary form") {
  struct Comma : std::numpunct<char> {
    [[nodiscard]] char do_decimal_point() const override { return ','; }
  };
  const std::locale before = std::locale::global(std::locale(std::locale(), new Comma));
  CHECK(drawn(dxf("0 CIRCLE 40 1.5")).area == about(2.25 * pi));
  std::locale::global(before);
  CHECK(drawn(dxf("0 CIRCLE 40 1,5")).area == about(2.25 * pi));

  const std::string header = "0\nSECTION\n2\nHEADER\n9\n$DWGCODEPAGE\n3\nANSI_1251\n0\nENDSEC\n";
  for (const char* entities :
       {"0 CIRCLE 40 5 0 CIRCLE 40 1 8 \xD1\xF2", "0 CIRCLE 40 5 0 CIRCLE 40 1 8 \\U+0421\\U+0442"})
    CHECK(drawn(detail::decode_text(header + dxf(entities)), {"", "\u0421\u0442", ""}).area == about(pi));

  using namespace std::string_literals;
  const std::string binary =
      "AutoCAD Binary DXF\r\n\x1A\0\0\0SECTION\0\2\0ENTITIES\0\0\0CIRCLE\0\x3E\0\1\0"
      "\x28\0\0\0\0\0\0\0\0\x40\0\0ENDSEC\0\0\0EOF\0"s;
  CHECK(drawn(binary, {"", "", "red"}).area == about(4 * pi));
  check_unread(binary.substr(0, 60), "part of it may be missing");
  check_unread(dxf("0 CIRCLE 40 1.5x"), "CIRCLE: expected the end of a number");
}
