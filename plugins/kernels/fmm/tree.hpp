// An adaptive quadtree with its interaction lists. A pair of touching boxes is either summed directly or
// both are split, so that all translations join boxes of equal size.
#pragma once

#include <cstdint>
#include <deque>

#include "kernels/fmm/translations.hpp"

namespace littoral::kernels::fmm {

struct Range {
  std::uint32_t first = 0, count = 0;
};

struct Box {
  Point center;
  Range sources, targets;   ///< in the tree's order
  Range children;           ///< in the next level
  Range direct, separated;  ///< in this level's lists
  float excluded = 0;       ///< the greatest such radius among its sources
  bool emits = false;       ///< its outgoing expansion is needed
  bool receives = false;    ///< it has an incoming expansion
};

struct Level {
  Translations translations;
  std::vector<Box> boxes;
  std::vector<Range> direct;             ///< sources
  std::vector<std::uint32_t> separated;  ///< boxes

  /// From the centre of `from` to that of `to`.
  [[nodiscard]] Offset offset(const Box& from, const Box& to) const {
    return {static_cast<int>((to.center.x - from.center.x) / translations.width()),
            static_cast<int>((to.center.y - from.center.y) / translations.width())};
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

/// No source is separated from a target within its `excluded` radius. Without targets, the tree serves to gather the
/// outgoing expansion of its root.
Tree build_tree(Complex k, Cloud sources, std::span<const double> excluded, Cloud targets, double tolerance);

}  // namespace littoral::kernels::fmm
