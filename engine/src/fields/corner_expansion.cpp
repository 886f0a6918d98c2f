#include "fields/corner_expansion.hpp"

#include "operators/assembler.hpp"
#include "support/job.hpp"

namespace littoral::detail {

namespace {

/// For each curve, its corners that have a target close by.
std::vector<std::vector<std::size_t>> visited_corners(const Discretisation& discretisation,
                                                      std::span<const Point> targets) {
  std::vector<Box> zones;
  std::vector<std::pair<std::size_t, std::size_t>> owners;
  for (std::size_t s = 0; s < discretisation.strips().size(); ++s) {
    const Strip& strip = discretisation.strips()[s];
    for (std::size_t c = 0; c < strip.blocks.size(); ++c) {
      const Position corner = strip.body->curve.position({strip.body->curve.corners()[c].parameter});
      zones.push_back(
          Box::around(corner.high, 1.6 * length(strip.nodes.position(strip.blocks[c].first_node) - corner)));
      owners.emplace_back(s, c);
    }
  }
  const BoxTree tree(zones);
  std::vector<bool> visited(zones.size());
  for (const Point target : targets)
    tree.meeting(Box::around(to_vec(target), 0), [&](std::size_t zone) { visited[zone] = true; });
  std::vector<std::vector<std::size_t>> corners(discretisation.strips().size());
  for (std::size_t zone = 0; zone < zones.size(); ++zone) {
    if (visited[zone]) corners[owners[zone].first].push_back(owners[zone].second);
  }
  return corners;
}

}  // namespace

std::optional<Expanded> expand_corners(const Discretisation& coarse, std::span<const Complex> density,
                                       std::span<const Point> targets) {
  const auto corners = visited_corners(coarse, targets);
  if (std::ranges::all_of(corners, [](const auto& list) { return list.empty(); })) return std::nullopt;
  std::vector<Strip> strips(coarse.strips().begin(), coarse.strips().end());
  std::vector<std::vector<Complex>> parts(strips.size());
  parallel_for(strips.size(), [&](std::size_t s) {
    const Strip& strip = coarse.strips()[s];
    const std::span<const Complex> own = density.subspan(strip.first_unknown, strip.unknowns());
    strips[s].blocks.clear();
    parts[s].assign(own.begin(), own.end());
    if (corners[s].empty()) return;
    sdk::Expansion expansion = strip.rule([&] {
      return sdk::ability_of<sdk::CornerRefinement>(*strip.mesh)
          ->expand(PatchAssembler(coarse.medium(), strip), corners[s], own);
    });
    if (!expansion.mesh || expansion.density.size() != expansion.mesh->nodes().size() * strip.formulation.components) {
      strip.rule.fail("its expanded density does not fit its mesh");
    }
    strips[s].mesh = std::move(expansion.mesh);
    parts[s] = std::move(expansion.density);
  });
  Expanded expanded{{coarse.medium(), std::move(strips)}, {}};
  for (const std::vector<Complex>& part : parts)
    expanded.density.insert(expanded.density.end(), part.begin(), part.end());
  return expanded;
}

}  // namespace littoral::detail
