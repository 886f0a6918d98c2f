#include "kernels/fmm/tree.hpp"

#include <algorithm>
#include <stdexcept>

namespace littoral::kernels::fmm {

namespace {

struct Particle {
  double x, y;
  std::uint32_t index;
  float excluded;
};

std::uint32_t narrow(std::size_t value) { return static_cast<std::uint32_t>(value); }

std::vector<Particle> particles(Cloud cloud, std::span<const double> excluded = {}) {
  std::vector<Particle> result(cloud.x.size());
  for (std::size_t i = 0; i < result.size(); ++i)
    result[i] = {cloud.x[i], cloud.y[i], narrow(i), excluded.empty() ? 0 : static_cast<float>(excluded[i] * 1.001)};
  return result;
}

SortedPoints unpack(const std::vector<Particle>& sorted) {
  SortedPoints result{std::vector<double>(sorted.size()), std::vector<double>(sorted.size()),
                      std::vector<std::uint32_t>(sorted.size())};
  for (std::size_t i = 0; i < sorted.size(); ++i) {
    result.x[i] = sorted[i].x;
    result.y[i] = sorted[i].y;
    result.index[i] = sorted[i].index;
  }
  return result;
}

std::array<Range, 4> quarter(std::vector<Particle>& points, Range range, Point center) {
  const auto begin = points.begin() + range.first;
  const auto end = begin + range.count;
  const auto left = [&](const Particle& p) { return p.x < center.x; };
  const auto middle = std::partition(begin, end, [&](const Particle& p) { return p.y < center.y; });
  const std::array cuts{begin, std::partition(begin, middle, left), middle, std::partition(middle, end, left), end};
  std::array<Range, 4> parts;
  for (std::size_t q = 0; q < 4; ++q) {
    parts[q] = {static_cast<std::uint32_t>(cuts[q] - points.begin()),
                static_cast<std::uint32_t>(cuts[q + 1] - cuts[q])};
  }
  return parts;
}

class Builder {
 public:
  Builder(Cloud sources, std::span<const double> excluded, Cloud targets,
          const std::function<LevelCosts(double)>& next_level)
      : next_level_(next_level), sources_(particles(sources, excluded)), targets_(particles(targets)) {}

  Tree build(double least_magnitude) {
    plant_root(least_magnitude);
    while (split_level()) {
    }
    tree_.sources = unpack(sources_);
    tree_.targets = unpack(targets_);
    return std::move(tree_);
  }

 private:
  // The width and centre have few significant bits, so that offsets from every centre are exact.
  void plant_root(double least_magnitude) {
    Point low{HUGE_VAL, HUGE_VAL};
    Point high{-HUGE_VAL, -HUGE_VAL};
    for (const auto* points : {&sources_, &targets_}) {
      for (const Particle& p : *points) {
        if (!std::isfinite(p.x + p.y)) throw std::invalid_argument("a point is not finite");
        low = {std::min(low.x, p.x), std::min(low.y, p.y)};
        high = {std::max(high.x, p.x), std::max(high.y, p.y)};
      }
    }
    const double magnitude = std::max({-low.x, -low.y, high.x, high.y, least_magnitude});
    smallest_width_ = magnitude * 0x1p-44;
    const double extent = std::max({high.x - low.x, high.y - low.y, smallest_width_});
    const double grain = std::exp2(std::floor(std::log2(extent)) - 4);
    Box root;
    root.center = {std::round((low.x + high.x) / 2 / grain) * grain, std::round((low.y + high.y) / 2 / grain) * grain};
    root.sources = {0, narrow(sources_.size())};
    root.targets = {0, narrow(targets_.size())};
    root.excluded = excluded_in(root.sources);
    root.emits = targets_.empty();
    add_level((std::ceil(extent / grain) + 1) * grain, {root});
    touching_ = {{}};
    if (!targets_.empty()) touching_[0].push_back(0);
  }

  [[nodiscard]] float excluded_in(Range sources) const {
    float greatest = 0;
    for (const Particle& p : std::span(sources_).subspan(sources.first, sources.count))
      greatest = std::max(greatest, p.excluded);
    return greatest;
  }

  static double pair_count(const Box& target, const Box& source) {
    return static_cast<double>(target.targets.count) * source.sources.count;
  }

