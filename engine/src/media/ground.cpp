#include "media/ground.hpp"

#include <boost/math/tools/minima.hpp>

namespace littoral::detail {

namespace {

constexpr double block_margin = 0.137;  // of the scene's size; any will do at which nothing is likely to lie
constexpr double resting_gap = 1e-13;   // of the curve's size, which is below any tolerance that can be met

/// A point of an arc whose clearance, times the sign, is no more than the limit.
// NOLINTNEXTLINE(misc-no-recursion): the sag quarters at each step
std::optional<Vec> find_within(const BoundedCurve& curve, const Arc& arc, const GreenFunction& green, double sign,
                               double limit) {
  const Vec nearer = sign * green.clearance(arc.from) < sign * green.clearance(arc.to) ? arc.from : arc.to;
  const double excess = sign * green.clearance(nearer) - limit;
  if (excess <= 0) return nearer;
  if (excess > arc.sag || arc.sag < std::abs(limit) / 4) return std::nullopt;
  for (const Arc& half : curve.halves(arc)) {
    if (const auto found = find_within(curve, half, green, sign, limit)) return found;
  }
  return std::nullopt;
}

std::optional<Vec> find_within(const BoundedCurve& curve, const GreenFunction& green, double sign, double limit) {
  for (const Arc& arc : curve.arcs()) {
    if (const auto found = find_within(curve, arc, green, sign, limit)) return found;
  }
  return std::nullopt;
}

Curve block_below(const Box& scene) {
  const double margin = block_margin * scene.diagonal();
  const double bottom = std::min(scene.bottom, 0.0) - margin;
  const std::array<Vec, 4> corners{{{scene.left - margin, bottom},
                                    {scene.right + margin, bottom},
                                    {scene.right + margin, 0},
                                    {scene.left - margin, 0}}};
  std::vector<Segment> sides;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const double begin = pi / 2 * static_cast<double>(i);
    sides.push_back({.begin = begin,
                     .end = pi / 2 * static_cast<double>(i + 1),
                     .terms = 1,
                     .shape = {(corners[(i + 1) % 4] - corners[i]) / 2.0},
                     .start = corners[i],
                     .starts_at_corner = true,
                     .starts_at_joint = true});
  }
  return {std::move(sides), 0};
}

}  // namespace

std::optional<double> step_off_substrate(const BoundedCurve& curve) {
  const double close = closest_approach * curve.size();
  const double side = curve.box().center().imag() < 0 ? -1 : 1;
  const auto height = [&](double t) { return side * curve.position({t}).high.imag(); };
  if (std::ranges::any_of(curve.corners(),
                          [&](const sdk::Corner& corner) { return height(corner.parameter) < 4 * close; }))
    return std::nullopt;
  double lowest = HUGE_VAL;
  for (const Arc& arc : curve.arcs()) {
    if (std::min(side * arc.from.imag(), side * arc.to.imag()) > arc.sag + close) continue;
    const auto least =
        boost::math::tools::brent_find_minima(height, arc.begin, arc.end, std::numeric_limits<double>::digits);
    lowest = std::min({lowest, least.second, height(arc.begin), height(arc.end)});
  }
  return std::abs(lowest) <= close ? std::optional(side * (resting_gap * curve.size() - lowest)) : std::nullopt;
}

std::optional<Outline> ground_under(const Outlines& outlines, const Surroundings& surroundings,
                                    std::vector<std::string>& notes) {
  const GreenFunction& green = surroundings.green();
  std::optional<std::size_t> standing;
  for (std::size_t o = 0; o < outlines.size(); ++o) {
    const BoundedCurve& curve = *outlines[o].curve;
    const double close = outlines.tolerance(o, o, curve.box().center());
    const std::optional<Vec> contact = find_within(curve, green, 1, close);
    if (!contact) continue;
    if (surroundings.stratified()) {
      if (find_within(curve, green, -1, close) && !step_off_substrate(curve)) standing = standing.value_or(o);
      continue;
    }
    if (!surroundings.wall) {
      outlines.key(o).fail("it must stay above the ground, the edge of the domain of the kernel {}, but reaches {}",
                           green.kernel.description, describe_point(*contact, curve.size()));
    }
    const bool patch = outlines[o].kind == Outline::Kind::screen && !find_within(curve, green, 1, -close);
    if (outlines[o].hole_in == none && !patch && !find_within(curve, green, -1, -close))
      outlines.key(o).fail("no part of it is above the ground, y = 0, so that no wave can reach it");
    if (find_within(curve, green, 1, -close))
      notes.push_back(outlines.key(o).message("what lies below the ground, y = 0, is cut off"));
    standing = standing.value_or(o);
  }
  if (!standing) return std::nullopt;
  return Outline{
      .curve = std::make_shared<const BoundedCurve>(block_below(outlines.curves().box()), outlines.key(*standing)),
      .obstacle = outlines[*standing].obstacle,
      .kind = surroundings.stratified() ? Outline::Kind::divider : Outline::Kind::solid,
      .overlap = true,
      .ground = true};
}

}  // namespace littoral::detail
