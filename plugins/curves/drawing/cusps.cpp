#include "curves/drawing/cusps.hpp"

#include <algorithm>
#include <list>

#include "curves/drawing/facets.hpp"

namespace littoral::curves {

namespace {

constexpr double sharpest_tip = 1 * degree;  // twice the least that the engine takes

/// The parameters at which two pieces that meet in a cusp have parted by the width. None if the shorter ends first.
std::optional<std::pair<double, double>> parting(const Piece& before, const Piece& after, bool first_is_shorter,
                                                 double width) {
  double u = 1;
  double v = 0;
  for (int halvings = 24; halvings >= 0; --halvings) {
    const double share = 0.8 * std::exp2(-halvings / 2.0);
    u = first_is_shorter ? 1 - share : before.project(after.at(share)[0], u - 1e-3);
    v = first_is_shorter ? after.project(before.at(u)[0], v + 1e-3) : share;
    if (std::abs(before.at(u)[0] - after.at(v)[0]) >= width && u > 0 && v < 1) return std::pair(u, v);
  }
  return std::nullopt;
}

bool is_speck(const Piece& piece, double width) {
  return std::abs(piece.at(0.5)[1]) + std::abs(piece.at(1)[0] - piece.at(0)[0]) < 2e-4 * width;
}

/// Removes a piece, and starts the next where it did.
std::list<Piece>::iterator close_up(std::list<Piece>& pieces, std::list<Piece>::iterator piece, bool closed) {
  const Complex from = piece->at(0)[0];
  piece = pieces.erase(piece);
  Piece& next = piece == pieces.end() ? pieces.front() : *piece;
  if (closed || piece != pieces.end()) next = next.between(from, next.at(1)[0]);
  next.starts_at_corner = true;
  return piece;
}

/// Whether two pieces cross again so near their joint that facets would not show it.
bool cross_at_joint(const Piece& before, const Piece& after) {
  constexpr std::size_t halvings = 18;
  const Complex joint = after.at(0)[0];
  std::array<std::array<Complex, halvings + 1>, 2> arms{};  // which end at the joint
  for (std::size_t j = 0; j < halvings; ++j) {
    const double share = std::exp2(-4.0 - static_cast<double>(j));
    arms[0][j] = before.at(1 - share)[0] - joint;
    arms[1][j] = after.at(share)[0] - joint;
  }
  for (std::size_t a = 0; a < halvings; ++a) {
    for (std::size_t b = 0; b < halvings; ++b) {
      if (Facet{arms[0][a], arms[0][a + 1]}.crosses({arms[1][b], arms[1][b + 1]})) return true;
    }
  }
  return false;
}

/// Where its speed all but vanishes.
std::optional<Complex> stall_of(const Piece& piece) {
  constexpr int samples = 16;
  constexpr double slowest = 1e-4;  // of its greatest speed
  double fastest = 0;
  double u = 0.5;
  for (int j = 0; j <= samples; ++j) {
    const double speed = std::abs(piece.at(1.0 * j / samples)[1]);
    fastest = std::max(fastest, speed);
    if (j % samples != 0 && speed < std::abs(piece.at(u)[1])) u = 1.0 * j / samples;
  }
  for (const double end : {0.0, 1.0}) {
    if (std::abs(piece.at(end)[1]) < slowest * slowest * fastest) return piece.at(end)[0];
  }
  for (int step = 0; step < 8; ++step) {
    const Jet z = piece.at(u);
    if (z[2] != 0.0) u = std::clamp(u - dot(z[1], z[2]) / std::norm(z[2]), 0.0, 1.0);
  }
  const bool within = u > 1e-3 && u < 1 - 1e-3;
  return within && std::abs(piece.at(u)[1]) < slowest * fastest ? std::optional(piece.at(u)[0]) : std::nullopt;
}

}  // namespace

bool blunt_cusps(Contour& contour, double width) {
  const bool closed = contour.ends == Ends::closed;
  std::list<Piece> pieces(contour.pieces.begin(), contour.pieces.end());
  for (auto piece = pieces.begin(); piece != pieces.end() && pieces.size() > 1;)
    piece = is_speck(*piece, width) ? close_up(pieces, piece, closed) : std::next(piece);
  bool found = false;
  // Each turn passes a joint, or removes a piece and steps back.
  std::size_t turns_left = 10 * pieces.size();
  for (auto before = pieces.begin(); before != pieces.end() && pieces.size() > 1 && turns_left-- > 0;) {
    const bool wraps = std::next(before) == pieces.end();
    const auto after = wraps ? pieces.begin() : std::next(before);
    if ((wraps && !closed) || !(joint_angle(*before, *after) < sharpest_tip)) {
      ++before;
      continue;
    }
    found = true;
    const bool first_is_shorter = std::abs(before->at(0.5)[1]) < std::abs(after->at(0.5)[1]);
    if (const auto place = parting(*before, *after, first_is_shorter, width)) {
      *before = before->part(0, place->first);
      *after = after->part(place->second, 1);
      after->starts_at_corner = true;
      before = std::next(pieces.insert(std::next(before), line(before->at(1)[0], after->at(0)[0])));
      continue;
    }
    // The shorter runs back along the other, which now ends where it did.
    const Complex from = before->at(0)[0];
    const Complex to = after->at(1)[0];
    const double share = std::abs(before->at(0.5)[1]) / std::abs(after->at(0.5)[1]);
    *before = (first_is_shorter ? after->part(after->project(from, share), 1)
                                : before->part(0, before->project(to, 1 - 1 / share)))
                  .between(from, to);
    if (std::abs(before->at(0.5)[1]) < 10 * width) *before = line(from, to);
    before->starts_at_corner = true;
    pieces.erase(after);
    if (is_speck(*before, width) && pieces.size() > 1) before = close_up(pieces, before, closed);
    if (before != pieces.begin()) --before;
  }
  const bool flat =
      closed && found && pieces.size() < 3 && (pieces.size() == 1 || std::ranges::all_of(pieces, &Piece::straight));
  if (flat && std::abs(pieces.front().at(0.5)[0] - pieces.front().at(0)[0]) < 10 * width) pieces.clear();
  contour.pieces.assign(pieces.begin(), pieces.end());
  return found;
}

std::vector<Complex> flaws_of(std::span<const Contour* const> contours, double size) {
  std::vector<Complex> flaws = crossings_of(contours, size);
  for (const Contour* contour : contours) {
    const Piece* before = &contour->pieces.back();
    for (const Piece& piece : contour->pieces) {
      const double angle = joint_angle(*before, piece);
      const bool may_cross = angle < sdk::pi - sharpest_tip && !(before->straight() && piece.straight());
      if (!(angle > 0.6 * sharpest_tip) || (may_cross && cross_at_joint(*before, piece)))
        flaws.push_back(piece.at(0)[0]);
      before = &piece;
      if (const auto stall = piece.straight() ? std::nullopt : stall_of(piece)) flaws.push_back(*stall);
    }
  }
  return flaws;
}

}  // namespace littoral::curves
