// Where wavenumbers lie close together, some are references for those between them.
#include "studies/spectrum.hpp"

#include <atomic>
#include <mutex>

#include "studies/bands.hpp"
#include "studies/feasibility.hpp"
#include "studies/resolution.hpp"
#include "studies/scattering.hpp"
#include "studies/sweep.hpp"

namespace littoral::detail {

namespace {

// From one reference to the next, as a share of k and in radians across the scene. A mesh's error changes by less than
// its spare digits over either.
constexpr double widest_step = 0.2;
constexpr double widest_phase = 5;
constexpr double least_borrowed_tolerance = 5e-11;  // below which references would need the digits of rounding

bool may_borrow(const Setup& setup, const Planner& planner) {
  return !planner.fixed() && !planner.equispaced() && !setup.dispersion.used() && setup.problem.terms.bands.empty() &&
         !setup.problem.field && !setup.problem.period && setup.solver.tolerance == 0 &&
         setup.problem.tolerance >= least_borrowed_tolerance;
}

}  // namespace

std::vector<Run> solve_index(const Context& context, const std::shared_ptr<const Setup>& setup, std::size_t index) {
  const Complex k = setup->problem.wavenumbers.at(index);
  std::vector<Run> runs = solve_wavenumber(context, setup_at(context, setup, k), k);
  if (!setup->problem.terms.bands.empty()) average_over_band(context, *setup, runs);
  return runs;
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
    const double across = setup->layout().curves().box().diagonal();
    if (may_borrow(*setup, largest.planner()))
      plan.references = choose_references(
          wavenumbers, [&](Complex from) { return std::min(widest_step * std::abs(from), widest_phase / across); });
  }
  std::vector<ReferenceErrors> references(indices.size());
  std::mutex handing;
  std::atomic<std::size_t> finished = 0;
  sweep(context, plan, [&](std::size_t place) {
    if (indices.size() > 1)
      context.report_progress("sweeping", static_cast<double>(finished) / static_cast<double>(indices.size()));
    const auto [before, after] = plan.references.empty() ? References{none, none} : plan.references[place];
    const Complex k = wavenumbers[place];
    std::vector<Run> runs = before == none ? solve_index(context, setup, indices[place])
                            : before == place
                                ? solve_as_reference(context, setup, k, references[place])
                                : solve_between(context, setup, k, std::array{references[before], references[after]});
    const std::lock_guard lock(handing);
    take(indices[place], std::move(runs));
    ++finished;
  });
}

}  // namespace littoral::detail
