#include "curves/drawing/straight_sides.hpp"

#include <algorithm>
#include <numeric>

#include "curves/drawing/facets.hpp"

namespace littoral::curves {

namespace {

/// How far the joints of some lines lie from the chord of them all.
double bow_of(std::span<const Piece> lines) {
  const Facet chord{lines.front().at(0)[0], lines.back().at(1)[0]};
  double bow = 0;
  for (const Piece& piece : lines) bow = std::max(bow, chord.distance(piece.at(0)[0]));
  return bow;
}

/// Merges each run of lines that turn by less than the angle, if it is straight to within the distance. Returns how
/// far any joint moved.
double merge_runs(Contour& contour, double angle, double distance) {
  std::vector<Piece>& pieces = contour.pieces;
  const auto parts = [&](const Piece& a, const Piece& b) {
    return !a.straight() || !b.straight() || !(sdk::pi - joint_angle(a, b) < angle);
  };
  const auto run_end = [&](auto first) {
    const auto last = std::adjacent_find(first, pieces.end(), parts);
    return last == pieces.end() ? last : last + 1;
  };
  const bool wraps = contour.ends == Ends::closed && !parts(pieces.back(), pieces.front());
  const std::ptrdiff_t shift = wraps ? run_end(pieces.begin()) - pieces.begin() : 0;
  std::rotate(pieces.begin(), pieces.begin() + shift, pieces.end());
  std::vector<Piece> merged;
  double moved = 0;
  for (auto first = pieces.begin(); first != pieces.end();) {
    const std::span<const Piece> run(first, run_end(first));
    first += std::ssize(run);
    if (run.size() == 1 || bow_of(run) > distance) {
      merged.insert(merged.end(), run.begin(), run.end());
      continue;
    }
    moved = std::max(moved, bow_of(run));
    Piece& side = merged.emplace_back(line(run.front().at(0)[0], run.back().at(1)[0]));
    side.starts_at_corner = run.front().starts_at_corner;
    side.width =
        std::accumulate(run.begin(), run.end(), 0.0, [](double sum, const Piece& piece) { return sum + piece.width; });
  }
  if (merged.size() == pieces.size()) std::rotate(merged.begin(), merged.end() - shift, merged.end());
  pieces = std::move(merged);
  return moved;
}

}  // namespace

void merge_straight_sides(Contours& contours, Notes& notes) {
  constexpr double six_digits = 1e-6;  // of the largest coordinate, up to ten sizes: what text with %g is good to
  constexpr double exact = 1e-11;      // of the size; under the engine's tolerance for contact
  constexpr double slight_turn = 0.01;
  constexpr double no_turn = 1e-8;
  // A screen may end on one of the points, which must then stay where it is.
  const bool movable = contours.size() == 1 || std::ranges::count(contours, Ends::open, &Contour::ends) == 0;
  for (Contour& contour : contours) {
    const Bounds bounds = bounds_of(contour);
    const double size = bounds.size();
    const double rounding =
        six_digits * std::clamp(std::max(std::abs(bounds.low), std::abs(bounds.high)), size, 10 * size);
    if (movable && merge_runs(contour, slight_turn, rounding) > exact * size)
      notes.add("points that lie along a straight side but for rounding were moved onto it");
    merge_runs(contour, no_turn, exact * size);
  }
}

}  // namespace littoral::curves
