#include "curves/drawing/recovery.hpp"

#include <algorithm>

namespace littoral::curves {

namespace {

constexpr double sags_of_reach = 3;

constexpr double rounding_of_reach = 1e-6;  // what whole numbers and mitred offsets move a vertex by

/// As facets of no length.
std::vector<Facet> corners_of(std::span<const Facet> facets) {
  std::vector<Facet> corners;
  for (const Facet& facet : facets) {
    if (facet.begin == 0) corners.push_back({facet.from, facet.from});
  }
  return corners;
}

std::vector<Facet> curved(std::vector<Facet> facets) {
  std::erase_if(facets, [](const Facet& facet) { return facet.piece->straight(); });
  return facets;
}

}  // namespace

Recovery::Recovery(std::vector<Facet> facets, double sag)
    : corners_(corners_of(facets)),
      corner_index_(index_of(corners_)),
      facets_(curved(std::move(facets))),
      index_(index_of(facets_)),
      reach_(sags_of_reach * sag) {}

Complex Recovery::restored(Complex vertex) {
  const std::vector<std::size_t>& near = corner_index_.meeting(around(vertex, rounding_of_reach * reach_));
  return near.empty() ? vertex : corners_[std::ranges::min(near)].from;
}

bool Recovery::Stretch::continues(const Stretch& before) const {
  return source != nullptr && source == before.source && std::abs(begin - before.end) < 1e-6 &&
         (end - begin) * (before.end - before.begin) >= 0;
}

bool Recovery::avoids(std::span<const Complex> polygon) const {
  return std::ranges::any_of(avoided_, [&](const Avoided& place) {
    for (std::size_t i = 0; i < polygon.size(); ++i) {
      if (Facet{polygon[i], polygon[(i + 1) % polygon.size()]}.distance(place.point) <= place.radius) return true;
    }
    return false;
  });
}

Recovery::Stretch Recovery::follow(Complex from, Complex to, const Piece* preferred) {
  const Complex middle = (from + to) / 2.0;
  if (avoids(std::array{from, to})) return {line(from, to), nullptr, 0, 1};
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
    Stretch next = follow(restored(polygon[i]), restored(polygon[(i + 1) % polygon.size()]),
                          i == 0 ? nullptr : stretches.back().source);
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

}  // namespace littoral::curves
