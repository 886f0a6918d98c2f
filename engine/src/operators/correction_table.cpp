#include "operators/correction_table.hpp"

#include <cblas.h>

namespace littoral::detail {

LobattoInterpolation::LobattoInterpolation(std::size_t degree)
    : points_(mapped(lobatto_points(degree), [](long double point) { return static_cast<double>(point); })) {}

std::vector<double> LobattoInterpolation::weights_at(double u) const {
  return derivative_weights(mapped(points_, [&](double point) { return point - u; }), 0);
}

std::vector<double> LobattoInterpolation::weights_of_last_term() const {
  const std::size_t degree = points_.size() - 1;
  return tabulated(points_.size(), [&](std::size_t j) {
    return (j % 2 == 0 ? 1.0 : -1.0) / static_cast<double>(j % degree == 0 ? 2 * degree : degree);
  });
}

Corrections block_rows(const BoundarySystem& system) {
  Corrections rows(system.own_size());
  for (const Block& block : system.equations().blocks()) {
    const std::size_t size = block.unknowns.size();
    for (std::size_t i = 0; i < size; ++i) {
      if (block.unknowns[i] < rows.size())
        rows[block.unknowns[i]] = {{block.unknowns.begin(), block.unknowns.end()},
                                   tabulated(size, [&](std::size_t j) { return block.entry(i, j); }),
                                   size};
    }
  }
  return rows;
}

bool have_same_pattern(const Corrections& one, const Corrections& other) {
  return std::ranges::equal(
      one, other, [](const Row& a, const Row& b) { return a.replacing == b.replacing && a.columns == b.columns; });
}

Corrections combined(std::span<const Corrections> samples, std::span<const double> weights) {
  return tabulated(samples[0].size(), [&](std::size_t i) {
    const Row& first = samples[0][i];
    Row row{first.columns, std::vector<Complex>(first.values.size()), first.replacing};
    for (std::size_t j = 0; j < samples.size(); ++j)
      cblas_daxpy(static_cast<int>(2 * row.values.size()), weights[j],
                  reinterpret_cast<const double*>(samples[j][i].values.data()), 1,
                  reinterpret_cast<double*>(row.values.data()), 1);
    return row;
  });
}

}  // namespace littoral::detail
