#include "mesh/setup.hpp"

#include <fmt/format.h>

#include "media/obstacles.hpp"
#include "mesh/cautions.hpp"
#include "problem/defaults.hpp"
#include "problem/terms.hpp"
#include "problem/validate.hpp"
#include "registry/arguments.hpp"

namespace littoral::detail {

namespace {

/// With H along the axis, the electric field is a gradient.
Problem completed(Problem problem) {
  validate(problem);
  Output& output = problem.output;
  if (output.grid && problem.terms.polarization == "H" && std::ranges::count(output.pictures, "intensity") > 0)
    output.grid->gradient = true;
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

// A lossless material in a lossy host has a product that is real only to rounding error. Below the axis, a small
// negative part is the width of a resonance.
Complex wavenumber_in(const Condition& filling, Complex k) {
  const Complex product = filling.index * k;
  if (k.imag() < 0) return product;
  const auto cleaned = [&](double part) { return part < 0 && -part < 1e-12 * std::abs(product) ? 0 : part + 0.0; };
  return {cleaned(product.real()), cleaned(product.imag())};
}

void check_passive(const Condition& filling, Complex k, const Key& key) {
  const Complex inner = wavenumber_in(filling, k);
  if (inner.real() >= 0 && inner.imag() >= 0) return;
  key.fail(
      fmt::format("index times wavenumber is {:g}{:+g}i, and its {} part must not be negative: with time as "
                  "exp(-i omega t), loss is positive",
                  inner.real(), inner.imag(), inner.imag() < 0 ? "imaginary" : "real"));
}

SolverChoice read_solver(const Choice& choice, const Key& key) {
  if (choice.name.empty()) return {};
  const std::vector<std::string> names{"auto", "lu", "gmres", "fmm", "direct"};
  const auto found = std::ranges::find(names, lowered(choice.name));
  if (found == names.end()) key.fail(unknown_name("solver", choice.name, names));
  SolverChoice solver{static_cast<SolverChoice::Name>(found - names.begin())};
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

}  // namespace

Setup::Setup(const Context& context, Problem given, Registry plugins)
    : Setup(context, std::move(given), std::move(plugins), {}, std::make_shared<IndexTables>()) {
  check_materials();
  if (problem.resonances)
    std::ranges::copy(scene_cautions(*this), std::back_inserter(notes));  // poles have no warnings
}

Setup::Setup(const Context& context, Problem given, Registry plugins, std::optional<Complex> k,
             std::shared_ptr<IndexTables> tables)
    : problem(completed(std::move(given))),
      registry(std::move(plugins)),
      dispersion(problem, k ? *k : first_wavenumber(problem), std::move(tables)),
      solver(read_solver(problem.method.solver, root() / "method" / "solver")),
      green(kernel_of(problem, registry, dispersion)),
      layout(context, read_obstacles(context, problem, registry, green, dispersion, conditions, notes, shapes),
             source_positions(problem), green.substrate != nullptr, problem.period),
      illumination(problem, layout, green) {
  if (green.substrate != nullptr) substrate.emplace(green);
  shapes.data += dispersion.tables()->checksums();
  for (const std::string& note : green.kernel.notes) notes.push_back((root() / "method" / "kernel").message(note));
  if (!layout.note().empty()) notes.push_back(layout.note());
  if (!layout.is_outside(layout.regions().size() - 1))
    free_space.emplace(create<sdk::Kernel>(registry, defaults::kernel(), root() / "method" / "kernel"));
  find_mirrors();
  surveys = survey_chains(context, layout, green, source_positions(problem));
  if (green.terms == 1 && green.fast_summation != nullptr) bodies = separate_bodies(layout);
}

// Each kernel is tested at a point that is well inside its domain.
void Setup::find_mirrors() {
  const double scale = layout.chains().empty() ? 1 / std::abs(dispersion.k()) : layout.curves().box().diagonal();
  std::vector<Vec> points = source_positions(problem);
  if (!layout.chains().empty()) points.clear();
  for (const Chain& chain : layout.chains()) {
    for (const Arc& arc : chain.curve->arcs()) points.push_back(arc.from);
  }
  for (const Point point : std::span(problem.output.points).first(points.empty() ? problem.output.points.size() : 0))
    points.push_back(to_vec(point));
  if (points.empty() || green.ground || substrate) points = {{0, scale}};
  const Vec highest = std::ranges::max(points, {}, [&](Vec point) { return green.clearance(point); });
  green.find_mirrors(highest, scale);
  if (substrate) substrate->below.find_mirrors(std::conj(highest), scale);
  if (free_space) free_space->find_mirrors(highest, scale);
}

bool Setup::summable() const {
  const auto has_sums = [](const GreenFunction& one) { return one.fast_summation != nullptr; };
  return has_sums(green) && (!free_space || has_sums(*free_space)) &&
         (!substrate || (has_sums(substrate->below) && has_sums(substrate->upwards) && has_sums(substrate->downwards)));
}

// Before a sweep starts, so that it cannot run off the end of a table, or into gain, hours later.
void Setup::check_materials() const {
  const double edge = half_band(problem.terms);
  std::vector<Complex> wavenumbers;
  for (const Complex k : problem.wavenumbers) {
    wavenumbers.push_back(k);
    if (edge > 1) wavenumbers.insert(wavenumbers.end(), {k / edge, k * edge});
  }
  if (wavenumbers.empty()) wavenumbers = {dispersion.k()};
  const Complex first_real = *std::ranges::min_element(wavenumbers, {}, [](Complex k) { return k.imag(); });
  for (const Complex k : wavenumbers) {
    Dispersion there(problem, k, dispersion.tables());
    if (dispersion.used()) kernel_of(problem, registry, there);
    if (substrate && k.imag() != 0) check_passive(material(underground), k, root() / "method" / "kernel" / "index");
    for (std::size_t i = 0; i < problem.obstacles.size() && (dispersion.used() || k.imag() != 0 || k == first_real);
         ++i) {
      const Obstacle& obstacle = problem.obstacles[i];
      const Key key = (root() / "obstacle")[i] / "boundary";
      for (std::size_t e = 0; e < obstacle.edges.size(); ++e) read_condition(obstacle.edges[e], key[e], there);
      if (obstacle.edges.empty()) check_passive(read_condition(obstacle.boundary, key, there), k, key / "index");
    }
  }
}

std::shared_ptr<const Setup> setup_at(const Context& context, const std::shared_ptr<const Setup>& setup, Complex k) {
  if (!setup->dispersion.used() || k == setup->dispersion.k()) return setup;
  return std::make_shared<const Setup>(context, setup->problem, setup->registry, k, setup->dispersion.tables());
}

Condition Setup::material(std::size_t region) const {
  if (substrate && region == underground)
    return {Condition::Type::penetrable, 0, substrate->index, substrate->flux_ratio};
  return region == background ? Condition()
                              : conditions[layout.outlines()[layout.regions()[region].outline].conditions[0]];
}

Medium Setup::medium(std::size_t region, Complex k) const {
  if (substrate && layout.is_outside(region)) {
    const Medium above{background, &green, k, 1, wavenumber_in(material(underground), k), substrate->flux_ratio};
    return region == background ? above : above.other();
  }
  const Condition filling = material(region);
  return {region, region != background && free_space ? &*free_space : &green, wavenumber_in(filling, k),
          filling.flux_ratio};
}

}  // namespace littoral::detail
