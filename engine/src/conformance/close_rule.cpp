#include "conformance/identities.hpp"
#include "problem/defaults.hpp"

namespace littoral::detail {

namespace {

constexpr Complex close_wavenumber(1.8, 0.1);

/// With a source inside a curve, the total field outside it vanishes. This is what is left of its gradient close by.
double gradient_left(const Registry& registry, const Method& method) {
  Problem problem{.wavenumbers = {close_wavenumber},
                  .tolerance = 1e-9,
                  .incident = {PointSource{{0.2, 0.1}}},
                  .obstacles = {{.shape = defaults::test_curve(), .nodes = 120}},
                  .method = method,
                  .output = {.gradient = true}};
  problem.method.quadrature = defaults::adaptive_quadrature();
  problem.method.estimate = false;
  for (int j = 1; j <= 8; ++j) problem.output.points.push_back(to_point(std::polar(1 + std::pow(0.3, j), 0.77 * j)));
  return worst_of(solve(problem, registry).at(0).field.total_gradient,
                  [](const std::array<Complex, 2>& slope) { return std::abs(slope[0]) + std::abs(slope[1]); });
}

}  // namespace

void check_close_rule(const Registry& registry, const Choice& choice, Checks& checks) {
  const Origin origin;
  const Key key(origin);
  const Method method{.potential = choice};
  const auto kernel = create<sdk::Kernel>(registry, defaults::kernel(), key);
  const Choice waves{defaults::kernel().name, {{"wavenumber", close_wavenumber}}};
  const auto of_waves = [&] {
    return Identities(registry, method, waves, {.wavenumber = close_wavenumber},
                      [&](std::size_t /*row*/, std::size_t /*column*/, Oriented x, Oriented y) {
                        return term_layers(*kernel.object, close_wavenumber, 0, x, y);
                      });
  };
  checks.at_most("Green's identity holds close to a curve", 1e-8, [&] { return of_waves().inside(); });
  checks.at_most("it holds on the curve, and so does the second", 1e-7,
                 [&] { return worse(of_waves().first(), of_waves().second()); });
  checks.at_most("gradients are right close to a curve", 1e-6, [&] { return gradient_left(registry, method); });
  checks.at_most("other kernels are served or declined", 1e-8, [&] {
    return worst_of(defaults::test_equations(), [&](const Choice& name) {
      const auto equation = create<sdk::Equation>(registry, name, key);
      return Identities(registry, method, name, equation->traits(),
                        std::bind_front(entry_layers, std::cref(*equation.object)))
          .inside();
    });
  });
  const BoundaryMesh mesh({.tolerance = 1e-4, .obstacles = {{.shape = defaults::test_curve()}}, .method = method},
                          registry);
  checks.same_on_threads([&](int variant) {
    const arma::cx_mat row =
        mesh.layers(waves, std::vector{to_point(std::polar(1.01, 1.0 * variant))}).dipole().matrix({.threads = 1});
    return std::vector<Complex>(row.begin(), row.end());
  });
}

}  // namespace littoral::detail
