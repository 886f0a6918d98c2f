// The engine does not know an Equation's differential operator, but Green's identities hold only if its kernels solve
// it.
#include "conformance/identities.hpp"
#include "problem/defaults.hpp"

namespace littoral::detail {

namespace {

class EquationTrial {
 public:
  explicit EquationTrial(const sdk::Equation& equation)
      : equation_(equation), traits_(equation.traits()), scale_(1 / std::max(std::abs(traits_.wavenumber), 1.0)) {}

  /// A batch with one layer wanted at a time, against single pairs with all.
  [[nodiscard]] double batches() const {
    constexpr std::size_t n = 11;
    std::array<std::array<double, n>, 4> in{};
    for (std::size_t j = 0; j < n; ++j) {
      sdk::SplitComplex{in[0], in[1]}.set(j, target.point - source(j).point);
      sdk::SplitComplex{in[2], in[3]}.set(j, source(j).normal);
    }
    const sdk::Pairs pairs{to_point(target.point), to_point(target.normal), in[0], in[1], in[2], in[3], {}, {}};
    return over_entries([&](std::size_t row, std::size_t column, std::size_t layer) {
      std::array<std::array<double, n>, 2> parts{};
      for (auto& part : parts) part.fill(1);  // which it must overwrite
      std::array<sdk::SplitComplex, 4> out{};
      out[layer] = {parts[0], parts[1]};
      equation_.evaluate(row, column, pairs, {out[0], out[1], out[2], out[3]});
      return worst_of(tabulated(n), [&](std::size_t j) {
        return std::abs(out[layer][j] - entry_layers(equation_, row, column, target, source(j))[layer]) /
               size_of(layer, source(j));
      });
    });
  }

  [[nodiscard]] double reciprocity() const {
    return over_entries([&](std::size_t row, std::size_t column, std::size_t layer) {
      const std::size_t exchanged = layer == 1 || layer == 2 ? 3 - layer : layer;
      return std::abs(entry_layers(equation_, row, column, target, source(3))[layer] -
                      entry_layers(equation_, column, row, source(3), target)[exchanged]) /
             size_of(layer, source(3));
    });
  }

  /// Times its power of r, each layer is then linear in log r.
  [[nodiscard]] double tiny_distances() const {
    return over_entries([&](std::size_t row, std::size_t column, std::size_t layer) {
      const auto at = [&](double r) { return Oriented{std::polar(r, 0.4), source(3).normal}; };
      const auto power = [&](double r) { return std::pow(r, (layer + 1) / 2); };
      const auto scaled = [&](double r) {
        return entry_layers(equation_, row, column, target, at(r))[layer] * power(r);
      };
      return std::abs(scaled(1e-20) - 2.0 * scaled(1e-45) + scaled(1e-70)) / (size_of(layer, at(1e-20)) * power(1e-20));
    });
  }

  [[nodiscard]] std::vector<Complex> variant(int number) const {
    return entry_layers(equation_, 0, 0, target, source(static_cast<std::size_t>(number)));
  }

 private:
  static constexpr Oriented target{0, {0.6, 0.8}};  // at the origin, beside which any distance can be written

  [[nodiscard]] Oriented source(std::size_t j) const {
    const auto s = static_cast<double>(j);
    return {std::polar(scale_ * (0.3 + s / 10), s + 0.2), std::polar(1.0, s * s + 0.5)};
  }

  [[nodiscard]] double size_of(std::size_t layer, Oriented y) const {
    const std::size_t n = traits_.fields;
    return greatest_of(
        tabulated(n * n),
        [&](std::size_t i) { return std::abs(entry_layers(equation_, i / n, i % n, target, y)[layer]); },
        std::numeric_limits<double>::min());
  }

  [[nodiscard]] double over_entries(const std::function<double(std::size_t, std::size_t, std::size_t)>& error) const {
    const auto [single, dipole, adjoint, hypersingular] = traits_.layers;
    const std::array given{single, dipole, adjoint, hypersingular};
    const std::size_t n = traits_.fields;
    return worst_of(tabulated(4 * n * n),
                    [&](std::size_t i) { return given[i % 4] ? error(i / 4 / n, i / 4 % n, i % 4) : 0; });
  }

  const sdk::Equation& equation_;
  sdk::EquationTraits traits_;
  double scale_;
};

double fast_sum_error(const Registry& registry, const Choice& choice, const sdk::EquationTraits& traits) {
  constexpr std::size_t nodes = 1600;
  const BoundaryMesh mesh({.obstacles = {{.shape = defaults::uneven_test_curve(),
                                          .scale = 10 / std::max(std::abs(traits.wavenumber), 10.0),
                                          .nodes = nodes}},
                           .method = {.quadrature = defaults::adaptive_quadrature()}},
                          registry);
  const LayerOperators on = mesh.layers(choice);
  const Operator sum = traits.layers.dipole ? on.single() + on.dipole() + on.adjoint() : on.single();
  const arma::cx_vec density =
      arma::exp(Complex(0, 1) * arma::square(arma::regspace(1.0, static_cast<double>(sum.columns()))));
  const arma::cx_vec direct = sum.matrix() * density;
  return arma::norm(sum.apply(density) - direct) / arma::norm(direct);
}

}  // namespace

void check_equation(const Registry& registry, const Choice& choice, Checks& checks) {
  const Origin origin;
  const auto equation = create<sdk::Equation>(registry, choice, Key(origin));
  const sdk::EquationTraits traits = equation->traits();
  const EquationTrial trial(*equation.object);
  checks.at_most("a batch agrees with single pairs", 1e-12, [&] { return trial.batches(); });
  checks.at_most("it keeps its digits at tiny distances", 1e-10, [&] { return trial.tiny_distances(); });
  if (traits.green) checks.at_most("it is reciprocal", 1e-12, [&] { return trial.reciprocity(); });
  const auto identity = [&](const char* name, double limit, double (Identities::*error)() const) {
    checks.at_most(name, limit, [&] {
      return (Identities(registry, {}, choice, traits, std::bind_front(entry_layers, std::cref(*equation.object))).*
              error)();
    });
  };
  if (traits.green && traits.layers.adjoint) {
    identity("Green's identity holds inside a curve", 1e-8, &Identities::inside);
    identity("its singular integrals obey Green's identity", 1e-8, &Identities::first);
    if (traits.layers.hypersingular) identity("the second identity holds", 1e-7, &Identities::second);
  }
  if (traits.green && traits.fields == 1 && equation.ability<sdk::FastSummation>() != nullptr)
    checks.at_most("fast sums agree with direct ones", 1e-8, [&] { return fast_sum_error(registry, choice, traits); });
  checks.same_on_threads([&](int variant) { return trial.variant(variant); });
}

}  // namespace littoral::detail
