#include "problem/expression.hpp"
#include "problem/table.hpp"
#include "problem/text.hpp"
#include "support/helpers.hpp"

using namespace testing;
using namespace std::string_literals;

namespace {

constexpr std::string_view kite = R"(wavenumber = 4
[[incident]]
type = "plane"
angle = "22.5 deg"
[[obstacle]]
shape = "kite"
[method]
[output]
)";

std::string message_after(const std::string& from, const std::string& to) {
  const Scratch scratch;
  std::string text(kite);
  const auto file = scratch.write("p.toml", text.replace(text.find(from), from.size(), to));
  return refusal([&] { solve(load_problem(file), bundled()); });
}

std::vector<Point> table(const std::string& bytes) {
  std::vector<Point> points;
  for (const sdk::TableRow& row : detail::parse_table(detail::decode_text(bytes))) points.push_back(row.point);
  return points;
}

std::string utf16(std::string_view ascii, bool little) {
  std::string bytes;
  for (const char c : ascii) bytes += little ? std::string{c, '\0'} : std::string{'\0', c};
  return bytes;
}

}  // namespace

TEST_CASE("bad input is refused with the file, line, key and cause") {
  const std::vector<std::array<std::string, 3>> cases{
      {"[method]", "[method]\nquadratrue = 'mk'",
       R"(p.toml:8: method.quadratrue: unknown key "quadratrue"; did you mean "quadrature"?)"},
      {"[method]", "[method]\nquadrature = 'simpson'",
       "available: band-limited, kr, mk, panel, panel-weights, periodic-rule, tr, zeta"},
      {"\"kite\"", "'kyte'", R"(p.toml:6: obstacle[1].shape: unknown geometry "kyte"; did you mean "kite"?)"},
      {"\"kite\"", "{ name = 'circle', radios = 2 }", R"(did you mean "radius"?)"},
      {"\"kite\"", "{ name = 'circle', radius = -2 }", "obstacle[1].shape.radius: must be between"},
      {"\"kite\"", "'polygon'", R"(needs the parameter "vertices")"},
      {"\"kite\"", "'kite'\nboundary = 'soft'", "p.toml:7: obstacle[1].boundary: unknown condition"},
      {"\"kite\"", "'kite'\nboundary = { name = 'penetrable', index = '1-1i' }", "imaginary part must not be negative"},
      {"\"kite\"", "'kite'\nnodes = 12.5", "p.toml:7: obstacle[1].nodes: must be a whole number"},
      {"\"kite\"", "'kite'\nscale = 0", "obstacle[1].scale: must be positive"},
      {"\"kite\"", "'kite'\ncenter = [1, nan]", "p.toml:7: obstacle[1].center[2]: must be finite"},
      {"[method]", "[method]\nsolver = 'GMRS'", R"(unknown solver "GMRS"; did you mean "gmres"?)"},
      {"[method]", "[method]\npotential = 'Refine'", R"(unknown potential "Refine"; did you mean "refined"?)"},
      {"= 4", "= { from = 1, to = 2, count = 2, spacing = 'Logs' }", R"(unknown spacing "Logs")"},
      {"= 4", "= -4", "p.toml:1: wavenumber: must be positive"},
      {"= 4", "= inf", "wavenumber: must be finite"},
      {"= 4", "= '4-1i'", "imaginary part must not be negative"},
      {"= 4", "= '4,5'", "a comma is not allowed"},
      {"= 4", "= []", "at least one"},
      {"= 4", "= { from = 1, to = 2, count = 1e9 }", "beyond the limit of 100000"},
      {"= 4", "= 4\ntolerance = 0", "p.toml:2: tolerance: must be between"},
      {"= 4", "= 4\nformat = 2", "reads format 1"},
      {"= 4", "= 4 4", "p.toml:1:"},
      {"wavenumber = 4", "", R"(the key "wavenumber" is missing)"},
      {"\"plane\"", "'point'", "does not apply"},
      {"[output]", "[output]\ngrid = { x = [0, 1], y = [0, 1], size = [9000, 9000] }", "beyond the limit of 25000000"},
      {"[output]", "[output]\ngrid = { x = [1, 0], y = [0, 1], size = [9, 9] }",
       "output.grid.x: the first number must be less"},
      {"[output]", "[output]\npoints = 'none.csv'", "none.csv: cannot be opened"},
      {"[method]", "[method]\nestimate = false", "only if nodes are given"},
      {"= 4", "= " + std::string(1000, '['), "nested"}};
  for (const auto& row : cases) CHECK_CONTAINS(message_after(row[0], row[1]), row[2]);
  std::string deep;
  for (int j = 0; j < 100000; ++j) deep += "a.";
  CHECK_CONTAINS(message_after("wavenumber", deep + "a"), "nested beyond the limit");
  for (const char* part : {"\"=\".", "',' . ", "\"\\\"#\"."}) {
    std::string quoted;
    for (int j = 0; j < 200000; ++j) quoted += part;
    CHECK_CONTAINS(message_after("wavenumber", quoted + "a"), "nested beyond the limit");
    CHECK_CONTAINS(refusal([&] { parse_problem("", {"a={" + quoted + "a=1}"}); }), "unknown key");
  }
  const std::string dots(500, '.');
  CHECK_CONTAINS(refusal([&] { parse_problem("a = '''\n" + dots + "'''' # " + dots); }), "unknown key");
  CHECK_CONTAINS(refusal([] { load_problem("/dev/zero"); }), "larger than the limit");
}

