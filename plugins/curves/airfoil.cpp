#include "curves/airfoil.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "curves/drawing/facets.hpp"
#include "curves/spline.hpp"

namespace littoral::curves {

namespace {

constexpr double deepest_section = 0.7;  // of the chord, as is the next
constexpr double ragged_end = 0.03;
constexpr double last_station = 0.21;  // from the tail, of a surface that does not repeat it
constexpr double flat_nose = 0.2;      // of the depth; an upright edge as long as this is a side, and no nose
constexpr double sharpest_tail = 0.6 * degree;

/// Lednicer's first row counts the points of the two surfaces, which both run from the leading edge.
bool reorder_lednicer(std::vector<sdk::TableRow>& rows) {
  if (rows.size() < 6) return false;
  const auto [upper, lower] = rows[0].point;
  if (upper < 2 || lower < 2 || upper != std::round(upper) || lower != std::round(lower)) return false;
  const auto listed = static_cast<double>(rows.size() - 1);
  const bool unit_chord = std::all_of(rows.begin() + 1, rows.end(), [](const sdk::TableRow& row) {
    return row.point.x > -0.01 && row.point.x < 1.01 && std::abs(row.point.y) < 0.5;
  });
  if (upper + lower != listed) {
    if (!unit_chord) return false;
    throw std::invalid_argument("line " + std::to_string(rows[0].line) + ": the two surfaces are counted as " +
                                std::to_string(std::llround(upper + lower)) + " points, but " +
                                std::to_string(rows.size() - 1) + " follow");
  }
  const auto second = rows.begin() + 1 + static_cast<std::ptrdiff_t>(upper);
  if (!unit_chord && second->point != rows[1].point) return false;
  std::reverse(rows.begin() + 1, second);
  rows.erase(rows.begin());
  return true;
}

bool reorder_halves(std::vector<sdk::TableRow>& rows) {
  Bounds bounds;
  for (const sdk::TableRow& row : rows) bounds.include({row.point.x, row.point.y});
  const Complex size = bounds.high - bounds.low;
  const bool rising = rows.size() > 1 && rows[1].point.x > rows[0].point.x;
  const auto falls = [&](const sdk::TableRow& a, const sdk::TableRow& b) {
    return rising ? b.point.x < a.point.x : b.point.x > a.point.x;
  };
  const auto last = std::ranges::adjacent_find(rows, falls);
  if (last - rows.begin() < 3 || rows.end() - last < 5 || size.imag() > deepest_section * size.real()) return false;
  const auto second = last + 1;
  const auto is_near = [&](sdk::Point a, sdk::Point b) {
    return std::hypot(a.x - b.x, a.y - b.y) < ragged_end * size.real();
  };
  const bool meet = is_near(rows[0].point, second->point) || is_near(last->point, rows.back().point);
  if (std::adjacent_find(second, rows.end(), falls) != rows.end() || !meet ||
      std::abs(rows[0].point.x - second->point.x) + std::abs(last->point.x - rows.back().point.x) >
          ragged_end * size.real())
    return false;
  rising ? std::reverse(rows.begin(), second) : std::reverse(second, rows.end());
  return true;
}

std::size_t nose_of(std::span<const Complex> points) {
  return static_cast<std::size_t>(std::ranges::min_element(points, {}, [](Complex z) { return z.real(); }) -
                                  points.begin());
}

double chord_of(std::span<const Complex> points) {
  return std::max(points.front().real(), points.back().real()) - points[nose_of(points)].real();
}

/// A round nose widens as the square root of the distance from it, and a wedge in proportion to it.
bool has_round_nose(std::span<const Complex> points, std::size_t nose) {
  const Complex near = (points[nose - 1] + points[nose + 1]) / 2.0 - points[nose];
  const Complex far = (points[nose - 2] + points[nose + 2]) / 2.0 - points[nose];
  const double widening = std::abs(points[nose - 2] - points[nose + 2]) / std::abs(points[nose - 1] - points[nose + 1]);
  const double power = std::log(widening) / std::log(std::abs(far) / std::abs(near));
  const double opening = std::abs(std::arg((points[nose - 1] - points[nose]) / (points[nose + 1] - points[nose])));
  return power < 0.88 || opening > 60 * degree;
}

struct Mending {
  double opening;        // of the tail, in chords
  std::size_t straight;  // edges on each side of it
};

Contour section(std::vector<Complex> points, Mending mending, bool unit_chord) {
  const std::size_t nose = nose_of(points);
  const Complex leading = points[nose];
  const double chord = chord_of(points);
  double area = 0;
  for (std::size_t i = 0; i < points.size(); ++i) area += cross(points[i], points[(i + 1) % points.size()]);
  for (std::size_t i = 0; i < points.size() && mending.opening > 0; ++i)
    points[i] += Complex(0, ((i < nose) == (area > 0) ? 0.5 : -0.5) * mending.opening *
                                std::pow((points[i] - leading).real() / chord, 2) * chord);
  const Complex base = points.front() - points.back();
  if (base == 0.0) points.pop_back();
  const std::size_t n = points.size();
  std::vector<bool> corners = sharp_vertices(points, Ends::closed);
  const std::vector<double> turn = turning_angles(points, Ends::closed);
  for (std::size_t i = 0; i < n && has_round_nose(points, nose); ++i) {
    const bool noise = (points[i] - leading).real() < ragged_end * chord && turn[i] < 60 * degree;
    if (noise || (i + 1 >= nose && i <= nose + 1)) corners[i] = false;
  }
  if (base != 0.0 && (unit_chord || mending.opening > 0) && std::abs(base.real()) <= 0.5 * std::abs(base.imag()))
    corners[0] = corners[n - 1] = true;
  for (std::size_t i = 0; i <= std::min(mending.straight, n / 2) && mending.straight > 0; ++i)
    corners[i] = corners[(n - i - (base == 0.0 ? 0 : 1)) % n] = true;
  const std::vector<bool> sharp = corners;
  mark_straight_sides(points, corners);
  for (std::size_t i = 0; i < n; ++i)
    corners[i] = (points[i] - leading).real() < ragged_end * chord ? sharp[i] : corners[i];
  return {spline(points, Ends::closed, corners)};
}

bool is_sound(const Contour& contour) {
  for (std::size_t i = 0; i < contour.pieces.size(); ++i) {
    if (joint_angle(contour.pieces[i], contour.pieces[(i + 1) % contour.pieces.size()]) < sharpest_tail) return false;
  }
  return !crosses_itself(contour);
}

}  // namespace

void order_surfaces(std::vector<sdk::TableRow>& rows, Notes& notes) {
  if (reorder_lednicer(rows)) return notes.add("read as an airfoil in Lednicer's order");
  if (reorder_halves(rows)) notes.add("read as the two surfaces of an airfoil, one after the other");
}

bool is_airfoil(std::span<const Complex> points) {
  constexpr std::size_t fewest = 10;
  if (points.size() < fewest) return false;
  Bounds bounds;
  for (const Complex point : points) bounds.include(point);
  const Complex size = bounds.high - bounds.low;
  const std::size_t nose = nose_of(points);
  double backwards = 0;
  for (std::size_t i = 1; i < points.size(); ++i)
    backwards += std::max((points[i] - points[i - 1]).real() * (i <= nose ? 1 : -1), 0.0);
  const std::pair<double, double> tail = std::minmax(points.front().real(), points.back().real());
  const auto turn = turning_angles(points, Ends::open);
  const auto is_flat_nose = [&](std::size_t i) {
    const Complex edge = points[i + 1] - points[i];
    return std::abs(edge.real()) < 1e-3 * std::abs(edge) && std::abs(edge) > flat_nose * size.imag();
  };
  return nose > 2 && nose + 4 < points.size() && !is_flat_nose(nose - 1) && !is_flat_nose(nose) &&
         size.imag() < deepest_section * size.real() && backwards < ragged_end * size.real() &&
         tail.second > bounds.high.real() - ragged_end * size.real() &&
         tail.first > bounds.high.real() - last_station * size.real() &&
         2 * std::ranges::count_if(turn, [](double angle) { return angle > 25 * degree; }) <
             std::ranges::count_if(
                 turn, [](double angle) { return angle > 1e-13; });
}

Contour airfoil(std::vector<Complex> points, Notes& notes) {
  const double chord = chord_of(points);
  const bool unit_chord = std::abs(points[nose_of(points)].real()) < ragged_end * chord &&
                          (std::abs(chord - 1) < ragged_end || std::abs(chord / 100 - 1) < ragged_end);
  constexpr std::size_t all = most_pieces;
  for (const Mending mending : {Mending{0, 0},
                                {4e-5, 0},
                                {0, 2},
                                {2e-4, 0},
                                {4e-5, 3},
                                {2e-4, 6},
                                {0, all},
                                {1e-3, 0},
                                {2e-4, all},
                                {2e-3, all}}) {
    Contour contour = section(points, mending, unit_chord);
    if (!is_sound(contour)) continue;
    if (mending.opening > 0)
      notes.add(
          fmt::format("its tail is a cusp or crosses itself, and was opened by {:g} of the chord", mending.opening));
    if (mending.straight > 0)
      notes.add(fmt::format("a spline would cross itself, so {} joined by lines",
                            mending.straight == all ? "all points are" : "the points at the tail are"));
    return contour;
  }
  return section(std::move(points), {}, unit_chord);
}

}  // namespace littoral::curves
