// Rational functions of a real variable in barycentric form, fitted to several functions at once by the AAA algorithm
// (Nakatsukasa, Sete and Trefethen, 2018; Lietaert, Meerbergen, Perez and Vandereycken, 2022).
#pragma once

#include <armadillo>

#include "support/numerics.hpp"

namespace littoral::detail {

/// The sum of w_j f_j / (x - x_j) over that of w_j / (x - x_j). The weights serve any function with the same poles.
struct Barycentric {
  arma::vec support;
  arma::cx_vec weights;

  /// A row for each point, which maps values at the support to the value there.
  [[nodiscard]] arma::cx_mat interpolation(const arma::vec& points) const;
  [[nodiscard]] std::vector<Complex> poles() const;
  /// Maps values at the support to the residue at a pole.
  [[nodiscard]] arma::cx_rowvec residue(Complex pole) const;
};

/// Each column is a function at the points. Support is added until no value is missed by more than its allowance, or
/// too few points are left to fix the weights.
Barycentric fit_rational(const arma::vec& points, const arma::cx_mat& values, const arma::mat& allowances);

/// Gauss panels from each of the rising ends to the next, halved until they are no longer than their distance from any
/// pole. The weights add up to the whole length.
GaussRule rule_among_poles(std::span<const double> ends, std::span<const Complex> poles);

}  // namespace littoral::detail