TEST_CASE("sweeps, settings and constants are read as typed") {
  const Problem problem =
      parse_problem(kite, {"wavenumber={from=1,to='3+2i',count=3}", "obstacle.nodes=64", "obstacle[1].shape=circle",
                           "obstacle.1.shape.radius=pi/2", "incident.amplitude=2i"});
  CHECK(problem.wavenumbers == std::vector<Complex>{1, {2, 1}, {3, 2}});
  CHECK(std::get<PlaneWave>(problem.incident[0]).angles == std::vector{pi / 8});
  CHECK(std::get<PlaneWave>(problem.incident[0]).amplitude == 2.0 * i);
  CHECK(problem.obstacles[0].nodes == 64);
  CHECK(std::get<std::string>(problem.obstacles[0].shape.parameters.at("radius")) == "pi/2");
  CHECK_CONTAINS(refusal([] { parse_problem(kite, {"obstacle[2].nodes=5"}); }), "from 1 to 1");
  CHECK_CONTAINS(refusal([] { parse_problem(kite, {"nonsense"}); }), "KEY=VALUE");
  CHECK(detail::parse_constant("-2^2 + 2^3^2 / (1 + 1) - 2^-1") == 251.5);
}

TEST_CASE("formulas are differentiated to full precision") {
  const double t = 0.7;
  const auto jet = detail::parse_formula("exp(sin(t))*t^2 / sqrt(1 + t)")(t);
  const double rate = std::cos(t) + 2 / t - 0.5 / (1 + t);
  CHECK(jet[1] == doctest::Approx(jet[0] * rate).epsilon(1e-15));
  CHECK(jet[2] ==
        doctest::Approx(jet[0] * (rate * rate - std::sin(t) - 2 / (t * t) + 0.5 / std::pow(1 + t, 2))).epsilon(1e-15));
  for (const char* identity : {"tan(atan(t))", "sin(asin(t))", "cos(acos(t))", "log(cosh(t) + sinh(t))",
                               "ln((1 + tanh(t))/(1 - tanh(t)))/2", "abs(-t)", "log(2^t)/log(2)"}) {
    const auto same = detail::parse_formula(identity)(t);
    CHECK(std::abs(same[0] - t) + std::abs(same[1] - 1) + std::abs(same[2]) < 2e-14);
  }
  for (const std::string& bad : {"1,5*t"s, "t=3"s, "1/2t"s, "sin t"s, "(t"s, ""s, "son(t)"s, std::string(500, '(')}) {
    CHECK_THROWS_AS(detail::parse_formula(bad), std::invalid_argument);
  }
}

