#include "studies/continuation.hpp"
#include "systems/borders.hpp"

namespace littoral::detail {

namespace {

constexpr double loosest_tolerance = 1e-8;  // poles that agree to it count as one
constexpr double reach_in_decays = 10;      // of a lossy medium's kernel
constexpr double knee_rate = 2;             // where k is small, the equations go as its square
constexpr double knee_height = 1.2;         // of z, within which Re k is positive

/// Of the chains in all strata, and the layers.
Box outside_span(const Media& media, const Layout& layout) {
  Box box;
  for (const Medium& stratum : media.strata()) {
    if (const Region& region = layout.regions()[stratum.region]; !region.chains.empty()) box.include(region.box);
  }
  box.include(Vec(box.left, -box.top));
  return box;
}

/// Whether no material varies, absorbs or is a metal.
bool is_conservative(const Setup& setup) {
  const auto conservative = [](const Condition& c) {
    return !c.sheet && c.type != Condition::Type::port && !c.has_admittance() && c.index.imag() == 0 &&
           c.flux_ratio.imag() == 0 && c.flux_ratio.real() > 0;
  };
  return !setup.dispersion.used() && setup.dispersion.scale().imag() == 0 &&
         std::ranges::all_of(setup.materials->conditions, conservative) &&
         std::ranges::all_of(setup.outside().strata, conservative) &&
         !wall_of(setup.outside().wall.value_or(0)).has_admittance();
}

void check_continuable(const Setup& setup) {
  const Problem& problem = setup.problem;
  const Key method = setup.root() / "method";
  for (const GreenFunction* green : {&setup.outside().green(), setup.media(1)->all().back().green}) {
    if (green->kernel.ability<sdk::Continuation>() != nullptr) continue;
    (method / "kernel")
        .fail(
            "{} cannot be continued below the real axis, as resonances need: it lacks the ability {}. "
            "The bundled ones have it",
            green->kernel.description, sdk::Continuation::id);
  }
  if (problem.period && setup.outside().stack)
    (setup.root() / "resonances")
        .fail("those of a grating on a kernel's ground or layers are not built; draw them as flat surfaces");
  for (std::size_t i = 0; i < problem.obstacles.size(); ++i) {
    const Obstacle& obstacle = problem.obstacles[i];
    const Key key = (setup.root() / "obstacle")[i];
    if (obstacle.nodes) (key / "nodes").fail("resonances are found to a tolerance, so leave it out");
    Dispersion dispersion = dispersion_at(problem, setup.dispersion.k(), setup.dispersion.tables());
    ConditionTable table;
    table.read(obstacle, setup.registry, key / "boundary", dispersion);
    for (const Condition& condition : table.conditions) {
      if (condition.sheet && condition.sheet->plugin.ability<sdk::Continuation>() == nullptr)
        (key / "boundary")
            .fail("{} cannot be continued below the real axis, as resonances need: it lacks the ability {}",
                  condition.sheet->plugin.description, sdk::Continuation::id);
    }
  }

  refuse_close_rule(setup, "resonances");
  if (setup.solver.name != SolverChoice::Name::automatic && setup.solver.name != SolverChoice::Name::lu)
    (method / "solver").fail("resonances are counted by a determinant, which only lu gives");
}

}  // namespace

std::shared_ptr<const Setup> continued_setup(const Context& context, const Setup& given, Problem variant) {
  if (!variant.resonances)
    given.root().fail(
        R"(the key "resonances" is missing; give a box of k, such as resonances = { re = [2, 5], im = [-0.5, 0] })");
  check_continuable(given);
  for (const Condition& condition : given.materials->conditions) {
    if (condition.varying_admittance && condition.varying_admittance->calls_function())
      condition.varying_admittance->key().fail("resonances need an expression, as a function may not be analytic in k");
  }
  variant.expressions = given.problem.expressions;
  std::erase_if(variant.expressions, [](const auto& entry) { return !entry.first.starts_with("obstacle"); });
  variant.tolerance = std::min(variant.tolerance, loosest_tolerance);
  variant.wavenumbers.clear();
  variant.incident.clear();
  variant.field = {};
  variant.guided.reset();
  variant.modes.reset();
  variant.output = {};
  variant.coherent = true;
  variant.terms.bands.clear();
  variant.terms.variable = variant.resonances->variable;
  return std::make_shared<const Setup>(context, std::move(variant), given.registry);
}

ResonanceFamily::ResonanceFamily(const Context& context, std::shared_ptr<const Setup> given,
                                 std::vector<SingularPoint> singular, std::optional<Bloch> bloch, Knee knee)
    : Family(std::move(given)),
      context_(context),
      singular_(std::move(singular)),
      bloch_(std::move(bloch)),
      knee_(knee) {
  if (knee_.scale == 0) singular_.push_back({.place = 0, .has_cut = false});
}

std::vector<std::shared_ptr<const Media>> ResonanceFamily::corner_media(const Box& box) const {
  const std::array<Complex, 4> corners{
      {{box.left, box.bottom}, {box.right, box.bottom}, {box.right, box.top}, {box.left, box.top}}};
  return mapped(corners, [&](Complex z) { return setup_at(context_, setup, value(z))->media(value(z)); });
}

KernelScales ResonanceFamily::scales(const Box& box) const {
  double rate = knee_.scale > 0
                    ? knee_rate
                    : greatest_of(singular_, [&](const SingularPoint& one) { return 1 / one.distance(box); });
  double lost_digits = 0;
  const auto media = corner_media(box);
  const Layout& layout = setup->layout();
  for (const Medium& medium : media[0]->all()) {
    const Region& region = layout.regions()[medium.region];
    if (region.chains.empty()) continue;
    const auto k_at = [&](std::size_t corner) { return media[corner]->of(medium.region).k; };
    const double across = (layout.stratification().has_layers() && layout.is_outside(medium.region)
                               ? outside_span(*media[0], layout)
                               : medium.green->with_images(region.box))
                              .longer_edge();
    double slope = length(k_at(1) / media[1]->nominal() * this->slope({box.right, box.bottom}));
    for (std::size_t c = 0; setup->dispersion.used() && box.width() > 0 && c < media.size(); c += 2)
      slope = std::max(slope, length(k_at(c + 1) - k_at(c)) / box.width());
    const double decay = std::min(k_at(0).imag(), k_at(1).imag());
    rate = std::max(rate, slope * (decay > 0 ? std::min(across, reach_in_decays / decay) : across));
    double lost = -decay * across / std::numbers::ln10;
    if (region.periodic && decay * across < dead_after) {
      const Period& period = layout.period().value();
      // The far copies of a grating have waves that grow across its height by the root of the depth.
      lost = period.lattice.is_row() ? std::max(lost, std::sqrt(std::max(-decay, 0.0) * length(k_at(1))) *
                                                          region.box.height() / std::numbers::ln10)
                                     : std::max(lost, 0.0) + std::max(lattice_digits_lost(period, k_at(1)) - 2, 0.0);
    }
    lost_digits = std::max(lost_digits, lost);
  }
  if (layout.stratification().has_layers())
    rate = std::max(rate, media[1]->layers_phase() / length(media[1]->nominal()));
  double cancelled = 0;
  if (bloch_ && setup->problem.lattice)
    cancelled = std::max(long_wave_digits(*setup, std::max(length(bloch_->vector()), length(media[0]->k()))), 0.0);
  return {rate, std::max(lost_digits, cancelled), std::log10(contrast_of(*setup)), cancelled};
}

Box ResonanceFamily::kept_clear(const Box& tile, Box contour) const {
  constexpr double top_margin = 3.75;  // times the usual one, as there is seldom a pole above
  if (tile.top >= 0)
    contour.top = std::max(contour.top, top_margin * std::min(contour.top - tile.top, 0.1 * tile.longer_edge()));
  if (knee_.scale > 0)
    return {contour.left, contour.right, std::max(contour.bottom, -knee_height), std::min(contour.top, knee_height)};
  for (const SingularPoint& point : singular_) {
    const Vec nearest = point.nearest_to(tile);
    const std::array gaps{tile.left - nearest.real(), nearest.real() - tile.right, tile.bottom - nearest.imag(),
                          nearest.imag() - tile.top};
    const auto widest = point.place == 0.0 ? gaps.begin() : std::ranges::max_element(gaps);
    if (widest == gaps.begin()) contour.left = std::max(contour.left, tile.left - *widest / 2);
    if (widest == gaps.begin() + 1) contour.right = std::min(contour.right, tile.right + *widest / 2);
    if (widest == gaps.begin() + 2) contour.bottom = std::max(contour.bottom, tile.bottom - *widest / 2);
    if (widest == gaps.begin() + 3) contour.top = std::min(contour.top, tile.top + *widest / 2);
  }
  return contour;
}

// An order that a layer of a grating lacks grows across it, once it has ceased to run.
bool ResonanceFamily::is_too_wide(const Box& contour) const {
  constexpr double widest_view = 5;    // of the contour from a singular point
  constexpr double squared_folds = 5;  // in the change of the square of the layer's phase
  if (std::ranges::any_of(singular_, [&](const SingularPoint& one) {
        return contour.longer_edge() > widest_view * one.distance(contour);
      }))
    return true;
  if (!bloch_ || bloch_->period == 0) return false;
  const Bloch::Orders orders = singular_orders(contour);
  const auto media = corner_media(contour);
  return std::ranges::any_of(tabulated(orders.size()), [&](std::size_t r) {
    const Complex from = media[3]->of(r).k;
    const Complex to = media[2]->of(r).k;
    return !orders[r].empty() &&
           length(to * to - from * from) * std::pow(setup->layout().regions()[r].box.height(), 2) > squared_folds;
  });
}

Bloch::Orders ResonanceFamily::singular_orders(const Box& box) const {
  constexpr double clearance = 0.25;  // of the box, beyond which a singularity does not spoil the rule on its edge
  const Period& period = setup->layout().period().value();
  const Bloch& bloch = bloch_.value();
  const auto media = corner_media(box);
  return tabulated(setup->layout().regions().size(), [&](std::size_t r) {
    std::vector<int> orders;
    const bool endless = period.lattice.is_row() && (r == background || r == period.lowest_region);
    if (!has_far_copies(setup->layout().regions()[r]) || endless) return orders;
    Box range;
    for (const auto& corner : media) range.include(corner->of(r).k);
    range = range.grown(clearance * range.longer_edge());
    if (range.bottom > 0) return orders;
    const auto holds = [&](double size) { return size > 0 && size >= range.left && size <= range.right; };
    if (period.lattice.is_row()) {
      for (int order = bloch.order_near(-range.right); order <= bloch.order_near(range.right); ++order) {
        if (holds(static_cast<double>(std::abs(bloch.of_order(order))))) orders.push_back(order);
      }
      return orders;
    }
    const Lattice reciprocal = period.lattice.reciprocal();
    orders = reciprocal.cells_within(range.right, -bloch.vector());
    std::erase_if(orders, [&](int cell) { return !holds(length(bloch.vector() + reciprocal.place(cell))); });
    return orders;
  });
}

// The mesh is planned for the shortest waves: at the corner that is the farthest from 0, or where a material is
// densest.
std::shared_ptr<const Patch> ResonanceFamily::patch(const Context& context, const Box& contour) const {
  double planned = length(value({contour.right, std::max(-contour.bottom, contour.top)}));
  if (setup->dispersion.used()) {
    const auto densest = [&](double k) {
      return greatest_of(setup_at(context, setup, k)->media(k)->all(), [](const Medium& one) { return length(one.k); });
    };
    planned = std::ranges::max({contour.left, contour.right}, {}, densest);
  }
  const auto media = [&context, own = setup, knee = knee_](Complex z) {
    const Complex k = knee.scale > 0 ? knee.value(z) : z;
    const std::shared_ptr<const Setup> there = setup_at(context, own, k);
    if (there->scene != own->scene)
      (own->root() / "resonances").fail("two materials become equal in the box, or a layer's thickness changes");
    return there->media(k);
  };
  MeshChoices choices = setup->mesh_choices();
  if (bloch_) choices.targets.emplace();
  Planner planner = bloch_ ? Planner(context, setup->scene, setup_at(context, setup, planned)->media(planned), choices)
                           : setup_at(context, setup, planned)->planner(context, planned);
  const bool spectral = bloch_ && is_all_spectral(planner);
  std::optional<Bloch> bloch = bloch_;
  if (bloch) bloch->continued = std::make_shared<const Bloch::Orders>(singular_orders(contour));
  return std::make_shared<const Patch>(
      Patch{setup, contour, scales(contour), std::move(planner), media, spectral, bloch});
}

// Below the first order that runs, a lossless grating can only guide.
bool ResonanceFamily::is_real(Complex z, double uncertainty) const {
  if (has_real_poles(*setup)) return true;
  const auto below = [&](const SingularPoint& point) {
    return point.place == 0.0 ? point.description.empty() : z.real() < point.place.real();
  };
  return bloch_ && bloch_->period > 0 && is_conservative(*setup) && std::abs(z.imag()) <= uncertainty &&
         std::ranges::all_of(singular_, below);
}

double long_wave_digits(const Setup& setup, double wavenumber) {
  return -2 * std::log10(wavenumber * std::sqrt(setup.layout().period().value().lattice.area()));
}

double expected_poles(const Setup& setup, double from, double to) {
  from *= length(setup.dispersion.scale());
  to *= length(setup.dispersion.scale());
  double count =
      setup.problem.lattice ? setup.layout().period().value().lattice.area() * (to * to - from * from) / (4 * pi) : 0;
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
  return (!is_wet(setup.layout().outermost()) || setup.problem.lattice) && is_conservative(setup);
}

// A mode has A = k^2 B + i k C, where A, B and C are the integrals of rho |grad u|^2, of rho n^2 |u|^2 and, on walls,
// of rho beta |u|^2. Each case leaves that no root with Re k > 0 and Im k > 0.
bool has_no_growing_modes(const Setup& setup) {
  if (setup.dispersion.used() || setup.dispersion.scale().imag() != 0) return false;
  if (is_conservative(setup)) return true;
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
