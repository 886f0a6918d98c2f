#include "studies/operator_mesh.hpp"

#include "operators/combination.hpp"
#include "problem/defaults.hpp"
#include "studies/refinement.hpp"

namespace littoral::detail {

namespace {

/// A solve's errors largely cancel in its outputs, which panels count on. An operator's are seen at the nodes.
constexpr double pointwise_digits = 3.5;
/// Without a wavenumber, functions are taken to turn by so many radians across the scene.
constexpr double default_phase = 4;
constexpr double fewest_per_wavelength = 4;  // of given nodes; kernel and density each take two
constexpr std::size_t checked_rows = 64;     // on each curve; the error of an equispaced rule varies smoothly
constexpr double unchecked_peak = 3;         // over the greatest error in those
constexpr double mesh_bytes = 400;           // for each node

Problem for_operators(Problem problem) {
  problem = only_variant(problem, "operators");
  if (problem.period || problem.lattice)
    (Key(problem.origin) / (problem.period ? "period" : "lattice")).fail("operators do not repeat; leave it out");
  if (problem.obstacles.empty()) (Key(problem.origin) / "obstacle").fail("at least one is needed");
  if (problem.wavenumbers.empty()) {
    problem.wavenumbers = {1};
    problem.terms.variable = Terms::Variable::wavenumber;
  }
  problem.wavenumbers = {std::ranges::max(problem.wavenumbers, {}, length)};
  std::erase_if(problem.incident, [](const Incident& incident) { return std::holds_alternative<PlaneWave>(incident); });
  problem.guided.reset();
  problem.field = [](auto&&... /*nothing is solved for it*/) {};
  problem.output = {};
  problem.resonances.reset();
  problem.terms.bands.clear();
  if (problem.method.potential.name.empty()) problem.method.potential = {"refined"};
  return problem;
}

/// The value and normal derivative of two plane waves, in any directions that have no symmetry.
std::array<Complex, 2> test_wave(double k, Vec point, Vec normal) {
  std::array<Complex, 2> sum{};
  for (const Vec along : {std::polar(k, 0.3), std::polar(k, 2.0)}) {
    const Complex wave = std::polar(0.5, dot(along, point));
    sum = {sum[0] + wave, sum[1] + wave * Complex(0, dot(along, normal))};
  }
  return sum;
}

/// Of its normal derivative, between the nodes of an element. Close to a curve, potentials have that error.
double interpolation_error(const ChainMesh& mesh, std::size_t element, double k, Vec center,
                           const arma::cx_rowvec& data) {
  const double offset = mesh.rule->weights()[0] / 2;
  sdk::Interpolation weights;
  mesh.interpolate(element, {&offset, 1}, weights);
  const Place place = mesh.elements[element].begin + offset;
  Complex error =
      -test_wave(k, mesh.path.position(place).high - center, normal_of(mesh.path.curve().velocity(place)))[1];
  for (std::size_t j = 0; j < weights.width; ++j)
    error +=
        weights.rows[j] * data[2 * wrap(weights.first_node + static_cast<std::ptrdiff_t>(j), mesh.nodes.size()) + 1];
  return std::abs(error) / k;
}

/// Of Green's identity for that wave, at some places on each smooth curve with an equispaced rule.
double identity_error(const Context& context, const Planner& planner, const Registry& registry,
                      const Discretisation& discretisation) {
  const Scene& scene = *planner.scene();
  const double k = std::abs(planner.k());
  const Box box = scene.layout.curves().box();
  const auto waves = std::make_shared<const BoundEquation>(
      bind_kernel(create<sdk::Kernel>(registry, defaults::kernel(), scene.root()), k, {}, box));
  const std::array terms{Term{waves, false, false, 0, 1}, Term{waves, false, true, 0, 0, -1}, Term{.scale = -0.5}};
  const auto paired = std::make_shared<const Discretisation>(context, with_components(discretisation.meshes(), 2),
                                                             discretisation.precision());
  const BoundarySystem system(planner.scene(), equations_of(terms, potentials_of(terms, *paired, box.diagonal()), true,
                                                            paired, *planner.media(), scene.layout));
  return greatest_of(system.meshes(), [&](const ChainMesh& mesh) {
    if (mesh.elements[0].blend == 0 || mesh.path.graded()) return 0.0;
    const std::size_t n = mesh.nodes.size();
    arma::cx_rowvec data(2 * n);
    for (std::size_t i = 0; i < n; ++i) {
      std::ranges::copy(test_wave(k, mesh.nodes.position(i).high - box.center(), mesh.nodes.normal(i)), &data[2 * i]);
    }
    const std::size_t count = std::min(n, checked_rows);
    std::vector<std::size_t> columns;
    mesh.append_unknowns(columns);
    arma::cx_mat transpose(2 * n, count, arma::fill::none);
    system.entries(context, {}, tabulated(count, [&](std::size_t i) { return mesh.unknown(i * n / count, 0); }),
                   columns, all_of(transpose));
    const auto between_nodes = [&](std::size_t i) {
      return interpolation_error(mesh, i * mesh.elements.size() / count, k, box.center(), data);
    };
    return greatest_of(tabulated(count), between_nodes, arma::abs(data * transpose).max());
  });
}

}  // namespace

std::vector<ChainMesh> with_components(std::span<const ChainMesh> meshes, std::size_t components) {
  return mapped(meshes, [&](const ChainMesh& mesh) {
    ChainMesh copy = mesh.with_rule(mesh.rule);
    copy.components = components;
    return copy;
  });
}

OperatorMesh::OperatorMesh(const Context& context, Problem problem, const Registry& registry)
    : has_wavenumber(!problem.wavenumbers.empty()) {
  setup = std::make_shared<const Setup>(context, for_operators(std::move(problem)), registry);
  if (layout().chains().empty()) (setup->root() / "obstacle").fail("no curve is left to mesh");
  MeshChoices choices = setup->mesh_choices();
  choices.pointwise = true;
  const Planner planner(context, setup->scene,
                        setup->media(has_wavenumber ? setup->problem.wavenumbers[0] : default_phase / box().diagonal()),
                        std::move(choices));
  const double tolerance = setup->problem.tolerance;
  media = planner.media();
  terms = {workload_of(planner, 1, {-std::log10(tolerance)}), setup->solver, tolerance};
  terms.work.body_share = 0;
  warnings = setup->notes;
  discretise(context, planner);
  std::ranges::copy(planner.warnings(*discretisation_), std::back_inserter(warnings));
  if (!planner.fixed() &&
      std::ranges::any_of(discretisation_->meshes(), [](const ChainMesh& mesh) { return mesh.path.graded(); }))
    warnings.push_back(
        (setup->root() / "tolerance").message("it does not hold on a graded mesh, least of all beside a corner"));
  describe_nodes();
  resolved = planner.fixed() ? two_pi * static_cast<double>(weights.size()) / (fewest_per_wavelength * sum_of(weights))
                             : greatest_of(media->all(), [](const Medium& medium) { return length(medium.k); });
}

// Panels are laid out for their digits. The nodes of an equispaced rule are a guess, which is checked.
void OperatorMesh::discretise(const Context& context, const Planner& planner) {
  const Resolution first{-std::log10(terms.tolerance) + (planner.equispaced() ? 1 : pointwise_digits)};
  std::shared_ptr<const Discretisation> latest;
  double error = 0;
  double least = 0;
  const auto solve = [&](const Resolution& resolution) {
    const double unknowns = planner.unknowns(resolution);
    require_memory(context, setup->root(), unknowns, mesh_bytes * unknowns);
    latest = planner.discretise(context, resolution);
    if (planner.equispaced() && !planner.fixed())
      error = unchecked_peak * identity_error(context, planner, setup->registry, *latest);
    return Verdict{.excess = error / terms.tolerance, .own = error / terms.tolerance};
  };
  const Refined refined = refine(planner, first, terms.tolerance,
                                 {solve, [&] { std::tie(discretisation_, least) = std::tie(latest, error); }});
  if (!refined.reason.empty())
    warnings.push_back((setup->root() / "tolerance")
                           .message("Green's identity holds only to {:.1e} on this mesh: {}", least, refined.reason));
}

void OperatorMesh::describe_nodes() {
  for (const ChainMesh& mesh : discretisation_->meshes()) {
    for (std::size_t i = 0; i < mesh.nodes.size(); ++i) {
      std::array<Vec, 3> series;
      mesh.path.series(mesh.places[i], Approach::after, series);
      points.push_back(to_point(mesh.nodes.position(i).high));
      normals.push_back(to_point(mesh.nodes.normal(i)));
      weights.push_back(mesh.nodes.weight[i]);
      curvature.push_back(2 * cross(series[1], series[2]) / std::pow(length(series[1]), 3));
    }
    obstacles.resize(points.size(), setup->scene->outline_of(*mesh.chain).obstacle + 1);
  }
}

std::shared_ptr<const Discretisation> OperatorMesh::with_components(const Context& context,
                                                                    std::size_t components) const {
  const auto has_them = [&](const ChainMesh& mesh) { return mesh.components == components; };
  if (std::ranges::all_of(discretisation_->meshes(), has_them)) return discretisation_;
  const std::lock_guard lock(busy_);
  std::shared_ptr<const Discretisation>& kept = by_components_[components];
  if (!kept)
    kept = std::make_shared<const Discretisation>(
        context, detail::with_components(discretisation_->meshes(), components), discretisation_->precision());
  return kept;
}

}  // namespace littoral::detail
