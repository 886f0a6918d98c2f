#include "mesh/planner.hpp"

#include <fmt/format.h>

#include "media/light.hpp"
#include "problem/defaults.hpp"
#include "registry/arguments.hpp"

namespace littoral::detail {

namespace {

constexpr double most_dense_nodes = 6000;  // beyond it a local rule and a fast solver are far quicker
constexpr double most_dense_loss = 3;      // a dense split cancels like exp(Im k * size)

constexpr std::size_t fewest_local_nodes = 64;  // with fewer, a local rule's stencil covers most of the curve
/// Panels take a smaller coupling than the published eta = k, which saves a fifth of the iterations.
constexpr double panel_coupling = 0.6;

/// A dense rule's rows need no close integrals, which is worth so many times the nodes that panels would have.
constexpr double most_spectral_excess = 1.5;
constexpr double least_spectral_tolerance = 1e-12;  // below it the finer meshes have only rounding errors to compare
/// Below this phase along a chain, an even parameter saves fewer nodes than it takes time to find.
constexpr double least_evened_phase = 60;
/// The power of a resolution's growth that a spectral mesh takes. With many waves a digit adds under one node in a
/// hundred, and meshes so alike could share an error.
constexpr double spectral_growth = 0.25;
/// Of the wavenumbers that its nodes can hold, the share that a band-limited density has. More takes wider stencils.
constexpr double filled_band = 0.8;
/// Its rows cost more than a dense rule's. It must save so many nodes, or else that rule have too many for fast sums.
constexpr double least_saved_nodes = 80;
constexpr double most_dense_spectral_nodes = 600;
constexpr double least_matched_phase = 1000;  // along a wall, below which eta alone takes few iterations

const std::vector<std::string>& closeness_names() {
  static const std::vector<std::string> names{"plain", "smoothed", "refined"};
  return names;
}

/// Roughly, and no less than the chain's radius, as the survey has any that are nearer. It passes over the others. In a
/// crystal that will not do: symmetry hides their effect from most node counts, so that errors do not fall steadily.
double distance_to_neighbours(const Layout& layout, std::size_t chain) {
  const Box& own = layout.chains()[chain].curve->box();
  double least = HUGE_VAL;
  for (const Chain& other : layout.chains()) {
    const Box& box = other.curve->box();
    const double apart = length(box.center() - own.center());
    if (apart > own.longer_edge() / 2) least = std::min(least, apart - (box.longer_edge() + own.longer_edge()) / 2);
  }
  return std::max(least, own.longer_edge() / 2);
}

}  // namespace

Planner::Planner(const Context& context, std::shared_ptr<const Scene> scene, std::shared_ptr<const Media> media,
                 MeshChoices choices)
    : scene_(std::move(scene)), media_(std::move(media)), choices_(std::move(choices)) {
  const Layout& layout = scene_->layout;
  if (!choices_.method.smoother.name.empty()) {
    smoother_ =
        create<sdk::Smoother>(choices_.registry, choices_.method.smoother, key("smoother"), &choices_.constants);
    smoother_order_ = smoother_.guard([&] { return smoother_->order(); });
    smoothing_declined_ = smoother_order_ == -1;
  }
  if (!choices_.method.grading.name.empty())
    grading_ = create<sdk::Grading>(choices_.registry, choices_.method.grading, key("grading"), &choices_.constants);
  if (!choices_.method.potential.name.empty()) read_potential();

  for (const Chain& chain : layout.chains()) {
    const Outline& outline = scene_->outline_of(chain);
    recipes_.push_back({&chain, &outline, choices_.nodes.empty() ? std::nullopt : choices_.nodes[outline.obstacle]});
    given_nodes_ += static_cast<double>(recipes_.back().nodes.value_or(0));
  }
  std::vector<bool> panelled;
  for (Recipe& recipe : recipes_) {
    choose_rule(recipe);
    panelled.push_back(recipe.rule->panels != nullptr);
  }
  const WaveFinder waves(*scene_, *media_, choices_.tolerance, std::move(panelled));
  std::vector<std::optional<DataSurvey>> data(scene_->surveys.size());
  context.parallel_for(data.size(), [&](std::size_t c) {
    if (DataSurvey::is_needed(media_->wall(layout.chains()[c])))
      data[c].emplace(*scene_, *media_, c, choices_.tolerance);
  });
  std::vector<std::vector<sdk::Interval>> intervals = cut_intervals(context, layout, scene_->surveys, waves, data);
  for (std::size_t c = 0; c < recipes_.size(); ++c) {
    Recipe& recipe = recipes_[c];
    recipe.intervals = layout.original(c) == c ? std::move(intervals[c]) : recipes_[layout.original(c)].intervals;
    recipe.wavenumber = waves.in_media(c).wavenumber;
    if (choices_.targets && recipe.chain->vertices.empty())
      recipe.guided = greatest_of(scene_->surveys[c], [&](const auto& part) { return waves.on(c, part).wavenumber; });
    if (data[layout.original(c)])
      recipe.guided = std::max(recipe.guided, data[layout.original(c)]->greatest_wavenumber());
    recipe.graded = recipe.rule->traits.equispaced && !recipe.chain->curve->corners().empty();
    if (recipe.graded && !grading_)
      grading_ = create<sdk::Grading>(choices_.registry, defaults::grading(), key("grading"));
    choose_smoothing(recipe);
    recipe.method->closes_own_panel = close_rule_ && recipe.rule->panels != nullptr && !recipe.method->smoothed &&
                                      close_rule_.guard([&] { return close_rule_->singular(); });
    check_nodes(recipe);
    recipe.sides = sides_of(c, waves);
    for (const Side& side : formulations_.emplace_back(formulation_of(recipe, *media_)).sides) {
      if (side.skin) recipe.method->skin_depth = std::max(recipe.method->skin_depth, 1 / side.medium.k.imag());
    }
  }
  if (recipes_.empty()) return;
  if (!choices_.pointwise && std::ranges::all_of(recipes_, &Recipe::replaced))
    key("quadrature").fail(lacking_ability(recipes_[0]) + "; leave the quadrature out");
  if (grading_ && !equispaced()) {
    key("grading").fail("the quadrature {} treats corners by itself and takes no grading",
                        recipes_[0].rule->quadrature.description);
  }
  if (smoother_ && !smoothing_declined_ && std::ranges::none_of(recipes_, [](const Recipe& r) {
        return r.method->smoothed || r.method->potential == Closeness::smoothed;
      }))
    key("smoother").fail("the quadrature {} takes no smoother", recipes_[0].rule->quadrature.description);
}

void Planner::read_potential() {
  const Choice& choice = choices_.method.potential;
  std::vector<std::string> names = closeness_names();
  std::ranges::copy(names_of(choices_.registry, sdk::Kind::close_rule), std::back_inserter(names));
  if (const std::size_t place = key("potential").choose_any_case("potential", choice.name, names);
      place < closeness_names().size()) {
    const CheckedArguments without_parameters({}, choice, key("potential"));
    potential_ = static_cast<Closeness>(place);
    return;
  }
  close_rule_ = create<sdk::CloseRule>(choices_.registry, choice, key("potential"), &choices_.constants);
  potential_ = Closeness::refined;
}

const Planner::Rule& Planner::load_rule(const Choice& choice) {
  Rule& rule = rules_[choice.name];
  if (rule.quadrature) return rule;
  rule.quadrature = create<sdk::Quadrature>(choices_.registry, choice, key("quadrature"), &choices_.constants);
  rule.traits = rule.quadrature.guard([&] { return rule.quadrature->traits(); });
  if (!rule.traits.equispaced) rule.panels = rule.quadrature.ability<sdk::PanelRule>();
  return rule;
}

double Planner::decay_across(const Recipe& recipe) const {
  const auto loss = [&](std::size_t region) { return is_wet(region) ? media_->of(region).k.imag() : 0; };
  return greatest_of(recipe.chain->regions, loss) * recipe.chain->curve->size();
}

std::string Planner::cancellation() const {
  for (const Recipe& recipe : recipes_) {
    const double digits = decay_across(recipe) / std::numbers::ln10;
    if ((recipe.rule->traits.local && !recipe.method->smoothed) ||
        digits < std::max(std::log10(choices_.tolerance / epsilon) - 3, 1.0))
      continue;
    return fmt::format("with so much loss, {} cancels about {:.0f} digits on obstacle {}; use the default method",
                       recipe.method->smoothed ? "smoothing" : recipe.rule->quadrature.description, digits,
                       recipe.outline->obstacle + 1);
  }
  return "";
}

bool Planner::is_adaptive(const Recipe& recipe) const {
  return !recipe.nodes && (choices_.method.smoother.name.empty() || smoothing_declined_) &&
         choices_.method.grading.name.empty();
}

bool Planner::takes_any_rule(const Recipe& recipe) const {
  return recipe.chain->curve->closed() && !media_->sheet(*recipe.chain);
}

void Planner::choose_rule(Recipe& recipe) {
  const bool closed = takes_any_rule(recipe);
  if (!choices_.method.quadrature.name.empty()) {
    recipe.rule = &load_rule(choices_.method.quadrature);
    const bool needs_panels = choices_.pointwise && !recipe.chain->curve->corners().empty() && is_adaptive(recipe);
    recipe.replaced = (!closed || needs_panels) && recipe.rule->panels == nullptr;
    if (!recipe.replaced) return;
  }

  const BoundedCurve& curve = *recipe.chain->curve;
  const bool dense = given_nodes_ <= most_dense_nodes && std::abs(k()) * curve.perimeter() <= most_dense_nodes &&
                     decay_across(recipe) <= most_dense_loss && !choices_.local;
  const bool few = recipe.nodes && *recipe.nodes < fewest_local_nodes;
  recipe.rule = &load_rule(is_adaptive(recipe) || !closed ? defaults::adaptive_quadrature()
                           : dense || few                 ? defaults::dense_quadrature()
                                                          : defaults::local_quadrature());
  if (!closed && recipe.rule->panels == nullptr) key("quadrature").fail(lacking_ability(recipe));
}

std::string Planner::lacking_ability(const Recipe& recipe) const {
  return fmt::format(
      "{} lacks the ability {}, which obstacle {} needs as it {}",
      choices_.method.quadrature.name.empty() ? recipe.rule->quadrature.description : choices_.method.quadrature.name,
      sdk::PanelRule::id, recipe.outline->obstacle + 1,
      recipe.outline->surface           ? "is a surface"
      : media_->sheet(*recipe.chain)    ? "is a sheet"
      : recipe.chain->curve->closed()   ? "has corners, and a tolerance in place of nodes"
      : recipe.outline->curve->closed() ? "meets another or changes its condition"
                                        : "is a screen");
}

std::vector<Side> Planner::sides_of(std::size_t index, const WaveFinder& waves) const {
  const Recipe& recipe = recipes_[index];
  const Chain& chain = *recipe.chain;
  // Panels keep eta = k when they check a published method, so that they can start from its density.
  const double coupling = recipe.rule->traits.equispaced || choices_.checking ? 1 : panel_coupling;
  // Turned copies of a body have boxes of different sizes, and should have the same equations.
  const double box = recipe.outline->curve->size();
  const double size = scene_->bodies.empty() ? box : std::exp2(std::round(std::log2(box)));
  std::vector<Side> sides;
  for (const SideIndex side : {front, back}) {
    if (!is_wet(chain.regions[side])) continue;
    const Medium& medium = media_->of(chain.regions[side]);
    // eta = k would leave the equation nearly singular on a curve much smaller than the wavelength.
    const double eta = choices_.method.eta.value_or(std::max(coupling * std::abs(medium.k), 2 / size));
    sides.push_back({medium, side == front ? 1.0 : -1.0, eta, waves.is_skin(index, medium.region)});
    sides.back().on_ground = chain.on_ground && scene_->layout.is_outside(medium.region);
    sides.back().wavenumber = length(medium.k);
  }
  return sides;
}

Formulation Planner::formulation_of(const Recipe& recipe, const Media& media) const {
  if (!media.is_light()) return formulate_field(recipe, media, 0);
  if (scene_->layout.is_patch(*recipe.chain))
    scene_->root()
        .obstacle(recipe.outline->obstacle, "shape")
        .fail("a patch of the ground is not built for light that varies along z");
  return formulate_light(media, {formulate_field(recipe, media, 0), formulate_field(recipe, media, 1)});
}

Formulation Planner::formulate_field(const Recipe& recipe, const Media& whole, std::size_t field) const {
  const Media& media = whole.part(field);
  const Complex k = media.k();
  const Chain& chain = *recipe.chain;
  std::vector<Side> sides = recipe.sides;
  for (Side& side : sides) {
    side.medium = media.of(side.medium.region);
    if (side.on_ground && !scene_->layout.is_patch(chain))
      side.image = media.image_strength(side.medium.region, scene_->layout.face_of(chain));
  }
  if (const std::optional<Sheet> sheet = media.sheet(chain)) {
    if (sides.size() < 2)
      scene_->root()
          .obstacle(recipe.outline->obstacle, "boundary")
          .fail(
              "a sheet needs waves on both faces, and it lies along a wall at {}; give the wall an admittance instead",
              describe_point(chain.curve->arcs()[0].from, chain.curve->size()));
    return chain.regions[front] == chain.regions[back] ? formulate_sheet(sides[0], *sheet, chain.upwards())
                                                       : formulate_sheet(sides, *sheet);
  }
  if (chain.condition != none) {
    Condition condition = *media.wall(chain);
    // An admittance is relative to that of the medium which wets the wall, in the first field's terms.
    if (field == 1 && condition.has_admittance()) {
      const Complex index = media.material(sides[0].medium.region).index;
      if (media.material(sides.back().medium.region).index != index)
        scene_->root()
            .obstacle(recipe.outline->obstacle, "boundary")
            .fail("for light that varies along z, an impedance must have one material on both faces");
      condition.admittance *= index * index;
    }
    if (condition.type == Condition::Type::port) return formulate_port(sides[0]);
    if (scene_->layout.is_patch(chain)) return formulate_patch(sides[0], condition, media.outside().wall.value(), k);
    if (sides[0].on_ground && chain.regions[front] == chain.regions[back] &&
        (condition.has_admittance() || (condition.data && condition.type != Condition::Type::dirichlet))) {
      scene_->root()
          .obstacle(recipe.outline->obstacle, "boundary")
          .fail(
              "a screen that lies along a substrate must be dirichlet, or neumann and not driven; lift it, or give it "
              "some thickness");
    }
    return chain.regions[front] == chain.regions[back] ? formulate_screen(sides[0], condition, k)
                                                       : formulate_wall(sides, condition, k);
  }
  if (std::abs(sides[0].medium.flux_ratio / sides[1].medium.flux_ratio + 1.0) < 8 * epsilon) {
    (scene_->root().obstacle(recipe.outline->obstacle, "boundary") / "flux_ratio")
        .fail("it must not be -1 times that of the material beside it, as it is at {}",
              describe_point(chain.curve->arcs()[0].from, chain.curve->size()));
  }
  const bool smoothed = recipe.method->smoothed || recipe.method->potential == Closeness::smoothed;
  if (!chain.curve->closed() || smoothed || std::ranges::any_of(sides, &Side::skin)) return formulate_interface(sides);
  const auto other_ratio = [&](const Side& side) { return whole.part(1 - field).of(side.medium.region).flux_ratio; };
  return formulate_closed_interface(sides, whole.is_light() ? other_ratio(sides[0]) / other_ratio(sides[1]) : 1);
}

void Planner::choose_smoothing(Recipe& recipe) {
  using sdk::Smoothing;
  const Smoothing wanted = recipe.rule->traits.smoothing;
  const std::string& rule = recipe.rule->quadrature.description;
  const bool named = !choices_.method.smoother.name.empty();
  const bool penetrable = recipe.chain->condition == none;
  recipe.method = std::make_shared<ChainMethod>(ChainMethod{recipe.rule->quadrature, recipe.rule->panels});
  ChainMethod& method = *recipe.method;
  method.close_rule = close_rule_;
  if (!takes_any_rule(recipe)) return;  // smoothing rests on Green's identity for a closed curve
  if (media_->is_light()) {
    if (wanted == Smoothing::required || (named && !smoothing_declined_) || potential_ == Closeness::smoothed)
      key(named                           ? "smoother"
          : wanted == Smoothing::required ? "quadrature"
                                          : "potential")
          .fail("smoothing is not built for light that varies along z; leave it out");
    method.potential = potential_.value_or(method.potential);
    return;
  }
  if (wanted == Smoothing::required && smoothing_declined_)
    key("smoother").fail("the quadrature {} needs a smoother, such as {}", rule, defaults::smoother().name);
  if (wanted == Smoothing::unsupported && named && !smoothing_declined_)
    key("smoother").fail("the quadrature {} takes no smoother", rule);
  // A penetrable curve has equations of the second kind unless it is smoothed, which is worth more.
  const bool helps =
      !penetrable && (wanted == Smoothing::preferred || (wanted == Smoothing::optional && recipe.graded));
  method.smoothed = named ? !smoothing_declined_ : wanted == Smoothing::required || helps;

  // Given nodes and a named smoother ask for the published method, close interactions included.
  if (named && recipe.nodes && !penetrable && recipe.rule->traits.equispaced)
    method.coupling = method.smoothed ? Closeness::smoothed : Closeness::plain;
  method.potential = potential_.value_or(method.coupling);
  if (method.potential == Closeness::smoothed && wanted == Smoothing::unsupported)
    key("potential").fail("it cannot be smoothed with the quadrature " + rule);
  if (!method.smoothed && method.potential != Closeness::smoothed) return;

  if (!smoother_ || (smoothing_declined_ && smoother_order_ < 0)) {
    smoother_ = create<sdk::Smoother>(choices_.registry, defaults::smoother(), key("smoother"));
    smoother_order_ = smoother_.guard([&] { return smoother_->order(); });
  }
  if (smoother_order_ < 1 || smoother_order_ > 10) smoother_.guard.fail("its order must be from 1 to 10, or -1");
  method.smoother = smoother_;
  method.smoother_order = smoother_order_;
  if (recipe.graded && smoother_order_ > 2) {
    key("smoother")
        .fail("on a graded mesh its order can be at most 2, and obstacle {} has corners", recipe.outline->obstacle + 1);
  }
}

std::size_t Planner::fewest_nodes(const Recipe& recipe) {
  const std::size_t corners = recipe.graded ? recipe.chain->curve->corners().size() : 0;
  return std::max({recipe.rule->traits.fewest_nodes, Path::fewest_nodes_between_corners * corners, std::size_t{4}});
}

void Planner::check_nodes(const Recipe& recipe) const {
  if (!recipe.nodes || *recipe.nodes >= fewest_nodes(recipe)) return;
  nodes_key(recipe).fail("{} nodes are too few: on this curve {} needs at least {}", *recipe.nodes,
                         recipe.rule->quadrature.description, fewest_nodes(recipe));
}

bool Planner::fixed() const { return given_nodes_ > 0; }

bool Planner::local() const {
  return std::ranges::all_of(recipes_, [](const Recipe& recipe) { return recipe.rule->traits.local; });
}

bool Planner::equispaced() const {
  return std::ranges::any_of(recipes_, [](const Recipe& recipe) { return recipe.rule->traits.equispaced; });
}

int Planner::lowest_order() const {
  int lowest = 0;
  for (const Recipe& recipe : recipes_) {
    const sdk::QuadratureTraits& traits = recipe.rule->traits;
    int order =
        traits.smoothing == sdk::Smoothing::required ? traits.order + (smoother_order_ - 1) / 2 * 2 : traits.order;
    if (recipe.graded)
      order = std::min(order > 0 ? order : 100, static_cast<int>(grading_.guard([&] { return grading_->order(); })));
    if (traits.equispaced && order > 0) lowest = lowest > 0 ? std::min(lowest, order) : order;
  }
  return lowest;
}

// Kernel and density each turn at the wavenumber, and the trapezoidal rule converges at a rate set by the
// nearest singularity. Rules of low order start from a modest count, which the solver's loop then raises.
double Planner::equispaced_nodes(const Recipe& recipe, const Resolution& resolution) {
  if (recipe.nodes) return static_cast<double>(*recipe.nodes);
  const double digits = resolution.base_digits;
  double waves = 0;
  double strip = HUGE_VAL;
  for (const sdk::Interval& interval : recipe.intervals) {
    const double half = (interval.end - interval.begin) / 2;
    waves = std::max(waves, interval.phase / half);
    strip = std::min(strip, half * (interval.radius - 1 / interval.radius) / 2);
  }
  const int order = recipe.rule->traits.order;
  const double per_wave = order == 0 ? 4.1 : std::clamp(3 * std::pow(10, (digits - 1) / order), 4.1, 16.0);
  const auto corners = static_cast<double>(recipe.graded ? recipe.chain->curve->corners().size() : 0);
  const double guess = recipe.graded
                           ? 2 * per_wave * waves + digits * (8 + 8 * corners)
                           : per_wave * waves + digits * (std::cbrt(waves) + std::min(1.2 / strip, 100.0)) + 16;
  return 2 * std::ceil(std::max(guess, static_cast<double>(fewest_nodes(recipe))) * resolution.growth / 2);
}

const std::shared_ptr<const ChainMethod>& Planner::spectral_method(bool local) const {
  std::shared_ptr<const ChainMethod>& made = spectral_methods_[local ? 1 : 0];
  const Choice rule = local ? defaults::band_limited_quadrature(filled_band) : defaults::dense_quadrature();
  if (made || choices_.tolerance < least_spectral_tolerance || (choices_.local && !local) || fixed() ||
      !choices_.method.quadrature.name.empty() || !choices_.method.potential.name.empty() ||
      std::ranges::count(names_of(choices_.registry, sdk::Kind::quadrature), rule.name) == 0)
    return made;
  ChainMethod method{create<sdk::Quadrature>(choices_.registry, rule, key("quadrature"))};
  method.spectral = true;
  return made = std::make_shared<const ChainMethod>(std::move(method));
}

bool Planner::may_be_spectral(const Recipe& recipe) const {
  return choices_.targets && is_adaptive(recipe) && takes_any_rule(recipe) && recipe.chain->vertices.empty() &&
         std::ranges::none_of(recipe.sides, [](const Side& side) { return side.skin || side.medium.integrated; }) &&
         (spectral_method(false) || spectral_method(true));
}

double Planner::SpectralRecipe::nodes(const Resolution& resolution) const {
  constexpr double fewest = 6;
  const double least = survey->nodes(wavenumber, resolution.digits, hypersingular, strip, local ? filled_band : 0.5);
  return 2 * std::ceil(std::max(least, fewest) * std::pow(resolution.growth, spectral_growth) / 2);
}

std::optional<Planner::SpectralRecipe> Planner::spectral_recipe(std::size_t chain) const {
  const Recipe& recipe = recipes_[chain];
  const PeriodicSurvey* own = may_be_spectral(recipe) ? scene_->periodic.of(chain, false) : nullptr;
  if (own == nullptr) return std::nullopt;
  const BoundedCurve& curve = *recipe.chain->curve;
  const std::optional<Period>& period = scene_->layout.period();
  double distance = period && !period->lattice.is_row() ? distance_to_neighbours(scene_->layout, chain) : HUGE_VAL;
  for (Vec target : choices_.targets.value()) {
    if (period) target -= period->lattice.nearest_place(target - curve.box().center());
    for (const Arc& arc : curve.box().distance(target) < distance ? curve.arcs() : std::span<const Arc>())
      distance = std::min(distance, std::max(arc.chord_distance(target) - arc.sag, 0.0));
  }
  const Resolution usual{-std::log10(choices_.tolerance)};
  const PeriodicSurvey* even =
      recipe.guided * curve.perimeter() > least_evened_phase ? scene_->periodic.of(chain, true) : nullptr;
  const auto recipe_for = [&](bool local) {
    const auto in = [&](const PeriodicSurvey* survey) {
      return SpectralRecipe{survey, recipe.guided, survey->strip_at(distance, own->fastest),
                            formulations_[chain].hypersingular, local};
    };
    return even != nullptr && in(even).nodes(usual) < in(own).nodes(usual) ? in(even) : in(own);
  };
  const double dense = recipe_for(false).nodes(usual);
  const bool dense_serves = dense <= most_dense_spectral_nodes && spectral_method(false) &&
                            std::exp(decay_across(recipe)) * epsilon * choices_.spared_by_loss < choices_.tolerance;
  const bool local = (!dense_serves || recipe_for(true).nodes(usual) + least_saved_nodes <= dense) &&
                     dense > least_saved_nodes && spectral_method(true);
  const SpectralRecipe best = recipe_for(local);
  const auto& panels = recipe.method->quadrature;
  const double on_panels = panels.guard([&] { return panels->node_count(request(chain, usual, 0)); });
  return (local || dense_serves) && best.nodes(usual) <= most_spectral_excess * on_panels ? std::optional(best)
                                                                                          : std::nullopt;
}

std::shared_ptr<const ChainMethod> Planner::method_of(std::size_t chain, const Resolution& resolution) const {
  return is_spectral(chain, resolution) ? spectral_method(spectral_recipes()[chain].value().local)
                                        : recipes_[chain].method;
}

const std::vector<std::optional<Planner::SpectralRecipe>>& Planner::spectral_recipes() const {
  for (std::size_t c = spectral_recipes_.size(); c < recipes_.size(); ++c) {
    const std::size_t original = scene_->layout.original(c);
    spectral_recipes_.push_back(original == c ? spectral_recipe(c) : std::optional(spectral_recipes_[original]));
  }
  return spectral_recipes_;
}

bool Planner::offers_spectral() const {
  return std::ranges::any_of(spectral_recipes(), &std::optional<SpectralRecipe>::has_value);
}

bool Planner::offers_matched() const {
  const auto suits = [&](std::size_t c) {
    const Recipe& recipe = recipes_[c];
    return spectral_recipes()[c] && !is_dense(c) && formulations_[c].components == 1 &&
           recipe.guided <= recipe.wavenumber &&
           !(media_->wall(*recipe.chain) != nullptr && media_->wall(*recipe.chain)->varying_admittance);
  };
  return !scene_->layout.period() && phase() > least_matched_phase * static_cast<double>(recipes_.size()) &&
         std::ranges::all_of(tabulated(recipes_.size()), suits);
}

sdk::MeshRequest Planner::request(std::size_t chain, const Resolution& resolution) const {
  const Recipe& recipe = recipes_[chain];
  return request(chain, resolution,
                 is_spectral(chain, resolution)   ? spectral_recipes()[chain].value().nodes(resolution)
                 : recipe.rule->traits.equispaced ? equispaced_nodes(recipe, resolution)
                                                  : static_cast<double>(recipe.nodes.value_or(0)));
}

sdk::MeshRequest Planner::request(std::size_t chain, const Resolution& resolution, double nodes) const {
  const Recipe& recipe = recipes_[chain];
  return {static_cast<std::size_t>(std::min(nodes, 1e18)),
          resolution.digits,
          recipe.intervals,
          recipe.chain->curve->corners(),
          recipe.graded,
          recipe.method->smoothed ? recipe.method->smoother_order : -1,
          formulations_[chain].hypersingular};
}

const std::vector<double>& Planner::unknowns_by_chain(const Resolution& resolution) const {
  const std::array key{resolution.digits, resolution.growth, resolution.base_digits, resolution.spectral ? 1.0 : 0.0,
                       resolution.matched ? 1.0 : 0.0};
  if (const auto known = counts_.find(key); known != counts_.end()) return known->second;
  return counts_[key] = tabulated(recipes_.size(), [&](std::size_t c) {
           const auto& quadrature = method_of(c, resolution)->quadrature;
           return quadrature.guard([&] { return quadrature->node_count(request(c, resolution)); }) *
                  static_cast<double>(components_of(c, resolution));
         });
}

double Planner::unknowns(const Resolution& resolution) const { return sum_of(unknowns_by_chain(resolution)); }

bool Planner::is_finer(const Resolution& resolution, const Resolution& other) const {
  for (std::size_t c = 0; c < recipes_.size(); ++c) {
    if (is_spectral(c, resolution) && unknowns_by_chain(resolution)[c] <= unknowns_by_chain(other)[c]) return false;
  }
  return unknowns(resolution) > unknowns(other);
}

double Planner::phase() const {
  return sum_of(recipes_, [](const Recipe& recipe) { return recipe.wavenumber * recipe.chain->curve->perimeter(); });
}

std::vector<Formulation> Planner::formulations(const Resolution& resolution) const {
  return resolution.matched ? mapped(formulations_, matched) : formulations_;
}

std::vector<Formulation> Planner::formulations(const Media& media) const {
  return mapped(recipes_, [&](const Recipe& recipe) { return formulation_of(recipe, media); });
}

std::shared_ptr<const Discretisation> Planner::discretise(const Context& context, const Resolution& resolution) const {
  std::vector<ChainMesh> meshes;
  for (const Recipe& recipe : recipes_) {
    context.check_stop();
    const bool spectral = is_spectral(meshes.size(), resolution);
    const std::shared_ptr<const ChainMethod> method = method_of(meshes.size(), resolution);
    const auto& quadrature = method->quadrature;
    const sdk::MeshRequest wanted = request(meshes.size(), resolution);
    std::shared_ptr<const sdk::Mesh> mesh = quadrature.guard([&]() -> std::shared_ptr<const sdk::Mesh> {
      try {
        return quadrature->mesh(wanted);
      } catch (const std::invalid_argument& refusal) {
        if (recipe.nodes) nodes_key(recipe).fail(refusal.what());
        throw;
      }
    });
    if (!mesh || ((spectral || recipe.rule->traits.equispaced) &&
                  quadrature.guard([&] { return mesh->nodes().size(); }) != wanted.nodes)) {
      quadrature.guard.fail("it did not make the nodes that were asked for");
    }
    const Curve& curve = *recipe.chain->curve;
    Path path = spectral        ? Path(curve, spectral_recipes()[meshes.size()].value().survey->parameter)
                : recipe.graded ? Path(curve, grading_, wanted.nodes)
                                : Path(curve);
    meshes.push_back(
        {recipe.chain, std::move(path), method, std::move(mesh), components_of(meshes.size(), resolution)});
  }
  return std::make_shared<const Discretisation>(context, std::move(meshes),
                                                Precision{fixed() ? 14 : resolution.digits, 0.5 / std::abs(k())});
}

MethodReport Planner::report(const Discretisation& discretisation, std::span<const Formulation> formulations) const {
  MethodReport report{media_->outside().green().kernel.description, {}, {}};
  if (media_->is_light())
    report.kernel = media_->of(background).green->name + (media_->outside().wall ? " over " + report.kernel : "");
  for (std::size_t b = 0; b < recipes_.size() && scene_->layout.original(b) == b; ++b) {
    const Recipe& recipe = recipes_[b];
    report.curves.push_back({recipe.outline->obstacle + 1, discretisation.meshes()[b].nodes.size(),
                             recipe.chain->curve->corners().size(), formulations[b].sides[0].eta,
                             discretisation.meshes()[b].method->quadrature.description,
                             recipe.method->smoothed ? smoother_.description : defaults::no_smoother().name,
                             recipe.graded ? grading_.description : "",
                             close_rule_ ? close_rule_.description
                                         : closeness_names()[static_cast<std::size_t>(recipe.method->potential)]});
  }
  return report;
}

std::vector<std::string> Planner::warnings(const Discretisation& discretisation) const {
  constexpr double fewest_per_wavelength = 4;  // kernel and density each take two
  std::vector<std::string> found;
  if (const auto replaced = std::ranges::find_if(recipes_, &Recipe::replaced); replaced != recipes_.end()) {
    found.push_back(key("quadrature")
                        .message("{}; {} is used on all such curves", lacking_ability(*replaced),
                                 replaced->rule->quadrature.description));
  }
  for (std::size_t b = 0; b < recipes_.size(); ++b) {
    if (!recipes_[b].nodes) continue;
    const std::vector<double>& spacings = discretisation.meshes()[b].nodes.weight;
    if (spacings.size() != recipes_[b].nodes) {
      found.push_back(nodes_key(recipes_[b])
                          .message("{} made {} nodes, to have whole panels", recipes_[b].rule->quadrature.description,
                                   spacings.size()));
    }
    const double wavelength = two_pi / recipes_[b].wavenumber;
    const double mean = wavelength * static_cast<double>(spacings.size()) / sum_of(spacings);
    const double least = recipes_[b].rule->traits.equispaced ? wavelength / std::ranges::max(spacings) : mean;
    if (least >= fewest_per_wavelength) continue;
    found.push_back(nodes_key(recipes_[b])
                        .message("under-resolved: {:.2g} points per wavelength on average and {:.2g} where "
                                 "they are sparsest; at least {} are needed everywhere",
                                 mean, least, fewest_per_wavelength));
  }
  return found;
}

Provenance Planner::provenance() const {
  Provenance all = media_->outside().green().kernel.provenance;
  if (const auto& inside = media_->materials().inside) all.add(inside->kernel.provenance);
  for (const Condition& condition : media_->materials().conditions) {
    if (condition.sheet) all.add(condition.sheet->plugin.provenance);
  }
  if (media_->is_light()) all.add(media_->of(background).green->kernel.provenance);
  all.add(smoother_.provenance);
  all.add(grading_.provenance);
  all.add(close_rule_.provenance);
  for (const auto& rule : rules_) all.add(rule.second.quadrature.provenance);
  for (const bool local : {false, true}) {
    if (const auto& method = spectral_method(local)) all.add(method->quadrature.provenance);
  }
  return all;
}

}  // namespace littoral::detail
