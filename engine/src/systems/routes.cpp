#include "systems/routes.hpp"

#include <fmt/format.h>
#include <numeric>

#include "littoral/system.hpp"

#include "algebra/lu.hpp"
#include "problem/validate.hpp"
#include "support/context.hpp"
#include "support/memory.hpp"
#include "systems/costs.hpp"

namespace littoral::detail {

namespace {

constexpr double fewest_iterated = 150;  // unknowns, as is the next
constexpr double largest_body = 1200;
constexpr double most_body_sides = 24;
constexpr std::size_t most_body_iterations = 60;
constexpr double patience = 1.6;  // with an iteration that keeps its pace, in the times of a factorisation

}  // namespace

std::string Router::name(Route route) const {
  if (route == Route::external) return external_->name();
  static const std::array<std::string, 6> names{"lu", "gmres", "gmres", "fmm", "direct", "bodies"};
  return names.at(static_cast<std::size_t>(route));
}

Router::Router(const Context& context, const Setup& setup, const Planner& planner, const SolverChoice& choice,
               bool external)
    : setup_(setup),
      choice_(choice),
      media_(*planner.media()),
      phase_(planner.phase()),
      sides_(static_cast<double>(angle_count(setup.problem))),
      memory_(context.memory_limit()),
      threads_(std::min(static_cast<double>(context.threads()), sides_)),
      external_(external ? context.options().external_solver.get() : nullptr),
      local_(planner.local()),
      summable_(media_.summable()) {
  using Name = SolverChoice::Name;
  std::vector<std::span<const std::size_t>> groups;
  groups.reserve(setup.scene->bodies.size());
  for (const Body& body : setup.scene->bodies) groups.emplace_back(body.chains);
  for (const Region& region :
       setup.layout().regions().first(setup.layout().period() ? setup.layout().regions().size() : 0))
    groups.emplace_back(region.chains);
  if (!groups.empty()) {
    const std::vector<double> counts = planner.unknowns_by_chain({-std::log10(setup.problem.tolerance)});
    for (const std::span<const std::size_t> chains : groups) {
      double own = 0;
      for (const std::size_t chain : chains) own += counts[chain];
      largest_share_ = std::max(largest_share_, own);
    }
    largest_share_ /= std::accumulate(counts.begin(), counts.end(), 0.0);
  }
  const Key key = setup.root() / "method" / "solver";
  if ((choice.name == Name::fmm || choice.name == Name::direct) && !local_) {
    key.fail(
        fmt::format("{} needs a quadrature whose corrections are local, and {} is dense; leave the quadrature out or "
                    "choose another",
                    setup.problem.method.solver.name, setup.problem.method.quadrature.name));
  }
  if (choice.name == Name::fmm && !summable_) {
    key.fail(fmt::format("the kernel {} offers no fast summation; the solver \"direct\" needs none",
                         setup.outside().green().kernel.description));
  }
}

std::vector<std::string> Router::warnings() const {
  using Name = SolverChoice::Name;
  if (!setup_.layout().period()) return {};
  if (external_ != nullptr)
    return {(setup_.root() / "period")
                .message(fmt::format(
                    "the solver {} does not serve gratings, and is not used; under MPI, sweep wavenumbers instead",
                    external_->name()))};
  if (choice_.name == Name::automatic || choice_.name == Name::lu || (local_ && summable_)) return {};
  return {
      (setup_.root() / "method" / "solver")
          .message(fmt::format(
              "on a grating {} needs fast sums, which this {} does not allow, so lu is used; leave it out to iterate",
              setup_.problem.method.solver.name, local_ ? "kernel" : "quadrature"))};
}

// The unknowns that are left when the whole problem has been compressed: a few for each wavelength across
// it, and those of the obstacles along a cut through it.
double Router::top_rank(double unknowns, double digits) const {
  const double across = std::sqrt(static_cast<double>(setup_.layout().outlines().size()));
  return std::min(unknowns, costs::rank_per_radian * phase_ / across + costs::rank_per_digit * digits * across);
}

double Router::bytes(Route route, double n, double digits) const {
  const double common = n * (costs::common_bytes + costs::side_bytes * sides_);
  const double rank = top_rank(n, digits);
  switch (route) {
    case Route::fmm:
      return common + costs::summing_bytes * n;
    case Route::bodies:  // if no two are alike
      return common + n * (costs::dense_bytes + 3 * sizeof(Complex) * largest_share_ * n) +
             costs::top_bytes * rank * rank / 2;
    case Route::direct:
      return common + costs::skeleton_bytes * n + costs::top_bytes * rank * rank;
    case Route::external:
      return common + external_->memory(n);
    default:
      return common + n * (sizeof(Complex) * n + costs::dense_bytes);
  }
}

double Router::seconds(Route route, double n, double digits, double iterations) const {
  const double rank = top_rank(n, digits);
  const double dearness = setup_.outside().green().only_images ? 1 : costs::dearer_entries;
  const double rows = dearness * costs::corrected_row * n;
  const double assembly = rows + dearness * costs::dense_entry * n * n;
  const auto iterating = [&](double applied_row) {
    return n * (costs::patched_row + sides_ * iterations * (applied_row + costs::orthogonalised_entry * iterations));
  };
  switch (route) {
    case Route::lu:
      return assembly + costs::flop * 8 * n * n * (n / 3 + sides_);
    case Route::direct:
      return n * (dearness * (costs::compressed_row + costs::compressed_row_digit * digits * digits) +
                  costs::substituted_row * sides_) +
             costs::flop * rank * rank * (costs::top_flops * rank + costs::top_side_flops * sides_);
    case Route::fmm:
      return (setup_.outside().green().only_images ? 1 : costs::dearer_sums) *
             (costs::planned_sum + 2 * costs::corrected_row * n +
              iterating(costs::summed_row + costs::summed_row_digit * digits));
    default:
      return assembly + iterating(costs::applied_entry * n);
  }
}

bool Router::suits_bodies(double n) const {
  return !setup_.scene->bodies.empty() && local_ && iterate_ && sides_ <= most_body_sides &&
         largest_share_ * n <= largest_body;
}

std::size_t Router::restart_length(const Strategy& strategy, std::size_t unknowns) const {
  constexpr double shortest = 60;
  const double spare = 0.8 * (memory_ - strategy.bytes) / static_cast<double>(sizeof(Complex) * unknowns);
  return std::min(static_cast<std::size_t>(std::clamp(spare + shortest, shortest, 1e6)), unknowns + 8);
}

// That the far copies of a grating take, in the region that needs the most.
double Router::far_waves() const {
  double waves = 0;
  for (std::size_t r = 0; r < setup_.layout().regions().size(); ++r) {
    const Region& region = setup_.layout().regions()[r];
    const double density = costs::far_waves_per_radian * media_.of(r).k.real() +
                           costs::far_waves_per_period / setup_.layout().period().value().length;
    if (region.periodic) waves = std::max(waves, costs::far_waves + density * (region.box.top - region.box.bottom));
  }
  return waves;
}

// The unknowns are those of all near copies, here and below.
double Router::far_bytes(double n) const {
  const auto& period = setup_.layout().period();
  return period ? 4 * sizeof(Complex) * n / static_cast<double>(period->copies()) * far_waves() : 0;
}

Strategy Router::choose_periodic(double n, double digits) const {
  const auto copies = static_cast<double>(setup_.layout().period().value().copies());
  const double own = n / copies;
  const double reach = largest_share_ * own;
  const Strategy banded{Route::lu,
                        0,
                        {},
                        far_bytes(n) + n * (costs::common_bytes + costs::side_bytes * sides_) +
                            sizeof(Complex) * (2 * n * reach + 2 * threads_ * BandedMatrix::entry_count(own, reach))};
  const Route named = choice_.name == SolverChoice::Name::direct  ? Route::direct
                      : choice_.name == SolverChoice::Name::gmres ? Route::gmres
                                                                  : Route::fmm;
  Strategy iterating{
      named, choice_.most_iterations, {}, far_bytes(n) + bytes(named == Route::direct ? named : Route::fmm, n, digits)};
  if (choice_.name == SolverChoice::Name::lu || !local_ || !summable_) return banded;
  if (choice_.name != SolverChoice::Name::automatic || !fits(banded)) return iterating;
  const double factorising = own * (costs::corrected_row + costs::dense_entry * reach * copies +
                                    sides_ * costs::flop * 8 * reach * (std::min(own / 3, 2 * reach) + far_waves()));
  const auto affordable = [&](double iterations) {
    return seconds(Route::fmm, n, digits, 2 * iterations) < factorising;
  };
  const double expected = (costs::first_iterations + costs::iterations_per_digit * digits) *
                          std::sqrt(static_cast<double>(setup_.layout().outlines().size()));
  if (!iterate_ || !affordable(expected)) return banded;
  iterating.fallback = Route::lu;
  while (!affordable(static_cast<double>(iterating.most_iterations) / patience))
    iterating.most_iterations = iterating.most_iterations * 4 / 5;
  return iterating;
}

Strategy Router::choose(double n, double digits) const {
  const auto strategy = [&](Route route) {
    return Strategy{route, choice_.most_iterations, {}, bytes(route, n, digits)};
  };
  if (setup_.layout().period()) return choose_periodic(n, digits);
  if (external_ != nullptr) return strategy(Route::external);
  if (choice_.name != SolverChoice::Name::automatic) {
    return strategy(
        std::array{Route::lu, Route::gmres, Route::fmm, Route::direct}.at(static_cast<std::size_t>(choice_.name) - 1));
  }
  const double expected = (costs::first_iterations + costs::iterations_per_digit * digits) *
                          std::sqrt(static_cast<double>(setup_.layout().outlines().size()));
  const auto rank = [&](Route route) {
    const double needed = bytes(route, n, digits);
    return needed <= memory_ ? std::pair(0.0, seconds(route, n, digits, expected)) : std::pair(needed, 0.0);
  };
  const auto better = [&](Route a, Route b, bool possible) { return possible && rank(b) < rank(a) ? b : a; };
  const Route factorising = better(Route::lu, Route::direct, local_);
  if (const Strategy apart{Route::bodies, most_body_iterations, factorising, bytes(Route::bodies, n, digits)};
      suits_bodies(n) && fits(apart) && fits(strategy(factorising)))
    return apart;
  const Route iterating = better(Route::preconditioned_gmres, Route::fmm, local_ && summable_);
  Strategy chosen = strategy(better(factorising, iterating, iterate_ && n > fewest_iterated));
  if (chosen.route == iterating && fits(strategy(factorising))) {
    chosen.fallback = factorising;
    const double budget = patience * seconds(factorising, n, digits, 0);
    while (seconds(iterating, n, digits, static_cast<double>(chosen.most_iterations)) > budget &&
           static_cast<double>(chosen.most_iterations) > 2 * expected) {
      chosen.most_iterations = chosen.most_iterations * 4 / 5;
    }
  }
  return chosen;
}

std::string Router::shortage(const Strategy& strategy, double unknowns) const {
  const bool dense = strategy.route != Route::fmm && strategy.route != Route::direct;
  return fmt::format(
      "{:.3g} unknowns need about {} of memory with the solver {}, and {} is available; {}", unknowns,
      describe_bytes(strategy.bytes), name(strategy.route), describe_bytes(memory_),
      far_bytes(unknowns) > strategy.bytes / 2
          ? "most of that is for the grating's far copies, and grows with the height of its tallest region"
      : dense && (choice_.name != SolverChoice::Name::automatic || !local_)
          ? "leave the solver and the quadrature out to allow a fast solver, or use fewer nodes"
          : "loosen the tolerance, or use a lower wavenumber, fewer nodes or fewer angles");
}

}  // namespace littoral::detail
