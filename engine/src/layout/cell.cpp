#include "layout/cell.hpp"

#include <map>

namespace littoral::detail {

namespace {

constexpr int widest_scene = 30;      // periods; the near copies grow with it, and their cost as its square
constexpr double widest_crystal = 5;  // the same, in the longer side of a crystal's cell

/// Each is first moved by whole periods to lie near the first, and its holes with it.
std::vector<int> home_cells(const Outlines& outlines, const Lattice& lattice) {
  std::vector<int> homes;
  const Vec middle = outlines[0].curve->box().center();
  for (const Outline& outline : outlines.all()) {
    const Vec step = lattice.nearest_place(middle - outline.curve->box().center());
    if (length(step) > (lattice.is_row() ? 1e6 : 1e4) * length(lattice.a))
      outlines.key(homes.size())
          .fail("it is over {} periods from the first obstacle", lattice.is_row() ? "a million" : "ten thousand");
    homes.push_back(outline.hole_in != none ? homes[outline.hole_in] : lattice.cell_at(step));
  }
  return homes;
}

/// Of all copies that may meet the first, in rising order.
std::vector<int> meeting_cells(const Box& all, const Lattice& lattice) {
  if (lattice.is_row()) {
    const int reach = 1 + static_cast<int>(all.width() / lattice.a.real());
    return tabulated(2 * reach + 1, [&](int m) { return m - reach; });
  }
  constexpr double margin = 1.01;
  std::vector<int> cells = lattice.cells_within(margin * all.diagonal());
  std::erase_if(cells, [&](int cell) {
    const Vec place = lattice.place(cell);
    return std::abs(place.real()) > margin * all.width() + 1e-6 * all.height() ||
           std::abs(place.imag()) > margin * all.height() + 1e-6 * all.width();
  });
  return cells;
}

std::vector<Outline> repeated(const Outlines& outlines, const Lattice& lattice) {
  const std::vector<int> homes = home_cells(outlines, lattice);
  Box all;
  for (std::size_t o = 0; o < outlines.size(); ++o) {
    const Box& box = outlines[o].curve->box();
    for (const Vec corner : {Vec(box.left, box.bottom), Vec(box.right, box.top)})
      all.include(corner + lattice.place(homes[o]));
    if (lattice.is_row() ? all.width() > widest_scene * lattice.a.real()
                         : all.longer_edge() > widest_crystal * length(lattice.b))
      outlines.key(o).fail("it is wider than the limit of {:g} periods",
                           lattice.is_row() ? widest_scene : widest_crystal);
  }
  const std::vector<int> cells = meeting_cells(all, lattice);
  std::vector<Outline> copies;
  for (std::size_t o = 0; o < outlines.size(); ++o) {
    const Repeater repeater({outlines[o].curve}, lattice, outlines.tolerance(o, o, outlines[o].curve->box().center()));
    for (std::size_t c = 0; c < cells.size(); ++c) {
      Outline& copy = copies.emplace_back(outlines[o]);
      copy.curve = repeater.copy(0, homes[o] + cells[c], outlines.key(o));
      copy.copy = cells[c];
      if (copy.hole_in != none) copy.hole_in = copy.hole_in * cells.size() + c;
    }
  }
  return copies;
}

/// Which outlines hold a point. All copies of a surface are one, which the middle one stands for.
class Holders {
 public:
  Holders(const Outlines& outlines, std::size_t copies) : outlines_(outlines), copies_(copies) {
    for (std::size_t first = 0; first < outlines.size(); first += copies) {
      if (!outlines[first].surface || outlines[first].kind == Outline::Kind::divider) continue;
      surfaces_.push_back(standing_for(first));
      graphs_.emplace(surfaces_.back(), Graph(mapped(outlines.all().subspan(first, copies), &Outline::curve)));
    }
  }

  [[nodiscard]] const Cover& surfaces() const { return surfaces_; }
  [[nodiscard]] std::size_t standing_for(std::size_t o) const {
    return outlines_[o].surface           ? o / copies_ * copies_ + copies_ / 2
           : outlines_[o].hole_in != none ? outlines_[o].hole_in
                                          : o;
  }

