#include "littoral/operators.hpp"
#include "littoral/sdk/ground.hpp"
#include "problem/limits.hpp"
#include "registry/arguments.hpp"
#include "studies/composite.hpp"
#include "support/access.hpp"

namespace littoral {

using namespace detail;

namespace {

constexpr double resolved_margin = 1.25;  // that the spare digits of a mesh cover
constexpr std::size_t most_components = 64;
constexpr std::size_t sampled_nodes = 7;  // at which a kernel's singularity is tried

using SharedMesh = std::shared_ptr<const OperatorMesh>;

Key key_of_call() {
  static const Origin call;
  return Key(call, "equation");
}

Complex take_wavenumber(Choice& choice, const OperatorMesh& mesh, const Key& key) {
  const std::vector<sdk::Parameter> declared{{"wavenumber", sdk::Type::complex, "k", {}, 0, limits::magnitude}};
  Choice own{choice.name};
  own.parameters.insert(choice.parameters.extract("wavenumber"));
  if (own.parameters.empty() && mesh.has_wavenumber) return mesh.media->k();
  const Complex k = CheckedArguments(declared, own, key).complex("wavenumber");
  if (k.imag() < 0 || !(std::abs(k) >= 1 / limits::magnitude))
    (key / "wavenumber")
        .fail("it must not be 0, nor its imaginary part negative: with time as exp(-i omega t), loss is positive");
  return k;
}

BoundEquation bind_choice(Choice choice, const OperatorMesh& mesh) {
  const Key key = key_of_call();
  const Registry& registry = mesh.setup->registry;
  const std::vector<std::string> equations = names_of(registry, sdk::Kind::equation);
  std::vector<std::string> names = names_of(registry, sdk::Kind::kernel);
  names.insert(names.end(), equations.begin(), equations.end());
  choice.name = spelt_as(choice.name, names);
  if (std::ranges::count(names, choice.name) == 0) refuse_unknown_plugin(registry, "equation", choice.name, names, key);
  if (std::ranges::count(equations, choice.name) > 0)
    return bind_equation(create<sdk::Equation>(registry, choice, key), choice.name, mesh.box());
  const Complex k = take_wavenumber(choice, mesh, key);
  const Loaded<sdk::Kernel> kernel = create<sdk::Kernel>(registry, choice, key);
  if (kernel.ability<sdk::Substrate>() != nullptr)
    key.fail("{} has a substrate, which operators do not serve", choice.name);
  if (kernel.ability<sdk::Ground>() != nullptr && mesh.box().bottom <= 0)
    key.fail("the curves reach the ground of {}, and for operators they must lie above it", choice.name);
  return bind_kernel(kernel, k, mapped(mesh.points, to_vec), mesh.box());
}

void require_in_domain(const BoundEquation& equation, std::span<const Point> points, std::string_view what) {
  for (const Point point : points) {
    if (!(length(to_vec(point)) <= limits::magnitude))
      throw InputError(fmt::format("each {} must be finite, and at most {:g} in size", what, limits::magnitude));
    if (equation.greens[0].clearance(to_vec(point)) < 0)
      key_of_call().fail("the {} at {} lies outside the domain of {}", what, describe_point(to_vec(point), 0),
                         equation.description);
  }
}

LayerOperators layers_of(const SharedMesh& mesh, BoundEquation bound, std::optional<std::vector<Point>> points) {
  const std::size_t fields = bound.traits.fields;
  const Space on_mesh{mesh, nullptr, {fields}};
  Space rows = on_mesh;
  if (!bound.greens[0].equation) require_in_domain(bound, mesh->points, "node");
  for (std::size_t j = 0; j < sampled_nodes && !bound.traits.green && bound.traits.layers.single && !points; ++j) {
    const std::size_t node = (2 * j + 1) * mesh->points.size() / (2 * sampled_nodes);
    require_integrable(bound, to_vec(mesh->points[node]), to_vec(mesh->normals[node]), mesh->curvature[node]);
  }
  if (points) {
    require_in_domain(bound, *points, "target");
    auto positions = mapped(*points, [&](Point point) { return mesh->layout().locate(to_vec(point)).position; });
    rows.targets = std::make_shared<const Targets>(Targets{std::move(*points), std::move(positions)});
  }
  const Term single{.equation = std::make_shared<const BoundEquation>(std::move(bound)),
                    .left = std::vector<Profile>(fields),
                    .right = std::vector<Profile>(fields)};
  return Access::wrap<LayerOperators>(Composite{rows, on_mesh, {single}});
}

}  // namespace

Operator LayerOperators::layer(std::size_t which) const {
  static constexpr std::array names{"S", "K", "K'", "N", "the identity"};
  Term term = single_->terms[0];
  const auto [single, dipole, adjoint, hypersingular] = term.equation->traits.layers;
  if (!std::array{single, dipole, adjoint, hypersingular, true}.at(which))
    key_of_call().fail("{} lacks the operator {}", term.equation->description, names.at(which));
  if (which > 1 && single_->rows.targets)
    throw InputError(fmt::format("at targets there are S and K, and {} is only on the mesh", names.at(which)));
  if (which == 4) return Access::wrap<Operator>(identity_on(single_->columns));
  term.dipole = which % 2 == 1;
  term.flux = which > 1;
  return Access::wrap<Operator>(Composite{single_->rows, single_->columns, {term}});
}

std::string LayerOperators::warning() const {
  const BoundEquation& equation = *single_->terms[0].equation;
  const double resolved = single_->columns.mesh->resolved;
  if (std::abs(equation.traits.wavenumber) <= resolved_margin * resolved) return "";
  return fmt::format(
      "the mesh resolves wavenumbers up to {:.3g}, and {} has {:.3g}, so its tolerance does not hold; give the mesh "
      "that wavenumber",
      resolved, equation.greens[0].name, std::abs(equation.traits.wavenumber));
}

BoundaryMesh::BoundaryMesh(Problem problem, const Registry& registry, const Options& options)
    : mesh_(std::make_shared<const OperatorMesh>(Context(options), std::move(problem), registry)) {}

const std::vector<Point>& BoundaryMesh::points() const { return mesh_->points; }

const std::vector<Point>& BoundaryMesh::normals() const { return mesh_->normals; }

const std::vector<double>& BoundaryMesh::weights() const { return mesh_->weights; }

const std::vector<double>& BoundaryMesh::curvature() const { return mesh_->curvature; }

const std::vector<std::size_t>& BoundaryMesh::obstacles() const { return mesh_->obstacles; }

const std::vector<std::string>& BoundaryMesh::warnings() const { return mesh_->warnings; }

LayerOperators BoundaryMesh::layers(const Choice& equation, std::optional<std::vector<Point>> targets) const {
  return layers_of(mesh_, bind_choice(equation, *mesh_), std::move(targets));
}

LayerOperators BoundaryMesh::layers(std::shared_ptr<const sdk::Equation> equation,
                                    std::optional<std::vector<Point>> targets) const {
  if (!equation) key_of_call().fail("it is null");
  const PluginGuard guard("the kernel: ", "the kernel failed: ");
  BoundEquation bound = bind_equation({std::move(equation), guard, "the kernel", {}, {}}, "the kernel", mesh_->box());
  bound.named = false;
  return layers_of(mesh_, std::move(bound), std::move(targets));
}

Operator BoundaryMesh::differentiation(std::size_t components) const {
  if (components < 1 || components > most_components)
    throw InputError(fmt::format("there must be from 1 to {} components", most_components));
  const Space space{mesh_, nullptr, {components}};
  return Access::wrap<Operator>(Composite{space, space, {}, tabulated(components, [](std::size_t c) {
                                            return Composite::Product{c, c};
                                          })});
}

Operator BoundaryMesh::outer(const arma::cx_vec& f, const arma::cx_vec& g) const {
  const auto space_of = [&](const arma::cx_vec& function) {
    if (function.empty() || function.size() % size() != 0 || function.size() > most_components * size())
      throw InputError(fmt::format("the function has {} values, but the mesh has {} nodes", function.size(), size()));
    return Space{mesh_, nullptr, {function.size() / size()}};
  };
  Composite integral{space_of(f), space_of(g)};
  const auto constant = std::make_shared<const BoundEquation>(bind_constant(mesh_->box()));
  for (std::size_t row = 0; row < integral.rows.components(); ++row) {
    for (std::size_t column = 0; column < integral.columns.components(); ++column)
      integral.terms.push_back({.equation = constant, .row = row, .column = column});
  }
  return Access::wrap<Operator>(multiplied(multiplied(integral, f, true), g, false));
}

}  // namespace littoral
