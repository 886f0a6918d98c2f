#include "layout/ownership.hpp"

namespace littoral::detail {

namespace {

constexpr double vast_area = 1e200;  // below a surface, and the more the earlier it is listed

bool holds(std::span<const std::size_t> cover, std::size_t outline) {
  return std::ranges::binary_search(cover, outline);
}

class Painter {
 public:
  Painter(const Outlines& outlines, const Arrangement& arrangement, std::vector<std::array<std::size_t, 2>> faces)
      : outlines_(outlines), arrangement_(arrangement), result_{std::move(faces), {}, {}} {
    for (const Outline& outline : outlines.all())
      areas_.push_back(outline.enclosure         ? HUGE_VAL
                       : outline.surface         ? vast_area * static_cast<double>(outlines.size() - areas_.size())
                       : outline.curve->closed() ? signed_area(outline.curve->segments())
                                                 : 0);
  }

  Ownership paint(std::vector<Cover> covers) {
    covers_ = std::move(covers);
    if (covers_.empty()) find_covers();
    for (std::size_t face = 0; face < covers_.size(); ++face) {
      const auto candidates = unhidden(face);
      result_.owners.push_back(
          candidates.empty() ? none : std::ranges::min(candidates, {}, [&](std::size_t o) { return areas_[o]; }));
    }
    for (std::size_t c = 0; c < result_.faces.size(); ++c) check_crossing(c);
    for (std::size_t c = 0; c < result_.faces.size(); ++c) {
      check_nesting(c);
      result_.screens.push_back(visible_screen(c));
    }
    return std::move(result_);
  }

 private:
  [[nodiscard]] bool is(std::size_t outline, Outline::Kind kind) const {
    return outline != none && outlines_[outline].kind == kind;
  }
  [[nodiscard]] Vec place(std::size_t curve) const { return arrangement_.graph.curves()[curve].arcs()[0].from; }

  // Outwards from the unbounded face: to cross a curve is to enter or leave each outline along it.
  void find_covers() {
    std::vector<std::vector<std::size_t>> borders;
    for (std::size_t c = 0; c < result_.faces.size(); ++c) {
      borders.resize(std::max(borders.size(), std::ranges::max(result_.faces[c]) + 1));
      for (const std::size_t face : result_.faces[c]) borders[face].push_back(c);
    }
    covers_.resize(borders.size());
    for (std::size_t o = 0; o < outlines_.size(); ++o) {
      if (outlines_[o].enclosure) covers_[0].push_back(o);
    }
    std::vector<bool> reached(borders.size());
    reached[0] = true;
    for (std::vector<std::size_t> pending{0}; !pending.empty();) {
      const std::size_t face = pending.back();
      pending.pop_back();
      for (const std::size_t c : borders[face]) {
        const std::size_t beyond = result_.faces[c][front] + result_.faces[c][back] - face;
        if (reached[beyond]) continue;
        Cover crossed;
        for (const Use& use : arrangement_.uses[c]) {
          if (outlines_[use.outline].fills()) crossed.push_back(use.outline);
        }
        std::ranges::set_symmetric_difference(covers_[face], crossed, std::back_inserter(covers_[beyond]));
        reached[beyond] = true;
        pending.push_back(beyond);
      }
    }
  }

  [[nodiscard]] std::span<const std::size_t> unhidden(std::size_t face) const {
    const Cover& cover = covers_[face];
    auto first = cover.end();
    while (first != cover.begin() && !outlines_[*--first].overlap) {
    }
    return {first, cover.end()};
  }

  // If two outlines overlap in part, the larger passes through the inside of the smaller.
  void check_crossing(std::size_t c) const {
    for (const Use& use : arrangement_.uses[c]) {
      const std::size_t inside = result_.faces[c][use.inside];
      const std::size_t owner = result_.owners[inside];
      if (owner == use.outline || !holds(unhidden(inside), use.outline)) continue;
      if (holds(covers_[result_.faces[c][1 - use.inside]], owner) || areas_[use.outline] <= areas_[owner] * (1 + 1e-9))
        outlines_.refuse_crossing(use.outline, owner, place(c));
    }
  }

  void check_nesting(std::size_t c) const {
    for (const std::size_t face : result_.faces[c]) {
      const std::size_t owner = result_.owners[face];
      for (const std::size_t outer : unhidden(face)) {
        if (outer == owner) continue;
        if (outlines_[outer].obstacle == outlines_[owner].obstacle && outlines_[outer].copy == outlines_[owner].copy &&
            outlines_[outer].layer == outlines_[owner].layer)
          outlines_.refuse(owner, outer, place(c),
                           "it lies inside {other} at {place}; they must not nest, so make a hole or an inclusion an "
                           "obstacle of its own");
        if (is(outer, Outline::Kind::solid)) refuse_inside_solid(owner, outer, c);
      }
    }
  }

  [[noreturn]] void refuse_inside_solid(std::size_t inner, std::size_t solid, std::size_t c) const {
    outlines_.refuse(inner, solid, place(c),
                     outlines_[solid].enclosure
                         ? "it lies outside the enclosure, {other}, at {place}, where no wave can reach it"
                         : "it lies inside {other} at {place}, which is solid, so that no wave can reach it");
  }

  [[nodiscard]] const Use* visible_screen(std::size_t c) const {
    const std::size_t one = result_.faces[c][front];
    const std::size_t other = result_.faces[c][back];
    const Use* seen = nullptr;
    for (const Use& use : arrangement_.uses[c]) {
      const auto hides = [&](std::size_t o) {
        return o > use.outline && outlines_[o].overlap && holds(covers_[other], o);
      };
      if (!is(use.outline, Outline::Kind::screen) || std::ranges::any_of(covers_[one], hides)) continue;
      const auto is_own = [&](std::size_t o) {
        return o != none && outlines_[o].obstacle == outlines_[use.outline].obstacle;
      };
      const bool overlap =
          outlines_[use.outline].overlap || (seen != nullptr ? is_own(seen->outline) : is_own(result_.owners[one]));
      if (seen != nullptr && !overlap) outlines_.refuse_crossing(use.outline, seen->outline, place(c));
      const bool patch = outlines_[arrangement_.uses[c].back().outline].ground;  // which may pass under a solid
      if (!overlap && !patch && is(result_.owners[one], Outline::Kind::solid) &&
          is(result_.owners[other], Outline::Kind::solid))
        refuse_inside_solid(use.outline, result_.owners[one], c);
      seen = &use;
    }
    return seen;
  }

  const Outlines& outlines_;
  const Arrangement& arrangement_;
  Ownership result_;
  std::vector<double> areas_;
  std::vector<Cover> covers_;
};

}  // namespace

Ownership find_owners(const Outlines& outlines, const Arrangement& arrangement,
                      std::vector<std::array<std::size_t, 2>> faces, std::vector<Cover> covers) {
  return Painter(outlines, arrangement, std::move(faces)).paint(std::move(covers));
}

}  // namespace littoral::detail
