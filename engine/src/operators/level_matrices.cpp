#include "operators/level_matrices.hpp"

#include <cblas.h>

namespace littoral::detail {

namespace {

constexpr std::size_t deep_level = 90;              // all that depends on the size has fallen below rounding error
constexpr std::size_t fewest_worth_predicting = 7;  // levels; predicting itself assembles at least four

/// The weights of the last `count` terms in the next.
arma::vec recurrence(std::size_t count) {
  arma::vec polynomial{1};  // from the constant term up
  for (std::size_t j = 0; j < count; ++j)
    polynomial = arma::conv(polynomial, arma::vec{-std::ldexp(0.5, -static_cast<int>(j / 2)), 1});
  return -polynomial.head(count);
}

void add_combination(std::span<const arma::cx_mat> matrices, const arma::vec& weights, arma::cx_mat& sum) {
  for (std::size_t i = 0; i < weights.size(); ++i) {
    cblas_daxpy(static_cast<int>(2 * sum.size()), weights[i], reinterpret_cast<const double*>(matrices[i].memptr()), 1,
                reinterpret_cast<double*>(sum.memptr()), 1);
  }
}

double largest_part(const arma::cx_mat& matrix) {
  return greatest_of(matrix, [](Complex entry) { return std::max(std::abs(entry.real()), std::abs(entry.imag())); });
}

}  // namespace

LevelMatrices::LevelMatrices(const VertexZone& zone, std::size_t levels, double accuracy) {
  const bool predicting = levels >= fewest_worth_predicting;
  deep_ =
      predicting ? zone.split_matrix(deep_level) : arma::zeros<arma::cx_mat>(3 * zone.annulus(), 3 * zone.annulus());
  // Only a value of a component that is a single layer alone has the logarithm in its limit.
  if (predicting && arma::any(zone.column_scales(1) != zone.column_scales(0)))
    slope_ = (zone.split_matrix(2 * deep_level) - deep_) / static_cast<double>(deep_level);
  const double allowed = accuracy * largest_part(deep_);
  for (bool predicted = false; !predicted && departures_.size() < levels;) {
    const std::size_t level = departures_.size();
    arma::cx_mat error = departures_.emplace_back(zone.split_matrix(level) - limit(level));
    add_combination(departures_, -recurrence(level), error);
    predicted = predicting && level > 1 && largest_part(error) <= allowed;
  }
  const std::size_t count = departures_.size();
  const arma::vec next = recurrence(count);
  arma::mat window = arma::eye(count, count);  // the weights of the last levels, by columns
  for (std::size_t level = count; level < levels; ++level)
    window = arma::join_rows(window.tail_cols(count - 1), weights_.emplace_back(window * next));
}

arma::cx_mat LevelMatrices::limit(std::size_t level) const {
  return slope_.empty() ? deep_ : deep_ + slope_ * (static_cast<double>(level) - static_cast<double>(deep_level));
}

arma::cx_mat LevelMatrices::operator[](std::size_t level) const {
  if (level < departures_.size()) return limit(level) + departures_[level];
  arma::cx_mat sum(arma::size(deep_));
  add_combination(departures_, weights_[level - departures_.size()], sum);
  return sum += limit(level);
}

}  // namespace littoral::detail
