#include "media/directions.hpp"

namespace littoral::detail {

namespace {

constexpr double most_panel_points = 16;  // on a graded panel, they gain about a digit each
constexpr double spare_points = 4;        // with which a radian for each point is integrated to the digits
constexpr double most_gradings = 18;      // each by a factor of 4; a square root then leaves 4^-27
constexpr double gradings_per_digit = 1.2;

constexpr double many_fringes = 20;  // radians through the layers, from which their own critical angles show

/// A direction at which the integrand is not smooth, or has a peak.
struct Rough {
  double angle;
  double width = 0;
  bool critical = false;
  bool bound = false;  ///< the peak is too narrow to resolve, and its power is that of a guided mode
};

std::vector<Rough> rough_angles(double from, double to, const Media& media) {
  if (media.outside().green().only_images) return {};
  std::vector<Rough> half_turns{{0}, {pi}};
  const std::vector<sdk::StackMode> modes =
      media.outside().has_layers() ? media.stack_modes() : std::vector<sdk::StackMode>();
  for (const double way : {1.0, -1.0}) {
    const Medium& half = media.towards(way);
    const auto add = [&](double along, Rough rough) {
      if (!(along > 0 && along < half.k.real())) return;
      const double angle = std::acos(along / half.k.real());
      rough.width /= half.k.real() * std::sin(angle);
      for (const double own : {angle, pi - angle})
        half_turns.push_back({way * own, rough.width, rough.critical, rough.bound});
    };
    for (const Medium& other : media.strata()) {
      if (&other == &media.towards(-way) || media.layers_phase() > many_fringes)
        add(other.k.real(), {.angle = 0, .critical = true});
    }
    for (const sdk::StackMode& mode : modes)
      add(std::abs(mode.along.real()), {0, std::abs(mode.along.imag()), false, mode.profile != nullptr});
  }
  std::vector<Rough> all;
  for (auto turn = static_cast<long>(std::floor(from / two_pi)); static_cast<double>(turn - 1) * two_pi < to; ++turn) {
    for (Rough rough : half_turns) {
      rough.angle += static_cast<double>(turn) * two_pi;
      if (rough.angle > from - 1 && rough.angle < to + 1) all.push_back(rough);
    }
  }
  return all;
}

}  // namespace

double peak_error(const Media& media) {
  constexpr double tail_weight = 200;  // of a peak's width, that a panel round it takes from its tails
  if (!media.outside().has_layers()) return 0;
  const auto reach = [&](double way) { return media.towards(way).k.imag() == 0 ? media.towards(way).k.real() : 0; };
  return greatest_of(media.stack_modes(), [&](const sdk::StackMode& mode) {
    const double width = std::abs(mode.along.imag() / mode.along.real());
    return std::abs(mode.along.real()) > std::max(reach(1), reach(-1)) ? 0
           : mode.profile                                              ? tail_weight * width
                                                                       : epsilon / width;
  });
}

AngleRule rule_between(double from, double to, double bandwidth, const Media& media, double digits) {
  const double phase_per_panel = std::min(std::ceil(digits) + spare_points, most_panel_points);
  const auto panel_points =
      static_cast<std::size_t>(phase_per_panel + (media.outside().has_layers() ? std::fmod(phase_per_panel, 2) : 0));
  bandwidth += media.layers_phase();
  const auto gradings = static_cast<int>(std::min(std::ceil(gradings_per_digit * digits), most_gradings));
  const auto even = static_cast<std::size_t>(std::ceil((to - from) * (bandwidth / phase_per_panel + 2)));
  const double width = (to - from) / static_cast<double>(even);
  const double finest = std::ldexp(width, -2 * gradings);
  const double root_step = phase_per_panel / bandwidth;
  std::vector<double> cuts =
      tabulated(even + 1, [&](double j) { return std::lerp(from, to, j / static_cast<double>(even)); });
  const std::vector<Rough> rough = rough_angles(from, to, media);
  for (const auto& [angle, peak, critical, bound] : rough) {
    if (bound || peak > width) continue;
    cuts.push_back(angle);
    for (double step = width; step >= (peak > 0 ? peak / 2 : finest); step /= peak > 0 ? 2.5 : 4)
      cuts.insert(cuts.end(), {angle - step, angle + step});
    if (!critical) continue;
    // Beside it, the phase in the thinner medium grows as the root of the distance, until the even cuts are closer.
    const double nearest = std::sqrt(std::max({from - angle, angle - to, 0.0}));
    const double farthest = std::min(std::sqrt(std::max(angle - from, to - angle)), 0.5);
    for (std::size_t j = 1; nearest + static_cast<double>(j) * root_step < farthest; ++j) {
      const double distance = std::pow(nearest + static_cast<double>(j) * root_step, 2);
      cuts.insert(cuts.end(), {angle - distance, angle + distance});
    }
  }
  // Such a peak gets the middle of a panel, where an even rule has no point.
  for (const Rough& one : rough) {
    if (!one.bound) continue;
    double half = width / 2;
    for (const Rough& other : rough)
      half = other.angle != one.angle ? std::min(half, std::abs(other.angle - one.angle) / 4) : half;
    std::erase_if(cuts, [&](double cut) { return std::abs(cut - one.angle) < half && cut != from && cut != to; });
    cuts.insert(cuts.end(), {one.angle - half, one.angle + half});
  }
  std::erase_if(cuts, [&](double cut) { return cut < from || cut > to; });
  std::ranges::sort(cuts);
  const GaussRule& gauss = gauss_rule(panel_points);
  AngleRule rule;
  for (std::size_t j = 1; j < cuts.size(); ++j) {
    const double step = cuts[j] - cuts[j - 1];
    for (std::size_t i = 0;
         i < panel_points && step > std::max(std::min(finest / 2, media.outside().has_layers() ? 0 : 1.0), 4e-13);
         ++i) {
      rule.angles.push_back(cuts[j - 1] + step * gauss.nodes[i]);
      rule.weights.push_back(step * gauss.weights[i]);
    }
  }
  return rule;
}

}  // namespace littoral::detail
