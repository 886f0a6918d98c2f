#include "studies/continuation.hpp"

#include "fields/near_field.hpp"
#include "operators/dense.hpp"
#include "operators/vertex_zone.hpp"
#include "support/memory.hpp"

namespace littoral::detail {

namespace {

constexpr double loosest_tolerance = 1e-8;  // poles that agree to it count as one
constexpr double reach_in_decays = 10;      // of a lossy medium's kernel
constexpr double analytic_digits = 1;       // beyond a mesh's own, to which its matrix is analytic
constexpr double largest_shared = 1500;     // unknowns, above which threads share one matrix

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
    Dispersion dispersion(problem, setup.dispersion.k(), setup.dispersion.tables());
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

/// On each side of each element, points on it and near it. No symmetry can put them all on a mode's nodal lines.
std::vector<Location> sample_locations(const BoundarySystem& system) {
  constexpr double golden = 0.6180339887;    // whose multiples repeat no pattern
  constexpr double offset = 0.4;             // of an element or a radian
  constexpr std::size_t fewest_places = 24;  // for a sum over them to stand for an integral
  std::size_t elements = 0;
  for (const ChainMesh& mesh : system.meshes())
    elements += mesh.elements.size() * system.formulation(mesh).sides.size();
  const std::size_t parts = 1 + (fewest_places - 1) / std::max<std::size_t>(elements, 1);
  std::vector<Location> locations;
  double share = 0;
  for (const ChainMesh& mesh : system.meshes()) {
    for (std::size_t j = 0; j < parts * mesh.elements.size(); ++j) {
      const std::size_t e = j / parts;
      const sdk::Element& element = mesh.elements[e];
      for (const Side& side : system.formulation(mesh).sides) {
        share = std::fmod(share + golden, 1);
        const double along = (static_cast<double>(j % parts) + 0.2 + 0.6 * share) / static_cast<double>(parts);
        const Place place = element.begin + (element.end - element.begin) * along;
        std::array<Vec, 2> series;
        mesh.path.series(place, Approach::after, series);
        const Position on = mesh.path.position(place);
        const double reach = std::min(mesh.shapes[e].length, 1 / length(side.medium.k));
        for (const double facing : {1.0, -1.0}) {
          if (facing * side.facing < 0) continue;  // a screen's one side has both faces
          const Vec normal = normal_of(series[1]) * facing;
          locations.push_back({side.medium.region, on + WideVec(normal * (1e-6 * reach))});
          const Vec near = on.high + normal * (offset * reach);
          const Location found = system.layout().locate(near);
          if (is_wet(found.region) && system.outside().green().clearance(near) > 0) locations.push_back(found);
        }
      }
    }
  }
  return locations;
}

/// Of the flux ratios across an interface, beyond what does no harm.
double contrast_of(const Setup& setup) {
  constexpr double harmless = 30;  // as radiance is judged with this margin anyway
  const auto media = setup.media(1);
  double contrast = harmless;
  for (const Chain& chain : setup.layout().chains()) {
    if (chain.condition != none) continue;
    const double ratio =
        std::abs(media->material(chain.regions[front]).flux_ratio / media->material(chain.regions[back]).flux_ratio);
    contrast = std::max({contrast, ratio, 1 / ratio});
  }
  return contrast / harmless;
}

arma::cx_mat sampled_fields(const Context& context, const Solved& modes) {
  const std::vector<Location> locations = sample_locations(*modes.system);
  arma::cx_mat samples(locations.size(), 0);
  for (const Field& field : near_fields(context, modes, 0, modes.runs, locations, false))
    samples.insert_cols(samples.n_cols, arma::cx_vec(field.total));
  return samples;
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
                                               .expressions = std::move(expressions)},
                                       given.registry);
}

KernelScales::KernelScales(const Setup& setup, const Box& box)
    : rate(1 / box.distance(0)), contrast_digits(std::log10(contrast_of(setup))) {
  const auto media = setup.media(1);
  for (const Medium& medium : media->all()) {
    const Region& region = setup.layout().regions()[medium.region];
    if (region.chains.empty()) continue;
    const Box span = medium.green->with_images(region.box);
    const double across = span.longer_edge();
    const double decay =
        std::min((medium.k * Complex(box.left, box.bottom)).imag(), (medium.k * Complex(box.right, box.bottom)).imag());
    rate = std::max(rate, length(medium.k) * (decay > 0 ? std::min(across, reach_in_decays / decay) : across));
    lost_digits = std::max(lost_digits, -decay * across / std::numbers::ln10);
  }
}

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

