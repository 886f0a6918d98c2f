#include "curves/curve.hpp"

namespace littoral::detail {

namespace {

/// With x(u0 + e) - x(u0) = e q(u0 + e), evaluates the chords and derivatives from the polynomial q.
LITTORAL_VECTORISED void evaluate_chords(std::span<const Vec> quotient, double u0, double shift, double half, Vec base,
                                         std::span<const double> offsets, Chords& out, std::size_t first) {
  constexpr std::size_t width = 16;  // two of the widest registers, which hide the latency of Horner's rule
  const double scale = 1 / half;
  for (std::size_t i = 0; i < offsets.size(); i += width) {
    const std::size_t count = std::min(width, offsets.size() - i);
    std::array<double, width> e{};
    std::array<std::array<double, width>, 4> q{};
    for (std::size_t s = 0; s < count; ++s) e[s] = (offsets[i + s] - shift) * scale;
    for (std::size_t j = quotient.size(); j-- > 0;) {
#pragma omp simd
      for (std::size_t s = 0; s < width; ++s) {
        const double u = u0 + e[s];
        q[2][s] = q[2][s] * u + q[0][s];
        q[3][s] = q[3][s] * u + q[1][s];
        q[0][s] = q[0][s] * u + quotient[j].real();
        q[1][s] = q[1][s] * u + quotient[j].imag();
      }
    }
#pragma omp simd
    for (std::size_t s = 0; s < count; ++s) {
      out.x[first + i + s] = base.real() + e[s] * q[0][s];
      out.y[first + i + s] = base.imag() + e[s] * q[1][s];
      out.dx[first + i + s] = (q[0][s] + e[s] * q[2][s]) * scale;
      out.dy[first + i + s] = (q[1][s] + e[s] * q[3][s]) * scale;
    }
  }
}

}  // namespace

// Corners are put at exactly representable points, so that positions beside them keep all their digits.
Curve::Curve(std::vector<Segment> segments, Vec center, std::optional<Vec> end)
    : segments_(std::move(segments)), joints_(segments_.size() + 1), drifts_(segments_.size()), closed_(!end) {
  const std::size_t n = segments_.size();
  std::vector<std::size_t> fixed;
  for (std::size_t i = 0; i < n; ++i) {
    begins_.push_back(segments_[i].begin);
    if (!segments_[i].starts_at_corner) continue;
    fixed.push_back(i);
    joints_[i] = {center + segments_[i].start};
    const double turn = std::arg(segments_[i].velocity(-1) / segments_[(i + n - 1) % n].velocity(1));
    corners_.push_back({segments_[i].begin, i == 0 && end ? two_pi : pi - turn});
  }
  if (end) {
    joints_[n] = {center + *end};
    corners_.push_back({segments_.back().end, two_pi});
  }
  if (fixed.empty()) {
    fixed.push_back(0);
    joints_[0] = Position{center} + WideVec(segments_[0].start);
  }
  for (std::size_t c = 0; c < fixed.size(); ++c) {
    const std::size_t next = fixed[(c + 1) % fixed.size()];
    join(fixed[c], (next + n - fixed[c] - 1) % n + 1, Position(joints_[end && next == 0 ? n : next]));
  }
  if (closed_) joints_[n] = joints_[0];
}

// Shares out, in proportion to their lengths, what the segments lack to end exactly at `end`.
void Curve::join(std::size_t first, std::size_t count, const Position& end) {
  const std::size_t n = segments_.size();
  const Position start = joints_[first];
  WideVec lack = (WideVec(end.high) - WideVec(start.high)) + WideVec(end.low - start.low);
  long double total = 0;
  for (std::size_t i = 0; i < count; ++i) {
    lack -= segments_[(first + i) % n].chord();
    total += length(segments_[(first + i) % n].shape[0]);
  }
  WideVec walked = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t j = (first + i) % n;
    if (i > 0) joints_[j] = start + walked;
    const WideVec share = lack * (length(segments_[j].shape[0]) / total);
    const WideVec wanted = segments_[j].chord() + share;
    segments_[j].shape[0] += Vec(share / 2.0L);
    drifts_[j] = Vec((wanted - segments_[j].chord()) / 2.0L);
    walked += wanted;
  }
}

Curve::Located Curve::locate(Place place, Approach side) const {
  const std::size_t n = segments_.size();
  const double rough = place.anchor + static_cast<double>(place.offset);
  double turns = !closed_ || (rough >= 0 && rough < two_pi) ? 0 : std::floor(rough / two_pi);
  auto j = static_cast<std::size_t>(std::upper_bound(begins_.begin() + 1, begins_.end(), rough - turns * two_pi) -
                                    begins_.begin() - 1);
  const auto measure = [&] {
    const long double anchor = place.anchor - static_cast<long double>(turns) * two_pi;
    return Located{j, (anchor - segments_[j].begin) + place.offset, (segments_[j].end - anchor) - place.offset, anchor};
  };
  const Located at = measure();
  if (at.after_begin < 0 || (at.after_begin == 0 && side == Approach::before)) {
    if (j == 0 && !closed_) return at;
    if (j == 0) --turns;
    j = (j + n - 1) % n;
  } else if (at.before_end < 0 || (at.before_end == 0 && side == Approach::after)) {
    if (j + 1 == n && !closed_) return at;
    if (j + 1 == n) ++turns;
    j = (j + 1) % n;
  } else {
    return at;
  }
  return measure();
}

