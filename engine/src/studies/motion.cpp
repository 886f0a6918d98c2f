#include "studies/motion.hpp"

#include <fmt/format.h>

#include "studies/shape_velocity.hpp"

namespace littoral::detail {

namespace {

/// Times the outlines' own tolerance, by which joining may have moved a chain.
constexpr double contact_reach = 8;
constexpr double parting_speed = 1e-7;  // of the greatest; it is well above the error of a shape's differences

/// The outlines through a point, each with the shift in x that brings the point to it.
std::vector<std::pair<std::size_t, double>> outlines_through(const Layout& layout, Vec point, std::size_t own) {
  const Outlines& outlines = layout.outlines();
  const double period = layout.period() ? layout.period()->length() : 0;
  const auto periods = [&](double x) { return period > 0 ? (x - point.real()) / period : 0; };
  std::vector<std::pair<std::size_t, double>> found;
  for (double n = std::floor(periods(outlines.curves().box().left));
       n <= std::ceil(periods(outlines.curves().box().right)); ++n) {
    const Vec at = point + n * period;
    outlines.curves().tree().meeting(
        Box::around(at, contact_reach * outlines.tolerance(own, own, at)), [&](std::size_t o) {
          const auto only = [o](std::size_t curve, const Arc& /*arc*/) { return curve == o; };
          if (outlines.curves().nearest(at, contact_reach * outlines.tolerance(own, o, at), only).arc != nullptr)
            found.emplace_back(o, n * period);
        });
  }
  return found;
}

Contact contact_at(const Outlines& outlines, std::size_t outline, Vec point, std::size_t carrier, bool vertex) {
  const double reach = contact_reach * outlines.tolerance(outline, outline, point);
  const Nearest found = outlines.curves().nearest(
      point, HUGE_VAL, [outline](std::size_t curve, const Arc& /*arc*/) { return curve == outline; });
  Contact contact{carrier, outline, found.arc->begin + static_cast<double>(found.foot.offset), found.foot.position.high,
                  normal_of(found.foot.velocity)};
  const BoundedCurve& curve = *outlines[outline].curve;
  for (const sdk::Corner& corner :
       curve.corners().first(vertex && !outlines[outline].ground ? curve.corners().size() : 0)) {
    if (length(curve.position({corner.parameter}).high - point) > reach) continue;
    contact.corner = true;
    contact.parameter = corner.parameter;
  }
  return contact;
}

/// The least velocity that has these parts along these directions, as nearly as it can.
class Constraints {
 public:
  void add(Vec direction, Vec velocity) { parts_.emplace_back(direction, dot(direction, velocity)); }

  [[nodiscard]] Vec velocity() const {
    const auto [first, along_first] = parts_[0];
    const auto [second, along_second] =
        std::ranges::max(parts_, {}, [&](const auto& part) { return std::abs(cross(parts_[0].first, part.first)); });
    if (std::abs(cross(first, second)) < sharpest_angle / 2) return first * along_first;
    return Vec(0, 1) * (first * along_second - second * along_first) / cross(first, second);
  }

  [[nodiscard]] double misfit(Vec velocity) const {
    return greatest_of(parts_, [&](const auto& part) { return std::abs(dot(part.first, velocity) - part.second); });
  }

 private:
  std::vector<std::pair<Vec, double>> parts_;
};

}  // namespace

Motion::Motion(const Context& context, const Setup& setup, std::span<const Carrier> carriers, double stride)
    : setup_(setup),
      carriers_(carriers),
      stride_(stride),
      by_carrier_(carriers.size()),
      by_obstacle_(setup.problem.obstacles.size()) {
  const Layout& layout = setup.layout();
  context.parallel_ranges(carriers.size(), 256, [&](std::size_t first, std::size_t last) {
    std::vector<std::pair<std::size_t, double>> through;
    for (std::size_t c = first; c < last; ++c) {
      if (c == first || carriers[c].middle != carriers[c - 1].middle)
        through = outlines_through(layout, carriers[c].middle, layout.chains()[carriers[c].chain].outline);
      for (const auto& [outline, shift] : through)
        by_carrier_[c].push_back(
            contact_at(layout.outlines(), outline, carriers[c].point + shift, c, carriers[c].weight == 0));
    }
  });
  for (const std::vector<Contact>& contacts : by_carrier_) {
    for (const Contact& contact : contacts) {
      if (const Outline& outline = layout.outlines()[contact.outline]; !outline.ground)
        by_obstacle_[outline.obstacle].push_back(contact);
    }
  }
}

std::vector<Vec> Motion::outline_velocities(const Variable& variable) const {
  if (variable.kind == Variable::Kind::shape || variable.kind == Variable::Kind::user)
    return shape_velocities(setup_, variable, contacts(variable.obstacle), stride_);
  const Obstacle& obstacle = setup_.problem.obstacles[variable.obstacle];
  return mapped(contacts(variable.obstacle), [&](const Contact& contact) {
    const Vec arm = contact.point - to_vec(obstacle.center);
    return variable.kind == Variable::Kind::rotate  ? Vec(0, 1) * arm
           : variable.kind == Variable::Kind::scale ? arm / obstacle.scale
           : variable.part == 0                     ? Vec(1, 0)
                                                    : Vec(0, 1);
  });
}

// A carrier must stay on every outline that passes through it, and at the corner of any that has one there.
std::vector<std::pair<std::size_t, Vec>> Motion::velocities(const Variable& variable) const {
  struct Move {
    std::size_t carrier, outline;
    Vec velocity;
  };
  std::vector<Move> moves;
  const bool of_user = variable.kind == Variable::Kind::user;
  for (const std::size_t obstacle : of_user ? tabulated(by_obstacle_.size()) : std::vector{variable.obstacle}) {
    if (of_user && !variable.moves(setup_.problem, obstacle)) continue;
    Variable own = variable;
    own.obstacle = obstacle;
    for (std::size_t i = 0; const Vec velocity : outline_velocities(own)) {
      const Contact& contact = contacts(obstacle)[i++];
      moves.push_back({contact.carrier, contact.outline, velocity});
    }
  }
  std::ranges::stable_sort(moves, {}, &Move::carrier);
  const double fastest = greatest_of(moves, [](const Move& move) { return length(move.velocity); });
  std::vector<std::pair<std::size_t, Vec>> found;
  for (auto first = moves.begin(), last = first; first != moves.end(); first = last) {
    const std::size_t carrier = first->carrier;
    last = std::find_if(first, moves.end(), [&](const Move& move) { return move.carrier != carrier; });
    if (by_carrier_[carrier].size() == 1) {
      found.emplace_back(carrier, first->velocity);
      continue;
    }
    Constraints constraints;
    const std::size_t obstacle = setup_.layout().outlines()[first->outline].obstacle;
    for (const Contact& contact : by_carrier_[carrier]) {
      const auto move = std::ranges::find(first, last, contact.outline, &Move::outline);
      const Vec velocity = move != last ? move->velocity : 0;
      if (move != last) move->outline = none;  // a surface may pass twice
      constraints.add(contact.normal, velocity);
      if (contact.corner) constraints.add(tangent_of(contact.normal), velocity);
    }
    found.emplace_back(carrier, constraints.velocity());
    if (constraints.misfit(found.back().second) <= parting_speed * fastest) continue;
    variable.fail(setup_.problem,
                  fmt::format("no gradient exists, as it changes what obstacle {} touches at {}", obstacle + 1,
                              describe_point(carriers_[carrier].point, setup_.layout().curves().box().diagonal())));
  }
  return found;
}

}  // namespace littoral::detail
