#include "studies/sweep.hpp"

namespace littoral::detail {
namespace {

// Unknowns. Below the first, threads gain little within one solve. Below the second they gain less than side by side,
// if there are enough places to keep them all busy.
constexpr double always_side_by_side = 1500;
constexpr double largest_side_by_side = 20000;
constexpr double spare_memory = 3;             // as meshes may have to be refined
constexpr std::size_t batch_per_thread = 128;  // places, so that threads seldom wait, and results come roughly in order
// A reference costs about two and a half solves between, so fewer do not repay two, and more gain little.
constexpr std::size_t fewest_between = 3;
constexpr std::size_t most_between = 19;

}  // namespace

void sweep(const Context& context, const Sweep& plan, const std::function<void(std::size_t)>& solve) {
  const std::size_t threads = context.threads();
  const bool side_by_side = threads > 1 && !context.options().external_solver &&
                            plan.unknowns <= (plan.count >= 2 * threads ? largest_side_by_side : always_side_by_side) &&
                            spare_memory * static_cast<double>(threads) * plan.bytes <= context.memory_limit();
  const auto is_between = [&](std::size_t place) {
    return !plan.references.empty() && plan.references[place][0] != plan.references[place][1];
  };
  const auto cost = [&](std::size_t place) { return plan.costs.empty() ? 1 : plan.costs[place]; };
  for (std::size_t first = 0, last = 0; first < plan.count; first = last) {
    last = std::min(first + (side_by_side ? batch_per_thread * threads : 1), plan.count);
    while (is_between(last - 1)) ++last;
    for (const bool between : {false, true}) {
      std::vector<std::size_t> places;
      for (std::size_t place = first; place < last; ++place) {
        if (is_between(place) == between) places.push_back(place);
      }
      std::ranges::stable_sort(places, std::greater(), cost);
      while (side_by_side && !places.empty() &&
             cost(places[0]) > std::max(sum_of(places, cost) / static_cast<double>(threads), 1.0)) {
        solve(places[0]);
        places.erase(places.begin());
      }
      context.parallel_ranges(places.size(), side_by_side ? 1 : places.size(), [&](std::size_t begin, std::size_t end) {
        for (std::size_t i = begin; i < end; ++i) solve(places[i]);
      });
    }
  }
}

std::vector<References> choose_references(std::span<const Complex> values,
                                          const std::function<bool(std::size_t, std::size_t)>& serves) {
  std::vector<References> chosen(values.size(), {none, none});
  for (std::size_t first = 0; first + 1 < values.size();) {
    const auto goes_on = [&](std::size_t place) {
      return std::abs(values[place] - values[first]) > std::abs(values[place - 1] - values[first]) &&
             serves(first, place);
    };
    std::size_t last = first;
    while (last + 1 < values.size() && last - first <= most_between && goes_on(last + 1)) ++last;
    if (last - first <= (chosen[first][0] == first ? 1 : fewest_between)) {
      ++first;
      continue;
    }
    for (std::size_t place = first; place <= last; ++place)
      chosen[place] = place == first || place == last ? References{place, place} : References{first, last};
    first = last;
  }
  return chosen;
}

}  // namespace littoral::detail
