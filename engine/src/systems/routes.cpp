#include "systems/routes.hpp"

#include <fmt/format.h>

#include "littoral/system.hpp"

#include "algebra/lu.hpp"
#include "layout/nesting.hpp"
#include "registry/arguments.hpp"
#include "support/memory.hpp"

namespace littoral::detail {

namespace {

constexpr double fewest_iterated = 150;           // unknowns, below which LU takes under a millisecond
constexpr double largest_body = 1200;             // unknowns; its dense inverse then takes a third of a second
constexpr double most_body_sides = 24;            // beyond which one tight factorisation is quicker
constexpr std::size_t most_body_iterations = 60;  // at 2 digits each, no tolerance needs as many
/// A scene that needs more traps waves, and may need a factorisation.
constexpr std::size_t most_matched_iterations = 150;
constexpr double widest_band = 0.3;   // of the unknowns, with which banded factors are as large as dense ones
constexpr double grazing_gap = 1e-5;  // of the scene's size
constexpr double patience = 1.6;      // with an iteration that keeps its pace, in the times of a factorisation

}  // namespace

SolverChoice read_solver(const Choice& choice, const Key& key) {
  if (choice.name.empty()) return {};
  SolverChoice solver{static_cast<SolverChoice::Name>(
      key.choose_any_case("solver", choice.name, {"auto", "lu", "gmres", "fmm", "direct"}))};
  const bool iterative = solver.name == SolverChoice::Name::gmres || solver.name == SolverChoice::Name::fmm;
  std::vector<sdk::Parameter> declared;
  if (iterative) {
    declared = {
        {"tolerance", sdk::Type::real, "of the relative residual", "1e-10", 1e-300, 0.9},
        {"max_iterations", sdk::Type::integer, "for each angle", std::to_string(solver.most_iterations), 1, 1e6}};
  }
  const CheckedArguments arguments(declared, choice, key);
  if (arguments.given("tolerance")) solver.tolerance = arguments.real("tolerance");
  if (iterative) solver.most_iterations = static_cast<std::size_t>(arguments.integer("max_iterations"));
  return solver;
}

std::string Router::name(Route route) const {
  if (route == Route::external) return external_->name();
  static const std::array<std::string, 6> names{"lu", "gmres", "gmres", "fmm", "direct", "bodies"};
  return names.at(static_cast<std::size_t>(route));
}

Workload workload_of(const Planner& planner, std::size_t sides, const Resolution& resolution) {
  const Scene& scene = *planner.scene();
  const Layout& layout = scene.layout;
  const Media& media = *planner.media();
  Workload work{.sides = static_cast<double>(sides),
                .phase = planner.phase(),
                .obstacles = static_cast<double>(layout.outlines().size()),
                .trapping = scene.trapping,
                .vertices = static_cast<double>(layout.vertices().size()) / static_cast<double>(layout.copies()),
                .fields = static_cast<double>(media.fields()),
                .local = planner.local(),
                .summable = media.summable(),
                .matched = resolution.matched,
                .only_images = media.outside().green().only_images,
                .copies = static_cast<double>(layout.copies())};
  const std::vector<double>& counts = planner.unknowns_by_chain(resolution);
  const double all = sum_of(counts);
  work.row = 0;
  for (std::size_t c = 0; c < counts.size(); ++c) {
    const double share = planner.is_spectral(c, resolution) ? counts[c] / all : 0;
    const bool dense = share > 0 && planner.is_dense(c);
    work.row += counts[c] / all *
                (dense       ? costs::dense_row
                 : share > 0 ? costs::band_limited_row
                             : costs::corrected_row);
    work.dense_share += dense ? share * share : 0;
  }
  const auto largest_share = [&](const auto& groups) {
    const auto unknowns = [&](const auto& group) {
      return sum_of(group.chains, [&](std::size_t c) { return counts[c]; });
    };
    return greatest_of(groups, unknowns) / all;
  };
  if (!scene.bodies.empty() && !media.is_light()) work.body_share = largest_share(scene.bodies);
  if (layout.copies() > 1) {
    work.band_share = layout.stratified() ? 1 : largest_share(layout.regions());
  } else if (!layout.stratified() && !media.of_operators() && scene.ports.empty()) {
    const std::vector<std::size_t> depths = chain_depths(layout);
    std::vector<double> shares(counts.size() + 1);  // of each depth with the one before
    for (std::size_t c = 0; c < counts.size(); ++c) {
      for (const std::size_t depth : {depths[c], depths[c] + 1}) shares[depth] += counts[c] / all;
    }
    if (const double share = greatest_of(shares, std::identity()); share < widest_band) work.band_share = share;
  }
  for (const Survey& survey : work.only_images ? std::span<const Survey>() : scene.surveys) {
    const double least = std::ranges::min(survey, {}, &SurveyedInterval::clearance).clearance;
    work.grazing = work.grazing || least < grazing_gap * layout.curves().box().diagonal();
  }
  for (const Port& port : media.of_operators() ? std::span<const Port>() : scene.ports) {
    const Complex k = media.of(port.region).k;
    work.sides += 1 + std::floor(k.real() * port.width() / pi);
    work.border_rank += counts[port.chain] / all * port.highest_wavenumber(k, resolution.digits) * port.width() / pi;
    work.ports = true;
  }
  for (const Medium& medium : media.all()) {
    const Region& region = layout.regions()[media.drawn_region(medium.region)];
    if (!region.periodic || region.chains.empty()) continue;
    const double density =
        costs::far_waves_per_radian * medium.k.real() + costs::far_waves_per_period / layout.period().value().length();
    double rank = costs::far_waves + density * region.box.height();
    if (region.box.height() < layout.period().value().length())
      rank = std::min(rank, costs::cylindrical_waves +
                                length(medium.k) * length({layout.period().value().box.width(), region.box.height()}));
    work.border_rank = std::max(work.border_rank, rank * static_cast<double>(media.fields()));
  }
  return work;
}

// The unknowns that are left when the whole problem has been compressed: a few for each wavelength across
// it, and those of the obstacles along a cut through it.
double Router::top_rank(double unknowns, double digits) const {
  const double across = std::sqrt(work_.obstacles);
  return std::min(unknowns, work_.fields * (costs::rank_per_radian * work_.phase / across +
                                            costs::rank_per_digit * digits * across));
}

double Router::bytes(Route route, double n, double digits) const {
  const double common = n * (costs::common_bytes + costs::side_bytes * work_.sides) + border_bytes(n);
  const double own = n / work_.copies;
  const double reach = work_.band_share * own;
  const double rank = top_rank(n, digits);
  const double dense_rows = costs::stored_entry_bytes * work_.dense_share * n * n;
  switch (route) {
    case Route::fmm:
      return common + costs::summing_bytes * n + dense_rows;
    case Route::bodies:  // if no two are alike
      return common + n * (costs::dense_bytes + 3 * sizeof(Complex) * work_.body_share * n) +
             costs::top_bytes * rank * rank / 2;
    case Route::direct:
      return common + costs::skeleton_bytes * n + costs::top_bytes * rank * rank + dense_rows;
    case Route::external:
      return common + external_->memory(own);
    default:  // the rows outlive the factors of each border, and each thread has its own
      if (bordered() || (route == Route::lu && work_.band_share < 1))
        return common + sizeof(Complex) * (2 * n * reach + 2 * threads_ * BandedMatrix::entry_count(own, reach));
      return common + n * (sizeof(Complex) * n + costs::dense_bytes);
  }
}

double Router::seconds(Route route, double n, double digits, double iterations) const {
  const double rank = top_rank(n, digits);
  const double dearness = work_.only_images ? 1 : costs::dearer_entries;
  const double own = n / work_.copies;
  const double reach = (bordered() || route == Route::lu ? work_.band_share : 1) * own;
  const double borders = bordered() ? work_.sides : 1;
  const double assembly = dearness * own * (work_.row + costs::dense_entry * reach * work_.copies);
  const double dense_rows = costs::stored_entry * work_.dense_share * n * n;
  if (bordered()) iterations *= 2;  // as the probe is solved again with each border
  const auto iterating = [&](double applied_row) {
    return n *
           (costs::patched_row + work_.sides * iterations * (applied_row + costs::orthogonalised_entry * iterations));
  };
  switch (route) {
    case Route::external:
    case Route::lu:
      return assembly + costs::flop * 8 * own * reach *
                            (borders * (std::min(own / 3, 2 * reach) + work_.border_rank) + work_.sides);
    case Route::direct:
      return dense_rows +
             n * (dearness * work_.fields * work_.fields *
                      (costs::compressed_row + costs::compressed_row_digit * digits * digits) +
                  costs::substituted_row * work_.sides) +
             costs::flop * rank * rank * (costs::top_flops * rank + costs::top_side_flops * work_.sides);
    case Route::bodies:
    case Route::fmm:
      return dense_rows + (work_.only_images ? 1
                           : work_.grazing   ? costs::grazing_sums
                                             : costs::dearer_sums) *
                              (costs::planned_sum + 2 * work_.row * n +
                               iterating(work_.fields * (costs::summed_row + costs::summed_row_digit * digits) +
                                         2 * costs::applied_entry * work_.dense_share * n));
    default:
      return assembly + iterating(costs::applied_entry * n);
  }
}

double Router::usual_iterations(double digits) const {
  return work_.fields * (costs::first_iterations + costs::iterations_per_digit * digits) *
         std::sqrt(std::max({work_.obstacles, work_.trapping * work_.phase / costs::trapped_phase,
                             work_.vertices / costs::vertices_per_obstacle}));
}

double Router::seconds(double unknowns, double digits) const {
  const Strategy strategy = choose(unknowns, digits);
  return fits(strategy) ? seconds(strategy.route, unknowns, digits,
                                  strategy.route == Route::bodies ? digits : usual_iterations(digits))
                        : HUGE_VAL;
}

std::size_t Router::restart_length(const Strategy& strategy, std::size_t unknowns) const {
  constexpr double shortest = 60;  // a cycle that the memory model leaves room for
  const double spare = 0.8 * (memory_ - strategy.bytes) / static_cast<double>(sizeof(Complex) * unknowns);
  return std::min(static_cast<std::size_t>(std::clamp(spare + shortest, shortest, 1e6)), unknowns + 8);
}

double Router::border_bytes(double n) const { return 4 * sizeof(Complex) * n / work_.copies * work_.border_rank; }

Strategy Router::choose(double n, double digits) const {
  const auto strategy = [&](Route route) {
    return Strategy{route, choice_.most_iterations, {}, bytes(route, n, digits)};
  };

  if (external_ != nullptr) return strategy(Route::external);
  if (work_.matched)
    return {
        Route::fmm, std::min(choice_.most_iterations, most_matched_iterations), {}, bytes(Route::fmm, n / 2, digits)};
  const bool fast = work_.local && work_.summable;
  // Problem files of format 1 may name gmres for a grating that is too large for dense rows.
  if (choice_.name == SolverChoice::Name::gmres && bordered() && fast && !fits(strategy(Route::gmres)))
    return strategy(Route::fmm);
  if (choice_.name != SolverChoice::Name::automatic) {
    return strategy(
        std::array{Route::lu, Route::gmres, Route::fmm, Route::direct}.at(static_cast<std::size_t>(choice_.name) - 1));
  }
  const double expected = usual_iterations(digits);
  const auto rank = [&](Route route) {
    const double needed = bytes(route, n, digits);
    return needed <= memory_ ? std::pair(0.0, seconds(route, n, digits, expected)) : std::pair(needed, 0.0);
  };
  const auto better = [&](Route a, Route b, bool possible) { return possible && rank(b) < rank(a) ? b : a; };
  // Skeletons and local inverses know nothing of a border, which only fast sums make it worth iterating on.
  const Route factorising = better(Route::lu, Route::direct, work_.local && !bordered() && !work_.ports);
  if (const Strategy apart{Route::bodies, most_body_iterations, factorising, bytes(Route::bodies, n, digits)};
      work_.body_share > 0 && work_.body_share * n <= largest_body && work_.local && iterate_ &&
      work_.sides <= most_body_sides && fits(apart) && fits(strategy(factorising)))
    return apart;
  const Route iterating = bordered() ? Route::fmm : better(Route::preconditioned_gmres, Route::fmm, fast);
  const bool may_iterate = (iterate_ || !fits(strategy(factorising))) && n > fewest_iterated && (fast || !bordered());
  Strategy chosen = strategy(better(factorising, iterating, may_iterate));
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
  std::string_view advice = "loosen the tolerance, or use a lower wavenumber, fewer nodes or fewer angles";
  if (dense && (choice_.name != SolverChoice::Name::automatic || !work_.local))
    advice = "leave the solver and the quadrature out to allow a fast solver, or use fewer nodes";
  if (border_bytes(unknowns) > strategy.bytes / 2)
    advice = "most of that is for the grating's far copies, and grows with the height of its tallest region";
  return fmt::format("{:.3g} unknowns need about {} of memory with the solver {}, and {} is available; {}", unknowns,
                     describe_bytes(strategy.bytes), name(strategy.route), describe_bytes(memory_), advice);
}

}  // namespace littoral::detail
