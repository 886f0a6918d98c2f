#include <fmt/format.h>

#include "curves/point_table.hpp"
#include "support/helpers.hpp"

using namespace testing;

namespace {

Problem from_file(const std::filesystem::path& file, const std::string& join = "auto") {
  return scattering({"file", {{"path", file.string()}, {"join", join}}}, {"dirichlet"}, 2, 1e-8);
}

Problem from_svg(const Scratch& scratch, const std::string& body) {
  return from_file(scratch.write(
      "drawing.svg", "<?xml version=\"1.0\"?>\n<svg xmlns=\"http://www.w3.org/2000/svg\">\n" + body + "\n</svg>"));
}

Run named(Choice shape) { return solved(scattering(std::move(shape), {"dirichlet"}, 2, 1e-9)); }

std::string sampled(const std::function<Complex(double)>& curve, int count) {
  std::string text;
  for (int j = 0; j < count; ++j)
    text += fmt::format("{},{}\n", curve(2 * pi * j / count).real(), curve(2 * pi * j / count).imag());
  return text;
}

}  // namespace

TEST_CASE("formulas give the named curves, in either orientation and with their corner") {
  const auto formula = [](const char* x, const char* y) { return Choice{"formula", {{"x", x}, {"y", y}}}; };
  CHECK(error(named(formula("cos(t) + 0.65*(cos(2*t) - 1)", "-1.5*sin(t)")).far_field, named({"kite"}).far_field) <
        1e-12);
  CHECK(error(named(formula("(1 + 0.3*cos(5*t))*cos(t)", "(1 + 0.3*cos(5*t))*sin(t)")).far_field,
              named({"star"}).far_field) < 1e-12);
  const Run drop = named(formula("2*sin(t/2)", "sin(t)"));
  CHECK(drop.method.curves[0].corners == 1);
  CHECK(error(drop.far_field, named({"drop"}).far_field) < 1e-11);
  check_refused(scattering(formula("t", "sin(t)"), {"dirichlet"}, 1), "does not close");
  check_refused(scattering(formula("sqrt(cos(t))", "sin(t)"), {"dirichlet"}, 1), "not a finite real number");
  check_refused(scattering(formula("cos(t)^3", "sin(t)^3"), {"dirichlet"}, 1), "cusp");
  check_refused(scattering(formula("cos(t) + abs(sin(t - 1))/4", "sin(t)"), {"dirichlet"}, 1), "not smooth near");
}

TEST_CASE("splines converge to the sampled curve and keep its corner" * doctest::test_suite("slow")) {
  const Scratch scratch;
  const auto drop = [](double t) { return Complex(2 * std::sin(t / 2), -std::sin(t)); };
  const Run truth = named({"drop"});
  const double coarse = far_field_error(from_file(scratch.write("a.csv", sampled(drop, 30))), truth);
  const Problem fine = from_file(scratch.write("b.csv", sampled(drop, 120)));
  CHECK(far_field_error(fine, truth) < coarse / 150);
  CHECK(coarse < 1e-4);
  CHECK_CONTAINS(Solver(fine, bundled()).notes().at(0), "joined by a spline, with 1 corner");
  CHECK(far_field_error(from_file(scratch.write("c.csv", sampled([](double t) { return std::polar(1.0, -t); }, 100))),
                        named({"circle"})) < 1e-6);
}

TEST_CASE("a table of few sharp turns is joined by lines, whatever is repeated in it") {
  const Scratch scratch;
  const Problem problem = from_file(scratch.write("a.txt", "-1 -1\n-1 1\n-1 1\n0 1\n1 1\n1 -1\n-1 -1\n"));
  CHECK_CONTAINS(Solver(problem, bundled()).notes().at(0), "joined by lines, with 4 corners");
  CHECK(far_field_error(problem, named(square())) < 1e-9);
  check_refused(from_file(scratch.write("b.txt", "0 0\n1 1\n")), "at least 3");
  check_refused(from_file(scratch.write("c.txt", "0 0\n1 0\n1 one\n")), "c.txt: line 3");
  check_refused(from_file(scratch.path / "absent.csv"), "absent.csv: cannot be opened");
}

TEST_CASE("an airfoil is the same in Selig's and Lednicer's order") {
  const std::filesystem::path shapes = LITTORAL_SOURCE "/samples/shapes";
  const auto outline = [](const std::filesystem::path& file) {
    return Solver(from_file(file), bundled()).outlines().at(0);
  };
  CHECK(outline(shapes / "naca2412-selig.dat") == outline(shapes / "naca2412-lednicer.dat"));
  const Scratch scratch;
  std::string text = read_bytes(shapes / "naca2412-lednicer.dat");
  check_refused(from_file(scratch.write("short.dat", text.replace(text.find("31. 31."), 7, "31. 32."))),
                "line 2: the two surfaces are counted as 63");
}

