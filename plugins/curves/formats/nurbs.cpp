#include "curves/formats/nurbs.hpp"

#include <algorithm>

namespace littoral::curves {

namespace {

constexpr std::size_t highest_degree = 15;

/// De Boor's algorithm on one span, with two derivatives.
Jet de_boor(std::span<const double> knots, std::vector<Jet> values, double t) {
  const std::size_t degree = values.size() - 1;
  for (std::size_t level = 1; level <= degree; ++level) {
    for (std::size_t j = degree; j >= level; --j) {
      const double rate = 1 / (knots[j + degree - level] - knots[j - 1]);
      const double share = (t - knots[j - 1]) * rate;
      const Jet a = values[j - 1];
      const Jet b = values[j];
      values[j] = {a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1]) + rate * (b[0] - a[0]),
                   a[2] + share * (b[2] - a[2]) + 2 * rate * (b[1] - a[1])};
    }
  }
  return values.back();
}

/// Whether control points follow each other along one line.
bool are_in_line(std::span<const Complex> points) {
  const Complex chord = points.back() - points.front();
  for (std::size_t j = 1; j < points.size(); ++j) {
    const Complex step = (points[j] - points[j - 1]) / chord;
    if (!(step.real() >= -1e-12 && std::abs(step.imag()) < 1e-12)) return false;
  }
  return true;
}

}  // namespace

std::vector<Piece> pieces_of(const Nurbs& spline, Notes& notes) {
  const std::size_t p = spline.degree;
  const std::vector<double>& knots = spline.knots;
  if (p < 1 || p > highest_degree || spline.points.size() <= p || knots.size() != spline.points.size() + p + 1 ||
      !std::ranges::is_sorted(knots) ||
      std::ranges::any_of(spline.weights, [](double weight) { return !(weight > 0); }))
    throw std::invalid_argument("a spline's degree, knots, weights and control points do not fit together");
  std::vector<Piece> pieces;
  for (std::size_t span = p; span < spline.points.size(); ++span) {
    const double width = (knots[span + 1] - knots[span]) / (knots[spline.points.size()] - knots[p]);
    if (!(width > 1e-12)) continue;
    const Complex origin = spline.points[span];
    std::vector<Jet> above;
    std::vector<Jet> below;
    std::vector<double> own;
    for (std::size_t j = span - p; j <= span; ++j) {
      above.push_back({(spline.points[j] - origin) * spline.weights[j]});
      below.push_back({spline.weights[j]});
    }
    if (std::ranges::all_of(above, [](const Jet& value) { return value[0] == 0.0; })) continue;
    for (std::size_t j = span - p + 1; j <= span + p; ++j) own.push_back(knots[j] - knots[span]);
    const auto form = [=](double t) {
      const Jet a = de_boor(own, above, t);
      const Jet w = de_boor(own, below, t);
      const Complex value = a[0] / w[0];
      const Complex slope = (a[1] - value * w[1]) / w[0];
      return Jet{value, slope, (a[2] - 2.0 * slope * w[1] - value * w[2]) / w[0]};
    };
    Piece piece = from_form(form, 0, own[p]);
    piece.cubic[0] = origin;
    if (are_in_line(std::span(spline.points).subspan(span - p, p + 1)))
      piece = p == 1 ? line(spline.points[span - 1], origin) : line(piece.at(0)[0], piece.at(1)[0]);
    keep_moving(piece, notes);
    piece.width = width;
    piece.starts_at_corner =
        pieces.empty() || p < 3 || knots[span + 2 - p] == knots[span] || piece.straight() || pieces.back().straight();
    pieces.push_back(std::move(piece));
  }
  return pieces;
}

}  // namespace littoral::curves
