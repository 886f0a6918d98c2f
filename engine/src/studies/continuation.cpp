#include "studies/continuation.hpp"

namespace littoral::detail {

namespace {

constexpr double loosest_tolerance = 1e-8;  // poles that agree to it count as one
constexpr double reach_in_decays = 10;      // of a lossy medium's kernel

void check_continuable(const Setup& setup) {
  const Problem& problem = setup.problem;
  const Key method = setup.root() / "method";
  for (const GreenFunction* green : {&setup.outside().green(), setup.media(1)->all().back().green}) {
    if (green->kernel.ability<sdk::Continuation>() != nullptr) continue;
    (method / "kernel")
        .fail(
            "{} cannot be continued below the real axis, as resonances need: it lacks the ability {}. "
            "Free space and a rigid or soft ground can",
            green->kernel.description, sdk::Continuation::id);
  }
  constexpr std::string_view varies =
      "it varies with the wavenumber, and cannot be continued below the real axis; for resonances, give its value near "
      "the box as a number";
  for (std::size_t i = 0; i < problem.obstacles.size(); ++i) {
    const Obstacle& obstacle = problem.obstacles[i];
    const Key key = (setup.root() / "obstacle")[i];
    if (obstacle.nodes) (key / "nodes").fail("resonances are found to a tolerance, so leave it out");
    Dispersion dispersion = dispersion_at(problem, setup.dispersion.k(), setup.dispersion.tables());
    ConditionTable table;
    table.read(obstacle, setup.registry, key / "boundary", dispersion);
    if (dispersion.used()) (key / "boundary").fail(varies);
    for (const Condition& condition : table.conditions) {
      if (condition.sheet && condition.sheet->plugin.ability<sdk::Continuation>() == nullptr)
        (key / "boundary")
            .fail("{} cannot be continued below the real axis, as resonances need: it lacks the ability {}",
                  condition.sheet->plugin.description, sdk::Continuation::id);
    }
  }
  if (setup.dispersion.used()) (method / "kernel").fail(varies);
  refuse_close_rule(setup, "resonances");
  if (setup.solver.name != SolverChoice::Name::automatic && setup.solver.name != SolverChoice::Name::lu)
    (method / "solver").fail("resonances are counted by a determinant, which only lu gives");
}

}  // namespace

std::shared_ptr<const Setup> continued_setup(const Context& context, const Setup& given) {
  if (!given.problem.resonances)
    given.root().fail(
        R"(the key "resonances" is missing; give a box of k, such as resonances = { re = [2, 5], im = [-0.5, 0] })");
  check_continuable(given);
  const Problem own = only_variant(given.problem, "resonances");
  auto expressions = given.problem.expressions;
  std::erase_if(expressions, [](const auto& entry) { return !entry.first.starts_with("obstacle"); });
  for (const Condition& condition : given.materials->conditions) {
    if (condition.varying_admittance && condition.varying_admittance->calls_function())
      condition.varying_admittance->key().fail("resonances need an expression, as a function may not be analytic in k");
  }
  return std::make_shared<const Setup>(context,
                                       Problem{.tolerance = std::min(own.tolerance, loosest_tolerance),
                                               .obstacles = own.obstacles,
                                               .method = own.method,
                                               .origin = own.origin,
                                               .terms = own.terms,
                                               .resonances = own.resonances,
                                               .functions = own.functions,
                                               .variables = own.variables,
                                               .expressions = std::move(expressions),
                                               .background = own.background,
                                               .layers = own.layers},
                                       given.registry);
}

KernelScales ResonanceFamily::scales(const Box& box) const {
  double rate = 1 / box.distance(0);
  double lost_digits = 0;
  const auto media = setup->media(1);
  for (const Medium& medium : media->all()) {
    const Region& region = setup->layout().regions()[medium.region];
    if (region.chains.empty()) continue;
    const Box span = medium.green->with_images(region.box);
    const double across = span.longer_edge();
    const double decay =
        std::min((medium.k * Complex(box.left, box.bottom)).imag(), (medium.k * Complex(box.right, box.bottom)).imag());
    rate = std::max(rate, length(medium.k) * (decay > 0 ? std::min(across, reach_in_decays / decay) : across));
    lost_digits = std::max(lost_digits, -decay * across / std::numbers::ln10);
  }
  return {rate, lost_digits, std::log10(contrast_of(*setup))};
}

Box ResonanceFamily::kept_clear(const Box& tile, Box contour) const {
  constexpr double top_margin = 3.75;  // times the usual one, as there is seldom a pole above
  if (tile.top >= 0)
    contour.top = std::max(contour.top, top_margin * std::min(contour.top - tile.top, 0.1 * tile.longer_edge()));
  contour.left = std::max(contour.left, tile.left / 2);
  return contour;
}

bool ResonanceFamily::is_too_wide(const Box& contour) const {
  constexpr double widest_view = 5;  // of the contour from the branch point
  return contour.longer_edge() > widest_view * contour.distance(0);
}

std::shared_ptr<const Patch> ResonanceFamily::patch(const Context& context, const Box& contour) const {
  return std::make_shared<const Patch>(
      Patch{setup, contour, scales(contour),
            setup->planner(context, std::hypot(contour.right, std::max(-contour.bottom, contour.top))),
            std::bind_front(&Setup::media, setup)});
}

bool ResonanceFamily::is_real(Complex /*z*/, double /*uncertainty*/) const { return has_real_poles(*setup); }

double expected_poles(const Setup& setup, double from, double to) {
  double count = 0;
  for (const Outline& outline : setup.layout().outlines().all()) {
    if (outline.ground) continue;
    const double index =
        outline.kind == Outline::Kind::penetrable ? setup.materials->conditions[outline.conditions[0]].index.real() : 1;
    const bool filled = outline.enclosure != (outline.kind == Outline::Kind::penetrable) && outline.hole_in == none;
    count += ((filled ? signed_area(outline.curve->segments()) * index * index * (to + from) : 0) +
              outline.curve->perimeter() * std::max(index, 1.0)) *
             (to - from) / (4 * pi);
  }
  return count;
}

bool has_real_poles(const Setup& setup) {
  const auto conservative = [](const Condition& c) {
    return !c.sheet && c.type != Condition::Type::port && !c.has_admittance() && c.index.imag() == 0 &&
           c.flux_ratio.imag() == 0 && c.flux_ratio.real() > 0;
  };
  return !is_wet(setup.layout().outermost()) && std::ranges::all_of(setup.materials->conditions, conservative);
}

// A mode has A = k^2 B + i k C, where A, B and C are the integrals of rho |grad u|^2, of rho n^2 |u|^2 and, on walls,
// of rho beta |u|^2. Each case leaves that no root with Re k > 0 and Im k > 0.
bool has_no_growing_modes(const Setup& setup) {
  bool ordinary = true;  // A is in the fourth quadrant, and B in the first
  bool positive_a = true;
  bool positive_b = true;
  std::vector<Complex> ratios{1};
  for (const Condition& c : setup.materials->conditions) {
    if (c.sheet || c.varying_admittance) return false;
    if (!c.penetrable()) continue;
    const Complex mass = c.flux_ratio * c.index * c.index;
    const double rounding = 8 * epsilon * std::abs(mass);
    if (c.flux_ratio.imag() > 0 || mass.imag() < -rounding) return false;
    ordinary &= c.flux_ratio.real() >= 0 && mass.real() >= 0;
    positive_a &= c.flux_ratio.imag() == 0 && c.flux_ratio.real() > 0;
    positive_b &= mass.imag() <= rounding && mass.real() > 0;
    ratios.push_back(c.flux_ratio);
  }
  const auto is_passive = [&](const Condition& c) {
    return c.admittance == 0.0 ||
           (ordinary && std::ranges::all_of(ratios, [&](Complex ratio) { return (ratio * c.admittance).real() >= 0; }));
  };
  return setup.outside().green().only_images && (ordinary || positive_a || positive_b) &&
         std::ranges::all_of(setup.materials->conditions, is_passive);
}

}  // namespace littoral::detail
