// The chains of a grating or a crystal: those of one period, and their near copies.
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

constexpr double distant_vertex = 0.7;  // periods from the chains of one; the far copies are further
/// In a crystal, the chains of a far copy are this many radii from the centre. Each further order of their cylindrical
/// waves then gains that factor.
constexpr double far_radii = 1.7;

void add_copies_in_row(std::span<const SharedCurve> curves, Period& period) {
  const double length = period.length();
  const double tallest = greatest_of(curves, [](const SharedCurve& curve) { return curve->box().height(); });
  const Vec center = period.box.center();
  for (const double side : {-0.5, 0.5}) period.box.include(center + side * length);
  const double width = period.box.width();
  const double periods =
      std::ceil((width + std::max(least_gap * length, gap_share * std::max(width, tallest))) / length);
  for (int cell = 1; cell < periods; ++cell) period.cells.insert(period.cells.end(), {cell, -cell});
}

void add_copies_in_crystal(std::span<const SharedCurve> curves, Period& period) {
  const Lattice& lattice = period.lattice;
  for (const SharedCurve& curve : curves) {
    for (const Arc& arc : curve->arcs()) {
      for (const Vec end : {arc.from, arc.to})
        period.chains_radius = std::max(period.chains_radius, length(end - period.box.center()) + arc.sag);
    }
  }
  period.radius = std::max(period.chains_radius, lattice.covering_radius());
  const double near = std::max(period.chains_radius + far_radii * period.radius, 1.01 * length(lattice.a));
  period.far_distance = HUGE_VAL;
  for (const int cell : lattice.cells_within(near + length(lattice.b))) {
    const double distance = length(lattice.place(cell));
    if (distance >= near) period.far_distance = std::min(period.far_distance, distance);
    if (distance < near && cell > 0) period.cells.insert(period.cells.end(), {cell, -cell});
  }
}

Period period_of(std::span<const SharedCurve> curves, const Lattice& lattice) {
  Period period{lattice, curves.size()};
  for (const SharedCurve& curve : curves) period.box.include(curve->box());
  lattice.is_row() ? add_copies_in_row(curves, period) : add_copies_in_crystal(curves, period);
  return period;
}

}  // namespace

bool Period::is_distant(Vec vertex) const {
  return lattice.is_row() ? box.distance({vertex.real(), box.top}) > distant_vertex * length()
                          : detail::length(vertex - box.center()) > far_radii * radius;
}

std::vector<SharedCurve> Layout::find_periodic_chains(const Context& context, const Lattice& lattice) {
  const Cell cell = find_cell(context, outlines_, lattice);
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
                                                                length(chain->curve->box().center()) +
                                                                    length(lattice.a) + length(lattice.b)));
  }
  if (wet == 0) return {};
  Period& made = period_.emplace(period_of(std::span(curves).first(wet), lattice));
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
  const Repeater repeater(std::exchange(curves, {}), lattice, tolerance);
  for (const auto& [first, last] : {std::pair<std::size_t, std::size_t>(0, wet), {wet, own.size()}}) {
    wet_chains_ = chains_.size();
    for (std::size_t copy = 0; copy < made.copies(); ++copy) {
      for (std::size_t c = first; c < last; ++c) {
        Chain& chain = chains_.emplace_back(own[c]);
        chain.curve = curves.emplace_back(repeater.copy(c, made.cells[copy], outlines_.key(chain.outline))).get();
        for (std::size_t& region : chain.regions) region = number(region, made.cells[copy]);
        assign_strata(chain);
      }
    }
  }
  return curves;
}

}  // namespace littoral::detail
