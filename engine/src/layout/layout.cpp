#include "layout/layout.hpp"

#include <tuple>

#include "layout/classifier.hpp"
#include "layout/faces.hpp"

namespace littoral::detail {

Layout::Layout(const Context& context, Outlines outlines, std::span<const Vec> sources, Stratification strata,
               std::optional<Lattice> lattice)
    : outlines_(std::move(outlines)), strata_(std::move(strata)), regions_(strata_.strata) {
  if (outlines_.size() == 0) return;
  std::vector<SharedCurve> curves = lattice ? find_periodic_chains(context, *lattice) : find_chains(context, sources);
  if (wet_chains_ == 0) outlines_.key(outlines_.size() - 1).fail("it covers every place that a wave could reach");
  graph_ = Graph(std::move(curves));
  for (std::size_t c = 0; c < wet_chains_; ++c) {
    for (const std::size_t r : chains_[c].regions) {
      if (!is_wet(r) || (!regions_[r].chains.empty() && regions_[r].chains.back() == c)) continue;
      regions_[r].chains.push_back(c);
      regions_[r].box.include(chains_[c].curve->box());
    }
  }
  add_vertices();
}

std::vector<SharedCurve> Layout::find_chains(const Context& context, std::span<const Vec> sources) {
  const Arrangement arrangement = arrange(context, outlines_);
  note_ = arrangement.note;
  Classifier classifier(outlines_, arrangement, find_owners(outlines_, arrangement, find_faces(arrangement.graph)));
  has_room_ = classifier.assign_regions(sources, regions_);
  outermost_ = classifier.regions()[0];
  std::vector<SharedCurve> curves;
  for (const bool wet : {true, false}) {
    wet_chains_ = chains_.size();
    for (std::size_t c = 0; c < arrangement.uses.size(); ++c) {
      std::optional<Chain> chain = classifier.chain(c);
      if (!chain || (std::ranges::any_of(chain->regions, is_wet) && !is_ground(*chain)) != wet) continue;
      assign_strata(*chain);
      chains_.push_back(*std::move(chain));
      curves.push_back(arrangement.graph.curves().shared(c));
    }
  }
  return curves;
}

// A screen that lies on the ground has its potentials above it alone.
void Layout::assign_strata(Chain& chain) const {
  if (!stratified()) return;
  const std::size_t stratum = strata_.stratum_at(chain.height());
  const bool two_sided = chain.on_ground && chain.regions[front] != chain.regions[back];
  for (const SideIndex side : {front, back}) {
    const bool below = two_sided && chain.upwards() * (side == front ? 1 : -1) < 0;
    if (chain.regions[side] == background)
      chain.regions[side] = std::min(stratum + (below ? 1 : 0), strata_.strata - 1);
  }
}

Location Layout::locate_on_outline(Vec point, Vec normal) const {
  const Vec offset = period_ ? period_->lattice.nearest_place(point - period_->box.center()) : 0;
  Location location = locate(point - offset, normal);
  location.offset = offset;
  if (is_outside(location.region)) {
    const auto [high, low] = location.position;
    location.region = strata_.stratum_at(
        low.imag() < 0 && strata_.face_at(high.imag()) ? std::nextafter(high.imag(), -HUGE_VAL) : high.imag());
  }
  return location;
}

void Layout::add_vertices() {
  const auto add = [&](Vertex vertex) {
    vertex.distant = period_ && period_->is_distant(vertex.position);
    for (const Arm& arm : vertex.arms) chains_[arm.curve].vertices[arm.corner] = vertices_.size();
    if (!vertex.arms.empty()) vertices_.push_back(std::move(vertex));
  };
  for (std::size_t c = 0; c < wet_chains_; ++c) {
    const BoundedCurve& curve = *chains_[c].curve;
    chains_[c].vertices.resize(curve.corners().size());
    const std::size_t ends = curve.closed() ? 0 : 1;
    for (std::size_t corner = ends; corner + ends < curve.corners().size(); ++corner) {
      add({curve.position({curve.corners()[corner].parameter}).high,
           {make_arm(curve, c, corner, false), make_arm(curve, c, corner, true)}});
    }
  }
  for (Vertex vertex : graph_.vertices()) {
    for (std::size_t i = 0; vertex.arms.size() > 1 && i < vertex.arms.size(); ++i) {
      if (std::min(vertex.angle(i), two_pi - vertex.angle(i)) >= sharpest_angle) continue;
      outlines_.refuse_tangent(chains_[vertex.arms[i].curve].outline,
                               chains_[vertex.arms[(i + 1) % vertex.arms.size()].curve].outline, vertex.position);
    }
    std::erase_if(vertex.arms, [&](const Arm& arm) { return arm.curve >= wet_chains_; });
    add(std::move(vertex));
  }
}

namespace {

/// Of the two that bound a sector, the one that has this normal. It is null if both do, and their conditions differ.
const Chain* chain_facing(std::span<const Chain> chains, const Vertex& vertex, std::size_t sector, Vec normal) {
  const Arm& first = vertex.arms[sector];
  const Arm& second = vertex.arms[(sector + 1) % vertex.arms.size()];
  const double lead = dot(std::polar(1.0, first.heading + pi / 2) - std::polar(1.0, second.heading - pi / 2), normal);
  if (std::abs(lead) < 1e-12 && chains[first.curve].condition != chains[second.curve].condition) return nullptr;
  return &chains[(lead > 0 ? first : second).curve];
}

}  // namespace

Location Layout::locate(Vec point, Vec preferred) const {
  if (chains_.empty()) return {background, {point}};
  // Outside the box of every closed chain there is nothing to be inside; open chains enclose things together.
  const double margin = preferred != Vec() ? HUGE_VAL : 64 * epsilon * curves().box().magnitude();
  bool boxed =
      period_ || ((!graph_.vertices().empty() || preferred != Vec()) && curves().box().distance(point) <= margin);
  if (!boxed) curves().tree().meeting(Box::around(point, margin), [&](std::size_t /*curve*/) { boxed = true; });
  if (!boxed) return {outermost_, {point}};
  const Nearest found = curves().nearest(point, HUGE_VAL);
  const Chain& chain = chains_[found.curve];
  const double size = outlines_[chain.outline].curve->size();
  const double rounding = 16 * epsilon * (length(point) + size);
  const bool may_have_moved = preferred != Vec() && (!note_.empty() || period_);
  if (found.distance > (may_have_moved ? 4 * outlines_.tolerance(chain.outline, chain.outline, point) : rounding)) {
    const SideOfCurve seen = graph_.side_towards(found, found.foot.gap);
    return {chains_[seen.curve].regions[seen.side], {point}};
  }

  const double nudge = epsilon * size / 4;
  for (const std::size_t v : chain.vertices) {
    const Vertex& vertex = vertices_[v];
    if (length(vertex.position - point) > 2 * rounding) continue;
    const auto region = [&](std::size_t i) { return chains_[vertex.arms[i].curve].regions[vertex.arms[i].left()]; };
    const auto bisector = [&](std::size_t i) { return std::polar(1.0, vertex.arms[i].heading + vertex.angle(i) / 2); };
    const auto merit = [&](std::size_t i) {
      return std::tuple(is_wet(region(i)), dot(bisector(i), preferred), region(i) == background, vertex.angle(i));
    };
    std::size_t best = 0;
    for (std::size_t i = 1; i < vertex.arms.size(); ++i) best = merit(i) > merit(best) ? i : best;
    const bool smooth = vertex.arms.size() == 2 && vertex.arms[0].curve == vertex.arms[1].curve &&
                        std::abs(vertex.angle(0) - pi) <= 1e-9;
    return {region(best), Position{vertex.position} + WideVec(bisector(best) * nudge),
            preferred == Vec() ? &chain : chain_facing(chains_, vertex, best, preferred), !smooth};
  }
  const Vec normal = graph_.normal(found);
  const bool in_front = preferred != Vec() ? dot(preferred, normal) > 0
                                           : is_wet(chain.regions[front]) ||
                                                 (!is_wet(chain.regions[back]) && chain.regions[front] == dark);
  return {chain.regions[in_front ? front : back], found.foot.position + WideVec(normal * (in_front ? nudge : -nudge)),
          &chain};
}

}  // namespace littoral::detail
