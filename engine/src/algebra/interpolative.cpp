#include "algebra/interpolative.hpp"

#include <cblas.h>

#include "algebra/lu.hpp"

namespace littoral::detail {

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

Interpolative Sketch::finish(const Context& context, double tolerance) {
  const std::size_t n = sketch_.n_rows;
  const std::span<Complex> entries(sketch_.memptr(), sketch_.size());
  const double largest = greatest_of(entries, [](Complex z) { return std::abs(z.real()) + std::abs(z.imag()); });
  const double threshold = std::max(tolerance * std::min(largest, 1.0), 1e-15 * largest);
  const std::vector<int> exchanges = factorise(context, entries, n);
  std::size_t rank = n;
  while (rank > 1 && std::abs(sketch_(rank - 1, rank - 1)) <= threshold) --rank;
  arma::uvec order = arma::regspace<arma::uvec>(0, n - 1);
  for (std::size_t i = 0; i < n; ++i) std::swap(order[i], order[static_cast<std::size_t>(exchanges[i] - 1)]);
  if (rank == n) return {order, {}, {}};
  divide_lower_factor(entries, n, rank);
  return {order.head(rank), order.tail(n - rank), sketch_.submat(rank, 0, n - 1, rank - 1)};
}

}  // namespace littoral::detail
