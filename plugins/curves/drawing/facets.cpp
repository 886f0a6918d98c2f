#include "curves/drawing/facets.hpp"

#include <algorithm>

namespace littoral::curves {

double Facet::share(Complex point) const {
  return to == from ? 0 : std::clamp(dot(point - from, to - from) / std::norm(to - from), 0.0, 1.0);
}

bool Facet::crosses(const Facet& other) const {
  const auto parts = [](const Facet& a, const Facet& b) {
    return cross(a.to - a.from, b.from - a.from) * cross(a.to - a.from, b.to - a.from) < 0;
  };
  return parts(*this, other) && parts(other, *this);
}

std::vector<Facet> facets_of(const Contour& contour, double sag) {
  constexpr int probes = 8;
  constexpr double most_facets = 5000;  // of one piece
  std::vector<Facet> facets;
  for (const Piece& piece : contour.pieces) {
    double bend = 0;
    for (int j = 0; j <= probes && !piece.straight(); ++j)
      bend = std::max(bend, std::abs(piece.at(static_cast<double>(j) / probes)[2]));
    const int count = bend > 0 ? static_cast<int>(std::fmin(2 + std::sqrt(bend / (8 * sag)), most_facets)) : 1;
    Complex from = facets.empty() ? piece.at(0)[0] : facets.back().to;
    for (int j = 0; j < count; ++j) {
      const double end = static_cast<double>(j + 1) / count;
      const Complex to = piece.at(end)[0];
      if (!(std::abs(to.real()) + std::abs(to.imag()) + std::abs(from.real()) + std::abs(from.imag()) < 1e100))
        throw std::invalid_argument("a coordinate is not finite, or too large");
      facets.push_back({std::exchange(from, to), to, &piece, static_cast<double>(j) / count, end});
    }
  }
  return facets;
}

BoxIndex index_of(std::span<const Facet> facets) {
  std::vector<Bounds> boxes;
  boxes.reserve(facets.size());
  for (const Facet& facet : facets) boxes.push_back(facet.bounds());
  return BoxIndex(boxes);
}

std::vector<Complex> crossings_of(std::span<const Contour* const> contours, double size) {
  const double close = 1e-9 * size;
  std::vector<Facet> facets;
  std::vector<std::size_t> next;  // round each contour
  for (const Contour* contour : contours) {
    const std::size_t first = facets.size();
    std::ranges::copy(facets_of(*contour, 1e-7 * size), std::back_inserter(facets));
    while (next.size() < facets.size()) next.push_back(next.size() + 1);
    next.back() = contour->ends == Ends::closed ? first : facets.size() - 1;
  }
  BoxIndex index = index_of(facets);
  std::vector<Complex> found;
  for (std::size_t i = 0; i < facets.size(); ++i) {
    const Facet& a = facets[i];
    for (const std::size_t j : index.meeting(a.bounds().grown(close))) {
      if (j <= i || next[i] == j || next[j] == i) continue;
      const Facet& b = facets[j];
      if (a.crosses(b)) {
        found.push_back(a.from +
                        (a.to - a.from) * cross(b.from - a.from, b.to - b.from) / cross(a.to - a.from, b.to - b.from));
      } else if (std::min(a.distance(b.to), b.distance(a.from)) < close) {
        found.push_back(a.distance(b.to) < close ? b.to : a.from);
      } else {
        continue;
      }
      break;
    }
  }
  return found;
}

bool crosses_itself(const Contour& contour) {
  return !crossings_of(std::array{&contour}, bounds_of(contour).size()).empty();
}

double joint_angle(const Piece& before, const Piece& after) {
  return std::abs(std::arg(-before.at(1)[1] * std::conj(after.at(0)[1])));
}

}  // namespace littoral::curves
