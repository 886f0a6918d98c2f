#include <stdexcept>

#include "curves/analytic.hpp"
#include "curves/any_file.hpp"
#include "curves/drawing/straight_sides.hpp"
#include "curves/outline.hpp"
#include "curves/point_table.hpp"
#include "curves/refit.hpp"

namespace littoral::curves {
namespace {

std::vector<Piece> read_vertices(const sdk::Arguments& arguments, Ends ends) {
  std::vector<Complex> vertices;
  for (const sdk::Point point : arguments.points("vertices")) {
    if (!vertices.empty() && vertices.back() == Complex(point.x, point.y)) {
      throw std::invalid_argument("the edge from vertex " + std::to_string(vertices.size()) + " to vertex " +
                                  std::to_string(vertices.size() + 1) + " has zero length");
    }
    vertices.emplace_back(point.x, point.y);
  }
  if (ends == Ends::open) {
    if (vertices.size() < 2) throw std::invalid_argument("a polyline needs at least 2 vertices");
    return polygon(vertices, ends);
  }
  if (vertices.size() > 1 && vertices.back() == vertices.front()) vertices.pop_back();
  if (vertices.size() < 3) throw std::invalid_argument("a polygon needs at least 3 vertices");
  return polygon(vertices);
}

Contours read_file(const sdk::Arguments& arguments) {
  Notes notes;
  try {
    Selection selection(arguments.word("id"), arguments.word("layer"), arguments.word("colour"));
    auto marks = read_binary_drawing(sdk::file_bytes(arguments, "path"), arguments.word("cell"), selection, notes);
    if (!marks) marks = read_drawing(arguments.file_text("path"), selection, notes);
    const bool merges = marks && arguments.word("collinear") == "merge";
    Contours contours =
        marks ? contours_from_marks(*std::move(marks), read_ends(arguments), notes)
              : contours_from_table(arguments.file_table("path"), arguments.word("join"), read_ends(arguments), notes);
    if (merges) merge_straight_sides(contours, notes);
    if (arguments.real("refit") > 0) refit(contours, arguments.real("refit"), notes);
    for (const std::string& note : notes.all()) arguments.note(arguments.word("path") + ": " + note);
    return contours;
  } catch (const std::invalid_argument& error) {
    const std::string file = arguments.word("path") + ": ";
    std::string message = error.what();
    if (!message.starts_with(file)) message.insert(0, file);
    for (const std::string& note : notes.all()) message.append("\n  note: ").append(note);
    throw std::invalid_argument(message);
  }
}

struct Polygon : Outline {
  explicit Polygon(const sdk::Arguments& arguments) : Outline(Contour{read_vertices(arguments, Ends::closed)}) {}
};

struct Rectangle : Outline {
  explicit Rectangle(const sdk::Arguments& arguments)
      : Rectangle(arguments.real("width") / 2, arguments.real("height") / 2) {}
  Rectangle(double x, double y) : Outline(Contour{polygon(std::vector<Complex>{{-x, -y}, {x, -y}, {x, y}, {-x, y}})}) {}
};

struct Polyline : Outline {
  explicit Polyline(const sdk::Arguments& arguments)
      : Outline(Contour{read_vertices(arguments, Ends::open), Ends::open}) {}
};

struct File : Outline {
  explicit File(const sdk::Arguments& arguments) : Outline(read_file(arguments)) {}
};

sdk::Parameter openness() {
  return {.name = "open",
          .type = sdk::Type::word,
          .help = "whether it is a screen, whose ends need not meet",
          .fallback = "false",
          .choices = {"false", "true"}};
}

sdk::Parameter length(std::string name, std::string help, std::string fallback) {
  return {std::move(name), sdk::Type::real, std::move(help), std::move(fallback), 1e-30, 1e30};
}

}  // namespace
}  // namespace littoral::curves

using littoral::sdk::entry;
using littoral::sdk::Type;
using namespace littoral::curves;

LITTORAL_PLUGIN(entry<Circle>("circle", "A circle about the origin", {length("radius", "its radius", "1")}),
                entry<Ellipse>("ellipse", "(a cos t, b sin t)",
                               {length("a", "half the width", "1"), length("b", "half the height", "0.5")}),
                entry<Kite>("kite", "(cos t + 0.65 (cos 2t - 1), 1.5 sin t)"),
                entry<Star>("star", "r = 1 + depth cos(arms t)",
                            {{"arms", Type::integer, "how many", "5", 1, 1000},
                             {"depth", Type::real, "of the arms", "0.3", -0.99, 0.99}}),
                entry<Drop>("drop", "(2 sin(t/2), -sin t), with a convex corner"),
                entry<Boomerang>("boomerang", "(-(2/3) sin(3t/2), -sin t), with a re-entrant corner"),
                entry<Rectangle>("rectangle", "About the origin; its edges are the bottom, right, top and left",
                                 {length("width", "along x", "1"), length("height", "along y", "1")}),
                entry<Polygon>("polygon", "Straight edges, in either orientation",
                               {{"vertices", Type::points, "the corners, in order"}}),
                entry<Polyline>("polyline", "A screen of straight edges",
                                {{"vertices", Type::points, "the ends and corners, in order"}}),
                entry<Formula>("formula", "(x(t), y(t)) for t from 0 to 2 pi",
                               {{"x", Type::formula, "an expression in t"},
                                {"y", Type::formula, "an expression in t"},
                                openness()}),
                entry<File>("file",
                            "A table of points, an airfoil, or a drawing in SVG, DXF, GDSII, Gmsh, GeoJSON or WKT",
                            {{"path", Type::file, "relative to the problem file"},
                             {.name = "join",
                              .type = Type::word,
                              .help = "how the points of a table are joined",
                              .fallback = "auto",
                              .choices = {"auto", "lines", "spline"}},
                             openness(),
                             {"id", Type::word, "the elements to take, with commas between; by default all", ""},
                             {"layer", Type::word, "the same for layers, groups or physical curves", ""},
                             {"colour", Type::word, "the same for colours", ""},
                             {"cell", Type::word, "of a GDSII layout; by default its top cell", ""},
                             {.name = "collinear",
                              .type = Type::word,
                              .help = "what becomes of a drawing's points along a straight side",
                              .fallback = "merge",
                              .choices = {"merge", "keep"}},
                             {"refit", Type::real, "how far smooth pieces may lie from a traced outline; 0 keeps it",
                              "0", 0, 1e30}}))
