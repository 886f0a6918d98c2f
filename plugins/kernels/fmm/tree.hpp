// An adaptive quadtree with its interaction lists. A pair of touching boxes is either summed directly or
// both are split, so that all translations join boxes of equal size.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <functional>
#include <vector>

#include "littoral/sdk/component.hpp"

namespace littoral::kernels::fmm {

using sdk::Point;

/// A vector between box centres, in box widths.
using Offset = std::array<int, 2>;

struct Range {
  std::uint32_t first = 0, count = 0;
};

template <class T>
std::span<const T> part(const std::vector<T>& values, Range range) {
  return std::span(values).subspan(range.first, range.count);
}

struct Box {
  Point center;
  Range sources, targets;   ///< in the tree's order
  Range children;           ///< in the next level
  Range direct, separated;  ///< in this level's lists
  float excluded = 0;       ///< the greatest such radius among its sources
  bool emits = false;       ///< its outgoing expansion is needed
  bool receives = false;    ///< it has an incoming expansion
};

/// From the centre of one box towards that of its parent or child.
inline Offset towards(const Box& from, const Box& to) {
  return {to.center.x > from.center.x ? 1 : -1, to.center.y > from.center.y ? 1 : -1};
}

struct Level {
  double width = 0;
  std::vector<Box> boxes;
  std::vector<Range> direct;             ///< sources
  std::vector<std::uint32_t> separated;  ///< boxes

  /// From the centre of `from` to that of `to`.
  [[nodiscard]] Offset offset(const Box& from, const Box& to) const {
    return {static_cast<int>((to.center.x - from.center.x) / width),
            static_cast<int>((to.center.y - from.center.y) / width)};
  }
};

/// Points in the tree's order, with the index that each had.
struct SortedPoints {
  std::vector<double> x, y;
  std::vector<std::uint32_t> index;
};

struct Tree {
  std::deque<Level> levels;
  SortedPoints sources, targets;
};

struct Cloud {
  std::span<const double> x, y;
};

/// How a method works with the boxes of one level.
struct LevelCosts {
  /// Numbers of pairs that take as long to sum directly as the alternative does.
  double splitting = 0, translating = 0;
  std::uint32_t most_points = 0;  ///< of a box that has an expansion
  bool opaque = false;            ///< separated boxes do not interact
};

/// No source is separated from a target within its `excluded` radius. Without targets, the tree serves to gather the
/// outgoing expansion of its root. No box is far narrower than rounding makes coordinates of `least_magnitude`.
/// `next_level` is called with the width of each level in turn.
Tree build_tree(Cloud sources, std::span<const double> excluded, Cloud targets, double least_magnitude,
                const std::function<LevelCosts(double width)>& next_level);

}  // namespace littoral::kernels::fmm
