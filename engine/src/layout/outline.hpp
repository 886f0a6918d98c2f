// The curves of the obstacles as they were given, before they are cut where they meet.
#pragma once

#include "curves/bounded_curve.hpp"

namespace littoral::detail {

inline constexpr std::size_t none = static_cast<std::size_t>(-1);
/// Relative to the size of the smaller, curves touch if they come this close.
inline constexpr double closest_approach = 1e-10;
/// Curves that meet, and corners, must be at least this wide.
inline constexpr double sharpest_angle = 0.5 * pi / 180;

struct Outline {
  /// A divider only cuts the others where they cross it.
  enum class Kind { solid, penetrable, screen, divider };

  SharedCurve curve;
  std::size_t obstacle = 0;
  Kind kind = Kind::solid;
  bool overlap = false, enclosure = false;
  /// For each edge, or one for all: an index that the layout hands on. Equal conditions have equal indices.
  std::vector<std::size_t> conditions{0};
  /// It is no obstacle, but a block under one of the kernel's faces, which stands for that while the graph is built: a
  /// solid for a wall, and otherwise a divider. Such come last, from the top down.
  bool ground = false;
  /// The outline that it is a hole in, which stands for it once the graph is built.
  std::size_t hole_in = none;
  bool surface = false;  ///< it ends one period from where it begins, and its obstacle is all that lies below it
  int copy = 0;          ///< the cell of a periodic scene that it is repeated in
  std::vector<std::size_t>
      sheets{};  ///< those of its conditions that waves pass through; it is then a screen, even if closed
  std::vector<std::size_t> driven{};  ///< those of its conditions that send out waves
  std::size_t layer = 0;              ///< of its obstacle's coating, counted from 1

  /// In the order in which its shape gave them.
  [[nodiscard]] std::size_t edge_at(double t) const;
  [[nodiscard]] std::size_t condition_at(double t) const { return conditions[conditions.size() == 1 ? 0 : edge_at(t)]; }
  [[nodiscard]] bool fills() const { return kind == Kind::solid || kind == Kind::penetrable; }
  /// Whether its obstacle is on the side that its normal points to.
  [[nodiscard]] bool fills_front() const {
    return enclosure || hole_in != none ||
           (surface && curve->arcs().back().to.real() > curve->arcs().front().from.real());
  }
};

/// A refusal of the geometry, with what it takes to draw it.
struct GeometryError : InputError {
  GeometryError(const std::string& message, Vec at, std::vector<SharedCurve> all)
      : InputError(message), place(at), curves(std::move(all)) {}

  Vec place;
  std::vector<SharedCurve> curves;
};

/// All outlines in the problem's order, with the words for refusing them.
class Outlines {
 public:
  Outlines(std::vector<Outline> outlines, Key obstacles);

  [[nodiscard]] std::size_t size() const { return outlines_.size(); }
  [[nodiscard]] const Outline& operator[](std::size_t i) const { return outlines_[i]; }
  [[nodiscard]] std::span<const Outline> all() const { return outlines_; }
  [[nodiscard]] const CurveSet& curves() const { return curves_; }
  [[nodiscard]] bool has_ground() const { return !outlines_.empty() && outlines_.back().ground; }
  /// Two outlines touch if they come this close at a point. No gap that small can be told from rounding.
  [[nodiscard]] double tolerance(std::size_t a, std::size_t b, Vec at) const;

  [[nodiscard]] Key key(std::size_t outline) const { return obstacles_[outlines_[outline].obstacle] / "shape"; }
  [[nodiscard]] Outlines with(std::vector<Outline> others) const { return {std::move(others), obstacles_}; }
  /// Throws GeometryError. In the cause, {other} stands for the other outline's name and {place} for the point.
  [[noreturn]] void refuse(std::size_t outline, std::size_t other, Vec place, std::string_view cause) const;
  [[noreturn]] void refuse_crossing(std::size_t a, std::size_t b, Vec place) const;
  [[noreturn]] void refuse_tangent(std::size_t a, std::size_t b, Vec place) const;

 private:
  std::vector<Outline> outlines_;
  CurveSet curves_;
  Key obstacles_;
};

}  // namespace littoral::detail
