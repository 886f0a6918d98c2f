#include "studies/setup.hpp"

#include "media/field_function.hpp"
#include "media/guided.hpp"
#include "media/kernel_adapter.hpp"
#include "media/light.hpp"
#include "problem/bloch.hpp"
#include "problem/defaults.hpp"
#include "problem/guide_problem.hpp"
#include "problem/pulse.hpp"
#include "problem/source_spectrum.hpp"
#include "problem/terms.hpp"
#include "problem/tilt.hpp"
#include "problem/user_variables.hpp"
#include "problem/validate.hpp"
#include "registry/arguments.hpp"
#include "studies/cautions.hpp"

namespace littoral::detail {

namespace {

/// Points of the output. With more, finding how near they come to each chain takes longer than a spectral rule saves.
constexpr std::size_t most_spectral_targets = 2000;

/// Of size 1.
std::array<Complex, 2> jones_of(const PlaneWave& wave, std::string_view polarization) {
  const auto [e, h] =
      wave.jones.value_or(polarization == "H" ? std::array<Complex, 2>{0, 1} : std::array<Complex, 2>{1, 0});
  const double size = std::hypot(std::abs(e), std::abs(h));
  return {e / size, h / size};
}

/// The region from which a wave comes to a grating. Throws InputError if none can.
std::size_t home_of(const Layout& layout, const Materials& materials, double angle, const Key& key) {
  const std::size_t home =
      layout.period() && !materials.outside.stack && std::sin(angle) > 0 ? layout.period()->lowest_region : background;
  if (home == background) return home;
  if (!is_wet(home)) key.fail("the wave on this grating must travel downwards, as no waves run below it");
  const Condition& below = materials.conditions[layout.outlines()[layout.regions()[home].outline].conditions[0]];
  if (below.index.imag() != 0 || below.flux_ratio.imag() != 0 || below.flux_ratio.real() <= 0)
    key.fail("the wave on this grating must travel downwards, as the material below it absorbs, or is a metal");
  return home;
}

/// Light of amplitude 1 has a vector of size 1 in the field of which u is a component.
void set_shares(const Media& media, const std::array<Complex, 2>& jones, double tilt, Excitation::Wave& wave) {
  const auto [e, h] = jones;
  const bool magnetic = media.materials().light.value().magnetic;
  const Complex impedance =
      std::sqrt(media.part(0).of(wave.region).flux_ratio / media.part(1).of(wave.region).flux_ratio);
  wave.jones = jones;
  wave.shares = {std::cos(tilt) * (magnetic ? h : e), std::cos(tilt) * impedance * (magnetic ? -e : h)};
}

/// With what its outputs imply.
Problem completed(Problem given) {
  Problem problem = evaluated(std::move(given));
  complete_guide(problem);
  if (problem.pulse) {
    problem.wavenumbers =
        mapped(PulsePlan(problem).frequencies, [&](Complex omega) { return omega / problem.terms.speed.value(); });
  }
  validate(problem);
  // A sweep of the tilt has the same outputs at 0.
  for (std::size_t i = 0; i < problem.incident.size() && !problem.terms.polarization.empty(); ++i) {
    auto* wave = std::get_if<PlaneWave>(&problem.incident[i]);
    if (wave != nullptr && !wave->jones &&
        problem.expressions.contains(((Key(problem.origin) / "incident")[i] / "tilt").path()))
      wave->jones = jones_of(*wave, problem.terms.polarization);
  }
  check_tilt(problem);
  Output& output = problem.output;
  if (has_light_waves(problem) && !output.points.empty()) output.electromagnetic = true;
  if (output.grid && draws_vectors(problem)) output.grid->gradient = true;
  if (output.electromagnetic) output.gradient = !output.points.empty();
  if (output.electromagnetic && output.grid) output.grid->gradient = true;
  return problem;
}

Complex first_wavenumber(const Problem& problem) {
  return problem.wavenumbers.empty() ? problem.resonances.value().re[1] : problem.wavenumbers[0];
}

Loaded<sdk::Kernel> kernel_of(const Problem& problem, const Registry& registry, Dispersion& dispersion) {
  const Key key = Key(problem.origin) / "method" / "kernel";
  Choice choice = problem.method.kernel.name.empty() ? defaults::kernel() : problem.method.kernel;
  const PluginInfo& plugin = find_plugin(registry, sdk::Kind::kernel, choice.name, key);
  return create<sdk::Kernel>(registry, with_material(std::move(choice), plugin.entry.parameters, key, dispersion), key,
                             &dispersion);
}

std::vector<Coat> layers_of(const Problem& problem, Dispersion& dispersion) {
  std::vector<Coat> layers;
  double depth = 0;
  for (const Choice& layer : problem.layers) {
    const Key key = (Key(problem.origin) / "layer")[layers.size()];
    const Complex above = layers.empty() ? 1 : layers.back().material.flux_ratio;
    const auto& [thickness, material] = layers.emplace_back(read_coat(layer, key, dispersion));
    if (std::abs(material.flux_ratio / above + 1.0) < 1e-6)
      key.fail("its flux ratio must not be -1 times that above it");
    if (thickness < 1e-9 * (depth += thickness))
      (key / "thickness").fail("it is under 1e-9 of its depth, and so lost in rounding");
  }
  return layers;
}

Surroundings surroundings_of(const Problem& problem, const Registry& registry, Dispersion& dispersion) {
  const Loaded<sdk::Kernel> kernel = kernel_of(problem, registry, dispersion);
  if (!problem.layers.empty() && kernel.ability<sdk::Layering>() == nullptr)
    (Key(problem.origin) / "layer")
        .fail("the kernel {} takes none: it lacks the ability {}", kernel.description, sdk::Layering::id);
  return adapt_kernel(kernel, layers_of(problem, dispersion), problem.period.has_value());
}

void check_passive(const Condition& filling, Complex k, const Key& key, bool pulse) {
  const Complex inner = wavenumber_in(filling, k);
  if (inner.real() >= 0 && inner.imag() >= 0) return;
  if (pulse)
    key.fail(
        "with a pulse it must be causal, which a complex constant is not; use drude or lorentz, or a burst of more "
        "cycles");
  key.fail("index times wavenumber is {:g}{:+g}i, and its {}: with time as exp(-i omega t), loss is positive",
           inner.real(), inner.imag(),
           inner.imag() < 0 ? "imaginary part must not be negative, which is gain" : "real part must not be negative");
}

void check_absorbing_background(const Setup& setup, Complex index) {
  const Problem& problem = setup.problem;
  if (problem.pulse || problem.wavenumbers.empty()) return;
  for (const auto& [asked, what] :
       {std::pair(problem.output.power, "output.power"), std::pair(problem.output.absorbed, "output.absorbed"),
        std::pair(problem.period.has_value(), "a grating"), std::pair(problem.guided.has_value(), "a mode")}) {
    if (asked)
      background_key(problem).fail(
          "{} needs a background that absorbs nothing, and its index is {}; abs(...) leaves out a small loss", what,
          describe_number(index, 6));
  }
}

/// That are known to lie in the domain of the kernel.
std::vector<Vec> points_inside(const Problem& problem, const Layout& layout) {
  std::vector<Vec> points;
  for (const Chain& chain : layout.chains())
    std::ranges::transform(chain.curve->arcs(), std::back_inserter(points), &Arc::from);
  if (points.empty()) points = source_positions(problem);
  if (points.empty()) std::ranges::transform(problem.output.points, std::back_inserter(points), to_vec);
  return points;
}

std::size_t region_of(const Setup& setup, const PointSource& source, const Key& key) {
  const Layout& layout = setup.layout();
  const Vec point = to_vec(source.position);
  if (!setup.outside().contains(point))
    (key / "position")
        .fail("it lies below the ground, outside the domain of the kernel {}",
              setup.outside().green().kernel.description);
  if (layout.chains().empty()) return layout.locate(point).region;
  const Nearest found = layout.curves().nearest(
      point, HUGE_VAL, [&](std::size_t c, const Arc& /*arc*/) { return !layout.is_ground(layout.drawn_chains()[c]); });
  const std::size_t outline = layout.drawn_chains()[found.curve].outline;
  if (found.distance <= layout.outlines().tolerance(outline, outline, point))
    (key / "position").fail("it lies on the boundary of obstacle {}", layout.outlines()[outline].obstacle + 1);
  return layout.locate(point).region;
}

/// The sum for a pulse takes it that nothing has happened a period before its last time.
void check_arrival(const Setup& setup) {
  const Problem& problem = setup.problem;
  if (std::ranges::none_of(problem.incident,
                           [](const Incident& one) { return std::holds_alternative<PlaneWave>(one); }))
    return;
  const Key key = setup.root() / "pulse";
  if (setup.outside().stratified())
    key.fail("a plane wave over a substrate has no beginning in time; use a point source");
  Box box = setup.layout().curves().box();
  for (const Point point : problem.output.points) box.include(to_vec(point));
  const PulsePlan plan(problem);
  if (const double lead =
          std::numbers::sqrt2 * box.magnitude() * length(setup.dispersion.scale()) / problem.terms.speed.value();
      lead + plan.half_length > plan.period - plan.times.back())
    key.fail(
        "a plane wave passes the origin at time 0, and the scene up to {:.3g} s from then; lengthen the duration, or "
        "give an earlier start",
        lead);
}

}  // namespace

Setup::Setup(const Context& context, Problem given, Registry plugins, Purpose use)
    : owned(std::make_shared<const Problem>(completed(std::move(given)))),
      registry(std::move(plugins)),
      dispersion(dispersion_at(problem, first_wavenumber(problem), std::make_shared<IndexTables>())),
      solver(read_solver(problem.method.solver, root() / "method" / "solver")),
      purpose(use) {
  build(context, nullptr);
  if (problem.pulse) check_arrival(*this);
  check_materials();
  notes = scene->notes;
  for (const std::string& note : outside().green().kernel.notes)
    notes.push_back((root() / "method" / "kernel").message(note));
  std::ranges::copy(dispersion.tables()->notes(), std::back_inserter(notes));
  if (!layout().note().empty()) notes.push_back(layout().note());
  if (problem.resonances || !has_sources(problem))
    std::ranges::copy(scene_cautions(*this), std::back_inserter(notes));  // poles have no warnings
}

Setup::Setup(const Context& context, const Setup& like, std::shared_ptr<const Problem> given, Complex k,
             const std::optional<Axial>& axial)
    : owned(std::move(given)),
      registry(like.registry),
      dispersion(dispersion_at(problem, k, like.dispersion.tables())),
      solver(like.solver),
      purpose(axial ? Purpose::transform : like.purpose) {
  build(context, &like, axial);
}

// The scene is drawn again only if materials that vary have become equal or unequal, or the kernel's images have moved.
void Setup::build(const Context& context, const Setup* like, const std::optional<Axial>& axial) {
  // Kernels that do not vary are kept too, with whatever they have tabulated.
  const bool same_kernels = like != nullptr && like->owned == owned && !like->kernel_varies_;
  Materials made{same_kernels ? like->upright_ : surroundings_of(problem, registry, dispersion)};
  kernel_varies_ = dispersion.used();
  ConditionTable table;
  drawing_ = {.obstacles = problem.obstacles,
              .lattice = lattice_of(problem),
              .sources = source_positions(problem),
              .constants = constants_of(problem)};
  for (std::size_t i = 0; i < problem.obstacles.size(); ++i) {
    drawing_.edges.push_back(table.read(problem.obstacles[i], registry, root().obstacle(i, "boundary"), dispersion));
    drawing_.coats.push_back(tabulated(problem.obstacles[i].coating.size(), [&](std::size_t layer) {
      const Coat coat =
          read_coat(problem.obstacles[i].coating[layer], root().obstacle(i, "coating")[layer], dispersion);
      return std::pair(coat.thickness, table.index_of(coat.material));
    }));
  }
  made.conditions = table.conditions;
  if (made.outside.wall) drawing_.ground = table.index_of(wall_of(*made.outside.wall));
  made.host = dispersion.host();
  made.scale = dispersion.scale();
  domain_ = domain_signature(made.outside);
  const auto shape = [](const Setup& of) {
    return std::tie(of.drawing_.edges, of.drawing_.coats, of.drawing_.ground, of.drawing_.sources, of.domain_);
  };
  scene = like != nullptr && shape(*like) == shape(*this)
              ? like->scene
              : std::make_shared<const Scene>(context, drawing_, made, registry,
                                              std::shared_ptr<const Origin>(owned, &problem.origin));
  if (layout().outlines().has_ground()) made.conditions = table.conditions;

  const double scale = layout().chains().empty() ? 1 / std::abs(dispersion.k()) : layout().curves().box().diagonal();
  const std::vector<Vec> points = points_inside(problem, layout());
  const bool same_symmetries = same_kernels && scene == like->scene;
  const auto complete = [&](Surroundings& surroundings, Complex cosine) {
    surroundings.has_layers() ? find_symmetries(surroundings, layout(), dispersion.k() * dispersion.scale() * cosine)
                              : find_symmetries(surroundings, points, scale, cosine);
  };
  if (!same_symmetries) complete(made.outside, 1);
  if (same_symmetries) {
    made.inside = like->materials->inside;
  } else if (!layout().is_outside(layout().regions().size() - 1)) {
    Surroundings free = adapt_kernel(create<sdk::Kernel>(registry, defaults::kernel(), root() / "method" / "kernel"));
    find_symmetries(free, {}, scale);
    made.inside = free.green();
  }
  upright_ = made.outside;
  made.axial = axial ? *axial : axial_of_tilt(made);
  if (same_symmetries && made.axial == like->materials->axial) {
    made.outside = like->outside();
  } else if (std::optional<Surroundings> tilted = in_plane(upright_, made.axial, root() / "method" / "kernel")) {
    complete(made.outside = std::move(*tilted), made.axial.cosine);
  }
  if (purpose == Purpose::modes || has_light_waves(problem)) made.light = light_of(made, scale);
  materials = std::make_shared<const Materials>(std::move(made));
  for (std::size_t i = 0; i < problem.incident.size(); ++i) {
    const auto* source = std::get_if<PointSource>(&problem.incident[i]);
    source_regions.push_back(source != nullptr ? region_of(*this, *source, (root() / "incident")[i]) : background);
  }
}

Light Setup::light_of(const Materials& made, double scale) const {
  constexpr std::string_view not_built =
      "is not built for light that has both axial fields, as with a tilt, jones or modes";
  const Key key = root() / "method" / "kernel";
  const GreenFunction& green = made.outside.green();
  Surroundings free = adapt_kernel(create<sdk::Kernel>(registry, defaults::kernel(), key));
  find_symmetries(free, {}, scale);
  if (made.outside.has_layers()) (root() / "layer").fail("it {}; for a grating, draw flat surfaces", not_built);
  if (green.name != free.green().name && !(made.outside.wall && green.terms == 2 && green.only_images))
    key.fail("{} {}; free space is, and so is a ground that is a conductor", green.kernel.description, not_built);
  for (std::size_t i = 0; i < drawing_.edges.size(); ++i) {
    for (const std::size_t edge : drawing_.edges[i]) {
      const Condition& condition = made.conditions[edge];
      if (condition.sheet || condition.varying_admittance || condition.data || condition.type == Condition::Type::port)
        root()
            .obstacle(i, "boundary")
            .fail("{} {}",
                  condition.sheet                ? "a sheet"
                  : condition.data               ? "a driven wall"
                  : condition.varying_admittance ? "an admittance that varies"
                                                 : "a port",
                  not_built);
    }
  }
  return {problem.terms.polarization == "H", std::make_shared<const Materials>(dual_of(made, free.green())),
          [plugins = registry, drawn = scene](const Choice& choice) {
            return create<sdk::Equation>(plugins, choice, drawn->root());
          }};
}

// A tilt is that in the medium from which the waves come.
Axial Setup::axial_of_tilt(const Materials& made) const {
  const double tilt = tilt_of(problem);
  if (tilt == 0) return {};
  std::optional<double> index;
  for (std::size_t i = 0; i < problem.incident.size(); ++i) {
    for (const double angle : std::get<PlaneWave>(problem.incident[i]).angles) {
      const Key key = (root() / "incident")[i] / "angle";
      const std::size_t home = home_of(layout(), made, angle, key);
      const double own =
          (home != background    ? made.conditions[layout().outlines()[layout().regions()[home].outline].conditions[0]]
           : std::sin(angle) > 0 ? made.outside.strata.back()
                                 : made.outside.strata[0])
              .index.real();
      if (std::exchange(index, own).value_or(own) != own)
        key.fail("tilted waves must all come from above the substrate, or all from below");
    }
  }
  return Axial::tilted(tilt, index.value());
}

std::shared_ptr<const Media> Setup::media(Complex k) const {
  return std::make_shared<const Media>(materials, layout(), k);
}

MeshChoices Setup::mesh_choices() const {
  return {.registry = registry,
          .tolerance = problem.tolerance,
          .method = problem.method,
          .nodes = mapped(problem.obstacles, &Obstacle::nodes),
          .local = solver.name == SolverChoice::Name::fmm || solver.name == SolverChoice::Name::direct,
          .constants = constants_of(problem)};
}

Planner Setup::planner(const Context& context, Complex k, bool checking) const {
  MeshChoices choices =
      checking ? MeshChoices{.registry = registry, .tolerance = problem.tolerance, .checking = true} : mesh_choices();
  const Output& output = problem.output;
  if (!checking && !has_grid(problem, k) && output.boundary == 0 && !output.absorbed && !output.power &&
      !output.forces && !is_enclosed(problem) && outside().green().has_far_field &&
      output.points.size() <= most_spectral_targets)
    choices.targets = mapped(output.points, to_vec);
  return {context, scene, media(k), std::move(choices)};
}

// Before a sweep starts, so that it cannot run off the end of a table, into gain or onto a cut-off, hours later.
void Setup::check_materials() const {
  const double edge = half_band(problem.terms);
  std::vector<Complex> wavenumbers;
  for (const Complex k : problem.wavenumbers) {
    wavenumbers.push_back(k);
    if (edge > 1) wavenumbers.insert(wavenumbers.end(), {k / edge, k * edge});
  }
  if (wavenumbers.empty()) wavenumbers = {dispersion.k()};
  const Complex first_real = *std::ranges::min_element(wavenumbers, {}, [](Complex k) { return k.imag(); });
  for (const Complex nominal : wavenumbers) {
    Dispersion there = dispersion_at(problem, nominal, dispersion.tables());
    const Complex k = nominal * there.scale();
    if (there.scale().imag() != 0) check_absorbing_background(*this, there.host().index);
    const std::vector<Condition> strata =
        kernel_varies_ ? surroundings_of(problem, registry, there).strata : outside().strata;
    for (std::size_t j = 1; j < strata.size(); ++j)
      check_passive(strata[j], k,
                    j <= problem.layers.size() ? (root() / "layer")[j - 1] : root() / "method" / "kernel" / "index",
                    problem.pulse.has_value());
    if (!scene->ports.empty() && !dispersion.used() && edge == 1) excitations_of(*this, *media(nominal));
    for (std::size_t i = 0;
         i < problem.obstacles.size() && (dispersion.used() || k.imag() != 0 || nominal == first_real); ++i) {
      const Obstacle& obstacle = problem.obstacles[i];
      const Key key = root().obstacle(i, "boundary");
      for (std::size_t layer = 0; layer < obstacle.coating.size(); ++layer) {
        const Key coat = root().obstacle(i, "coating")[layer];
        check_passive(read_coat(obstacle.coating[layer], coat, there).material, k, coat, problem.pulse.has_value());
      }
      for (std::size_t e = 0; e < obstacle.edges.size(); ++e)
        read_condition(obstacle.edges[e], registry, key[e], there);
      if (obstacle.edges.empty())
        check_passive(read_condition(obstacle.boundary, registry, key, there), k, key / "index",
                      problem.pulse.has_value());
    }
  }
}

void refuse_close_rule(const Setup& setup, std::string_view study) {
  const std::string& name = setup.problem.method.potential.name;
  const std::vector<std::string> rules = names_of(setup.registry, sdk::Kind::close_rule);
  if (std::ranges::count(rules, spelt_as(name, rules)) > 0)
    (setup.root() / "method" / "potential")
        .fail("the error of the close rule {} cannot be estimated for {}; leave it out", name, study);
}

std::vector<Vec> source_positions(const Problem& problem) {
  std::vector<Vec> positions;
  for (const Incident& incident : problem.incident) {
    if (const auto* source = std::get_if<PointSource>(&incident)) positions.push_back(to_vec(source->position));
  }
  return positions;
}

std::optional<double> incident_angle(const Problem& problem, std::size_t run) {
  std::optional<double> angle;
  for (std::size_t i = 0; i < problem.incident.size(); ++i) {
    const auto* wave = problem.coherent || i == run ? std::get_if<PlaneWave>(&problem.incident[i]) : nullptr;
    if (wave != nullptr && wave->angles.size() > 1) return wave->angles[run];
    if (wave != nullptr && !angle) angle = wave->angles[0];
  }
  return angle;
}

Dispersion dispersion_at(const Problem& problem, Complex k, std::shared_ptr<IndexTables> tables) {
  Dispersion dispersion(problem, k, std::move(tables));
  Condition host;
  if (has_background(problem)) {
    host = read_background({"the background", problem.background.parameters}, Key(problem.origin), dispersion);
    if (k.imag() == 0 && (host.index.imag() < 0 || host.index.real() <= 0))
      background_key(problem).fail(
          "the background's index is {}; waves must run in it, and it must have no gain: with time as "
          "exp(-i omega t), loss is positive",
          describe_number(host.index, 6));
  }
  dispersion.immerse({host.index, host.flux_ratio});
  return dispersion;
}

std::shared_ptr<const Setup> setup_at(const Context& context, const std::shared_ptr<const Setup>& setup, Complex k) {
  if (!setup->dispersion.used() || k == setup->dispersion.k()) return setup;
  return std::make_shared<const Setup>(context, *setup, setup->owned, k);
}

std::shared_ptr<const Setup> setup_of_variant(const Context& context, const std::shared_ptr<const Setup>& setup,
                                              std::size_t variant) {
  if (variant_count(setup->problem) == 1) return setup;
  return naming_variant(setup->problem, variant, [&] {
    return std::make_shared<const Setup>(context, variant_of(setup->problem, variant), setup->registry, setup->purpose);
  });
}

SolveAt solve_at(const Context& context, const std::shared_ptr<const Setup>& setup, std::size_t index) {
  if (index >= solve_count(setup->problem)) throw std::out_of_range("the problem has no solve with that index");
  const std::size_t each = setup->problem.wavenumbers.size();
  const std::shared_ptr<const Setup> variant = setup_of_variant(context, setup, index / each);
  const Complex k = variant->problem.wavenumbers[index % each];
  return {variant, setup_at(context, variant, k), k};
}

std::vector<Excitation> excitations_of(const Setup& setup, const Media& media) {
  const Problem& problem = setup.problem;
  std::vector<Excitation> runs(run_count(problem));
  if (!media.axial().upright() &&
      std::ranges::any_of(media.all(), [](const Medium& one) { return one.k.real() < 0 || one.k.imag() < 0; }))
    ((setup.root() / "incident")[0] / "tilt")
        .fail(
            "it is beyond a material's critical angle, where the wave has no beginning; that needs a real "
            "wavenumber, and no pulse");
  for (std::size_t i = 0; i < problem.incident.size(); ++i) {
    const Key key = (setup.scene->root() / "incident")[i];
    const auto* wave = std::get_if<PlaneWave>(&problem.incident[i]);
    const auto* source = std::get_if<PointSource>(&problem.incident[i]);
    if (source != nullptr && source->order > 1 && !setup.outside().green().only_images)
      (key / "order").fail("beyond a dipole, it needs free space or a rigid or soft ground");
    const Complex amplitude = amplitude_at(problem, i, media.nominal());
    for (std::size_t r = 0; r < runs.size(); ++r) {
      const bool heard = problem.coherent || r == i;
      if (source != nullptr)
        runs[r].sources.push_back(
            {{source->position, heard ? amplitude : 0, source->order, source->axis}, setup.source_regions[i]});
      if (wave == nullptr || !heard) continue;
      const double angle = angle_in(*wave, r);
      // It may throw, and within the nested braces GCC 12 would then free the angles twice.
      const std::size_t home = home_of(setup.layout(), *setup.materials, angle, key / "angle");
      Excitation::Wave& own =
          runs[r].waves.emplace_back(Excitation::Wave{{{angle}, amplitude, wave->waist, wave->focus}, key, home});
      if (media.is_light()) set_shares(media, jones_of(*wave, problem.terms.polarization), wave->tilt, own);
    }
  }
  for (std::size_t i = 0, next = problem.incident.size(); i < problem.obstacles.size() && !problem.coherent; ++i) {
    if (is_driven(problem.obstacles[i])) runs[next++].only_obstacle = i;
  }
  if (problem.field) check_field_function(problem.field, setup.root() / "field", setup.layout(), media);
  const bool driven = has_driven_wall(problem);
  for (Excitation& run : runs) {
    if (problem.field)
      run.functions.emplace_back([owned = setup.owned](const Receivers& at) { add_field_function(owned->field, at); });
    if (const std::optional<GuidedWave>& wave = problem.guided) {
      const GuidedMode mode = guided_mode(media, wave->mode, (setup.root() / "incident")[0]);
      run.functions.emplace_back(
          [mode, own = *wave](const Receivers& at) { mode.add_to(at, own.leftwards ? -1 : 1, own.amplitude); });
    }
    run.drives_walls = problem.coherent ? driven : run.only_obstacle != none;
    if (problem.period)
      run.bloch.emplace(run.waves.at(0).home(media).k.real(), run.waves[0].angles[0], *problem.period);
  }
  // A Jones matrix needs the orthogonal polarization too.
  for (std::size_t r = 0; problem.period && media.is_light() && r < run_count(problem); ++r) {
    Excitation& other = runs.emplace_back(Excitation(runs[r]));
    const auto [e, h] = other.waves[0].jones.value();
    set_shares(media, {-std::conj(h), std::conj(e)}, tilt_of(problem), other.waves[0]);
    other.auxiliary = true;
  }
  // A transform needs the potential alone, which the series mixes with a source's own field in an obstacle.
  if (setup.purpose != Setup::Purpose::transform ||
      std::ranges::none_of(setup.source_regions, [](std::size_t r) { return is_wet(r) && r != background; }))
    use_long_waves(setup.layout(), media, runs);
  add_port_columns(*setup.scene, media, runs);
  runs[0].modes = incoming_modes(*setup.scene, media);
  // If nothing else drives it, the lowest mode of the first port does, where that propagates.
  const auto is_incoming = [](const Condition& condition) { return condition.incoming.has_value(); };
  if (problem.incident.empty() && !problem.field && !problem.guided && !runs[0].drives_walls && runs.size() > 1 &&
      runs[1].modes.at(0).port == 0 && std::ranges::none_of(setup.materials->conditions, is_incoming))
    runs[0].modes = {{0, runs[1].modes[0].mode, 1}};
  return runs;
}

}  // namespace littoral::detail
