#pragma once

#include <armadillo>

#include "support/context.hpp"
#include "support/numerics.hpp"

namespace littoral::detail {

/// A square matrix with no entry further than `reach` from its diagonal. It is stored by rows, and densely if that is
/// quicker.
class BandedMatrix {
 public:
  /// Of zeros.
  BandedMatrix(std::size_t size, std::size_t reach);
  /// A dense one, given its transpose.
  explicit BandedMatrix(arma::cx_mat transpose) : reach_(transpose.n_cols), entries_(std::move(transpose)) {}

  static double entry_count(double size, double reach) { return size * std::min(size, 3 * reach + 1); }
  /// To be indexed by column, within the band.
  [[nodiscard]] Complex* row(std::size_t i) { return entries_.memptr() + row_offset(i); }

 private:
  friend class LuFactors;
  [[nodiscard]] bool is_dense() const { return entries_.is_square(); }
  [[nodiscard]] std::size_t row_offset(std::size_t i) const {
    return is_dense() ? i * entries_.n_rows : (3 * i + 2) * reach_;
  }

  std::size_t reach_;
  arma::cx_mat entries_;
};

/// It is the transpose that is factorised, with partial pivoting, so the scale of rows does not matter. A zero pivot
/// shows in the solutions.
class LuFactors {
 public:
  LuFactors(const Context& context, BandedMatrix matrix);
  LuFactors(const Context& context, arma::cx_mat transpose) : LuFactors(context, BandedMatrix(std::move(transpose))) {}

  /// Each overwrites the columns of `sides` with solutions.
  void solve(std::span<Complex> sides) const { substitute('T', sides); }
  void solve_transposed(std::span<Complex> sides) const { substitute('N', sides); }
  [[nodiscard]] arma::cx_mat solution(arma::cx_mat sides) const;
  /// Its imaginary part is on no particular branch.
  [[nodiscard]] Complex log_determinant() const;

 private:
  void substitute(char transposition, std::span<Complex> sides) const;

  BandedMatrix factors_;
  std::vector<int> exchanges_;
};

/// LU with partial pivoting, in place, of a matrix stored by columns. Large ones are done in panels, between
/// which the job can be cancelled. Returns the row exchanges, counted from 1.
std::vector<int> factorise(const Context& context, std::span<Complex> matrix, std::size_t rows);

/// Overwrites a matrix X, stored by columns, with X A^-1, given the factors of A.
void divide_by_factors(std::span<const Complex> factors, std::span<const int> exchanges, std::span<Complex> matrix);

/// Overwrites the rows of the lower factor below `rank` with L21 L11^-1.
void divide_lower_factor(std::span<Complex> factors, std::size_t rows, std::size_t rank);

inline std::span<Complex> all_of(arma::cx_mat& matrix) { return {matrix.memptr(), matrix.size()}; }

}  // namespace littoral::detail
