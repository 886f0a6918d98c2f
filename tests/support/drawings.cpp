#include "support/drawings.hpp"

#include <fmt/format.h>

#include "curves/any_file.hpp"
#include "curves/drawing/straight_sides.hpp"

namespace testing {

Drawn drawn(const std::string& bytes, curves::Selection selection, const std::string& cell) {
  curves::Notes notes;
  Drawn sum;
  auto marks = curves::read_binary_drawing(bytes, cell, selection, notes);
  if (!marks) marks = curves::read_drawing(bytes, selection, notes);
  curves::Contours contours =
      curves::contours_from_marks(marks.value_or(std::vector<curves::Mark>()), curves::Ends::closed, notes);
  curves::merge_straight_sides(contours, notes);
  for (const curves::Contour& contour : contours) {
    sum.bounds.include(contour);
    sum.corners += static_cast<std::size_t>(std::ranges::count_if(contour.pieces, &curves::Piece::starts_at_corner));
    double area = 0;
    double length = 0;
    for (const curves::Piece& piece : contour.pieces) {
      const int steps = piece.straight() ? 2 : 400;
      for (int j = 0; j <= steps; ++j) {
        const curves::Jet z = piece.at(static_cast<double>(j) / steps);
        const double simpson = (j % steps == 0 ? 1.0 : j % 2 == 1 ? 4.0 : 2.0) / (3 * steps);
        area += simpson * curves::cross(z[0], z[1]) / 2;
        length += simpson * std::abs(z[1]);
      }
    }
    if (contour.ends == curves::Ends::open) {
      sum.screens += length;
      continue;
    }
    sum.area += contour.hole ? -std::abs(area) : std::abs(area);
    ++sum.outlines;
  }
  sum.notes = fmt::format("{}", fmt::join(notes.all(), "\n"));
  return sum;
}

std::string svg(const std::string& body) { return R"(<svg viewBox="-20 -20 40 40">)" + body + "</svg>"; }

std::string dxf(const std::string& entities, const std::string& blocks, const std::string& layers,
                const std::string& objects) {
  std::string text = "0 SECTION 2 TABLES " + layers + "0 ENDSEC 0 SECTION 2 BLOCKS " + blocks +
                     "0 ENDSEC 0 SECTION 2 OBJECTS " + objects + "0 ENDSEC 0 SECTION 2 ENTITIES " + entities +
                     " 0 ENDSEC 0 EOF ";
  std::ranges::replace(text, ' ', '\n');
  return text;
}

void check_unread(const std::string& bytes, const std::string& cause, const curves::Selection& selection) {
  CHECK_THROWS_WITH_AS(drawn(bytes, selection), doctest::Contains(cause.c_str()), std::invalid_argument);
}

}  // namespace testing
