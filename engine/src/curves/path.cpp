#include "curves/path.hpp"

namespace littoral::detail {

// Half of the nodes are shared equally among the sides, and half by length.
Path::Path(const Curve& curve, Loaded<sdk::Grading> grading, std::size_t nodes)
    : curve_(&curve), grading_(std::move(grading)) {
  const std::size_t sides = curve.corners().size();
  std::vector<double> lengths(sides);
  std::size_t side = sides - 1;
  for (const Segment& segment : curve.segments()) {
    if (segment.starts_at_corner) side = (side + 1) % sides;
    lengths[side] += length(segment.shape[0]);
  }
  const double total = sum_of(lengths);
  const auto spare = static_cast<double>(nodes - fewest_nodes_between_corners * sides);
  double share = 0;
  for (side = 0; side <= sides; ++side) {
    const double cut = std::round(spare * share) + static_cast<double>(fewest_nodes_between_corners * side);
    cuts_.push_back(static_cast<long double>(two_pi) / nodes * cut);
    if (side < sides) share += (lengths[side] / total + 1 / static_cast<double>(sides)) / 2;
  }
}

std::pair<std::size_t, long double> Path::side_and_offset(Place place) const {
  long double s = place.anchor + place.offset;
  if (s < 0 || s >= two_pi) s -= two_pi * std::floor(s / two_pi);
  const auto side =
      static_cast<std::size_t>(std::upper_bound(cuts_.begin() + 1, cuts_.end() - 1, s) - cuts_.begin() - 1);
  return {side, s - cuts_[side]};
}

double Path::distance_to_corner(Place place) const {
  if (!graded()) return HUGE_VAL;
  const auto [side, offset] = side_and_offset(place);
  return static_cast<double>(std::min(offset, cuts_[side + 1] - cuts_[side] - offset));
}

Path::Mapped Path::map(Place place) const {
  if (!graded()) return {even_.place(place), even_.derivatives(place)};
  const auto [side, offset] = side_and_offset(place);
  const auto corners = curve_->corners();
  const double begin = corners[side].parameter;
  const double end = corners[(side + 1) % corners.size()].parameter;
  const double span = end > begin ? end - begin : end - begin + two_pi;
  const long double width = cuts_[side + 1] - cuts_[side];
  const bool first_half = 2 * offset <= width;
  const double s = std::max(static_cast<double>((first_half ? offset : width - offset) / width), 1e-8);
  std::array<double, 4> w{};
  grading_.guard([&] { grading_->evaluate({&s, 1}, {&w, 1}); });
  grading_.guard.require_finite(std::isfinite(w[0] + w[1] + w[2] + w[3]));
  if (!(w[0] > 1e-140 && w[1] > 0)) grading_.guard.fail("it is not increasing, or so strong that nodes coincide");
  const auto rate = static_cast<double>(1 / width);
  const double sign = first_half ? 1 : -1;
  return {{first_half ? begin : end, sign * span * w[0]},
          {span * w[1] * rate, sign * span * w[2] * rate * rate, span * w[3] * rate * rate * rate}};
}

Position Path::position(Place place) const { return curve_->position(mapped_ ? map(place).place : place); }

void Path::series(Place place, Approach side, std::span<Vec> coefficients) const {
  if (!mapped_) return curve_->series(place, side, coefficients);
  const auto [t, w] = graded()
                          ? map(place)
                          : Mapped{{even_.rough_place(static_cast<double>(place - Place()))}, even_.derivatives(place)};
  std::array<Vec, 4> c;
  curve_->series(t, side, c);
  const std::array<Vec, 4> composed{0, c[1] * w[0], c[1] * (w[1] / 2) + c[2] * (w[0] * w[0]),
                                    c[1] * (w[2] / 6) + c[2] * (w[0] * w[1]) + c[3] * (w[0] * w[0] * w[0])};
  std::copy_n(composed.begin(), std::min(coefficients.size(), composed.size()), coefficients.begin());
}

void Path::chords(Place from, std::span<const double> offsets, Chords& out) const {
  if (!mapped_) return curve_->chords(from, offsets, out);
  const auto u = static_cast<double>(from - Place());
  const Place origin = graded() ? map(from).place : Place{even_.rough_place(u)};
  std::vector<double> steps(offsets.size());
  std::vector<double> rates(offsets.size());
  if (!graded()) even_.steps(u, offsets, steps, rates);
  for (std::size_t i = 0; graded() && i < offsets.size(); ++i) {
    const Mapped mapped = map(from + offsets[i]);
    steps[i] = static_cast<double>(mapped.place - origin);
    rates[i] = mapped.derivatives[0];
  }
  curve_->chords(origin, steps, out);
  for (std::size_t i = 0; i < offsets.size(); ++i) {
    out.dx[i] *= rates[i];
    out.dy[i] *= rates[i];
  }
}

Foot Path::foot(Place begin, long double width, long double guess, const Position& target) const {
  long double low = -1;  // a bracket, whose ends lie outside the stretch until they have been visited
  long double high = width + 1;
  Foot best;
  double least = HUGE_VAL;
  for (int step = 0; step < 60; ++step) {
    std::array<Vec, 3> c;
    series(begin + guess, guess == width ? Approach::before : Approach::after, c);
    const Position at = position(begin + guess);
    const Vec gap = target - at;
    const double distance = length(gap);
    if (distance <= least * (1 + 1e-12)) best = {guess, at, c[1], gap};
    least = std::min(least, distance);
    const double ahead = dot(gap, c[1]);
    const double square = dot(c[1], c[1]);
    if (ahead * ahead <= 1e-12 * square * distance * distance || (ahead > 0 ? guess == width : guess == 0)) break;
    (ahead > 0 ? low : high) = guess;
    const long double next =
        std::clamp(guess + ahead / std::max(square - 2 * dot(gap, c[2]), 0.1 * square), 0.0L, width);
    if (next == guess) break;
    guess = next > low && next < high ? next : (std::max(low, 0.0L) + std::min(high, width)) / 2;
  }
  return best;
}

}  // namespace littoral::detail