  /// On the two sides of a point of a curve.
  std::array<Cover, 2> covers(Vec point, std::span<const Use> uses) {
    std::map<std::size_t, bool> held;
    const auto test = [&](std::size_t o) {
      if (std::ranges::count(uses, standing_for(o), &Use::outline) > 0) return;
      const Graph& graph = graphs_.try_emplace(o, std::vector{outlines_[o].curve}).first->second;
      const Nearest found = graph.curves().nearest(point, HUGE_VAL);
      const SideIndex inside = outlines_[o].surface && outlines_[o].fills_front() ? front : back;
      held[standing_for(o)] ^= graph.side_towards(found, found.foot.gap).side == inside;
    };
    std::ranges::for_each(surfaces_, test);
    outlines_.curves().tree().meeting(Box::around(point, 0), [&](std::size_t o) {
      if (outlines_[o].curve->closed() && outlines_[o].fills()) test(o);
    });
    std::array<Cover, 2> found;
    for (const SideIndex side : {front, back}) {
      for (const Use& use : uses) held[use.outline] = use.inside == side && outlines_[use.outline].fills();
      for (const auto& [outline, holds] : held) {
        if (holds) found[side].push_back(outline);
      }
    }
    return found;
  }

 private:
  const Outlines& outlines_;
  std::size_t copies_;
  Cover surfaces_;
  std::map<std::size_t, Graph> graphs_;
};

}  // namespace

Cell find_cell(const Context& context, const Outlines& outlines, const Lattice& lattice) {
  Outlines row = outlines.with(repeated(outlines, lattice));
  const std::size_t copies = row.size() / outlines.size();
  const Arrangement whole = arrange(context, row);
  Holders holders(row, copies);
  Arrangement own{{}, {}, whole.note};
  std::vector<SharedCurve> curves;
  std::vector<std::array<std::size_t, 2>> faces;
  std::vector<Cover> covers(1);
  for (std::size_t c = 0; c < whole.uses.size(); ++c) {
    if (row[whole.uses[c][0].outline].copy != 0) continue;
    const BoundedCurve& curve = *curves.emplace_back(whole.graph.curves().shared(c));
    for (Use& use : own.uses.emplace_back(whole.uses[c])) use.outline = holders.standing_for(use.outline);
    faces.push_back({covers.size(), covers.size() + 1});
    std::ranges::move(
        holders.covers(curve.position({std::lerp(curve.begin(), curve.end(), 0.382)}).high, own.uses.back()),
        std::back_inserter(covers));
  }
  covers.push_back(holders.surfaces());
  own.graph = Graph(std::move(curves));
  Ownership ownership = find_owners(row, own, std::move(faces), std::move(covers));
  return {std::move(row), copies, std::move(own), std::move(ownership)};
}

Repeater::Repeater(std::vector<SharedCurve> curves, const Lattice& lattice, double tolerance)
    : curves_(std::move(curves)), lattice_(lattice) {
  std::multimap<double, Vec> by_height;  // which in a crystal tells nothing
  for (const SharedCurve& curve : curves_) {
    for (const Vec end : {curve->arcs().front().from, curve->arcs().back().to}) {
      const double height = lattice.is_row() ? end.imag() : 0;
      const auto last = by_height.upper_bound(height + tolerance);
      const auto like = std::find_if(by_height.lower_bound(height - tolerance), last, [&](const auto& other) {
        const Vec step = lattice.nearest_place(end - other.second);
        return other.second == end || (step != Vec() && length(end - other.second - step) <= tolerance);
      });
      const Vec first = like != last ? like->second : end;
      if (like == last && !curve->closed()) by_height.emplace(height, end);
      ends_.emplace_back(first, lattice.cell_at(end - first));
    }
  }
}

SharedCurve Repeater::copy(std::size_t curve, int cell, const Key& key) const {
  const auto end = [&](std::size_t e) { return ends_[e].first + lattice_.place(ends_[e].second + cell); };
  return std::make_shared<const BoundedCurve>(
      curves_[curve]->shifted(lattice_.place(cell), end(2 * curve), end(2 * curve + 1)), key);
}

}  // namespace littoral::detail
