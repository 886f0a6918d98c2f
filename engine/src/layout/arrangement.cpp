// Curves are analytic between their corners, so two can begin to run together only at a corner or an end. Those
// points are found first, and the pieces between them that coincide are merged. What is left can only cross.
#include "layout/arrangement.hpp"

#include <fmt/format.h>

#include "layout/crossings.hpp"

namespace littoral::detail {

namespace {

/// A vertex gathers curves from this many tolerances away, so that none that touches one of them is missed.
constexpr double gathering = 3;

/// A point at which every outline that passes is to be cut.
struct Site {
  Vec position;
  std::size_t outline;
};

struct Cut {
  double parameter;
  Vec vertex;
};

/// The parameters at which a curve comes within a radius of a point. Each is a corner, or else a joint of
/// segments, if there is one that close.
std::vector<double> passes(const BoundedCurve& curve, Vec point, double radius) {
  std::vector<std::pair<int, double>> found;  // the lower the rank, the better
  curve.arc_tree().meeting(Box::around(point, radius), [&](std::size_t index) {
    const Arc& arc = curve.arcs()[index];
    if (arc.chord_distance(point) > arc.sag + 2 * radius) return;
    const Foot foot = curve.foot(arc, point);
    if (length(foot.gap) > radius) return;
    found.emplace_back(2, static_cast<double>(arc.begin + foot.offset));
    for (auto [t, at] : {std::pair(arc.begin, arc.from), std::pair(arc.end, arc.to)}) {
      if (length(at - point) > 2 * radius) continue;
      if (curve.closed() && t == two_pi) t = 0;
      const bool corner = std::ranges::binary_search(curve.corners(), t, {}, &sdk::Corner::parameter);
      if (corner || std::ranges::binary_search(curve.segments(), t, {}, &Segment::begin))
        found.emplace_back(corner ? 0 : 1, t);
    }
  });
  std::ranges::sort(found);
  std::vector<double> parameters;
  for (const auto& candidate : found) {
    const auto same = [&](double other) {
      const double apart = std::abs(curve.length_to(candidate.second) - curve.length_to(other));
      return std::min(apart, curve.closed() ? curve.perimeter() - apart : apart) <= 1000 * radius;
    };
    if (std::ranges::none_of(parameters, same)) parameters.push_back(candidate.second);
  }
  return parameters;
}

bool lies_along(const BoundedCurve& curve, const SharedCurve& other, double tolerance) {
  const CurveSet only({other});
  return std::ranges::all_of(std::array{0.0, 0.137, 0.5, 0.771, 1.0}, [&](double share) {
    return only.nearest(curve.position({std::lerp(curve.begin(), curve.end(), share)}).high, tolerance).arc != nullptr;
  });
}

class Arranger {
 public:
  Arranger(const Context& context, const Outlines& outlines) : context_(context), outlines_(outlines) {}

  Arrangement arrange() {
    for (std::size_t o = 0; o < outlines_.size(); ++o) add_corner_sites(o);
    Arrangement arrangement = cut_at_sites();
    const std::vector<Crossing> crossings = crossings_in(arrangement);
    if (crossings.empty()) return arrangement;
    for (const auto& [position, both] : crossings) {
      const auto screen = [&](std::size_t o) { return outlines_[o].kind == Outline::Kind::screen; };
      const Outline& one = outlines_[both[0]];
      const Outline& other = outlines_[both[1]];
      const bool one_drawing = one.obstacle == other.obstacle && one.copy == other.copy;
      if (one.surface && other.surface && one.obstacle == other.obstacle)
        outlines_.refuse_crossing(both[0], both[1], position);
      if (std::ranges::any_of(both, screen) && !one_drawing && !outlines_[std::ranges::max(both)].overlap)
        outlines_.refuse_crossing(both[0], both[1], position);
      add_site({position, both[0]});
    }
    arrangement = cut_at_sites();
    for (const auto& [position, both] : crossings_in(arrangement)) outlines_.refuse_tangent(both[0], both[1], position);
    return arrangement;
  }