TEST_CASE("a coarse spline meets the tolerance in spite of its knots" * doctest::test_suite("slow")) {
  const Choice airfoil{"file", {{"path", LITTORAL_SOURCE "/samples/shapes/naca2412-selig.dat"}}};
  const CrossSection section = solved(scattering(airfoil, {"neumann"}, 20)).cross_section.value();
  CHECK(std::abs(section.absorption) < 1e-10 * section.scattering);
}

TEST_CASE("SVG paths give the curves that they draw, with y up" * doctest::test_suite("slow")) {
  const Scratch scratch;
  CHECK(far_field_error(from_svg(scratch, R"(<path d="M0,0 2 0l-2-1z"/>)"), named(polygon({{0, 0}, {2, 0}, {0, 1}}))) <
        1e-9);
  CHECK(far_field_error(
            from_svg(scratch,
                     R"x(<g transform="translate(-3,1) scale(2)"><rect x="1" y="-1" width="1" height="1"/></g>)x"),
            named(square())) < 1e-9);
  Problem tilted = scattering({"ellipse"}, {"dirichlet"}, 2);
  tilted.obstacles[0].rotate = -pi / 6;
  const Run ellipse = solved(tilted);
  CHECK(far_field_error(from_svg(scratch, R"x(<path transform="rotate(30)" d="M1 0A1 .5 0 110-.5a1 .5 0 0 1 1 .5"/>)x"),
                        ellipse) < 1e-8);
  CHECK(far_field_error(from_svg(scratch, R"x(<circle r="1" transform="rotate(30) matrix(1 0 0 .5 0 0)"/>)x"),
                        ellipse) < 1e-8);
  const Run loop = named({"formula", {{"x", "6*(t/2/pi)*(1 - t/2/pi)"}, {"y", "3*(t/2/pi)*(1 - t/2/pi)*(1 - t/pi)"}}});
  CHECK(far_field_error(from_svg(scratch, R"(<path d="M0 0C2-1 2 1 0 0"/>)"), loop) < 1e-8);
  const Run written_out = solved(from_svg(scratch, R"(<path d="M0 0Q1 1 2 0Q3-1 2-2C1-3 1-2 .5-2C0-2-1-1 0 0"/>)"));
  CHECK(far_field_error(from_svg(scratch, R"(<path d="M0 0q1 1 2 0t0-2C1-3 1-2 .5-2S-1-1 0 0z"/>)"), written_out) <
        1e-9);
  CHECK(solved(from_svg(scratch, R"(<path d="M0 0C0 0 2 0 2 1L0 1Z"/>)")).cross_section.value().absorption ==
        doctest::Approx(0).epsilon(1e-7));
}

