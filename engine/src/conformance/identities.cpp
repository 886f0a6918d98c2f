#include "conformance/identities.hpp"

#include "problem/defaults.hpp"

namespace littoral::detail {

namespace {

constexpr double identity_tolerance = 1e-9;
constexpr double identity_phase = 2;  // radians over the curve's longer radius
constexpr Vec outer_source(0.9, 1.7);

double imbalance(const arma::cx_vec& first, const arma::cx_vec& second, const arma::cx_vec& wanted) {
  const arma::cx_vec rest = first - second - wanted;
  return rest.is_finite() ? arma::abs(rest).max() / std::max(arma::abs(first).max(), arma::abs(wanted).max()) : missing;
}

}  // namespace

std::vector<Complex> entry_layers(const sdk::Equation& equation, std::size_t row, std::size_t column, Oriented x,
                                  Oriented y) {
  return pair_layers(x, y, equation.traits().layers, std::bind_front(&sdk::Equation::evaluate, &equation, row, column));
}

Identities::Identities(const Registry& registry, const Method& method, Choice equation,
                       const sdk::EquationTraits& traits, Green green)
    : equation_(std::move(equation)),
      fields_(traits.fields),
      green_(std::move(green)),
      size_(identity_phase / std::max(std::abs(traits.wavenumber), identity_phase)),
      mesh_({.wavenumbers = {identity_phase / size_},
             .tolerance = identity_tolerance,
             .obstacles = {{.shape = defaults::uneven_test_curve(), .scale = size_, .rotate = 0.3}},
             .method = method},
            registry),
      value_(traces(mesh_.points(), mesh_.normals(), 0)),
      flux_(traces(mesh_.points(), mesh_.normals(), 2)) {}

arma::cx_vec Identities::traces(std::span<const Point> points, std::span<const Point> normals,
                                std::size_t layer) const {
  arma::cx_vec found(points.size() * fields_);
  for (std::size_t i = 0; i < found.size(); ++i) {
    const Oriented x{to_vec(points[i / fields_]), to_vec(normals[i / fields_])};
    for (std::size_t column = 0; column < fields_; ++column)
      found[i] +=
          green_(i % fields_, column, x, {size_ * outer_source, 1})[layer] / (1.0 + static_cast<double>(column));
  }
  return found;
}

double Identities::first() const {
  const LayerOperators on = mesh_.layers(equation_);
  return imbalance(on.single().matrix() * flux_, on.dipole().matrix() * value_, value_ / 2);
}

double Identities::second() const {
  const LayerOperators on = mesh_.layers(equation_);
  return imbalance(on.adjoint().matrix() * flux_, on.hypersingular().matrix() * value_, flux_ / 2);
}

double Identities::inside() const {
  constexpr std::size_t count = 14;
  const std::vector<Point> targets = tabulated(count, [&](std::size_t j) {
    const std::size_t node = j * mesh_.size() / count;
    const double distance = size_ * std::pow(0.25, 1 + j);
    return to_point(to_vec(mesh_.points()[node]) - distance * to_vec(mesh_.normals()[node]));
  });
  const LayerOperators near = mesh_.layers(equation_, targets);
  return imbalance(near.single().matrix() * flux_, near.dipole().matrix() * value_,
                   traces(targets, mesh_.normals(), 0));
}

}  // namespace littoral::detail