ContinuedOperator::ContinuedOperator(const Context& context, std::shared_ptr<const Setup> setup, const Planner& planner,
                                     const Resolution& resolution, double rate)
    : context_(context), setup_(std::move(setup)), planner_(planner), resolution_(resolution) {
  const double unknowns = planner.unknowns(resolution);
  const double bytes = 2.2 * sizeof(Complex) * unknowns * unknowns;
  if (bytes > context.memory_limit()) {
    (setup_->root() / "resonances")
        .fail(
            "dense matrices of {:.0f} unknowns need {}, and {} is free; lower the box's wavenumbers or "
            "loosen the tolerance",
            unknowns, describe_bytes(bytes), describe_bytes(context.memory_limit()));
  }
  discretisation_ = planner.discretise(context, resolution);
  const std::size_t n = discretisation_->size();
  const Equations equations(discretisation_, planner.media(), planner.formulations());
  row_scales_.resize(n);
  column_scales_.resize(n);
  for (std::size_t i = 0; i < n; ++i) {
    const auto [row, column] = equations.scales(i);
    row_scales_[i] = row;
    column_scales_[i] = column;
  }
  const auto transpose_at = [this](Complex k) {
    return scaled(assemble_transpose(context_, at(k).equations()), column_scales_, row_scales_);
  };
  matrix_ = {n, transpose_at, rate, std::pow(10, -std::min(resolution.digits + analytic_digits, 14.0)),
             static_cast<std::size_t>(unknowns > largest_shared ? 1 : std::min(context.memory_limit() / bytes, 1e6))};
}

BoundarySystem ContinuedOperator::at(Complex k) const {
  const auto media = setup_->media(k);
  return {context_, setup_->scene, Equations(discretisation_, media, planner_.formulations(*media))};
}

Solved ContinuedOperator::modes(Complex k, std::span<const Eigenpair> pairs) const {
  Solved solved{std::make_shared<const BoundarySystem>(at(k)),
                std::vector<Excitation>(pairs.size()),
                pairs.size(),
                {},
                resolution_,
                setup_};
  for (const Eigenpair& pair : pairs) {
    for (std::size_t i = 0; i < matrix_.size; ++i) solved.densities.push_back(pair.vector[i] * column_scales_[i]);
  }
  return solved;
}

std::vector<double> ContinuedOperator::radiance(std::span<const Eigenpair> pairs) const {
  constexpr double same_operator = 1e-2;  // of the mesh's error
  const auto sets = linked_sets(pairs.size(), [&](std::size_t i, std::size_t j) {
    return std::abs(pairs[i].value - pairs[j].value) * matrix_.rate * same_operator < matrix_.noise;
  });
  std::vector<double> ratios(pairs.size());
  matrix_.for_each(context_, sets.size(), [&](std::size_t s) {
    const std::vector<Eigenpair> some = mapped(sets[s], [&](std::size_t i) { return pairs[i]; });
    const arma::mat sizes = arma::abs(sampled_fields(context_, modes(some[0].value, some)));
    for (std::size_t j = 0; j < some.size(); ++j)
      ratios[sets[s][j]] = contrast_of(*setup_) * sizes.col(j).max() / arma::abs(some[j].vector).max();
  });
  return ratios;
}

void keep_radiant_modes(const Context& context, Solved& modes, double least) {
  const arma::cx_mat samples = sampled_fields(context, modes);
  arma::cx_mat fields(samples.n_rows, 0);
  arma::cx_mat densities(modes.system->size(), 0);
  for (arma::uword c = 0; c < samples.n_cols; ++c) {
    arma::cx_vec field = samples.col(c);
    arma::cx_vec density(modes.density(c).data(), densities.n_rows);
    double size = 0;
    for (std::size_t i = 0; i < density.size(); ++i)
      size = std::max(size, length(density[i]) / modes.system->equations().scales(i)[1]);
    if (contrast_of(*modes.setup) * arma::abs(field).max() < least * size) continue;
    for (arma::uword before = 0; before < fields.n_cols; ++before) {
      const Complex part = arma::cdot(fields.col(before), field) / arma::cdot(fields.col(before), fields.col(before));
      field -= part * fields.col(before);
      density -= part * densities.col(before);
    }
    const Complex greatest = field[arma::abs(field).index_max()];
    fields.insert_cols(fields.n_cols, field / greatest);
    densities.insert_cols(densities.n_cols, density / greatest);
  }
  modes.densities.assign(densities.begin(), densities.end());
  modes.excitations.resize(modes.runs = densities.n_cols);
}

}  // namespace littoral::detail
