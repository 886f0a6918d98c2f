// Two arcs are apart if their chords are further apart than their sags. Otherwise the more bent one is halved,
// until both are straight to within the tolerance. Newton's method then gives the crossing to rounding error.
#include "layout/crossings.hpp"

namespace littoral::detail {

namespace {

constexpr double narrowest_split = 1e-13;  // of the parameter, which is a few hundred times its rounding

double chord_distance(const Arc& a, const Arc& b) {
  const auto separates = [](const Arc& line, const Arc& other) {
    const Vec along = line.to - line.from;
    const double noise = 1e-14 * length(along) * (length(other.from - line.from) + length(other.to - line.from));
    const auto [low, high] = std::minmax({cross(along, other.from - line.from), cross(along, other.to - line.from)});
    return low < -noise && high > noise;
  };
  if (separates(a, b) && separates(b, a)) return 0;
  return std::min({a.chord_distance(b.from), a.chord_distance(b.to), b.chord_distance(a.from), b.chord_distance(a.to)});
}

/// How far along the first of two chords that touch or cross they do so.
double meeting_fraction(const Arc& a, const Arc& b) {
  const double turn = cross(a.to - a.from, b.to - b.from);
  return turn == 0 ? a.project(b.from) : std::clamp(cross(b.from - a.from, b.to - b.from) / turn, 0.0, 1.0);
}

class CurvePair {
 public:
  CurvePair(const Outlines& outlines, std::array<SharedCurve, 2> curves, std::array<std::size_t, 2> owners,
            std::vector<Crossing>& found)
      : outlines_(outlines),
        curves_(std::move(curves)),
        a_(*curves_[0]),
        b_(*curves_[1]),
        owners_(owners),
        found_(found) {}

  void search(const Context& context) {
    for (const Arc& arc : a_.arcs()) {
      context.check_stop();
      b_.arc_tree().meeting(arc.box().grown(tolerance(arc.from)), [&](std::size_t other) {
        if (&a_ != &b_ || b_.arcs()[other].begin < arc.begin) search(arc, b_.arcs()[other]);
      });
    }
  }

 private:
  [[nodiscard]] double tolerance(Vec at) const { return outlines_.tolerance(owners_[0], owners_[1], at); }

  /// If the arcs follow each other or end at one vertex, the angle between their chords there.
  [[nodiscard]] std::optional<double> joint_angle(const Arc& a, const Arc& b) const {
    for (const bool a_begins : {true, false}) {
      for (const bool b_begins : {true, false}) {
        if ((a_begins ? a.from : a.to) != (b_begins ? b.from : b.to)) continue;
        const double s = a_begins ? a.begin : a.end;
        const double t = b_begins ? b.begin : b.end;
        const bool at_ends = (s == a_.begin() || s == a_.end()) && (t == b_.begin() || t == b_.end());
        if (&a_ == &b_ ? s != t && !at_ends : !at_ends || a_.closed() || b_.closed()) continue;
        return std::abs(std::arg((a.to - a.from) / (b.to - b.from) * (a_begins == b_begins ? 1.0 : -1.0)));
      }
    }
    return std::nullopt;
  }

  void search(const Arc& a, const Arc& b) {  // NOLINT(misc-no-recursion): the sag quarters at each step
    const double close = tolerance(a.from);
    const std::optional<double> joint = joint_angle(a, b);
    if (joint && *joint > a.turning + b.turning) return;  // they bend too little to meet again
    if (chord_distance(a, b) > a.sag + b.sag + close) return;
    const bool split_a = joint ? a.turning > b.turning : a.sag > b.sag;
    const Arc& split = split_a ? a : b;
    if (a.sag + b.sag < close / 2 || split.end - split.begin < narrowest_split) {
      if (!joint) add(a, b);
      return;
    }
    for (const Arc& half : (split_a ? a_ : b_).halves(split)) search(split_a ? half : a, split_a ? b : half);
  }

  /// Whether the curves left a vertex together, and have not parted on their way to the point.
  [[nodiscard]] bool still_leaving_vertex(Vec point) const {
    if (a_.closed() || b_.closed() || &a_ == &b_) return false;
    return std::ranges::any_of(std::array{a_.arcs().front().from, a_.arcs().back().to}, [&](Vec vertex) {
      if (vertex != b_.arcs().front().from && vertex != b_.arcs().back().to) return false;
      const Vec halfway = CurveSet({curves_[0]}).nearest((vertex + point) / 2.0, HUGE_VAL).foot.position.high;
      return length(point - vertex) < 0.01 * std::min(a_.size(), b_.size()) &&
             CurveSet({curves_[1]}).nearest(halfway, 2 * tolerance(point)).arc != nullptr;
    });
  }

  void add(const Arc& a, const Arc& b) {
    const double fraction = meeting_fraction(a, b);
    const Vec rough = a.from + (a.to - a.from) * fraction;
    if (still_leaving_vertex(rough)) return;
    if (owners_[0] == owners_[1]) outlines_.refuse_crossing(owners_[0], owners_[1], rough);
    Place s{a.begin, (a.end - a.begin) * fraction};
    Place t{b.begin, (b.end - b.begin) * b.project(rough)};
    for (int step = 0; step < 4; ++step) {
      const Vec u = a_.velocity(s);
      const Vec v = b_.velocity(t);
      if (std::abs(cross(u, v)) < sharpest_angle * length(u) * length(v))
        outlines_.refuse_tangent(owners_[0], owners_[1], rough);
      const Vec gap = b_.position(t) - a_.position(s);
      s = s + cross(gap, v) / cross(u, v);
      t = t + cross(gap, u) / cross(u, v);
    }
    found_.push_back({a_.position(s).high, owners_});
  }

  const Outlines& outlines_;
  std::array<SharedCurve, 2> curves_;
  const BoundedCurve &a_, &b_;
  std::array<std::size_t, 2> owners_;
  std::vector<Crossing>& found_;
};

}  // namespace

std::vector<Crossing> find_crossings(const Context& context, const Outlines& outlines, const CurveSet& curves,
                                     std::span<const std::size_t> owners) {
  std::vector<Crossing> found;
  for (std::size_t a = 0; a < curves.size(); ++a) {
    const double margin = outlines.tolerance(owners[a], owners[a], curves[a].box().magnitude());
    curves.tree().meeting(curves[a].box().grown(margin), [&](std::size_t b) {
      if (std::pair(curves[a].size(), a) > std::pair(curves[b].size(), b)) return;  // the smaller searches the larger
      CurvePair(outlines, {curves.shared(a), curves.shared(b)}, {owners[a], owners[b]}, found).search(context);
    });
  }
  return found;
}

}  // namespace littoral::detail
