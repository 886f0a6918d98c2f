// Green's identities on a user's mesh, for the field of a source outside it.
#pragma once

#include "conformance/kit.hpp"
#include "littoral/operators.hpp"

namespace littoral::detail {

/// single, dipole, adjoint and hypersingular, for one entry.
std::vector<Complex> entry_layers(const sdk::Equation& equation, std::size_t row, std::size_t column, Oriented x,
                                  Oriented y);

class Identities {
 public:
  /// The layers of one entry of the Green function.
  using Green = std::function<std::vector<Complex>(std::size_t row, std::size_t column, Oriented x, Oriented y)>;

  /// On a flat curve, which is no more than a few waves long. Errors are relative to the largest term.
  Identities(const Registry& registry, const Method& method, Choice equation, const sdk::EquationTraits& traits,
             Green green);

  /// S t - K u = u / 2.
  [[nodiscard]] double first() const;
  /// K' t - N u = t / 2.
  [[nodiscard]] double second() const;
  /// S t - K u = u, at points inside the curve that come ever closer to it.
  [[nodiscard]] double inside() const;

 private:
  [[nodiscard]] arma::cx_vec traces(std::span<const Point> points, std::span<const Point> normals,
                                    std::size_t layer) const;

  Choice equation_;
  std::size_t fields_;
  Green green_;
  double size_;
  BoundaryMesh mesh_;
  arma::cx_vec value_, flux_;
};

}  // namespace littoral::detail
