// A spectral rule needs about twice the nodes that its density has Fourier modes. So its matrix is taken to those
// modes, and only the block of the low ones is factorised. docs/mathematics.md has it under "Solving in modes".
#pragma once

#include "algebra/fourier_transform.hpp"
#include "algebra/lu.hpp"
#include "operators/boundary_system.hpp"

namespace littoral::detail {

/// Of a system whose chains are all spectral. Its vectors hold the modes of each component in place of its values.
class ModalSystem {
 public:
  /// Given the transpose of the matrix.
  ModalSystem(const Context& context, const BoundarySystem& system, arma::cx_mat transpose);

  /// Of each column.
  void to_modes(arma::cx_mat& values) const;
  void to_values(arma::cx_mat& modes) const;

  /// Factorises the modes that right-hand sides like this one need, and returns the relative error of its solution.
  double factorise(const arma::cx_vec& typical, double tolerance);
  /// Overwrites each side: by the factors in the low modes, and by the diagonal in the rest.
  void solve_roughly(std::span<Complex> sides) const;
  void apply(std::span<const Complex> in, std::span<Complex> out) const;

 private:
  using Way = void (FourierTransform::*)(const Context&, const FourierTransform::Vectors&) const;

  /// Of each column, or of each row.
  void transform(Way way, arma::cx_mat& vectors, bool rows) const;
  [[nodiscard]] arma::uvec low_modes(const arma::cx_vec& typical, double tolerance) const;

  const Context& context_;
  const BoundarySystem& system_;
  std::vector<FourierTransform> transforms_;  // for each chain
  arma::cx_mat transpose_;
  arma::cx_vec diagonal_;
  arma::uvec low_;
  std::optional<LuFactors> factors_;
};

}  // namespace littoral::detail
