// Curves made of pieces: lines, cubics, elliptical arcs and any other smooth form. Points are complex numbers.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "littoral/sdk.hpp"

namespace littoral::curves {

using sdk::Complex;

inline constexpr double degree = sdk::pi / 180;
inline constexpr std::size_t most_pieces = 200000;
inline constexpr std::size_t most_elements = 1'000'000;  // of a drawing, with its references expanded
inline constexpr std::size_t deepest_references = 100;

inline double dot(Complex a, Complex b) { return a.real() * b.real() + a.imag() * b.imag(); }
inline double cross(Complex a, Complex b) { return a.real() * b.imag() - a.imag() * b.real(); }

/// exp(i angle), for an angle in degrees. It is exact at right angles.
Complex turned_by(double degrees);

/// A position and two derivatives.
using Jet = std::array<Complex, 3>;

/// (x, y) goes to x * along_x + y * along_y + shift.
struct Affine {
  Complex along_x{1, 0}, along_y{0, 1}, shift{};

  [[nodiscard]] Complex vector(Complex v) const { return v.real() * along_x + v.imag() * along_y; }
  [[nodiscard]] Complex point(Complex p) const { return vector(p) + shift; }
  [[nodiscard]] Affine after(const Affine& inner) const {
    return {vector(inner.along_x), vector(inner.along_y), point(inner.shift)};
  }
};

/// cubic(u) + cosine Re f + sine Im f, for u from 0 to 1, where f is form(start + sweep u), or else exp(i ...) of that.
struct Piece {
  std::array<Complex, 4> cubic{};
  Complex cosine{}, sine{};
  double start = 0, sweep = 0;
  double width = 1;  ///< its share of the parameter
  bool starts_at_corner = true;
  std::optional<Complex> end{};  ///< if known exactly, so that it can meet another curve to the last bit
  std::shared_ptr<const std::function<Jet(double)>> form{};

  [[nodiscard]] Jet at(double u) const;
  [[nodiscard]] bool straight() const { return sweep == 0 && cubic[2] == 0.0 && cubic[3] == 0.0; }
  /// It runs backwards if `to` is the less.
  [[nodiscard]] Piece part(double from, double to) const;
  /// Sheared so that it runs between these points.
  [[nodiscard]] Piece between(Complex from, Complex to) const;
  /// The parameter of the nearest point, by Newton's method from a guess.
  [[nodiscard]] double project(Complex point, double guess) const;
  void transform(const Affine& map);
};

inline Piece line(Complex from, Complex to) { return {.cubic = {from, to - from}, .end = to}; }
Piece from_form(std::function<Jet(double)> form, double from, double to);

enum class Ends { closed, open };

std::vector<Piece> polygon(std::span<const Complex> vertices, Ends ends = Ends::closed);

/// Pieces that follow each other.
struct Contour {
  std::vector<Piece> pieces;
  Ends ends = Ends::closed;
  bool hole = false;  ///< in the latest closed contour before it that is none

  [[nodiscard]] Complex first() const { return pieces.front().at(0)[0]; }
  [[nodiscard]] Complex last() const { return pieces.back().at(1)[0]; }
  void reverse();
  void transform(const Affine& map);
};

using Contours = std::vector<Contour>;

struct Bounds {
  Complex low{HUGE_VAL, HUGE_VAL}, high{-HUGE_VAL, -HUGE_VAL};

  void include(Complex point);
  void include(const Contour& contour);
  [[nodiscard]] double size() const { return std::abs(high - low); }
  [[nodiscard]] Bounds grown(double margin) const {
    return {low - Complex(margin, margin), high + Complex(margin, margin)};
  }
  [[nodiscard]] bool holds(const Bounds& other) const;
};

inline Bounds bounds_of(const Contour& contour) {
  Bounds bounds;
  bounds.include(contour);
  return bounds;
}

/// Choices that were made for the user, each said once.
class Notes {
 public:
  void add(std::string note);
  [[nodiscard]] const std::vector<std::string>& all() const { return notes_; }

 private:
  std::vector<std::string> notes_;
};

/// Where a control point lies on the end of a curve, the speed vanishes there. This moves it a little way off.
void keep_moving(Piece& piece, Notes& notes);

}  // namespace littoral::curves
