#include "layout/classifier.hpp"

#include "support/disjoint_sets.hpp"

namespace littoral::detail {

bool Classifier::assign_regions(std::span<const Vec> sources, std::vector<Region>& regions) {
  DisjointSets connected(ownership_.owners.size());
  for (std::size_t c = 0; c < ownership_.faces.size(); ++c) {
    const auto [one, other] = ownership_.faces[c];
    const Use* screen = ownership_.screens[c];
    const bool open = screen == nullptr || std::ranges::count(outlines_[screen->outline].sheets, screen->condition) > 0;
    if (open && !is_solid(one) && !is_solid(other)) connected.unite(one, other);
  }
  const std::vector<std::size_t> groups = connected.labels();
  std::vector<bool> lit(groups.size());
  lit[0] = !is_solid(0);
  for (const Vec source : sources) {
    const Nearest found = arrangement_.graph.curves().nearest(source, HUGE_VAL);
    const SideOfCurve seen = arrangement_.graph.side_towards(found, found.foot.gap);
    const std::size_t face = ownership_.faces[seen.curve][seen.side];
    if (!is_solid(face)) lit[groups[face]] = true;
  }
  for (std::size_t c = 0; c < ownership_.faces.size(); ++c) {
    const auto drives = [&](const Use& use) {
      return std::ranges::count(outlines_[use.outline].driven, use.condition) > 0;
    };
    for (const std::size_t face : ownership_.faces[c]) {
      if (!is_solid(face) && std::ranges::any_of(arrangement_.uses[c], drives)) lit[groups[face]] = true;
    }
  }
  if (std::ranges::count(lit, true) == 0) lit.flip();

  number_regions([&](std::size_t face) { return lit[groups[face]]; }, regions);
  bool shut_in = false;
  for (std::size_t face = 0; face < groups.size(); ++face) shut_in |= is_wet(regions_[face]) && groups[face] != 0;
  return shut_in;
}

void Classifier::number_regions(const std::function<bool(std::size_t face)>& is_lit, std::vector<Region>& regions) {
  std::vector<std::size_t> numbers(outlines_.size(), none);
  for (std::size_t face = 0; face < ownership_.owners.size(); ++face) {
    const std::size_t owner = ownership_.owners[face];
    std::size_t& region = regions_.emplace_back(is_solid(face) ? solid : is_lit(face) ? background : dark);
    if (!is_wet(region) || owner == none) continue;
    if (numbers[owner] == none) {
      numbers[owner] = regions.size();
      regions.push_back({owner});
    }
    region = numbers[owner];
  }
}

std::optional<Chain> Classifier::chain(std::size_t c) const {
  const std::array faces = ownership_.faces[c];
  const std::array owners{ownership_.owners[faces[front]], ownership_.owners[faces[back]]};
  Chain chain{&arrangement_.graph.curves()[c], 0, {regions_[faces[front]], regions_[faces[back]]}};
  if (is_solid(faces[front]) && is_solid(faces[back])) return std::nullopt;
  chain.on_ground = outlines_[arrangement_.uses[c].back().outline].ground;
  const auto is_ground = [&](std::size_t outline) { return outline != none && outlines_[outline].ground; };
  const bool on_ground = std::ranges::any_of(owners, is_ground);
  const std::size_t above = owners[is_ground(owners[front]) ? back : front];
  if (const Use* screen = ownership_.screens[c]) {
    chain.outline = screen->outline;
    chain.condition = screen->condition;
    chain.reversed = screen->inside == front;
    return chain;
  }
  if (owners[front] == owners[back]) return std::nullopt;
  const std::vector<Use>& uses = arrangement_.uses[c];
  const auto use_of = [&](std::size_t outline) { return std::ranges::find(uses, outline, &Use::outline); };
  if (!is_solid(faces[front]) && !is_solid(faces[back])) {
    chain.outline = use_of(owners[back]) != uses.end() ? owners[back] : owners[front];
    return chain;
  }
  chain.outline = owners[is_solid(faces[front]) ? front : back];
  const std::vector<std::size_t>& conditions = outlines_[chain.outline].conditions;
  const auto use = use_of(chain.outline);
  if (use == uses.end() && std::ranges::count(conditions, conditions[0]) != std::ssize(conditions)) {
    outlines_.refuse(uses.back().outline, chain.outline, chain.curve->arcs()[0].from,
                     "it cuts a new wall into {other} at {place}, whose edges have different conditions, so that the "
                     "wall has none");
  }
  chain.condition = use != uses.end() ? use->condition : conditions[0];
  if (on_ground && above != none) chain.outline = above;  // a region's own kernel knows of no ground
  return chain;
}

}  // namespace littoral::detail