Position Curve::position_at(const Located& at) const {
  const Segment& segment = segments_[at.segment];
  const bool from_begin = at.after_begin < at.before_end;
  const Position& joint = joints_[from_begin ? at.segment : at.segment + 1];
  const long double e = 2 * (from_begin ? at.after_begin : -at.before_end) / (at.after_begin + at.before_end);
  if (e == 0) return joint;
  const long double u0 = from_begin ? -1 : 1;
  const long double u = u0 + e;
  const auto divided_difference = [&](auto part) {
    long double coefficient = 0;
    long double sum = 0;
    for (std::size_t j = segment.terms; j-- > 0;) {
      coefficient = coefficient * u0 + part(segment.shape[j]);
      sum = sum * u + coefficient;
    }
    return e * (sum + part(drifts_[at.segment]));
  };
  return joint + WideVec(divided_difference([](Vec v) { return v.real(); }),
                         divided_difference([](Vec v) { return v.imag(); }));
}

Position Curve::position(Place place) const { return position_at(locate(place, Approach::after)); }

void Curve::series(Place place, Approach side, std::span<Vec> coefficients) const {
  const Located at = locate(place, side);
  const Segment& segment = segments_[at.segment];
  const double half = (segment.end - segment.begin) / 2;
  const double u = static_cast<double>(at.after_begin - at.before_end) / (2 * half);
  std::ranges::fill(coefficients, Vec());
  coefficients[1] = segment.velocity(u);
  if (coefficients.size() == 2) return;
  std::array<Vec, segment_terms> shifted = segment.bend;
  double power = half;
  for (std::size_t m = 0; m + 2 < coefficients.size() && m < segment.terms; ++m) {
    for (std::size_t j = segment.terms - 1; j > m; --j) shifted[j - 1] += u * shifted[j];
    coefficients[m + 2] = shifted[m] / (static_cast<double>((m + 1) * (m + 2)) * (power *= half));
  }
}

Vec Curve::velocity(Place place, Approach side) const {
  std::array<Vec, 2> coefficients;
  series(place, side, coefficients);
  return coefficients[1];
}

Curve Curve::part(double from, double to, Vec first, Vec last) const {
  if (closed_ && to == 0) to = two_pi;
  const bool wraps = closed_ && to <= from;
  if (wraps) from -= two_pi;
  std::vector<Segment> kept;
  for (int turn = wraps ? -1 : 0; turn <= 0; ++turn) {
    const double shift = turn * two_pi;
    const auto after = std::ranges::partition_point(segments_, [&](const Segment& s) { return s.end + shift <= from; });
    for (auto j = static_cast<std::size_t>(after - segments_.begin());
         j < segments_.size() && segments_[j].begin + shift < to; ++j) {
      Segment segment = segments_[j];
      segment.begin += shift;
      segment.end += shift;
      segment.start = joints_[j].high;
      kept.push_back(segment.narrowed(std::max(from, segment.begin), std::min(to, segment.end)));
    }
  }
  kept[0].start = first;
  kept[0].starts_at_corner = kept[0].starts_at_joint = true;
  return {std::move(kept), 0, last};
}

Curve Curve::shifted(Vec shift, Vec first, Vec last) const {
  std::vector<Segment> moved = segments_;
  for (std::size_t j = 0; j < moved.size(); ++j) moved[j].start = joints_[j].high + shift;
  if (closed_) return {std::move(moved), 0};
  moved[0].start = first;
  return {std::move(moved), 0, last};
}

void Curve::chords(Place from, std::span<const double> offsets, Chords& out) const {
  out.resize(offsets.size());
  std::optional<Position> origin;
  for (std::size_t first = 0; first < offsets.size();) {
    const Located at = locate(from + offsets[first], offsets[first] > 0 ? Approach::before : Approach::after);
    const Segment& segment = segments_[at.segment];
    const long double low = (segment.begin - at.anchor) - from.offset;
    const long double high = (segment.end - at.anchor) - from.offset;
    std::size_t last = first + 1;
    for (const auto [a, b] = std::pair<double, double>(low, high);
         last < offsets.size() && offsets[last] >= a && offsets[last] <= b;)
      ++last;
    // Chords are measured from the point of this segment that is nearest to `from`.
    const long double shift = std::clamp(0.0L, low, high);
    Vec base = 0;
    if (shift != 0) {
      if (!origin) origin = position(from);
      base = joints_[shift > 0 ? at.segment : at.segment + 1] - *origin;
    }
    const auto u0 = static_cast<double>((2 * shift - low - high) / (high - low));
    std::array<Vec, segment_terms> quotient = segment.shape;
    for (std::size_t j = segment.terms - 1; j > 0; --j) quotient[j - 1] += u0 * quotient[j];
    evaluate_chords(std::span(quotient).first(segment.terms), u0, static_cast<double>(shift),
                    (segment.end - segment.begin) / 2, base, offsets.subspan(first, last - first), out, first);
    first = last;
  }
}

}  // namespace littoral::detail