  void add_level(double width, std::vector<Box> boxes) {
    tree_.levels.push_back({width, std::move(boxes), {}, {}});
    costs_ = next_level_(width);
  }

  [[nodiscard]] bool crowded(const Box& box) const {
    return std::max(box.emits ? box.sources.count : 0, box.receives ? box.targets.count : 0) > costs_.most_points;
  }

  bool split_level() {
    Level& level = tree_.levels.back();
    const bool can_split = level.width > smallest_width_;
    std::vector<bool> splits(level.boxes.size());
    for (std::size_t b = 0; b < level.boxes.size(); ++b) {
      Box& box = level.boxes[b];
      box.direct.first = narrow(level.direct.size());
      box.separated.first = narrow(level.separated.size());
      std::erase_if(touching_[b], [&](std::uint32_t s) {
        if (settle(level, box, s, can_split)) return true;
        splits[b] = splits[s] = true;
        return false;
      });
      box.direct.count = narrow(level.direct.size()) - box.direct.first;
      box.separated.count = narrow(level.separated.size()) - box.separated.first;
    }
    std::vector<Box> children;
    for (std::size_t b = 0; b < level.boxes.size(); ++b) {
      if (splits[b] || (can_split && crowded(level.boxes[b]))) {
        split(level.boxes[b], level.width, children);
      }
    }
    if (children.empty()) return false;
    inherit_neighbours(level, children);
    add_level(level.width / 2, std::move(children));
    return true;
  }

  /// Enters the pair in one of the level's lists, unless it is better left to the children.
  bool settle(Level& level, Box& box, std::uint32_t source_index, bool can_split) const {
    Box& source = level.boxes[source_index];
    const Offset offset = level.offset(source, box);
    const double pairs = pair_count(box, source);
    if (std::max(std::abs(offset[0]), std::abs(offset[1])) > 1) {
      if (costs_.opaque) return true;
      if (pairs > costs_.translating) {
        level.separated.push_back(source_index);
        source.emits = box.receives = true;
        return true;
      }
    } else if (can_split && source.excluded < level.width / 2 && pairs > costs_.splitting) {
      return false;
    }
    level.direct.push_back(source.sources);
    return true;
  }

  void split(Box& box, double width, std::vector<Box>& children) {
    const auto sources = quarter(sources_, box.sources, box.center);
    const auto targets = quarter(targets_, box.targets, box.center);
    box.children.first = narrow(children.size());
    for (std::size_t q = 0; q < 4; ++q) {
      if (sources[q].count + targets[q].count == 0) continue;
      Box& child = children.emplace_back();
      child.center = {box.center.x + (q % 2 == 0 ? -width : width) / 4, box.center.y + (q < 2 ? -width : width) / 4};
      child.sources = sources[q];
      child.targets = targets[q];
      child.excluded = excluded_in(sources[q]);
      child.emits = box.emits && sources[q].count > 0;
      child.receives = box.receives && targets[q].count > 0;
      ++box.children.count;
    }
  }

  void inherit_neighbours(const Level& level, const std::vector<Box>& children) {
    std::vector<std::vector<std::uint32_t>> next(children.size());
    std::vector<std::uint32_t> candidates;
    for (std::size_t b = 0; b < level.boxes.size(); ++b) {
      candidates.clear();
      for (const std::uint32_t s : touching_[b]) {
        const Range range = level.boxes[s].children;
        for (std::uint32_t c = range.first; c < range.first + range.count; ++c) {
          if (children[c].sources.count > 0) candidates.push_back(c);
        }
      }
      const Range own = level.boxes[b].children;
      for (std::uint32_t c = own.first; c < own.first + own.count; ++c) {
        if (children[c].targets.count > 0) next[c] = candidates;
      }
    }
    touching_ = std::move(next);
  }

  const std::function<LevelCosts(double)>& next_level_;
  LevelCosts costs_;  // of the latest level
  double smallest_width_ = 0;
  std::vector<Particle> sources_, targets_;
  std::vector<std::vector<std::uint32_t>> touching_;  // for each box, source boxes whose parents touch its own
  Tree tree_;
};

}  // namespace

Tree build_tree(Cloud sources, std::span<const double> excluded, Cloud targets, double least_magnitude,
                const std::function<LevelCosts(double width)>& next_level) {
  return Builder(sources, excluded, targets, next_level).build(least_magnitude);
}

}  // namespace littoral::kernels::fmm
