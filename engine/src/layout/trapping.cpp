#include "layout/trapping.hpp"

namespace littoral::detail {

namespace {

constexpr int rays = 32;
constexpr double facing_cosine = 0.7;  // with less, the wave glances off and is soon gone

/// Whether the first wall that a ray meets faces it.
bool comes_back(const Layout& layout, const Arc& from, Vec start, Vec heading) {
  double nearest = HUGE_VAL;
  double cosine = 0;
  for (const Chain& chain : layout.chains()) {
    for (const Arc& arc : chain.condition == none ? std::span<const Arc>() : chain.curve->arcs()) {
      const Vec chord = arc.to - arc.from;
      const double across = cross(heading, chord);
      const double distance = cross(arc.from - start, chord) / across;
      const double share = cross(arc.from - start, heading) / across;
      if (&arc == &from || !(distance > 0 && distance < nearest && share >= 0 && share <= 1)) continue;
      nearest = distance;
      cosine = std::abs(across) / length(chord);
    }
  }
  return cosine > facing_cosine;
}

}  // namespace

double trapping_share(const Layout& layout) {
  const auto length_of = [](const Chain& chain) { return chain.condition == none ? 0 : chain.curve->perimeter(); };
  const double step = sum_of(layout.chains(), length_of) / rays;
  double next = step / 2;
  int trapped = 0;
  for (const Chain& chain : layout.chains()) {
    for (const Arc& arc : chain.condition == none ? std::span<const Arc>() : chain.curve->arcs()) {
      const Vec chord = arc.to - arc.from;
      for (; next < length(chord); next += step) {
        const Vec start = arc.from + chord * (next / length(chord));
        const auto traps = [&](SideIndex side) {
          return is_wet(chain.regions[side]) &&
                 comes_back(layout, arc, start, normal_of(side == front ? chord : -chord));
        };
        trapped += traps(front) || traps(back) ? 1 : 0;
      }
      next -= length(chord);
    }
  }
  return static_cast<double>(trapped) / rays;
}

}  // namespace littoral::detail
