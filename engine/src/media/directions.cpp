#include "media/directions.hpp"

namespace littoral::detail {

namespace {

constexpr double most_panel_points = 16;  // on a graded panel, they gain about a digit each
constexpr double spare_points = 4;        // with which a radian for each point is integrated to the digits
constexpr double most_gradings = 18;      // each by a factor of 4; a square root then leaves 4^-27
constexpr double gradings_per_digit = 1.2;

std::vector<double> rough_angles(double from, double to, const Media& media) {
  std::vector<double> angles;
  if (media.outside().green().only_images) return angles;
  const auto [low, high] = std::minmax({media.strata().front().k.real(), media.strata().back().k.real()});
  const double critical = low > 0 ? std::acos(low / high) : 0;
  for (auto turn = static_cast<long>(std::floor(from / pi)); static_cast<double>(turn - 1) * pi < to; ++turn) {
    for (const double offset : {-critical, 0.0, critical}) angles.push_back(static_cast<double>(turn) * pi + offset);
  }
  return angles;
}

/// Whether a rough angle points into the denser medium.
bool is_critical(double angle, const Media& media) {
  constexpr double grazing = 1e-12;
  const double contrast = media.strata().front().k.real() - media.strata().back().k.real();
  return std::abs(std::sin(angle)) > grazing && contrast * std::sin(angle) > 0;
}

}  // namespace

AngleRule rule_between(double from, double to, double bandwidth, const Media& media, double digits) {
  const double phase_per_panel = std::min(std::ceil(digits) + spare_points, most_panel_points);
  const auto panel_points = static_cast<std::size_t>(phase_per_panel);
  const auto gradings = static_cast<int>(std::min(std::ceil(gradings_per_digit * digits), most_gradings));
  const auto even = static_cast<std::size_t>(std::ceil((to - from) * (bandwidth / phase_per_panel + 2)));
  const double width = (to - from) / static_cast<double>(even);
  const double finest = std::ldexp(width, -2 * gradings);
  const double root_step = phase_per_panel / bandwidth;
  std::vector<double> cuts =
      tabulated(even + 1, [&](double j) { return std::lerp(from, to, j / static_cast<double>(even)); });
  for (const double angle : rough_angles(from, to, media)) {
    cuts.push_back(angle);
    for (int level = 0; level <= gradings; ++level)
      cuts.insert(cuts.end(), {angle - std::ldexp(width, -2 * level), angle + std::ldexp(width, -2 * level)});
    if (!is_critical(angle, media)) continue;
    // Beside it, the phase in the thinner medium grows as the root of the distance, until the even cuts are closer.
    const double nearest = std::sqrt(std::max({from - angle, angle - to, 0.0}));
    const double farthest = std::min(std::sqrt(std::max(angle - from, to - angle)), 0.5);
    for (std::size_t j = 1; nearest + static_cast<double>(j) * root_step < farthest; ++j) {
      const double distance = std::pow(nearest + static_cast<double>(j) * root_step, 2);
      cuts.insert(cuts.end(), {angle - distance, angle + distance});
    }
  }
  std::erase_if(cuts, [&](double cut) { return cut < from || cut > to; });
  std::ranges::sort(cuts);
  const GaussRule& gauss = gauss_rule(panel_points);
  AngleRule rule;
  for (std::size_t j = 1; j < cuts.size(); ++j) {
    const double step = cuts[j] - cuts[j - 1];
    for (std::size_t i = 0; i < panel_points && step > std::max(finest / 2, 4e-13); ++i) {
      rule.angles.push_back(cuts[j - 1] + step * gauss.nodes[i]);
      rule.weights.push_back(step * gauss.weights[i]);
    }
  }
  return rule;
}

}  // namespace littoral::detail