 private:
  /// Calls visit(outline, parameters) for each outline that passes the site, to within so many tolerances.
  template <class Visit>
  void for_passing(const Site& site, double tolerances, std::size_t skipped, Visit visit) const {
    const double widest = tolerances * (outlines_.tolerance(site.outline, site.outline, site.position) +
                                        16 * epsilon * outlines_.curves().box().diagonal());
    outlines_.curves().tree().meeting(Box::around(site.position, widest), [&](std::size_t o) {
      if (o == skipped) return;
      const std::vector<double> parameters =
          passes(*outlines_[o].curve, site.position, tolerances * outlines_.tolerance(o, site.outline, site.position));
      if (!parameters.empty()) visit(o, parameters);
    });
  }

  /// A foot must be its own mirror image, to the last bit.
  void add_site(Site site) {
    for (std::size_t o = outlines_.size(); o-- > 0 && outlines_[o].ground;) {
      const double face = outlines_[o].curve->arcs().front().from.imag();
      if (std::abs(site.position.imag() - face) <= gathering * outlines_.tolerance(site.outline, o, site.position))
        site.position.imag(face);
    }
    sites_.push_back(site);
  }

  void add_corner_sites(std::size_t o) {
    const Outline& outline = outlines_[o];
    const BoundedCurve& curve = *outline.curve;
    std::size_t before = outline.condition_at(curve.end());
    for (const sdk::Corner& corner : curve.corners()) {
      context_.check_stop();
      const double t = corner.parameter;
      const Site site{curve.position({t}).high, o};
      bool wanted = !curve.closed() && (t == curve.begin() || t == curve.end());
      wanted |= std::exchange(before, outline.condition_at(t)) != outline.condition_at(t);
      if (!wanted) for_passing(site, 1, o, [&](std::size_t /*other*/, const auto& /*parameters*/) { wanted = true; });
      if (wanted) add_site(site);
    }
  }

  /// For each outline, in order. Of sites that are close together, the first stands for all.
  std::vector<std::vector<Cut>> find_cuts(std::string& note) const {
    const std::vector<Box> boxes = mapped(sites_, [&](const Site& site) {
      return Box::around(site.position, 2 * outlines_.tolerance(site.outline, site.outline, site.position));
    });
    const BoxTree tree(boxes);
    std::vector<bool> absorbed(sites_.size());
    std::vector<std::vector<Cut>> cuts(outlines_.size());
    std::size_t moves = 0;
    double longest = 0;
    Site most_moved{};
    for (std::size_t s = 0; s < sites_.size(); ++s) {
      if (absorbed[s]) continue;
      context_.check_stop();
      const Site& site = sites_[s];
      tree.meeting(boxes[s], [&](std::size_t other) {
        const double close = outlines_.tolerance(site.outline, sites_[other].outline, site.position);
        if (length(sites_[other].position - site.position) <= 2 * close) absorbed[other] = true;
      });
      for_passing(site, gathering, none, [&](std::size_t o, const std::vector<double>& parameters) {
        const BoundedCurve& curve = *outlines_[o].curve;
        const auto inner = [&](double t) { return curve.closed() || (t != curve.begin() && t != curve.end()); };
        if (std::ranges::count_if(parameters, inner) > 1) outlines_.refuse_crossing(o, o, site.position);
        for (const double t : parameters) {
          cuts[o].push_back({t, site.position});
          const Vec step = Position{site.position} - curve.position({t});
          const bool corner = std::ranges::binary_search(curve.corners(), t, {}, &sdk::Corner::parameter);
          const double moved = corner ? length(step) : std::abs(dot(step, normal_of(curve.velocity({t}))));
          if (moved <= (corner ? 0 : 16 * epsilon * (length(site.position) + curve.size()))) continue;
          ++moves;
          if (moved > longest) most_moved = {site.position, o};
          longest = std::max(longest, moved);
        }
      });
    }
    for (std::vector<Cut>& own : cuts) {
      std::ranges::stable_sort(own, {}, &Cut::parameter);
      own.erase(
          std::unique(own.begin(), own.end(), [](const Cut& a, const Cut& b) { return a.parameter == b.parameter; }),
          own.end());
    }
    if (moves > 0) {
      note = outlines_.key(most_moved.outline)
                 .message("coordinates that differ only by rounding were joined: it was moved by {:.2g} at {}{}",
                          longest, describe_point(most_moved.position, outlines_.curves()[most_moved.outline].size()),
                          moves > 1 ? fmt::format(", the most of {} such moves", moves) : "");
    }
    return cuts;
  }

