#include "media/ground.hpp"

#include <boost/math/tools/minima.hpp>

namespace littoral::detail {

namespace {

constexpr double block_margin = 0.137;  // of the scene's size; any will do at which nothing is likely to lie
constexpr double resting_gap = 1e-13;   // of the curve's size, which is below any tolerance that can be met

using Clearance = std::function<double(Vec)>;

/// A point of an arc whose clearance, times the sign, is no more than the limit.
// NOLINTNEXTLINE(misc-no-recursion): the sag quarters at each step
std::optional<Vec> find_within(const BoundedCurve& curve, const Arc& arc, const Clearance& clearance, double sign,
                               double limit) {
  const Vec nearer = sign * clearance(arc.from) < sign * clearance(arc.to) ? arc.from : arc.to;
  const double excess = sign * clearance(nearer) - limit;
  if (excess <= 0) return nearer;
  if (excess > arc.sag || arc.sag < std::abs(limit) / 4) return std::nullopt;
  for (const Arc& half : curve.halves(arc)) {
    if (const auto found = find_within(curve, half, clearance, sign, limit)) return found;
  }
  return std::nullopt;
}

std::optional<Vec> find_within(const BoundedCurve& curve, const Clearance& clearance, double sign, double limit) {
  for (const Arc& arc : curve.arcs()) {
    if (const auto found = find_within(curve, arc, clearance, sign, limit)) return found;
  }
  return std::nullopt;
}

/// It is closed if the last corner is the first.
Curve polyline_through(std::span<const Vec> corners) {
  const double step = two_pi / static_cast<double>(corners.size() - 1);
  return {tabulated(corners.size() - 1,
                    [&](std::size_t i) {
                      return Segment{.begin = step * static_cast<double>(i),
                                     .end = step * static_cast<double>(i + 1),
                                     .terms = 1,
                                     .shape = {(corners[i + 1] - corners[i]) / 2.0},
                                     .start = corners[i],
                                     .starts_at_corner = true,
                                     .starts_at_joint = true};
                    }),
          0, corners.back() == corners.front() ? std::nullopt : std::optional(corners.back())};
}

/// Each lies inside those of the faces above. `nesting` is from 1 for the first down to 0.
Curve block_below(const Box& scene, double face, double lowest, double nesting) {
  const double margin = block_margin * scene.diagonal() * (1 + nesting) / 2;
  const double bottom = std::min(scene.bottom, lowest) - margin;
  const Vec first(scene.right + margin, face);
  return polyline_through(std::array<Vec, 5>{
      {first, {scene.left - margin, face}, {scene.left - margin, bottom}, {first.real(), bottom}, first}});
}

std::optional<double> step_off_face(const BoundedCurve& curve, double face) {
  const double close = closest_approach * curve.size();
  if (curve.box().bottom > face + close || curve.box().top < face - close) return std::nullopt;
  const double side = curve.box().center().imag() < face ? -1 : 1;
  const auto height = [&](double t) { return side * (curve.position({t}).high.imag() - face); };
  if (std::ranges::any_of(curve.corners(),
                          [&](const sdk::Corner& corner) { return height(corner.parameter) < 4 * close; }))
    return std::nullopt;
  double lowest = HUGE_VAL;
  for (const Arc& arc : curve.arcs()) {
    if (std::min(side * (arc.from.imag() - face), side * (arc.to.imag() - face)) > arc.sag + close) continue;
    const auto least =
        boost::math::tools::brent_find_minima(height, arc.begin, arc.end, std::numeric_limits<double>::digits);
    lowest = std::min({lowest, least.second, height(arc.begin), height(arc.end)});
  }
  const double gap = resting_gap * curve.size() + 16 * epsilon * std::abs(face);
  return std::abs(lowest) <= close ? std::optional(side * (gap - lowest)) : std::nullopt;
}

/// The first outline that stands on an interface or crosses it.
std::optional<std::size_t> first_on_interface(const Outlines& outlines, const Stratification& flat, double face) {
  const Clearance above = [face](Vec point) { return point.imag() - face; };
  for (std::size_t o = 0; o < outlines.size(); ++o) {
    const BoundedCurve& curve = *outlines[o].curve;
    const double close = outlines.tolerance(o, o, curve.box().center());
    if (find_within(curve, above, 1, close) && find_within(curve, above, -1, close) &&
        !(step_off_face(curve, face) && step_off_interface(curve, flat)))
      return o;
  }
  return std::nullopt;
}

/// The first outline that reaches the edge of the domain.
std::optional<std::size_t> first_on_wall(const Outlines& outlines, const Surroundings& surroundings,
                                         std::vector<std::string>& notes) {
  const std::vector<double>& faces = surroundings.stratification.faces;
  const double level = faces.empty() ? 0 : faces.back();
  const Clearance above = [&](Vec point) {
    return surroundings.stratified() ? point.imag() - level : surroundings.clearance(point);
  };
  std::optional<std::size_t> standing;
  for (std::size_t o = 0; o < outlines.size(); ++o) {
    const BoundedCurve& curve = *outlines[o].curve;
    const double close = outlines.tolerance(o, o, curve.box().center());
    const std::optional<Vec> contact = find_within(curve, above, 1, close);
    if (!contact) continue;
    if (!surroundings.wall) {
      outlines.key(o).fail("it must stay above the ground, the edge of the domain of the kernel {}, but reaches {}",
                           surroundings.kernel.description, describe_point(*contact, curve.size()));
    }
    const bool patch = outlines[o].kind == Outline::Kind::screen && !find_within(curve, above, 1, -close);
    if (outlines[o].hole_in == none && !patch && !find_within(curve, above, -1, -close))
      outlines.key(o).fail("no part of it is above the ground, y = {:g}, so that no wave can reach it", level);
    if (find_within(curve, above, 1, -close))
      notes.push_back(outlines.key(o).message("what lies below the ground, y = {:g}, is cut off", level));
    standing = standing.value_or(o);
  }
  return standing;
}

}  // namespace

std::optional<double> step_off_interface(const BoundedCurve& curve, const Stratification& flat) {
  std::optional<double> step;
  for (std::size_t face = 0; face + 1 < flat.strata; ++face) {
    const std::optional<double> own = step_off_face(curve, flat.faces[face]);
    if (own && std::exchange(step, own)) return std::nullopt;
  }
  return step;
}

std::vector<Outline> ground_under(const Outlines& outlines, const Surroundings& surroundings,
                                  std::optional<double> period, std::vector<std::string>& notes) {
  const Stratification& flat = surroundings.stratification;
  const Box& scene = outlines.curves().box();
  std::vector<Outline> blocks;
  for (std::size_t face = 0; face < std::max<std::size_t>(flat.faces.size(), 1); ++face) {
    const bool wall = flat.is_wall(face);
    const std::optional<std::size_t> standing =
        wall ? first_on_wall(outlines, surroundings, notes) : first_on_interface(outlines, flat, flat.faces[face]);
    if (!standing) continue;
    const double nesting = 1 - static_cast<double>(face) / static_cast<double>(flat.faces.size());
    const double height = flat.faces.at(face);
    const Vec start(scene.left - block_margin * period.value_or(0), height);
    blocks.push_back(
        {.curve = std::make_shared<const BoundedCurve>(period ? polyline_through(std::array{start + *period, start})
                                                              : block_below(scene, height, flat.faces.back(), nesting),
                                                       outlines.key(*standing)),
         .obstacle = outlines[*standing].obstacle,
         .kind = wall ? Outline::Kind::solid : Outline::Kind::divider,
         .overlap = true,
         .ground = true,
         .surface = period.has_value()});
  }
  return blocks;
}

}  // namespace littoral::detail
