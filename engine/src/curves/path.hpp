#pragma once

#include "curves/even_parameter.hpp"
#include "littoral/sdk/grading.hpp"
#include "registry/loaded.hpp"

namespace littoral::detail {

/// The point of a stretch of curve that is nearest to a target.
struct Foot {
  long double offset = 0;  ///< from the beginning of the stretch
  Position position;
  Vec velocity;
  Vec gap;  ///< target - position
};

/// A curve in the parameter of a mesh: its own, an even one, or one that is graded towards the corners.
class Path {
 public:
  explicit Path(const Curve& curve, const EvenParameter& even = {})
      : curve_(&curve), even_(even), mapped_(!even.is_own()) {}
  /// Every corner falls on a multiple of 2 pi / nodes.
  Path(const Curve& curve, Loaded<sdk::Grading> grading, std::size_t nodes);

  static constexpr std::size_t fewest_nodes_between_corners = 4;  ///< two for each half of a grading

  [[nodiscard]] const Curve& curve() const { return *curve_; }
  [[nodiscard]] bool graded() const { return !cuts_.empty(); }
  /// Whether a place is the same point on both.
  [[nodiscard]] bool has_parameter_of(const Path& other) const { return cuts_ == other.cuts_ && even_ == other.even_; }
  /// In the mesh's parameter; infinite if the path is not graded.
  [[nodiscard]] double distance_to_corner(Place place) const;

  [[nodiscard]] Position position(Place place) const;
  /// As for Curve. In any parameter but its own it gives at most four coefficients.
  void series(Place place, Approach side, std::span<Vec> coefficients) const;
  void chords(Place from, std::span<const double> offsets, Chords& out) const;

  /// Newton's method from the guess, kept between `begin` and `begin + width`.
  [[nodiscard]] Foot foot(Place begin, long double width, long double guess, const Position& target) const;

 private:
  struct Mapped {
    Place place;
    std::array<double, 3> derivatives;
  };

  [[nodiscard]] std::pair<std::size_t, long double> side_and_offset(Place place) const;
  [[nodiscard]] Mapped map(Place place) const;

  const Curve* curve_;
  EvenParameter even_;
  bool mapped_ = true;
  Loaded<sdk::Grading> grading_;
  std::vector<long double> cuts_;
};

}  // namespace littoral::detail
