#include "algebra/svd.hpp"

#include "algebra/lapacke.hpp"

#include <limits>
#include <vector>

namespace littoral::detail {

arma::cx_mat Svd::pseudoinverse() const {
  const double rounding =
      std::numeric_limits<double>::epsilon() * static_cast<double>(std::max(left.n_rows, right.n_rows));
  const arma::uword rank = arma::accu(values > rounding * values.max());
  return right.head_cols(rank) * arma::diagmat(1 / values.head(rank)) * left.head_cols(rank).t();
}

std::optional<Svd> decompose_singular(const arma::cx_mat& matrix) {
  if (matrix.is_empty() || !matrix.is_finite()) return std::nullopt;
  const arma::uword least = std::min(matrix.n_rows, matrix.n_cols);
  const arma::uword most = std::max(matrix.n_rows, matrix.n_cols);
  arma::cx_mat entries = arma::resize(matrix, matrix.n_rows, matrix.n_cols + 1);
  arma::cx_mat left(matrix.n_rows, least + 1);
  arma::cx_mat right_adjoint(least, matrix.n_cols + 1);
  arma::vec values(least);
  arma::vec real_work(least * std::max(5 * least + 7, 2 * (most + least) + 1));
  std::vector<int> integer_work(8 * least);
  const auto decompose = [&](arma::cx_vec& work, int size) {
    return LAPACKE_zgesdd_work(LAPACK_COL_MAJOR, 'S', matrix.n_rows, matrix.n_cols, entries.memptr(), matrix.n_rows,
                               values.memptr(), left.memptr(), matrix.n_rows, right_adjoint.memptr(), least,
                               work.memptr(), size, real_work.memptr(), integer_work.data()) == 0;
  };
  arma::cx_vec work(1);
  if (!decompose(work, -1)) return std::nullopt;  // asks for the size of the work
  const auto size = static_cast<arma::uword>(work[0].real());
  work.set_size(size + most);
  if (!decompose(work, static_cast<int>(size))) return std::nullopt;
  return Svd{left.head_cols(least), right_adjoint.head_cols(matrix.n_cols).t(), values};
}

}  // namespace littoral::detail