  [[nodiscard]] Arrangement cut_at_sites() const {
    Arrangement arrangement;
    const std::vector<std::vector<Cut>> cuts = find_cuts(arrangement.note);
    std::vector<SharedCurve> pieces;
    std::vector<Use> uses;
    for (std::size_t o = 0; o < outlines_.size(); ++o) {
      context_.check_stop();
      const Outline& outline = outlines_[o];
      const auto add = [&](SharedCurve piece, double t) {
        pieces.push_back(std::move(piece));
        uses.push_back({outline.hole_in != none ? outline.hole_in : o, outline.fills_front() ? front : back,
                        outline.condition_at(t)});
      };
      if (cuts[o].empty()) add(outline.curve, 0);
      for (std::size_t i = 0; i + (outline.curve->closed() ? 0 : 1) < cuts[o].size(); ++i) {
        const Cut& from = cuts[o][i];
        const Cut& to = cuts[o][(i + 1) % cuts[o].size()];
        add(std::make_shared<const BoundedCurve>(
                outline.curve->part(from.parameter, to.parameter, from.vertex, to.vertex), outlines_.key(o)),
            from.parameter);
      }
    }
    merge(CurveSet(std::move(pieces)), uses, arrangement);
    return arrangement;
  }

  /// Keeps the first of the pieces that coincide, or else the ground's under a divider or a patch, which lies exactly
  /// on it.
  void merge(const CurveSet& pieces, std::span<const Use> uses, Arrangement& out) const {
    std::vector<SharedCurve> kept;
    std::vector<std::size_t> place(pieces.size(), none);
    for (std::size_t p = 0; p < pieces.size(); ++p) {
      const BoundedCurve& piece = pieces[p];
      Use use = uses[p];
      const Place sample{std::lerp(piece.begin(), piece.end(), 0.382)};
      const Vec point = piece.position(sample).high;
      const Nearest twin = pieces.nearest(
          point, 2 * gathering * outlines_.tolerance(use.outline, use.outline, point),
          [&](std::size_t other, const Arc& /*arc*/) {
            if (place[other] == none || uses[other].outline == use.outline || pieces[other].closed() != piece.closed())
              return false;
            const double close =
                outlines_.tolerance(use.outline, uses[other].outline, point) * (piece.closed() ? 1 : gathering);
            return lies_along(piece, pieces.shared(other), close) && lies_along(pieces[other], pieces.shared(p), close);
          });
      if (twin.arc == nullptr) {
        place[p] = kept.size();
        kept.push_back(pieces.shared(p));
        out.uses.push_back({use});
        continue;
      }
      std::vector<Use>& shared = out.uses[place[twin.curve]];
      shared.push_back(use);
      const bool replaces =
          outlines_[use.outline].kind == Outline::Kind::divider ||
          (outlines_[use.outline].ground && outlines_[shared[0].outline].kind == Outline::Kind::screen);
      if (replaces) kept[place[twin.curve]] = pieces.shared(p);
      if (dot(twin.foot.velocity, piece.velocity(sample)) >= 0) continue;
      for (Use& turned : replaces ? std::span(shared).first(shared.size() - 1) : std::span(shared).last(1))
        turned.inside = turned.inside == front ? back : front;
    }
    out.graph = Graph(std::move(kept));
  }

  [[nodiscard]] std::vector<Crossing> crossings_in(const Arrangement& arrangement) const {
    const auto owners = mapped(arrangement.uses, [](const std::vector<Use>& uses) { return uses[0].outline; });
    return find_crossings(context_, outlines_, arrangement.graph.curves(), owners);
  }

  const Context& context_;
  const Outlines& outlines_;
  std::vector<Site> sites_;
};

}  // namespace

Arrangement arrange(const Context& context, const Outlines& outlines) { return Arranger(context, outlines).arrange(); }

}  // namespace littoral::detail
