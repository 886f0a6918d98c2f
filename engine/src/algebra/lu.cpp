// Armadillo's solve() keeps no factors, copies the matrix and cannot be interrupted, so LAPACK is called directly.
#include "algebra/lu.hpp"

#include <cblas.h>

#include "algebra/lapacke.hpp"

namespace littoral::detail {

namespace {

constexpr Complex one = 1;
constexpr Complex minus_one = -1;
/// A matrix of up to this size takes about a second, and is left to one call. Panels are wide enough for full speed.
constexpr int largest_at_once = 2500;
constexpr int panel_width = 512;

}  // namespace

std::vector<int> factorise(const Context& context, std::span<Complex> matrix, std::size_t rows) {
  const auto m = static_cast<int>(rows);
  const auto n = static_cast<int>(matrix.size() / rows);
  const int steps = std::min(m, n);
  const int panel = steps <= largest_at_once ? steps : panel_width;
  const auto at = [&](int i, int j) { return matrix.data() + i + static_cast<std::ptrdiff_t>(j) * m; };
  std::vector<int> exchanges(static_cast<std::size_t>(steps));
  for (int first = 0; first < steps; first += panel) {
    const int width = std::min(panel, steps - first);
    const int height = m - first;
    const int last = first + width;
    LAPACKE_zgetrf_work(LAPACK_COL_MAJOR, height, width, at(first, first), m, exchanges.data() + first);
    for (int& row : std::span(exchanges).subspan(static_cast<std::size_t>(first), static_cast<std::size_t>(width)))
      row += first;
    if (first > 0) LAPACKE_zlaswp_work(LAPACK_COL_MAJOR, first, at(0, 0), m, first + 1, last, exchanges.data(), 1);
    for (int column = last; column < n; column += 4 * panel) {
      context.report_progress("factorising", 1 - std::pow(1 - static_cast<double>(first) / steps, 3));
      const int count = std::min(4 * panel, n - column);
      LAPACKE_zlaswp_work(LAPACK_COL_MAJOR, count, at(0, column), m, first + 1, last, exchanges.data(), 1);
      cblas_ztrsm(CblasColMajor, CblasLeft, CblasLower, CblasNoTrans, CblasUnit, width, count, &one, at(first, first),
                  m, at(first, column), m);
      cblas_zgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, m - last, count, width, &minus_one, at(last, first), m,
                  at(first, column), m, &one, at(last, column), m);
    }
  }
  return exchanges;
}

BandedMatrix::BandedMatrix(std::size_t size, std::size_t reach)
    : reach_(reach), entries_(std::min(size, 3 * reach + 1), size) {}

LuFactors::LuFactors(const Context& context, BandedMatrix matrix, arma::uvec places)
    : factors_(std::move(matrix)), exchanges_(factors_.entries_.n_cols), places_(std::move(places)) {
  const auto n = static_cast<int>(exchanges_.size());
  const auto reach = static_cast<int>(factors_.reach_);
  if (factors_.is_dense()) {
    exchanges_ = factorise(context, all_of(factors_.entries_), exchanges_.size());
  } else {
    LAPACKE_zgbtrf_work(LAPACK_COL_MAJOR, n, n, reach, reach, factors_.entries_.memptr(), 3 * reach + 1,
                        exchanges_.data());
  }
}

void LuFactors::substitute(char transposition, std::span<Complex> sides) const {
  const auto n = static_cast<int>(exchanges_.size());
  const auto reach = static_cast<int>(factors_.reach_);
  const auto count = static_cast<int>(sides.size() / exchanges_.size());
  const Complex* entries = factors_.entries_.memptr();
  arma::cx_mat columns(sides.data(), n, count, false, true);
  if (!places_.empty()) columns.rows(places_) = arma::cx_mat(columns);
  if (factors_.is_dense()) {
    LAPACKE_zgetrs_work(LAPACK_COL_MAJOR, transposition, n, count, entries, n, exchanges_.data(), sides.data(), n);
  } else {
    LAPACKE_zgbtrs_work(LAPACK_COL_MAJOR, transposition, n, reach, reach, count, entries, 3 * reach + 1,
                        exchanges_.data(), sides.data(), n);
  }
  if (!places_.empty()) columns = arma::cx_mat(columns.rows(places_));
}

Complex LuFactors::log_determinant() const {
  Complex sum = 0;
  for (std::size_t i = 0; i < exchanges_.size(); ++i) {
    const Complex pivot = factors_.entries_[factors_.row_offset(i) + i];
    sum += std::log(std::cmp_equal(exchanges_[i], i + 1) ? pivot : -pivot);
  }
  return sum;
}

void LuFactors::solve_rows(arma::cx_mat& sides) const {
  const auto n = static_cast<int>(exchanges_.size());
  const auto m = static_cast<int>(sides.n_rows);
  const Complex* entries = factors_.entries_.memptr();
  for (const auto& [triangle, diagonal] : {std::pair(CblasUpper, CblasNonUnit), std::pair(CblasLower, CblasUnit)}) {
    if (m == 1) cblas_ztrsv(CblasColMajor, triangle, CblasTrans, diagonal, n, entries, n, sides.memptr(), 1);
    if (m > 1)
      cblas_ztrsm(CblasColMajor, CblasRight, triangle, CblasNoTrans, diagonal, m, n, &one, entries, n, sides.memptr(),
                  m);
  }
  for (std::size_t j = exchanges_.size(); j-- > 0;) sides.swap_cols(j, exchanges_[j] - 1);
}

void divide_lower_factor(std::span<Complex> factors, std::size_t rows, std::size_t rank) {
  const auto m = static_cast<int>(rows);
  const auto r = static_cast<int>(rank);
  cblas_ztrsm(CblasColMajor, CblasRight, CblasLower, CblasNoTrans, CblasUnit, m - r, r, &one, factors.data(), m,
              factors.data() + rank, m);
}

}  // namespace littoral::detail
