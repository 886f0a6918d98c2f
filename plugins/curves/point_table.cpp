#include "curves/point_table.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "curves/airfoil.hpp"
#include "curves/drawing/drawing.hpp"
#include "curves/spline.hpp"

namespace littoral::curves {

namespace {

using Rows = std::vector<sdk::TableRow>;
using Points = std::vector<Complex>;

Complex point_of(const sdk::TableRow& row) { return {row.point.x, row.point.y}; }

Points distinct_points(const Rows& rows) {
  double extent = 0;
  for (const sdk::TableRow& row : rows) extent = std::max(extent, std::abs(point_of(row) - point_of(rows[0])));
  if (extent > 0 && extent < 1e-100) throw std::invalid_argument("its points are all within 1e-100 of each other");
  Points points;
  for (const sdk::TableRow& row : rows) {
    if (points.empty() || std::abs(point_of(row) - points.back()) > 1e-12 * extent) points.push_back(point_of(row));
  }
  if (points.size() > 1 && std::abs(points.back() - points.front()) <= 1e-12 * extent) points.back() = points.front();
  return points;
}

/// Whether the last point is the first but for rounding: far closer than its neighbours, or just past it.
bool repeats_first(std::span<const Complex> points) {
  if (points.size() < 4) return points.size() > 1 && points.back() == points.front();
  const Complex gap = points.front() - points.back();
  const std::array edges{points[1] - points[0], points.back() - points[points.size() - 2]};
  const bool passed =
      dot(gap, edges[0]) < -0.7 * std::abs(gap * edges[0]) && dot(gap, edges[1]) < -0.7 * std::abs(gap * edges[1]);
  return std::abs(gap) <= (passed ? 0.05 : 1e-3) * std::min(std::abs(edges[0]), std::abs(edges[1]));
}

/// At each return to a first point, if that leaves nothing over.
std::vector<Rows> split_at_closings(const Rows& rows) {
  std::vector<Rows> parts(1);
  for (const sdk::TableRow& row : rows) {
    parts.back().push_back(row);
    if (parts.back().size() > 3 && row.point == parts.back()[0].point && row.point != parts.back()[1].point)
      parts.emplace_back();
  }
  if (!parts.back().empty()) return {rows};
  parts.pop_back();
  return parts;
}

/// At MSES's rows of 999, and at blank rows if every part is far nearer to closing than to the next.
std::vector<Rows> split_at_gaps(const Rows& rows) {
  std::vector<Rows> parts(1);
  const auto is_mark = [](const sdk::TableRow& row) { return row.point == sdk::Point{999, 999}; };
  const bool marked = std::ranges::any_of(rows, is_mark) && std::ranges::all_of(rows, [&](const sdk::TableRow& row) {
                        return is_mark(row) || std::abs(point_of(row)) < 200;
                      });
  const auto has_ended = [](const Rows& part, const sdk::TableRow& next) {
    const double closing = std::abs(point_of(part.back()) - point_of(part[0]));
    double longest = 0;
    double extent = 0;
    for (std::size_t i = 1; i < part.size(); ++i) {
      longest = std::max(longest, std::abs(point_of(part[i]) - point_of(part[i - 1])));
      extent = std::max(extent, std::abs(point_of(part[i]) - point_of(part[0])));
    }
    const double jump = std::abs(point_of(next) - point_of(part.back()));
    return part.size() > 2 && jump > 1.5 * closing &&
           (closing < 0.05 * extent || (closing < 1.5 * longest && jump > 1.2 * longest));
  };
  std::size_t effort = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const bool gap = !marked && i > 0 && rows[i].line > rows[i - 1].line + 1 && i + 2 < rows.size() &&
                     (effort += parts.back().size()) < 50 * rows.size();
    if (marked ? is_mark(rows[i]) : gap && has_ended(parts.back(), rows[i])) parts.emplace_back();
    if (!marked || !is_mark(rows[i])) parts.back().push_back(rows[i]);
  }
  std::erase_if(parts, [](const Rows& part) { return part.empty(); });
  return parts;
}

bool is_parting(const sdk::TableRow& row) { return std::isnan(row.point.x); }

/// At rows of NaN. One may also be a point that failed to compute, so an outline must come back near its start.
std::vector<Rows> split_at_nans(const Rows& rows, Ends ends) {
  std::vector<Rows> parts(1);
  for (const sdk::TableRow& row : rows) is_parting(row) ? void(parts.emplace_back()) : parts.back().push_back(row);
  std::erase_if(parts, [](const Rows& part) { return part.empty(); });
  for (const Rows& part : std::span(parts).first(ends == Ends::closed ? parts.size() : 0)) {
    double longest = 0;
    for (std::size_t i = 1; i < part.size(); ++i)
      longest = std::max(longest, std::abs(point_of(part[i]) - point_of(part[i - 1])));
    if (part.size() < 3 || std::abs(point_of(part.back()) - point_of(part[0])) > 2 * longest)
      throw std::invalid_argument(
          fmt::format("lines {} to {}: rows of NaN part outlines, but this one does not close; repeat its first point, "
                      "or mend the NaN",
                      part[0].line, part.back().line));
  }
  return parts;
}

std::vector<Rows> split_outlines(Rows rows, Ends ends, Notes& notes) {
  if (std::ranges::any_of(rows, is_parting)) return split_at_nans(rows, ends);
  if (ends == Ends::open) return {std::move(rows)};
  order_surfaces(rows, notes);
  std::vector<Rows> parts = split_at_closings(rows);
  return parts.size() == 1 ? split_at_gaps(rows) : parts;
}

bool are_pixels(const Points& points) {
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Complex step = points[(i + 1) % points.size()] - points[i];
    if (std::norm(step) != 1 && std::norm(step) != 2) return false;
  }
  return points.size() > 8;
}

