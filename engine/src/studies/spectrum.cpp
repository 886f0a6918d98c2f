// Small systems get a thread each. Where wavenumbers lie close together, some are references for those between them.
#include "studies/spectrum.hpp"

#include <atomic>
#include <mutex>

#include "problem/validate.hpp"
#include "studies/bands.hpp"
#include "studies/feasibility.hpp"
#include "studies/resolution.hpp"
#include "studies/scattering.hpp"

namespace littoral::detail {

namespace {

constexpr double largest_side_by_side = 20000;  // unknowns
constexpr double spare_memory = 3;              // as meshes may have to be refined
constexpr std::size_t fewest_between = 3;
constexpr std::size_t most_between = 11;
constexpr double widest_step = 0.2;  // from one reference to the next, as a share of k
constexpr double widest_phase = 5;   // and in radians across the scene
constexpr double least_borrowed_tolerance = 5e-11;
constexpr std::size_t batch_per_thread = 128;

bool may_borrow(const Setup& setup, const Planner& planner) {
  return !planner.fixed() && !planner.equispaced() && !setup.dispersion.used() && setup.problem.terms.bands.empty() &&
         !setup.problem.field && !setup.problem.period && setup.solver.tolerance == 0 &&
         setup.problem.tolerance >= least_borrowed_tolerance;
}

/// For each place in the list, those of its two references. Both are its own if it is one, and `none` if it has none.
std::vector<std::array<std::size_t, 2>> choose_references(const Setup& setup, std::span<const std::size_t> indices) {
  std::vector<std::array<std::size_t, 2>> chosen(indices.size(), {none, none});
  const auto k = [&](std::size_t place) { return setup.problem.wavenumbers[indices[place]]; };
  for (std::size_t first = 0; first + 1 < indices.size();) {
    const double reach =
        std::min(widest_step * std::abs(k(first)), widest_phase / setup.layout().curves().box().diagonal());
    const auto goes_on = [&](std::size_t place) {
      const double distance = std::abs(k(place) - k(first));
      return distance <= reach && distance > std::abs(k(place - 1) - k(first));
    };
    std::size_t last = first;
    while (last + 1 < indices.size() && last - first <= most_between && goes_on(last + 1)) ++last;
    if (last - first <= fewest_between) {
      ++first;
      continue;
    }
    for (std::size_t place = first; place <= last; ++place)
      chosen[place] = place == first || place == last ? std::array{place, place} : std::array{first, last};
    first = last;
  }
  return chosen;
}

}  // namespace

std::vector<Run> solve_index(const Context& context, const std::shared_ptr<const Setup>& setup, std::size_t index) {
  const Complex k = setup->problem.wavenumbers.at(index);
  std::vector<Run> runs = solve_wavenumber(context, setup_at(context, setup, k), k);
  if (!setup->problem.terms.bands.empty()) average_over_band(context, *setup, runs);
  return runs;
}

void sweep(const Context& context, const std::shared_ptr<const Setup>& setup, std::span<const std::size_t> indices,
           const std::function<void(std::size_t, std::vector<Run>)>& take) {
  const auto k_of = [&](std::size_t index) { return setup->problem.wavenumbers.at(index); };
  std::vector<std::array<std::size_t, 2>> sources(indices.size(), {none, none});
  bool side_by_side = false;
  if (indices.size() > 1 && !setup->layout().chains().empty() && !context.options().external_solver) {
    const Complex k = k_of(std::ranges::max(indices, {}, [&](std::size_t index) { return std::abs(k_of(index)); }));
    const std::shared_ptr<const Setup> there = setup_at(context, setup, k);
    const Scheme largest(context, there, k);
    side_by_side = indices.size() >= 2 * context.threads() && context.threads() > 1 &&
                   largest.planner().unknowns(first_resolution(*there, largest.planner())) <= largest_side_by_side &&
                   spare_memory * static_cast<double>(context.threads()) * check_memory(*there, largest) <=
                       largest.router().memory();
    if (may_borrow(*setup, largest.planner())) sources = choose_references(*setup, indices);
  }
  std::vector<ReferenceErrors> references(indices.size());
  std::mutex handing;
  std::atomic<std::size_t> finished = 0;
  const auto solve_place = [&](std::size_t place) {
    if (indices.size() > 1)
      context.report_progress("sweeping", static_cast<double>(finished) / static_cast<double>(indices.size()));
    const auto [before, after] = sources[place];
    const Complex k = k_of(indices[place]);
    std::vector<Run> runs = before == none ? solve_index(context, setup, indices[place])
                            : before == place
                                ? solve_as_reference(context, setup, k, references[place])
                                : solve_between(context, setup, k, std::array{references[before], references[after]});
    const std::lock_guard lock(handing);
    take(indices[place], std::move(runs));
    ++finished;
  };
  const auto is_between = [&](std::size_t place) { return sources[place][0] != sources[place][1]; };
  for (std::size_t first = 0, last = 0; first < indices.size(); first = last) {
    last = std::min(first + (side_by_side ? batch_per_thread * context.threads() : 1), indices.size());
    while (is_between(last - 1)) ++last;
    for (const bool between : {false, true}) {
      std::vector<std::size_t> places;
      for (std::size_t place = first; place < last; ++place) {
        if (is_between(place) == between) places.push_back(place);
      }
      context.parallel_ranges(places.size(), side_by_side ? 1 : places.size(), [&](std::size_t begin, std::size_t end) {
        for (std::size_t i = begin; i < end; ++i) solve_place(places[i]);
      });
    }
  }
}

}  // namespace littoral::detail
