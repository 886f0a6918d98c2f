#include "studies/band_gaps.hpp"

namespace littoral::detail {

namespace {

constexpr int most_entering = 6;    // bands that may pass the lower edge in one step
constexpr double least_open = 0.2;  // the share of a gap that must be left beyond the bands' tangents

/// Each as often as its multiplicity.
std::vector<const Resonance*> each_of(const BandStep& step) {
  std::vector<const Resonance*> all;
  for (const Resonance& pole : step.poles) all.insert(all.end(), pole.modes.size(), &pole);
  return all;
}

/// Of a pole over a step, or NaN.
double rise_of(const Resonance& pole, Vec step) {
  return pole.group_velocity ? dot(to_vec(*pole.group_velocity), step) : missing;
}

/// How many more bands lie below the range at the second. A band that one of them lacks is taken to be at an edge.
int bands_leaving(const BandStep& from, const BandStep& to, Extent range) {
  const std::array lists{each_of(from), each_of(to)};
  const auto half_way = [&](std::size_t end, std::ptrdiff_t j) {
    if (j < 0 || j >= std::ssize(lists[end])) return j < 0 ? range.low : range.high;
    const Resonance& pole = *lists[end][static_cast<std::size_t>(j)];
    const double rise = rise_of(pole, (to.vector - from.vector) * (end == 0 ? 0.5 : -0.5));
    return std::clamp(pole.wavenumber.real() + (std::isnan(rise) ? 0 : rise), range.low, range.high);
  };
  const auto misfit = [&](int shift) {
    double sum = 0;
    for (std::ptrdiff_t j = -most_entering; j < std::ssize(lists[0]) + std::ssize(lists[1]) + most_entering; ++j)
      sum += std::pow(half_way(0, j + shift) - half_way(1, j), 2);
    return sum;
  };
  return std::ranges::min(tabulated(2 * most_entering + 1, [](int j) { return (j + 1) / 2 * (j % 2 == 0 ? 1 : -1); }),
                          {}, misfit);
}

struct BandRange {
  Extent seen, possible;
};

/// A band whose slopes at two steps point towards each other may reach as far as where its tangents meet.
void add_turn(const Resonance& from, const Resonance& to, Vec step, BandRange& band) {
  const double first = rise_of(from, step);
  const double second = rise_of(to, step);
  const double share = (to.wavenumber.real() - from.wavenumber.real() - second) / (first - second);
  if (first * second < 0) band.possible.include(from.wavenumber.real() + first * std::clamp(share, 0.0, 1.0));
}

}  // namespace

void number_bands(std::span<BandStep> steps, Extent range) {
  std::vector<int> below(steps.size());
  for (std::size_t s = 0; s < steps.size(); ++s)
    below[s] = range.low == 0 ? static_cast<int>(steps[s].unlisted)
               : s == 0       ? 0
                              : below[s - 1] + bands_leaving(steps[s - 1], steps[s], range);
  const int least = range.low == 0 ? 0 : std::ranges::min(below);
  for (std::size_t s = 0; s < steps.size(); ++s) {
    auto next = static_cast<std::size_t>(below[s] - least) + 1;
    for (Resonance& pole : steps[s].poles) pole.band = std::exchange(next, next + pole.modes.size());
  }
}

std::vector<BandGap> find_gaps(std::span<const BandStep> steps, Extent range) {
  std::map<std::size_t, BandRange> bands;
  std::map<std::size_t, const Resonance*> before;
  for (std::size_t s = 0; s < steps.size(); ++s) {
    std::map<std::size_t, const Resonance*> here;
    for (const Resonance& pole : steps[s].poles) {
      for (std::size_t band = pole.band; band < pole.band + pole.modes.size(); ++band) {
        here[band] = &pole;
        for (Extent* extent : {&bands[band].seen, &bands[band].possible}) extent->include(pole.wavenumber.real());
        if (before.contains(band)) add_turn(*before[band], pole, steps[s].vector - steps[s - 1].vector, bands[band]);
      }
    }
    before = std::move(here);
  }
  std::vector<BandGap> gaps;
  if (steps.size() < 2) return gaps;
  for (const auto& [number, band] : bands) {
    const auto next = bands.find(number + 1);
    if (next == bands.end()) continue;
    const double width = next->second.seen.low - band.seen.high;
    // A band that leaves the range upwards closes every gap above it, and one that leaves downwards every gap below.
    const auto closes = [&, lower = number](const BandStep& step) {
      return !step.poles.empty() && (step.poles.back().band + step.poles.back().modes.size() <= lower ||
                                     (range.low > 0 && step.poles[0].band > lower + 1));
    };
    if (width > 1e-7 * band.seen.high && next->second.possible.low - band.possible.high > least_open * width &&
        std::ranges::none_of(steps, closes))
      gaps.push_back({number, band.seen.high, next->second.seen.low});
  }
  return gaps;
}

}  // namespace littoral::detail
