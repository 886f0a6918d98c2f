#include "curves/bounded_curve.hpp"

namespace littoral::detail {

namespace {

constexpr double most_turning = 0.4;    // radians, of an arc, whose sag is then a twentieth of its chord
constexpr double narrowest_arc = 1e-9;  // of the parameter; it ends the halving at a cusp
constexpr double drawn_sag = 2e-5;      // of the curve's size, which is far below a pixel

}  // namespace

Box Arc::box() const {
  Box result;
  for (const Vec point : {from, to}) result.include(point, sag + 4 * epsilon * length(point));
  return result;
}

double Arc::project(Vec point) const {
  const Vec chord = to - from;
  return chord == Vec() ? 0 : std::clamp(dot(point - from, chord) / dot(chord, chord), 0.0, 1.0);
}

BoundedCurve::BoundedCurve(Curve curve, const Key& key) : Curve(std::move(curve)) {
  for (const Segment& segment : segments()) add_arcs(make_arc(segment.begin, segment.end), key);
  arc_tree_ = BoxTree(mapped(arcs_, &Arc::box));
}

Arc BoundedCurve::make_arc(double begin, double end) const {
  constexpr std::size_t samples = 7;  // enough to see an inflection; the sag has a margin for what they miss
  std::array<double, samples> offsets{};
  for (std::size_t i = 0; i < samples; ++i)
    offsets[i] = (end - begin) * (1e-9 + (1 - 2e-9) * static_cast<double>(i) / (samples - 1));
  Chords along;
  chords({begin}, offsets, along);
  Arc arc{begin, end, position({begin}).high, position({end}).high};
  const Vec chord(along.x.back(), along.y.back());
  for (std::size_t i = 1; i < samples; ++i) {
    arc.sag = std::max(arc.sag, 1.5 * std::abs(cross(chord, {along.x[i], along.y[i]})) / length(chord));
    arc.turning += std::abs(std::arg(Vec(along.dx[i], along.dy[i]) * Vec(along.dx[i - 1], -along.dy[i - 1])));
  }
  return arc;
}

std::array<Arc, 2> BoundedCurve::halves(const Arc& arc) const {
  const double middle = (arc.begin + arc.end) / 2;
  return {make_arc(arc.begin, middle), make_arc(middle, arc.end)};
}

void BoundedCurve::add_arcs(Arc arc, const Key& key) {  // NOLINT(misc-no-recursion): ends at the narrowest width
  if (arc.turning <= most_turning) {
    arc.length_before = perimeter_;
    perimeter_ += length(arc.to - arc.from);
    box_.include(arc.box());
    arcs_.push_back(arc);
    return;
  }
  if (arc.end - arc.begin < narrowest_arc) key.fail("the curve has a cusp at {}", describe_point(arc.from, perimeter_));
  for (const Arc& half : halves(arc)) add_arcs(half, key);
}

double BoundedCurve::length_to(double t) const {
  const Arc& arc = *(std::ranges::upper_bound(arcs_.begin() + 1, arcs_.end(), t, {}, &Arc::begin) - 1);
  return arc.length_before + length(position({t}).high - arc.from);
}

Foot BoundedCurve::foot(const Arc& arc, Vec point) const {
  const long double width = static_cast<long double>(arc.end) - arc.begin;
  return Path(*this).foot({arc.begin}, width, width * arc.project(point), {point});
}

std::vector<Vec> BoundedCurve::polyline() const {
  std::vector<Vec> points;
  for (const Arc& arc : arcs_) {
    const int steps = 1 + static_cast<int>(std::sqrt(arc.sag / (drawn_sag * size())));
    for (int j = 0; j < steps; ++j)
      points.push_back(position({std::lerp(arc.begin, arc.end, static_cast<double>(j) / steps)}).high);
  }
  points.push_back(arcs_.back().to);
  return points;
}

CurveSet::CurveSet(std::vector<SharedCurve> curves)
    : curves_(std::move(curves)), tree_(mapped(curves_, &BoundedCurve::box)) {
  for (const SharedCurve& curve : curves_) box_.include(curve->box());
}

Nearest CurveSet::nearest(Vec point, double bound, const Filter& admit) const {
  Nearest best{0, nullptr, {}, bound};
  tree_.within(point, best.distance, [&](std::size_t c) {
    curves_[c]->arc_tree().within(point, best.distance, [&](std::size_t index) {
      const Arc& arc = curves_[c]->arcs()[index];
      if (arc.chord_distance(point) - arc.sag - 4 * epsilon * length(point) > best.distance ||
          (admit && !admit(c, arc)))
        return;
      const Foot foot = curves_[c]->foot(arc, point);
      if (length(foot.gap) < best.distance) best = {c, &arc, foot, length(foot.gap)};
    });
  });
  return best;
}

}  // namespace littoral::detail
