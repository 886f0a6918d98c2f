#include "curves/any_file.hpp"

#include "curves/drawing/clipping.hpp"
#include "curves/formats/dxf.hpp"
#include "curves/formats/dxf_binary.hpp"
#include "curves/formats/features.hpp"
#include "curves/formats/gdsii.hpp"
#include "curves/formats/gmsh.hpp"
#include "curves/formats/svg.hpp"
#include "curves/formats/words.hpp"

namespace littoral::curves {

namespace {

bool is_dxf(std::string_view text) {
  Scanner in(text, " \t\n");
  while (in.take("999")) {
    in.until("\n");
    in.until("\n");
  }
  return in.take("0") && in.take("SECTION");
}

void refuse_others(std::string_view start) {
  static const std::vector<std::pair<std::string_view, const char*>> known{
      {"ISO-10303", "a STEP model; export a flat section as DXF"},
      {"%!PS", "PostScript; export it as SVG"},
      {"ply\n", "a PLY mesh; export a flat section as DXF"},
      {"$NOD", "a Gmsh mesh in format 1; save it in format 2.2 or 4.1"},
      {"# vtk", "a VTK file; export the outline as CSV"},
      {"{\\rtf", "rich text; save it as plain text"}};
  for (const auto& [mark, advice] : known) {
    if (start.starts_with(mark)) throw std::invalid_argument(std::string("it is ") + advice);
  }
  const auto has = [&](std::string_view part) { return start.find(part) != std::string_view::npos; };
  if (has("SetFactory(") || ((has("Point(") || has("Point (")) && (has("= {") || has("={")) && has("};")))
    throw std::invalid_argument("it is a Gmsh script, which is not run; mesh it with gmsh -1, and give the .msh file");
  if (start.starts_with("solid") && start.find("facet") != std::string_view::npos)
    throw std::invalid_argument("it is an STL mesh; export a flat section as DXF");
  if (start.size() > 80 && start[72] == 'S' && start[80] == '\n')
    throw std::invalid_argument("it is an IGES model; export a flat section as DXF");
}

}  // namespace

std::optional<std::vector<Mark>> read_drawing(const std::string& text, Selection& selection, Notes& notes) {
  const std::string_view start = trimmed(std::string_view(text).substr(0, 1000));
  std::optional<std::vector<Mark>> marks;
  if (start.starts_with('<')) marks = read_svg(text, selection, notes);
  if (start.starts_with('{')) marks = read_geojson(text, selection, notes);
  if (start.starts_with("$MeshFormat") || start.starts_with("$Comments")) marks = read_gmsh(text, selection, notes);
  if (is_dxf(text)) marks = read_dxf(text, selection, notes);
  if (is_wkt(text)) marks = read_wkt(text, notes);
  if (!marks) refuse_others(std::string_view(text).substr(0, 20000));
  selection.check_found();
  return marks;
}

std::optional<std::vector<Mark>> read_binary_drawing(std::string_view bytes, std::string_view cell,
                                                     Selection& selection, Notes& notes) {
  std::optional<std::vector<Mark>> marks;
  if (is_gdsii(bytes)) marks = read_gdsii(bytes, cell, selection, notes);
  if (!marks && !cell.empty()) throw std::invalid_argument("only a GDSII layout has cells");
  if (const auto text = dxf_from_binary(bytes)) marks = read_dxf(*text, selection, notes);
  if (marks) selection.check_found();
  return marks;
}

Contours contours_from_marks(std::vector<Mark> marks, Ends ends, Notes& notes) {
  clip_lines(marks, notes);
  if (ends == Ends::closed) return compose(std::move(marks), notes);
  Contours screens;
  for (Mark& mark : marks) {
    for (Contour& contour : mark.area.contours) screens.push_back({std::move(contour.pieces), Ends::open});
  }
  if (screens.empty()) throw std::invalid_argument("it draws no line");
  return screens;
}

}  // namespace littoral::curves
