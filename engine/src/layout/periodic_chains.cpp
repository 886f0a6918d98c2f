// The chains of a grating: those of one period, and their near copies.
#include <map>
#include <set>

#include "layout/cell.hpp"
#include "layout/classifier.hpp"

namespace littoral::detail {

namespace {

// The far copies are at least this many periods away, and this share of the width of a period's chains and of the
// height of the tallest, whose panels must not reach them.
constexpr double least_gap = 0.75;  // a scene one period wide then has one near copy on each side
constexpr double gap_share = 0.25;

Period period_of(std::span<const SharedCurve> curves, double length) {
  Period period{length, curves.size()};
  double tallest = 0;
  for (const SharedCurve& curve : curves) {
    period.box.include(curve->box());
    tallest = std::max(tallest, curve->box().height());
  }
  const Vec center = period.box.center();
  for (const double side : {-0.5, 0.5}) period.box.include(center + side * length);
  const double width = period.box.width();
  period.reach = static_cast<int>(
                     std::ceil((width + std::max(least_gap * length, gap_share * std::max(width, tallest))) / length)) -
                 1;
  return period;
}

}  // namespace

std::vector<SharedCurve> Layout::find_periodic_chains(const Context& context, double period) {
  const Cell cell = find_cell(context, outlines_, period);
  note_ = cell.arrangement.note;
  Classifier classifier(cell.outlines, cell.arrangement, cell.ownership);
  std::vector<Region> found(strata_.strata);
  classifier.number_regions([](std::size_t /*face*/) { return true; }, found);
  const auto filling = [&](std::size_t region) {
    return is_wet(region) && region != background ? found[region].outline / cell.copies : none;
  };
  std::set<std::size_t> joined;  // the outlines that meet their own copies
  std::vector<Chain> own;
  std::vector<SharedCurve> curves;
  std::size_t wet = 0;  // of those; the rest are the ground's
  double tolerance = HUGE_VAL;
  for (std::size_t pass = 0, count = cell.arrangement.uses.size(); pass < 2 * count; ++pass) {
    const std::size_t c = pass % count;
    std::optional<Chain> chain = classifier.chain(c);
    if (!chain || cell.outlines[chain->outline].ground != (pass >= count)) continue;
    const auto [one, other] = chain->regions;
    const bool within = one != other && filling(one) != none && filling(one) == filling(other);
    if (within) joined.insert(filling(one));
    if (within && chain->condition == none) continue;
    own.push_back(*chain);
    wet += pass < count ? 1 : 0;
    own.back().outline /= cell.copies;
    curves.push_back(cell.arrangement.graph.curves().shared(c));
    tolerance = std::min(tolerance, 6 * cell.outlines.tolerance(chain->outline, chain->outline,
                                                                length(chain->curve->box().center()) + period));
  }
  if (wet == 0) return {};
  Period& made = period_.emplace(period_of(std::span(curves).first(wet), period));
  for (Region& stratum : regions_) stratum.periodic = true;
  std::map<std::pair<std::size_t, int>, std::size_t> numbers;
  const auto number = [&](std::size_t region, int shift) {
    const std::size_t outline = filling(region);
    if (outline == none) return region;
    const bool periodic = outlines_[outline].surface || joined.contains(outline);
    const auto [place, added] = numbers.try_emplace(
        {outline, periodic ? 0 : cell.outlines[found[region].outline].copy + shift}, regions_.size());
    if (added) regions_.push_back({.outline = outline, .periodic = periodic});
    return place->second;
  };
  made.lowest_region = strata_.faces.empty()                       ? number(classifier.regions().back(), 0)
                       : strata_.is_wall(strata_.faces.size() - 1) ? solid
                                                                   : strata_.strata - 1;
  const Repeater repeater(std::exchange(curves, {}), period, tolerance);
  for (const auto& [first, last] : {std::pair<std::size_t, std::size_t>(0, wet), {wet, own.size()}}) {
    wet_chains_ = chains_.size();
    for (std::size_t copy = 0; copy < made.copies(); ++copy) {
      for (std::size_t c = first; c < last; ++c) {
        Chain& chain = chains_.emplace_back(own[c]);
        chain.curve = curves.emplace_back(repeater.copy(c, Period::shift_of(copy), outlines_.key(chain.outline))).get();
        for (std::size_t& region : chain.regions) region = number(region, Period::shift_of(copy));
        assign_strata(chain);
      }
    }
  }
  return curves;
}

}  // namespace littoral::detail
