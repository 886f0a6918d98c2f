// Where wavenumbers lie close together, some are references for those between them.
#include "studies/spectrum.hpp"

#include <atomic>
#include <mutex>

#include "problem/validate.hpp"
#include "studies/bands.hpp"
#include "studies/feasibility.hpp"
#include "studies/resolution.hpp"
#include "studies/scattering.hpp"
#include "studies/sweep.hpp"

namespace littoral::detail {

namespace {

/// Of the highest wavenumber of a stretch over its lowest. Its table then needs about a sample for each digit.
constexpr double widest_stretch = 1.7;

std::vector<References> references_for(const Context& context, const std::shared_ptr<const Setup>& setup,
                                       std::span<const Complex> wavenumbers) {
  std::vector<std::vector<Complex>> materials(wavenumbers.size());
  const auto materials_at = [&](std::size_t place) -> const std::vector<Complex>& {
    if (materials[place].empty()) {
      const std::shared_ptr<const Setup> there = setup_at(context, setup, wavenumbers[place]);
      materials[place] = material_values(*there, *there->media(wavenumbers[place]));
    }
    return materials[place];
  };
  return choose_references(wavenumbers, [&](std::size_t first, std::size_t last) {
    return std::abs(wavenumbers[last] - wavenumbers[first]) <= reference_reach(*setup, wavenumbers[first]) &&
           (!setup->dispersion.used() || are_alike(materials_at(first), materials_at(last)));
  });
}

/// For each place, the stretch of consecutive places that it is in, if it lies between references.
std::vector<std::shared_ptr<const Stretch>> choose_stretches(const std::shared_ptr<const Setup>& setup,
                                                             std::span<const Complex> wavenumbers,
                                                             std::span<const References> references) {
  std::vector<std::shared_ptr<const Stretch>> stretches(wavenumbers.size());
  std::vector<std::size_t> places;
  Extent range;
  const auto close = [&] {
    const auto made = std::make_shared<const Stretch>(setup, range.low, range.high, places.size());
    for (const std::size_t place : std::exchange(places, {})) stretches[place] = made;
    range = {};
  };
  for (std::size_t place = 0; place < references.size(); ++place) {
    if (references[place][0] == references[place][1]) continue;
    const double k = wavenumbers[place].real();
    if (std::max(range.high, k) > widest_stretch * std::min(range.low, k)) close();
    range.include(k);
    places.push_back(place);
  }
  close();
  return stretches;
}

}  // namespace

std::vector<Run> solve_index(const Context& context, const std::shared_ptr<const Setup>& setup, std::size_t index) {
  const Complex k = setup->problem.wavenumbers.at(index);
  return setup->problem.terms.bands.empty() ? solve_wavenumber(context, setup_at(context, setup, k), k)
                                            : solve_band(context, setup, k);
}

void solve_indices(const Context& context, const std::shared_ptr<const Setup>& setup,
                   std::span<const std::size_t> indices,
                   const std::function<void(std::size_t, std::vector<Run>)>& take) {
  const auto wavenumbers = mapped(indices, [&](std::size_t index) { return setup->problem.wavenumbers.at(index); });
  Sweep plan{.count = indices.size(), .unknowns = HUGE_VAL};
  if (indices.size() > 1 && !setup->layout().chains().empty() && !context.options().external_solver) {
    const Complex k = std::ranges::max(wavenumbers, {}, length);
    const std::shared_ptr<const Setup> there = setup_at(context, setup, k);
    const Scheme largest(context, there, k);
    plan.unknowns = largest.planner().unknowns(first_resolution(*there, largest.planner()));
    plan.bytes = check_memory(*there, largest);
    const auto drawn = only(tabulated(indices.size()),
                            [&](std::size_t place) { return has_grid(setup->problem, wavenumbers[place]); });
    if (drawn.size() == 1) plan.dearest = drawn[0];
    if (setup->problem.terms.bands.empty() && may_borrow(*setup, largest.planner()))
      plan.references = references_for(context, setup, wavenumbers);
  }
  std::vector<ReferenceErrors> references(indices.size());
  std::vector<std::shared_ptr<const Stretch>> stretches = choose_stretches(setup, wavenumbers, plan.references);
  std::mutex handing;
  std::atomic<std::size_t> finished = 0;
  sweep(context, plan, [&](std::size_t place) {
    if (indices.size() > 1)
      context.report_progress("sweeping", static_cast<double>(finished) / static_cast<double>(indices.size()));
    const auto [before, after] = plan.references.empty() ? References{none, none} : plan.references[place];
    const Complex k = wavenumbers[place];
    const std::shared_ptr<const Stretch> stretch = std::move(stretches[place]);  // which its last place frees
    std::vector<Run> runs =
        before == none ? solve_index(context, setup, indices[place])
        : before == place
            ? solve_as_reference(context, setup_at(context, setup, k), k, setup->problem.tolerance, references[place])
            : solve_wavenumber(context, setup_at(context, setup, k), k,
                               {{&references[before], &references[after]}, stretch.get()});
    const std::lock_guard lock(handing);
    take(indices[place], std::move(runs));
    ++finished;
  });
}

}  // namespace littoral::detail
