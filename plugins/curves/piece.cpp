#include "curves/piece.hpp"

#include <algorithm>

namespace littoral::curves {

namespace {

/// The point at which a piece turns back along an axis, between two parameters that bracket it.
Complex extremum(const Piece& piece, Complex axis, double low, double high) {
  constexpr int halvings = 22;  // the coordinate is stationary, so its error is the square of the parameter's
  const bool rising = dot(piece.at(low)[1], axis) > 0;
  for (int step = 0; step < halvings; ++step) {
    const double middle = (low + high) / 2;
    ((dot(piece.at(middle)[1], axis) > 0) == rising ? low : high) = middle;
  }
  return piece.at((low + high) / 2)[0];
}

}  // namespace

Complex turned_by(double degrees) {
  const Complex turn = std::polar(1.0, std::fmod(degrees, 360) * degree);
  return std::fmod(degrees, 90) == 0 ? Complex(std::round(turn.real()), std::round(turn.imag())) : turn;
}

Jet Piece::at(double u) const {
  const double angle = start + sweep * u;
  const Complex turn = form ? 0 : Complex(std::cos(angle), std::sin(angle));
  const Jet f = form ? (*form)(angle) : Jet{turn, {-turn.imag(), turn.real()}, -turn};
  const Affine axes{cosine, sine};
  return {u == 1 && end ? *end : cubic[0] + u * (cubic[1] + u * (cubic[2] + u * cubic[3])) + axes.vector(f[0]),
          cubic[1] + u * (2.0 * cubic[2] + 3 * u * cubic[3]) + sweep * axes.vector(f[1]),
          2.0 * cubic[2] + 6 * u * cubic[3] + sweep * sweep * axes.vector(f[2])};
}

Piece Piece::part(double from, double to) const {
  const double step = to - from;
  const Jet base = Piece{cubic}.at(from);
  Piece made = *this;
  made.cubic = {from == 1 && sweep == 0 ? at(1)[0] : base[0], step * base[1], step * step / 2 * base[2],
                step * step * step * cubic[3]};
  made.start = start + sweep * from;
  made.sweep = sweep * step;
  made.width = width * std::abs(step);
  made.end = at(to)[0];
  return made;
}

Piece Piece::between(Complex from, Complex to) const {
  const Complex shift = from - at(0)[0];
  Piece made = *this;
  made.cubic[0] = sweep == 0 ? from : cubic[0] + shift;
  made.cubic[1] += to - at(1)[0] - shift;
  made.end = to;
  return made;
}

double Piece::project(Complex point, double guess) const {
  for (int step = 0; step < 12; ++step) {
    const Jet z = at(guess);
    const double rate = std::max(std::norm(z[1]) + dot(z[0] - point, z[2]), std::norm(z[1]) / 2);
    const double next = rate > 0 ? std::clamp(guess + dot(point - z[0], z[1]) / rate, 0.0, 1.0) : guess;
    if (!(std::abs(next - std::exchange(guess, next)) > 1e-14)) break;
  }
  return guess;
}

void Piece::transform(const Affine& map) {
  for (Complex& coefficient : cubic) coefficient = map.vector(coefficient);
  cubic[0] += map.shift;
  if (end) end = map.point(*end);
  cosine = map.vector(cosine);
  sine = map.vector(sine);
}

Piece from_form(std::function<Jet(double)> form, double from, double to) {
  return {.cosine = 1,
          .sine = {0, 1},
          .start = from,
          .sweep = to - from,
          .form = std::make_shared<const std::function<Jet(double)>>(std::move(form))};
}

std::vector<Piece> polygon(std::span<const Complex> vertices, Ends ends) {
  std::vector<Piece> pieces;
  for (std::size_t i = 0; i + (ends == Ends::open ? 1 : 0) < vertices.size(); ++i)
    pieces.push_back(line(vertices[i], vertices[(i + 1) % vertices.size()]));
  return pieces;
}

void Contour::reverse() {
  std::reverse(pieces.begin(), pieces.end());
  bool corner = pieces.back().starts_at_corner;
  for (Piece& piece : pieces) {
    piece = piece.part(1, 0);
    std::swap(piece.starts_at_corner, corner);
  }
}

void Contour::transform(const Affine& map) {
  for (Piece& piece : pieces) piece.transform(map);
}

void Bounds::include(Complex point) {
  low = {std::min(low.real(), point.real()), std::min(low.imag(), point.imag())};
  high = {std::max(high.real(), point.real()), std::max(high.imag(), point.imag())};
}

void Bounds::include(const Contour& contour) {
  for (const Piece& piece : contour.pieces) {
    const int steps = piece.straight() ? 1 : 16;
    Jet before = piece.at(0);
    include(before[0]);
    for (int j = 1; j <= steps; ++j) {
      const Jet here = piece.at(static_cast<double>(j) / steps);
      include(here[0]);
      for (const Complex axis : {Complex(1, 0), Complex(0, 1)}) {
        if (dot(before[1], axis) * dot(here[1], axis) < 0)
          include(extremum(piece, axis, (j - 1.0) / steps, 1.0 * j / steps));
      }
      before = here;
    }
  }
}

bool Bounds::holds(const Bounds& other) const {
  return low.real() <= other.low.real() && low.imag() <= other.low.imag() && high.real() >= other.high.real() &&
         high.imag() >= other.high.imag();
}

void Notes::add(std::string note) {
  constexpr std::size_t most_notes = 40;
  if (notes_.size() < most_notes && std::ranges::count(notes_, note) == 0) notes_.push_back(std::move(note));
}

// Moving a cubic's control point by d adds 3 d u (1 - u)^2 to it, and the next lies a sixth of the acceleration away.
void keep_moving(Piece& piece, Notes& notes) {
  constexpr double nudge = 1e-5;
  for (const double end : {0.0, 1.0}) {
    const Jet z = piece.at(end);
    const Complex near = piece.at(std::abs(end - 0.1))[0] - z[0];
    // If the next control point is there too, the curve's own size and course stand in for it.
    const double size = std::abs(piece.at(0.5)[0] - z[0]);
    const Complex inwards = std::abs(z[2]) > size ? z[2] : near * (size / std::abs(near));
    // One that rounding has left beside the end would make a hook too small to resolve.
    const bool sideways = std::abs(std::arg((end == 0 ? z[1] : -z[1]) / inwards)) > 30 * degree;
    if (!(std::abs(z[1]) < (sideways ? 10 * nudge : nudge / 4) * std::abs(inwards))) continue;
    const Complex change = (end == 0 ? nudge : -nudge) / 2 * inwards - z[1];
    const std::array hermite = end == 0 ? std::array{0.0, 1.0, -2.0, 1.0} : std::array{0.0, 0.0, -1.0, 1.0};
    for (std::size_t j = 0; j < 4; ++j) piece.cubic[j] += hermite[j] * change;
    notes.add("a control point that lies on the end of its curve was moved 1e-5 of the way to the next");
  }
}

}  // namespace littoral::curves
