#include <fmt/format.h>

#include "conformance/kit.hpp"
#include "littoral/system.hpp"
#include "mesh/discretisation.hpp"
#include "problem/defaults.hpp"

namespace littoral::detail {

namespace {

constexpr double wavenumber = 2;
constexpr int mode = 3;
constexpr double rounding_floor = 2e-11;

/// exp(i mode t) is an eigenfunction of both combined operators on the unit circle.
/// Returns the error, and the nodes that the rule made.
std::pair<double, double> eigenvalue_error(const Registry& registry, const Choice& choice, bool neumann,
                                           std::size_t nodes) {
  const auto hankel = [](int n) { return Complex(jn(n, wavenumber), yn(n, wavenumber)); };
  const Complex slope = wavenumber * (hankel(mode - 1) - hankel(mode + 1)) / 2.0;
  const Complex eigenvalue =
      Complex(0, pi / 2) * (neumann ? slope : hankel(mode)) * Complex(slope.real(), -wavenumber * jn(mode, wavenumber));
  const Problem problem{
      .wavenumbers = {wavenumber},
      .incident = {PlaneWave{}},
      .obstacles = {{.shape = defaults::test_curve(), .boundary = {neumann ? "neumann" : "dirichlet"}, .nodes = nodes}},
      .method = {.quadrature = choice, .eta = wavenumber}};
  const System system{Solver(problem, registry)};
  arma::cx_vec density(system.size());
  std::ranges::transform(system.nodes(), density.begin(), [](Point p) { return std::pow(to_vec(p), mode); });
  return {arma::abs(system.matrix() * density - eigenvalue * density).max() / std::abs(eigenvalue), system.size()};
}

/// Between the last two node counts whose errors are above rounding; infinite if rounding comes first.
double observed_order(const Registry& registry, const Choice& choice, const sdk::QuadratureTraits& traits,
                      std::size_t multiple, bool neumann) {
  const std::size_t first = std::max<std::size_t>(traits.equispaced ? 16 : 64, traits.fewest_nodes);
  const std::size_t quick = std::max<std::size_t>(traits.equispaced ? 64 : 300, 2 * first);
  double order = 0;
  double before = 0;
  double fewer = 0;
  for (std::size_t nodes = first; nodes <= (traits.equispaced ? 8 : 4) * quick;
       nodes = nodes * (traits.equispaced ? 3 : 4) / 2) {
    nodes = (nodes + multiple - 1) / multiple * multiple;
    const auto [error, made] = eigenvalue_error(registry, choice, neumann, nodes);
    // A hypersingular row's rounding grows with the nodes, and most on panels, whose end nodes are close.
    if (error < rounding_floor * (neumann && !traits.equispaced ? 50 : 1)) return nodes <= quick ? HUGE_VAL : order;
    if (made == fewer) continue;
    if (fewer > 0) order = std::log(before / error) / std::log(made / fewer);
    before = error;
    fewer = made;
  }
  return order;
}

std::unique_ptr<sdk::Mesh> sample_mesh(const sdk::Quadrature& quadrature, std::size_t nodes) {
  static constexpr std::array<sdk::Interval, 4> quarters{
      {{0, pi / 2, 3, 0, 4}, {pi / 2, pi, 3, 0, 4}, {pi, 1.5 * pi, 3, 0, 4}, {1.5 * pi, two_pi, 3, 0, 4}}};
  auto mesh = quadrature.mesh({nodes, nodes == 0 ? 3.0 : 12.0, quarters, {}});
  if (!mesh) throw std::runtime_error("it made no mesh");
  return mesh;
}

double smooth_function(long double t) { return std::exp(std::sin(static_cast<double>(t) + 0.3)); }

double interpolation_error(const sdk::Mesh& mesh) {
  sdk::Interpolation weights;
  return worst_of(tabulated(mesh.elements().size()), [&](std::size_t e) {
    const sdk::Element& element = mesh.elements()[e];
    const double offset = 0.37 * static_cast<double>(element.end - element.begin);
    mesh.interpolate(e, {&offset, 1}, weights);
    double sum = -smooth_function(element.begin + offset - sdk::Place());
    for (std::size_t j = 0; j < weights.width; ++j) {
      sum +=
          weights.rows.at(j) *
          smooth_function(mesh.nodes()[wrap(weights.first_node + static_cast<std::ptrdiff_t>(j), mesh.nodes().size())] -
                          sdk::Place());
    }
    return std::abs(sum);
  });
}

double sum_error(const sdk::Mesh& mesh) {
  double sum = 0;
  for (std::size_t i = 0; i < mesh.nodes().size(); ++i)
    sum += mesh.weights()[i] * smooth_function(mesh.nodes()[i] - sdk::Place());
  return std::abs(sum / (two_pi * std::cyl_bessel_i(0, 1)) - 1);
}

/// On panels of very different lengths, how far each correction is from giving 1 the integral of its panel, and each
/// derivative from giving the parameter a slope of 1.
double unit_error(const sdk::Quadrature& quadrature) {
  static constexpr std::array<sdk::Interval, 3> uneven{{{0, 0.1, 1, 0, 4}, {0.1, 1, 1, 0, 4}, {1, two_pi, 1, 0, 4}}};
  const auto of_mesh = [](const std::unique_ptr<sdk::Mesh>& mesh) {
    if (!mesh) throw std::runtime_error("it made no mesh");
    return worst_of(mesh->elements(), [&](const sdk::Element& panel) {
      if (panel.blend > 0) return 0.0;
      const std::size_t node = panel.first_node + panel.node_count / 2;
      const sdk::Correction correction = mesh->correction(node);
      const auto [unit, stencil] = mesh->derivative(node, 1);
      long double slope = 0;
      for (std::ptrdiff_t j = static_cast<std::ptrdiff_t>(node) + stencil.first; const double weight : stencil.weights)
        slope += weight / unit * (mesh->nodes()[wrap(j++, mesh->nodes().size())] - mesh->nodes()[node]);
      const long double integral = correction.unit * (sum_of(correction.band.weights) + sum_of(correction.weights));
      return static_cast<double>(std::abs(integral / (panel.end - panel.begin) - 1) + std::abs(slope - 1));
    });
  };
  const auto mesh = quadrature.mesh({0, 6, uneven, {}});
  const double error = of_mesh(mesh);
  const auto* panels = sdk::ability_of<sdk::PanelRule>(quadrature);
  return panels == nullptr ? error : worse(error, of_mesh(panels->mesh_of(mesh->elements())));
}

/// A source inside a flat curve and close to it, so that panels differ in length. The scattered field is minus its own.
double uneven_error(const Registry& registry, const Choice& choice, std::size_t nodes) {
  constexpr Point source{0.8, 0.05};
  return worst_of(std::array{"dirichlet", "neumann"}, [&](const char* wall) {
    const Problem problem{.wavenumbers = {wavenumber},
                          .incident = {PointSource{source}},
                          .obstacles = {{.shape = defaults::uneven_test_curve(), .boundary = {wall}, .nodes = nodes}},
                          .method = {.quadrature = choice, .estimate = false},
                          .output = {.far_field = 8}};
    const Run run = solve(problem, registry).at(0);
    const std::vector<Complex> truth = mapped(run.angles, [&](double angle) {
      return -std::polar(1 / std::sqrt(8 * pi * wavenumber),
                         pi / 4 - wavenumber * dot(to_vec(source), std::polar(1.0, angle)));
    });
    return relative_difference(run.far_field, truth);
  });
}

}  // namespace

void check_quadrature(const Registry& registry, const Choice& choice, Checks& checks) {
  const Origin origin;
  const auto quadrature = create<sdk::Quadrature>(registry, choice, Key(origin));
  const sdk::QuadratureTraits traits = quadrature->traits();
  // Whole panels for each interval of the sample, so that a rule whose panels have a fixed size is asked for no others.
  const auto multiple = [&] {
    return traits.equispaced ? 1 : 4 * panel_size(sample_mesh(*quadrature.object, 0)->elements());
  };
  const auto count = [&](std::size_t least) {
    return (std::max(least, traits.fewest_nodes) + multiple() - 1) / multiple() * multiple();
  };
  // A rule of low order may need more nodes for that, so it is enough that it converges.
  const auto converging = [&](double enough, std::size_t nodes, auto error) {
    const double coarse = error(count(nodes));
    return coarse <= enough ? HUGE_VAL : std::log2(coarse / error(2 * count(nodes)));
  };
  const auto on_sample = [&](auto error) {
    return [&, error](std::size_t n) { return error(*sample_mesh(*quadrature.object, n)); };
  };
  checks.at_least("its plain sum converges on a smooth function", 1.5,
                  [&] { return converging(1e-10, 160, on_sample(sum_error)); });
  checks.at_least("its interpolation converges", 1.5,
                  [&] { return converging(1e-7, 160, on_sample(interpolation_error)); });
  const double declared = traits.order == 0 ? 16 : traits.order;
  for (const bool neumann : {false, true}) {
    // At the end nodes of a panel, the finite part loses as much as two derivatives would.
    const double least = declared - (neumann && !traits.equispaced ? 2.5 : 0.5);
    checks.at_least(fmt::format("order on the circle's {} eigenvalues", neumann ? "Neumann" : "Dirichlet"),
                    std::max(least, 0.5),
                    [&] { return observed_order(registry, choice, traits, multiple(), neumann); });
  }
  if (!traits.equispaced) {
    checks.at_most("each panel's units follow its own length", 0.1, [&] { return unit_error(*quadrature.object); });
    checks.at_least("a solve on uneven panels converges", std::clamp(declared - 2.5, 0.5, 2.0), [&] {
      return converging(1e-9, 400, [&](std::size_t nodes) { return uneven_error(registry, choice, nodes); });
    });
  }
  if (!traits.equispaced && sdk::ability_of<sdk::PanelRule>(*quadrature.object) != nullptr)
    check_panel_rule(*quadrature.object, registry, choice, checks);
  std::shared_ptr<const sdk::Mesh> shared;
  std::once_flag made;
  checks.same_on_threads([&](int variant) {
    std::call_once(made, [&] { shared = sample_mesh(*quadrature.object, count(160)); });
    const auto number = static_cast<std::size_t>(variant);
    const auto own = sample_mesh(*quadrature.object, count(160 + 2 * number));
    std::vector<Complex> numbers{interpolation_error(*shared)};
    for (const sdk::Correction& c : {shared->correction(number), own->correction(number)}) {
      for (const auto list : {c.band.weights, c.band_log, c.offsets, c.weights, c.log_weights, c.pole.weights})
        numbers.insert(numbers.end(), list.begin(), list.end());
    }
    return numbers;
  });
}

}  // namespace littoral::detail