TEST_CASE("each closed subpath is a curve, and what is not an outline is refused with its line") {
  const Scratch scratch;
  CHECK(
      Solver(
          from_svg(
              scratch,
              R"(<defs><circle r="9"/></defs><path d="M0 0h1v1z m3 0h1v1z"/><rect x="6" width="2" height="1" rx=".5"/>)"),
          bundled())
          .outlines()
          .size() == 3);

  check_refused(from_svg(scratch, R"(<path d="M0 0h1v1 X"/>)"), "line 3: <path>: unknown path command");
  check_refused(from_svg(scratch, R"(<path d="M0 0L1"/>)"), "expected a number");
  check_refused(from_svg(scratch, R"(<use href="#a"/>)"), "refers to nothing");

  check_refused(from_svg(scratch, "<g>"), "line 4");
  std::string deep;
  for (int j = 0; j < 300; ++j) deep.insert(0, "<g>").append("</g>");
  check_refused(from_svg(scratch, deep), "beyond the limit");
}

TEST_CASE("a hole in a drawing is filled with what lies outside the obstacle") {
  const Scratch scratch;
  Problem tube = from_svg(scratch, R"(<circle r="1"/><circle r=".6" fill="white"/>)");
  tube.obstacles[0].boundary = glass(1.5);
  Problem nested = scattering({"circle"}, glass(1.5), 2);
  nested.obstacles.push_back({{"circle", {{"radius", 0.6}}}, glass(1)});
  CHECK(far_field_error(tube, solved(nested)) < 1e-8);
}

TEST_CASE("a table is read by what its header and its layout say") {
  const Scratch scratch;
  const Run triangle = named(polygon({{0, 0}, {2, 0}, {0, 1}}));
  for (const char* text : {"northing,easting\n0,0\n0,2\n1,0\n", "id;Ycoord;Xcoord;note\n1;0;0;a\n2;0;2;b\n3;1;0;c\n",
                           "theta (deg),r\n0,0\n0,2\n90,1\n", "0 2 0 0\n0 0 1 0\n", "0 0\n2 0\n\n0 1\n1e-7 0\n"}) {
    INFO(text);
    CHECK(far_field_error(from_file(scratch.write("a.csv", text)), triangle) < 1e-8);
  }
  const Problem two = from_file(scratch.write("b.csv", "0 0\n2 0\n0 1\n0 0\n5 0\n7 0\n5 1\n5 0\n"));
  CHECK(Solver(two, bundled()).outlines().size() == 2);
  check_refused(from_file(scratch.write("c.xlsx", "PK\3\4 xl/workbook.xml")), "a workbook; save the sheet as CSV");
}

TEST_CASE("a coarse airfoil has a round nose, and the corners of its tail") {
  const Scratch scratch;
  const auto corners = [&](double tail, const std::string& below) {
    std::string text = "NACA 0006\n station upper lower\n";
    for (const double x : {0.0, 0.0125, 0.025, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9, 1.0}) {
      const double y =
          0.3 * (0.2969 * std::sqrt(x) - x * (0.126 + x * (0.3516 - x * (0.2843 - x * 0.1036)))) + tail * x;
      text += fmt::format("{} {:.5f} {:.5f}\n", x, y, -y);
    }
    Problem problem = from_file(scratch.write("wing.dat", text + below));
    problem.tolerance = 1e-3;
    return solved(problem).method.curves[0].corners;
  };
  CHECK(corners(0, "Taken from a report of 1933\n") == 1);
  CHECK(corners(0.002, "") == 2);
  CHECK(corners(0.002, "\n14 mar 2019\nThickness\t6.0\n01/02/2003 http://example.org/a\n") == 2);
}

TEST_CASE("rows of NaN part outlines and screens, but are not taken for a point that is missing") {
  const Scratch scratch;
  Problem two = from_file(scratch.write("a.csv", "0,0\n2,0\n0,1\nNaN,NaN\n5,0\n7,0\n5,1\n5,0\nnan,nan\n"));
  CHECK(Solver(two, bundled()).outlines().size() == 2);
  const std::string round = sampled([](double t) { return t == pi ? Complex(NAN, NAN) : std::polar(1.0, t); }, 32);
  Problem broken = from_file(scratch.write("b.csv", round));
  check_refused(broken, "lines 1 to 16: rows of NaN");
  broken.obstacles[0].shape.parameters["open"] = "true";
  CHECK(Solver(broken, bundled()).outlines().size() == 2);
}

TEST_CASE("the sides of a filleted rectangle are straight, however they are listed") {
  for (const double width : {1.3, 0.03}) {
    for (const bool midpoints : {false, true}) {
      std::vector<sdk::TableRow> rows;
      for (int corner = 0; corner < 4; ++corner) {
        const Complex center(corner % 3 == 0 ? width : -width, corner < 2 ? 0.3 : -0.3);
        for (int j = 0; j <= 8; ++j) {
          const Complex z = center + std::polar(0.2, (corner + j / 8.0) * pi / 2);
          rows.push_back({{z.real(), z.imag()}, rows.size()});
        }
        const Point end = rows.back().point;
        if (midpoints) rows.push_back({corner % 2 == 0 ? Point{0, end.y} : Point{end.x, 0}, rows.size()});
      }
      for (int start = 0; start < 12; ++start, std::rotate(rows.begin(), rows.begin() + 1, rows.end())) {
        for (std::size_t j = 0; j < rows.size(); ++j) rows[j].line = j;
        curves::Notes notes;
        curves::Bounds bounds;
        bounds.include(curves::contours_from_table(rows, "auto", curves::Ends::closed, notes).at(0));
        INFO(width, midpoints, start);
        CHECK(std::abs(bounds.high - Complex(width + 0.2, 0.5)) + std::abs(bounds.low + bounds.high) < 1e-5);
      }
    }
  }
}

TEST_CASE("a refitted outline takes few unknowns, and keeps its corner" * doctest::test_suite("slow")) {
  const Scratch scratch;
  const auto refitted = [&](const std::function<Complex(double)>& curve) {
    Problem problem = from_file(scratch.write("a.csv", sampled(curve, 20000)), "lines");
    problem.obstacles[0].shape.parameters["refit"] = 1e-6;
    return solved(problem);
  };
  const Run star = refitted([](double t) { return std::polar(1 + 0.3 * std::cos(5 * t), t); });
  CHECK(star.unknowns < 1000);
  CHECK(error(star.far_field, named({"star"}).far_field) < 1e-5);
  const Run drop = refitted([](double t) { return Complex(2 * std::sin(t / 2), -std::sin(t)); });
  CHECK(drop.method.curves[0].corners == 1);
  CHECK(error(drop.far_field, named({"drop"}).far_field) < 1e-5);
}
