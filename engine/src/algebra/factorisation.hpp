#pragma once

#include <armadillo>

#include "algebra/gmres.hpp"

namespace littoral::detail {

inline std::span<Complex> all_of(arma::cx_mat& matrix) { return {matrix.memptr(), matrix.size()}; }

/// A square matrix as a product of factors, exactly or to a tolerance. It is immutable. A zero pivot shows in the
/// solutions.
class Factorisation {
 public:
  virtual ~Factorisation() = default;
  /// Each overwrites the columns of `sides` with solutions.
  virtual void solve(std::span<Complex> sides) const = 0;
  virtual void solve_transposed(std::span<Complex> sides) const = 0;
  /// Its imaginary part is on no particular branch.
  [[nodiscard]] virtual Complex log_determinant() const = 0;

  [[nodiscard]] arma::cx_mat solution(arma::cx_mat sides) const {
    solve(all_of(sides));
    return sides;
  }
};

using SharedFactors = std::shared_ptr<const Factorisation>;

/// As a preconditioner.
inline LinearMap inverse_of(SharedFactors factors) {
  return [factors = std::move(factors)](std::span<const Complex> in, std::span<Complex> out) {
    std::ranges::copy(in, out.begin());
    factors->solve(out);
  };
}

}  // namespace littoral::detail
