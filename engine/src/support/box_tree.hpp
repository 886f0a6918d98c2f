// A bounding-box hierarchy. Points of the plane are complex numbers throughout the engine.
#pragma once

#include <algorithm>
#include <array>

#include "support/numerics.hpp"

namespace littoral::detail {

using Vec = Complex;

inline double dot(Vec a, Vec b) { return a.real() * b.real() + a.imag() * b.imag(); }
inline double cross(Vec a, Vec b) { return a.real() * b.imag() - a.imag() * b.real(); }
/// Quicker than std::abs, and safe at the sizes that problems may have.
inline double length(Vec a) { return std::sqrt(dot(a, a)); }
inline Vec to_vec(sdk::Point p) { return {p.x, p.y}; }
inline sdk::Point to_point(Vec v) { return {v.real(), v.imag()}; }

/// A range of numbers, which is empty at first.
struct Extent {
  double low = HUGE_VAL, high = -HUGE_VAL;

  void include(double value) { *this = {std::min(low, value), std::max(high, value)}; }
  [[nodiscard]] double middle() const { return high < low ? 0 : (low + high) / 2; }
  [[nodiscard]] double spread() const { return std::max(high - low, 0.0); }
};

struct Box {
  double left = HUGE_VAL, right = -HUGE_VAL, bottom = HUGE_VAL, top = -HUGE_VAL;

  static Box around(Vec center, double radius) {
    return {center.real() - radius, center.real() + radius, center.imag() - radius, center.imag() + radius};
  }
  void include(const Box& b) {
    *this = {std::min(left, b.left), std::max(right, b.right), std::min(bottom, b.bottom), std::max(top, b.top)};
  }
  void include(Vec point, double radius = 0) { include(around(point, radius)); }

  [[nodiscard]] Box grown(double margin) const {
    return {left - margin, right + margin, bottom - margin, top + margin};
  }
  [[nodiscard]] Vec center() const { return {(left + right) / 2, (bottom + top) / 2}; }
  [[nodiscard]] double width() const { return right - left; }
  [[nodiscard]] double height() const { return top - bottom; }
  [[nodiscard]] double longer_edge() const { return std::max(width(), height()); }
  [[nodiscard]] double diagonal() const { return std::hypot(width(), height()); }
  [[nodiscard]] double magnitude() const { return std::max({-left, right, -bottom, top}); }
  [[nodiscard]] bool meets(const Box& b) const {
    return left <= b.right && b.left <= right && bottom <= b.top && b.bottom <= top;
  }
  [[nodiscard]] double distance(Vec p) const {
    return length(
        {std::max({left - p.real(), p.real() - right, 0.0}), std::max({bottom - p.imag(), p.imag() - top, 0.0})});
  }
};

class BoxTree {
 public:
  BoxTree() = default;
  explicit BoxTree(const std::vector<Box>& boxes) {
    std::vector<std::size_t> items = tabulated(boxes.size());
    nodes_.reserve(2 * boxes.size());
    if (!items.empty()) build(boxes, items);
  }

  /// Calls visit(item) for each box that meets this one.
  template <class Visit>
  void meeting(const Box& box, Visit visit) const {
    for (std::size_t i = 0; i < nodes_.size();) {
      const Node& node = nodes_[i];
      const bool meets = node.box.meets(box);
      if (meets && node.size == 1) visit(node.item);
      i += meets ? 1 : node.size;
    }
  }

  /// Calls visit(item) for each box within `bound` of the point, near ones first. It may lower the bound.
  template <class Visit>
  void within(Vec point, const double& bound, Visit visit, std::size_t i = 0) const {  // NOLINT(misc-no-recursion)
    if (nodes_.empty() || nodes_[i].box.distance(point) > bound) return;
    if (nodes_[i].size == 1) return visit(nodes_[i].item);
    std::size_t first = i + 1;
    std::size_t second = first + nodes_[first].size;
    if (nodes_[second].box.distance(point) < nodes_[first].box.distance(point)) std::swap(first, second);
    within(point, bound, visit, first);
    within(point, bound, visit, second);
  }

 private:
  struct Node {
    Box box;
    std::size_t size;  // of the subtree, which follows in preorder
    std::size_t item;
  };

  void build(const std::vector<Box>& boxes, std::span<std::size_t> items) {  // NOLINT(misc-no-recursion)
    Box all;
    for (const std::size_t item : items) all.include(boxes[item]);
    nodes_.push_back({all, 2 * items.size() - 1, items[0]});
    if (items.size() == 1) return;
    const bool wide = all.width() > all.height();
    const std::size_t half = items.size() / 2;
    std::ranges::nth_element(items, items.begin() + static_cast<std::ptrdiff_t>(half), {}, [&](std::size_t item) {
      return wide ? boxes[item].center().real() : boxes[item].center().imag();
    });
    build(boxes, items.first(half));
    build(boxes, items.subspan(half));
  }

  std::vector<Node> nodes_;
};

}  // namespace littoral::detail
