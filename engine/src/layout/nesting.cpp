#include "layout/nesting.hpp"

#include <queue>

namespace littoral::detail {

std::vector<std::size_t> chain_depths(const Layout& layout) {
  std::vector<std::size_t> depths(layout.chains().size(), none);
  std::vector<bool> reached(layout.regions().size());
  std::queue<std::pair<std::size_t, std::size_t>> regions;  // with the depths of their chains
  const auto reach = [&](std::size_t region, std::size_t depth) {
    if (!is_wet(region) || reached[region]) return;
    reached[region] = true;
    regions.emplace(region, depth);
  };
  for (std::size_t first = 0; first < reached.size(); ++first) {
    for (reach(first, 0); !regions.empty(); regions.pop()) {
      const auto [region, depth] = regions.front();
      for (const std::size_t chain : layout.regions()[region].chains) {
        depths[chain] = std::min(depths[chain], depth);
        for (const std::size_t beyond : layout.chains()[chain].regions) reach(beyond, depth + 1);
      }
    }
  }
  return depths;
}

}  // namespace littoral::detail