TEST_CASE("tables as people save them give the clean table") {
  const std::string clean = "1.5,-2\n0.25,1e3\n";
  for (const std::string& bytes :
       {clean, "\xEF\xBB\xBF" + clean, "\xFF\xFE" + utf16(clean, true), "\xFE\xFF" + utf16(clean, false),
        utf16(clean, true), "Fl\xFCgel 20\xB0\r\nX;Y\r\n1,5;-2\r\n\r\n;\r\n0,25;1000\r\n"s, "1.5\t-2\r0.25\t1D+03\r"s,
        "NACA 0012\n  1.5   -2.\n  .25  +1.0d3"s, "1,5 -2\n0,25 1000,0"s, "\"1,5\",\"-2\"\n\"0,25\",\"1000\""s,
        "# x y\n1.5 -2 # first\n% more\n0.25 1000\n\x1A"s, "sep=;\nid;Y [mm];x (mm)\na;-2;1.5\nb;1000;0.25"s,
        "1.5, \u22122, 0\n0.25, 1000, 0,\n"s, "1.5,(2)\n0.25,\"1,000.0\""s, "1,5;2-\n0,25;1.000,0"s,
        "1,5;\u20132\n0,25;1\u202F000"s, "(1.5) (-2)\n.25 1e3"s, "Outline,,\n,x,y\n,1.5,-2\n,0.25,1000"s}) {
    INFO(bytes);
    CHECK(table(bytes) == std::vector<Point>{{1.5, -2}, {0.25, 1000}});
  }
}

TEST_CASE("minus signs and spaces that were pasted from a document mean what they show") {
  const Problem problem = parse_problem(
      "wavenumber\u00A0= \"2\u2009\u00D7 3\"\nincident = { type = 'plane', angle = \"\u221290\u202Fdeg\" }\n"
      "obstacle = { shape = { name = 'file', path = 'a\u2013b.csv' }, center = [\u22121, 2e\u20131] }");
  CHECK(problem.wavenumbers.at(0) == 6.0);
  CHECK(std::get<PlaneWave>(problem.incident.at(0)).angles.at(0) == -pi / 2);
  CHECK(problem.obstacles.at(0).center == Point{-1, 0.2});
  CHECK(problem.obstacles.at(0).shape.parameters.at("path") == Value("a\u2013b.csv"));
}

TEST_CASE("a malformed or ambiguous row is refused with its line, never dropped") {
  const std::vector<std::array<std::string, 2>> cases{{"1,2\n3\n5,6", "line 2"},
                                                      {"1,2\n3,4\ntotal,6", "line 3"},
                                                      {"1.0,2.o\n3,4\n5,6", "line 1"},
                                                      {"x,y\n1..0,2\n3,4", "line 2"},
                                                      {"1,5,2,5\n3,5,4,5", "line 1"},
                                                      {"x,y\n1,5,2,5", "line 2"},
                                                      {"1.234;5\n1,5;6", "line 2"},
                                                      {"1,2\nnan,4", "line 2"},
                                                      {"1,-2\n(3),4", "line 2: \"(3)\" is ambiguous"},
                                                      {"900;5\n1,250;6", "may part thousands"},
                                                      {"1,2\n#N/A,#N/A\n3,4", "line 2"},
                                                      {"1 2 3\n4 5 6", "line 1"},
                                                      {"1,2\n,4", "line 2"},
                                                      {"x1,y1,x,y,X\n1,2,3,4,5", "line 1"},
                                                      {"only a title", "no rows"},
                                                      {"1,2\n3,4\n5,1e999", "line 3"},
                                                      {"\x89PNG\0\0\0\0\xD8\xD8\xD8"s, "not a text file"}};
  for (const auto& row : cases)
    CHECK_THROWS_WITH_AS(table(row[0]), doctest::Contains(row[1].c_str()), std::invalid_argument);
}

TEST_CASE("problem files may have any encoding and line ends, and paths are relative to them") {
  const Scratch scratch;
  scratch.write("t.csv", "x,y\n2,3\n");
  std::string text = std::string(kite) + "points = 't.csv'\n";
  std::string windows;
  for (const char c : text) windows += c == '\n' ? "\r\n" : std::string(1, c);
  std::ranges::replace(text, '\n', '\r');
  for (const std::string& bytes : {"\xFF\xFE" + utf16(windows, true), "\xEF\xBB\xBF" + windows, "# 20\xB0\r" + text}) {
    CHECK(load_problem(scratch.write("p.toml", bytes)).output.points == std::vector<Point>{{2, 3}});
  }
}
