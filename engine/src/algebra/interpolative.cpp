#include "algebra/interpolative.hpp"

#include <cblas.h>

#include "algebra/lu.hpp"

namespace littoral::detail {

namespace {

constexpr std::size_t least_folded = 400;  // rows
constexpr std::size_t folds = 3;           // which cost a seventh more if they do not serve
constexpr std::size_t spare_columns = 16;  // whose pivots must all be small

/// It overwrites the sketch. The rank is at most its width.
Interpolative decompose(const Context& context, arma::cx_mat& sketch, double tolerance) {
  const std::size_t n = sketch.n_rows;
  const std::span<Complex> entries(sketch.memptr(), sketch.size());
  const double largest = greatest_of(entries, [](Complex z) { return std::abs(z.real()) + std::abs(z.imag()); });
  const double threshold = std::max(tolerance * std::min(largest, 1.0), 1e-15 * largest);
  const std::vector<int> exchanges = factorise(context, entries, n);
  std::size_t rank = exchanges.size();
  while (rank > 1 && std::abs(sketch(rank - 1, rank - 1)) <= threshold) --rank;
  arma::uvec order = arma::regspace<arma::uvec>(0, n - 1);
  for (std::size_t i = 0; i < exchanges.size(); ++i)
    std::swap(order[i], order[static_cast<std::size_t>(exchanges[i] - 1)]);
  if (rank == n) return {order, {}, {}};
  divide_lower_factor(entries, n, rank);
  return {order.head(rank), order.tail(n - rank), sketch.submat(rank, 0, n - 1, rank - 1)};
}

}  // namespace

void Sketch::add(const arma::cx_mat& samples) {
  constexpr int copies = 4;  // of each sample, so that two seldom land in the same columns
  static const std::vector<Complex> phases =
      tabulated(1024, [](double j) { return std::polar(1 / std::sqrt(copies), j); });
  for (arma::uword j = 0; j < samples.n_cols; ++j) {
    for (int copy = 0; copy < copies; ++copy) {
      const std::size_t column = (copy == 0 ? next_++ : random_()) % sketch_.n_cols;
      cblas_zaxpy(static_cast<int>(samples.n_rows), &phases[random_() % phases.size()], samples.colptr(j), 1,
                  sketch_.colptr(column), 1);
    }
  }
}

// LU takes as long whatever the rank, so a large sketch is first folded into a narrow one, which may show the rank too.
Interpolative Sketch::finish(const Context& context, double tolerance) {
  const std::size_t n = sketch_.n_rows;
  if (n >= least_folded) {
    arma::cx_mat folded(n, n / folds);
    for (arma::uword j = 0; j < sketch_.n_cols; ++j)
      folded.col(j % folded.n_cols) += sketch_.col(j) * (1 / std::sqrt(folds));
    Interpolative found = decompose(context, folded, tolerance);
    if (found.skeleton.size() + spare_columns <= folded.n_cols) return found;
  }
  return decompose(context, sketch_, tolerance);
}

}  // namespace littoral::detail