/// Leaves out vertices that lie on a straight edge, which would cost as much as corners.
std::vector<Complex> true_vertices(const Points& points, Ends ends) {
  const std::vector<double> turn = turning_angles(points, ends);
  std::vector<Complex> vertices;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (turn[i] > 1e-13) vertices.push_back(points[i]);
  }
  return vertices;
}

Contour join_points(const Points& points, std::string_view join, Ends ends) {
  const Points vertices = true_vertices(points, ends);
  const auto bends =
      std::ranges::count_if(turning_angles(vertices, ends), [](double turn) { return turn > 25 * degree; });
  const std::size_t tips = ends == Ends::open ? 2 : 0;
  if (vertices.size() < 3 && ends == Ends::closed)
    throw std::invalid_argument("its points all lie on one line; set open = true for a screen");
  if (join == "lines" || (join == "auto" && 2 * static_cast<std::size_t>(bends) >= vertices.size() + tips))
    return {polygon(vertices, ends), ends};
  std::vector<bool> corners = sharp_vertices(points, ends);
  if (join == "auto") mark_straight_sides(points, corners);
  return {spline(points, ends, corners), ends};
}

Contours contours_of(const Rows& rows, std::string_view join, Ends ends, Notes& notes) {
  Points points = distinct_points(rows);
  const bool wing = ends == Ends::closed && join != "lines" && is_airfoil(points);
  if (ends == Ends::closed && repeats_first(points)) points.back() = points.front();
  const Points listed = points;
  if (ends == Ends::closed && points.size() > 1 && points.back() == points.front()) points.pop_back();
  if (points.size() < 2 && ends == Ends::open) throw std::invalid_argument("a screen needs at least 2 distinct points");
  if (points.size() < 3 && ends == Ends::closed)
    throw std::invalid_argument("an outline needs at least 3 distinct points");
  if (ends == Ends::closed && join != "spline" && are_pixels(points)) {
    notes.add("read as a contour of pixels, less any whiskers; refit = 1 would smooth it");
    return compose({{Mark::Kind::fill, {{{polygon(true_vertices(points, ends))}}}}}, notes);
  }
  Contour contour = wing ? airfoil(listed, notes) : join_points(points, join, ends);
  const auto corners = std::ranges::count_if(contour.pieces, &Piece::starts_at_corner) - (ends == Ends::open ? 1 : 0);
  if (join == "auto") {
    notes.add(fmt::format("{} points joined by {}, with {} corner{}; set join to choose", points.size(),
                          std::ranges::all_of(contour.pieces, &Piece::straight) ? "lines" : "a spline", corners,
                          corners == 1 ? "" : "s"));
  }
  return {std::move(contour)};
}

}  // namespace

Contours contours_from_table(std::vector<sdk::TableRow> rows, std::string_view join, Ends ends, Notes& notes) {
  if (rows.size() > most_pieces + 1)
    throw std::invalid_argument(fmt::format("the outline has more than the limit of {} points", most_pieces));
  const std::vector<Rows> parts = split_outlines(std::move(rows), ends, notes);
  if (parts.size() == 1) return contours_of(parts[0], join, ends, notes);
  notes.add(fmt::format("read as {} {}", parts.size(), ends == Ends::open ? "screens" : "outlines"));
  Mark all;
  for (const Rows& part : parts)
    std::ranges::move(contours_of(part, join, ends, notes), std::back_inserter(all.area.contours));
  return ends == Ends::open ? all.area.contours : compose({std::move(all)}, notes);
}

}  // namespace littoral::curves
