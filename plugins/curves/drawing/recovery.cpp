#include "curves/drawing/recovery.hpp"

#include <algorithm>

namespace littoral::curves {

namespace {

constexpr double sags_of_reach = 3;
constexpr double sharpest_tip = 1 * degree;

std::vector<Facet> curved(std::vector<Facet> facets) {
  std::erase_if(facets, [](const Facet& facet) { return facet.piece->straight(); });
  return facets;
}

}  // namespace

Recovery::Recovery(std::vector<Facet> facets, double sag)
    : facets_(curved(std::move(facets))), index_(index_of(facets_)), reach_(sags_of_reach * sag) {}

bool Recovery::Stretch::continues(const Stretch& before) const {
  return source != nullptr && source == before.source && std::abs(begin - before.end) < 1e-6 &&
         (end - begin) * (before.end - before.begin) >= 0;
}

Recovery::Stretch Recovery::follow(Complex from, Complex to, const Piece* preferred) {
  const Complex middle = (from + to) / 2.0;
  std::vector<std::size_t> near = index_.meeting(around(middle, reach_));
  std::ranges::sort(near, {}, [&](std::size_t f) {
    return std::tuple(facets_[f].piece != preferred, facets_[f].distance(middle), f);
  });
  for (const std::size_t f : near) {
    const Facet& facet = facets_[f];
    const auto place = [&](Complex point) {
      return facet.piece->project(point, std::lerp(facet.begin, facet.end, facet.share(point)));
    };
    const double begin = place(from);
    const double end = place(to);
    const auto is_near = [&](double u, Complex point) { return std::abs(facet.piece->at(u)[0] - point) <= reach_; };
    if (begin != end && is_near(begin, from) && is_near(end, to) && is_near(place(middle), middle))
      return {*facet.piece, facet.piece, begin, end};
  }
  return {line(from, to), nullptr, 0, 1};
}

Complex Recovery::join(Stretch& before, Stretch& after) const {
  const auto snapped = [&](const Piece& piece, double u) {
    return std::abs(piece.at(std::round(u))[0] - piece.at(u)[0]) <= reach_ ? std::round(u) : u;
  };
  const auto accept = [&](double u, double v, double allowed) {
    const bool keeps_sense =
        (u - before.begin) * (before.end - before.begin) > 0 && (after.end - v) * (after.end - after.begin) > 0;
    const bool good = keeps_sense && std::abs(before.piece.at(u)[0] - after.piece.at(v)[0]) <= allowed &&
                      std::abs(before.piece.at(u)[0] - before.piece.at(before.end)[0]) <= 10 * reach_;
    if (good) std::tie(before.end, after.begin) = std::pair(u, v);
    return good;
  };
  if (!accept(snapped(before.piece, before.end), snapped(after.piece, after.begin), 1e-4 * reach_)) {
    double u = before.end;
    double v = after.begin;
    for (int step = 0; step < 6 && std::abs(u - 0.5) < 2 && std::abs(v - 0.5) < 2; ++step) {
      const Jet a = before.piece.at(u);
      const Jet b = after.piece.at(v);
      u += cross(b[0] - a[0], b[1]) / cross(a[1], b[1]);
      v += cross(b[0] - a[0], a[1]) / cross(a[1], b[1]);
    }
    accept(u, v, 1e-4 * reach_);
  }
  return before.source != nullptr ? before.piece.at(before.end)[0] : after.piece.at(after.begin)[0];
}

Contour Recovery::contour_of(std::span<const Complex> polygon) {
  std::vector<Stretch> stretches;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    Stretch next = follow(polygon[i], polygon[(i + 1) % polygon.size()], i == 0 ? nullptr : stretches.back().source);
    if (i > 0 && next.continues(stretches.back())) {
      stretches.back().end = next.end;
    } else {
      stretches.push_back(std::move(next));
    }
  }
  if (stretches.size() > 1 && stretches.front().continues(stretches.back())) {
    stretches.front().begin = stretches.back().begin;
    stretches.pop_back();
  }
  const auto is_tiny = [&](const Stretch& s) {
    return std::abs(s.piece.at((s.begin + s.end) / 2)[0] - s.piece.at(s.begin)[0]) < reach_ / 2;
  };
  if (std::ssize(stretches) - std::ranges::count_if(stretches, is_tiny) > 2) std::erase_if(stretches, is_tiny);
  const std::size_t n = stretches.size();
  std::vector<Complex> joints;
  joints.reserve(n);
  for (std::size_t i = 0; i < n; ++i) joints.push_back(join(stretches[(i + n - 1) % n], stretches[i]));
  Contour contour;
  for (std::size_t i = 0; i < n; ++i) {
    const Stretch& stretch = stretches[i];
    Piece& piece = contour.pieces.emplace_back(
        stretch.piece.part(stretch.begin, stretch.end).between(joints[i], joints[(i + 1) % n]));
    piece.width = 1;
    piece.starts_at_corner = true;
  }
  return contour;
}

bool blunt_cusps(Contour& contour, double width) {
  std::vector<Piece>& pieces = contour.pieces;
  std::vector<std::optional<Piece>> caps(pieces.size());
  for (std::size_t i = 0; i + (contour.ends == Ends::open ? 1 : 0) < pieces.size() && pieces.size() > 1; ++i) {
    Piece& before = pieces[i];
    Piece& after = pieces[(i + 1) % pieces.size()];
    if (joint_angle(before, after) >= sharpest_tip) continue;
    const bool first_is_shorter = std::abs(before.at(0.5)[1]) < std::abs(after.at(0.5)[1]);
    double u = 1;
    double v = 0;
    for (int halvings = 24; halvings >= 0 && std::abs(before.at(u)[0] - after.at(v)[0]) < width; --halvings) {
      const double share = 0.8 * std::exp2(-halvings / 2.0);
      u = first_is_shorter ? 1 - share : before.project(after.at(share)[0], u - 1e-3);
      v = first_is_shorter ? after.project(before.at(u)[0], v + 1e-3) : share;
    }
    if (u <= 0 || v >= 1 || before.at(u)[0] == after.at(v)[0]) continue;
    before = before.part(0, u);
    after = after.part(v, 1);
    caps[i] = line(before.at(1)[0], after.at(0)[0]);
  }
  std::vector<Piece> whole;
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    whole.push_back(pieces[i]);
    if (const auto& cap = caps[i]) whole.push_back(*cap);
  }
  return std::exchange(pieces, whole).size() < whole.size();
}

}  // namespace littoral::curves
