#include "studies/paths.hpp"

namespace littoral::detail {

namespace {

constexpr std::size_t most_stops = 48;  // the paths only set the first samples, so a rough range will do
constexpr double opaque_folds = 5;      // after which a wave keeps under a hundredth

}  // namespace

Paths::Paths(const Setup& setup, Complex k) : setup_(setup) {
  const auto media = setup.media(k);
  cosine_ = media->axial().cosine.real();
  index_below_ = media->axial().in_plane(setup.outside().strata.back().index).real();
  std::vector<Vec> ends;
  for (const Chain& chain : setup.layout().drawn_chains()) {
    if (setup.layout().is_ground(chain)) continue;
    for (const Arc& arc : chain.curve->arcs()) ends.insert(ends.end(), {arc.from, arc.to});
    if (const Condition* wall = media->wall(chain);
        wall != nullptr && (wall->data || wall->type == Condition::Type::port) && driven_.size() < most_stops) {
      const Box& box = chain.curve->box();
      driven_.insert(driven_.end(),
                     {{box.left, box.bottom}, {box.right, box.top}, {box.left, box.top}, {box.right, box.bottom}});
    }
  }
  for (std::size_t i = 0; i < ends.size(); i += ends.size() / most_stops + 1)
    std::ranges::copy(setup.outside().green().images(ends[i]), std::back_inserter(stops_));
  for (std::size_t r = 0; r < setup.layout().regions().size(); ++r) {
    const Region& region = setup.layout().regions()[r];
    if (region.chains.empty() || setup.layout().is_outside(r)) continue;
    const Complex index = media->axial().in_plane(media->material(r).index);
    if ((index * k).imag() * region.box.diagonal() < opaque_folds)
      inner_ = std::max(inner_, (index.real() - cosine_) * region.box.diagonal());
  }
}

double Paths::between(Vec from, Vec to) const {
  const double below = std::max(-from.imag(), 0.0) + std::max(-to.imag(), 0.0);
  const double share = below > 0 ? below / (std::abs(from.imag()) + std::abs(to.imag())) : 0;
  return length(to - from) * std::lerp(cosine_, index_below_, share);
}

Vec Paths::stop_near(Vec stop, Vec point) const {
  const auto& period = setup_.layout().period();
  return period ? stop + period->lattice.nearest_place(point - stop) : stop;
}

Extent Paths::direct(std::size_t run, Vec point) const {
  Extent range;
  for (const Vec image : setup_.outside().green().images(point)) {
    const Problem& problem = setup_.problem;
    for (const Vec wall :
         problem.coherent || run >= problem.incident.size() ? std::span(driven_) : std::span<const Vec>())
      range.include(between(wall, image));
    for (const Incident& incident : problem.incident) {
      if (!problem.coherent && static_cast<std::size_t>(&incident - problem.incident.data()) != run) continue;
      if (const auto* wave = std::get_if<PlaneWave>(&incident)) {
        const Vec direction = std::polar(1.0, angle_in(*wave, run));
        range.include(dot(direction, image - to_vec(wave->focus)) * (direction.imag() > 0 ? index_below_ : cosine_));
      } else {
        range.include(between(to_vec(std::get<PointSource>(incident).position), image));
      }
    }
  }
  return range;
}

Extent Paths::all(std::size_t run, Vec point) const {
  const Extent own = direct(run, point);
  const Extent other = by_obstacles(run, point);
  return {std::min(own.low, other.low), std::max(own.high, other.high)};
}

Extent Paths::by_obstacles(std::size_t run, Vec point) const {
  Extent range;
  for (const Vec given : stops_) {
    const Vec stop = stop_near(given, point);
    const Extent before = direct(run, stop);
    range.include(before.middle() - before.spread() / 2 + between(stop, point));
    range.include(before.middle() + before.spread() / 2 + between(stop, point) + inner_);
  }
  return range;
}

Extent Paths::from_obstacles(Vec point) const {
  const double slope = setup_.layout().period() ? cosine_ * std::cos(incident_angle(setup_.problem, 0).value()) : 0;
  Extent range;
  for (const Vec given : stops_) {
    const Vec stop = stop_near(given, point);
    const double path = slope * (stop - setup_.layout().curves().box().center()).real() + between(stop, point);
    range.include(path);
    range.include(path + inner_);
  }
  return range;
}

}  // namespace littoral::detail
