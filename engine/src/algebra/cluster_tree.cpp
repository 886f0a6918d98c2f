#include "algebra/cluster_tree.hpp"

namespace littoral::detail {

std::vector<Cluster> cluster_tree(std::span<const Vec> positions, std::size_t leaf_size) {
  std::vector<Cluster> clusters{{tabulated(positions.size()), {}}};
  for (std::size_t c = 0; c < clusters.size(); ++c) {
    const std::size_t n = clusters[c].unknowns.size();
    if (n <= leaf_size) continue;
    std::vector<std::size_t> own = std::exchange(clusters[c].unknowns, {});
    Box box;
    for (const std::size_t i : own) box.include(positions[i]);
    const bool wide = box.width() > box.height();
    const auto coordinate = [&](std::size_t i) { return wide ? positions[i].real() : positions[i].imag(); };
    std::ranges::stable_sort(own, {}, coordinate);
    // The widest gap near the median; its weight falls away from it, so that even spacing cuts in the middle.
    std::size_t cut = n / 2;
    double best = 0;
    for (std::size_t i = 3 * n / 10; i <= 7 * n / 10; ++i) {
      const double score = (coordinate(own[i]) - coordinate(own[i - 1])) *
                           (0.25 - std::abs(static_cast<double>(i) / static_cast<double>(n) - 0.5));
      if (score > best) cut = i;
      best = std::max(best, score);
    }
    const auto middle = own.begin() + static_cast<std::ptrdiff_t>(cut);
    clusters[c].children = {clusters.size(), clusters.size() + 1};
    const std::size_t depth = clusters[c].depth + 1;
    clusters.push_back({{own.begin(), middle}, {}, depth});
    clusters.push_back({{middle, own.end()}, {}, depth});
  }
  return clusters;
}

}  // namespace littoral::detail
