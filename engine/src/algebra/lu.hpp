#pragma once

#include "algebra/factorisation.hpp"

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

/// It is the transpose that is factorised, with partial pivoting, so the scale of rows does not matter.
class LuFactors final : public Factorisation {
 public:
  /// If the unknowns were reordered to narrow the band, `places` has the row and column of each.
  LuFactors(const Context& context, BandedMatrix matrix, arma::uvec places = {});
  LuFactors(const Context& context, arma::cx_mat transpose) : LuFactors(context, BandedMatrix(std::move(transpose))) {}

  void solve(std::span<Complex> sides) const override { substitute('T', sides); }
  void solve_transposed(std::span<Complex> sides) const override { substitute('N', sides); }
  [[nodiscard]] Complex log_determinant() const override;
  /// As solve, for sides that are rows. The matrix must be dense, and in its own order.
  void solve_rows(arma::cx_mat& sides) const;

 private:
  void substitute(char transposition, std::span<Complex> sides) const;

  BandedMatrix factors_;
  std::vector<int> exchanges_;
  arma::uvec places_;
};

/// LU with partial pivoting, in place, of a matrix stored by columns. Large ones are done in panels, between
/// which the job can be cancelled. Returns the row exchanges, counted from 1.
std::vector<int> factorise(const Context& context, std::span<Complex> matrix, std::size_t rows);

/// Overwrites the rows of the lower factor below `rank` with L21 L11^-1.
void divide_lower_factor(std::span<Complex> factors, std::size_t rows, std::size_t rank);

}  // namespace littoral::detail
