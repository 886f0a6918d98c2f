#include "layout/cell.hpp"

#include <map>

namespace littoral::detail {

namespace {

constexpr int widest_scene = 30;  // periods; the near copies grow with it, and their cost as its square

/// Each is first moved by whole periods to lie near the first, and its holes with it.
std::vector<int> home_periods(const Outlines& outlines, double period) {
  std::vector<int> homes;
  const double middle = outlines[0].curve->box().center().real();
  for (const Outline& outline : outlines.all()) {
    const double steps = std::round((middle - outline.curve->box().center().real()) / period);
    if (std::abs(steps) > 1e6) outlines.key(homes.size()).fail("it is over a million periods from the first obstacle");
    homes.push_back(outline.hole_in != none ? homes[outline.hole_in] : static_cast<int>(steps));
  }
  return homes;
}

std::vector<Outline> repeated(const Outlines& outlines, double period) {
  const std::vector<int> homes = home_periods(outlines, period);
  Box all;
  for (std::size_t o = 0; o < outlines.size(); ++o) {
    const Box& box = outlines[o].curve->box();
    all.include({box.left + homes[o] * period, box.right + homes[o] * period, box.bottom, box.top});
    if (all.width() > widest_scene * period)
      outlines.key(o).fail("it is wider than the limit of {} periods", widest_scene);
  }
  const int reach = 1 + static_cast<int>(all.width() / period);
  std::vector<Outline> copies;
  for (std::size_t o = 0; o < outlines.size(); ++o) {
    const Repeater repeater({outlines[o].curve}, period, outlines.tolerance(o, o, outlines[o].curve->box().center()));
    for (int m = -reach; m <= reach; ++m) {
      Outline& copy = copies.emplace_back(outlines[o]);
      copy.curve = repeater.copy(0, homes[o] + m, outlines.key(o));
      copy.copy = m;
      if (copy.hole_in != none)
        copy.hole_in = copy.hole_in * static_cast<std::size_t>(2 * reach + 1) + static_cast<std::size_t>(reach + m);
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

Cell find_cell(const Context& context, const Outlines& outlines, double period) {
  Outlines row = outlines.with(repeated(outlines, period));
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

Repeater::Repeater(std::vector<SharedCurve> curves, double period, double tolerance)
    : curves_(std::move(curves)), period_(period) {
  std::multimap<double, Vec> by_height;
  for (const SharedCurve& curve : curves_) {
    for (const Vec end : {curve->arcs().front().from, curve->arcs().back().to}) {
      const auto periods = [&](Vec other) { return std::round((end - other).real() / period); };
      const auto last = by_height.upper_bound(end.imag() + tolerance);
      const auto like = std::find_if(by_height.lower_bound(end.imag() - tolerance), last, [&](const auto& other) {
        return other.second == end ||
               (periods(other.second) != 0 && length(end - other.second - periods(other.second) * period) <= tolerance);
      });
      const Vec first = like != last ? like->second : end;
      if (like == last && !curve->closed()) by_height.emplace(end.imag(), end);
      ends_.emplace_back(first, static_cast<int>(periods(first)));
    }
  }
}

SharedCurve Repeater::copy(std::size_t curve, int periods, const Key& key) const {
  const auto end = [&](std::size_t e) { return ends_[e].first + (ends_[e].second + periods) * period_; };
  return std::make_shared<const BoundedCurve>(
      curves_[curve]->shifted(periods * period_, end(2 * curve), end(2 * curve + 1)), key);
}

}  // namespace littoral::detail
