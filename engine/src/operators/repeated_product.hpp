#pragma once

#include <armadillo>
#include <mutex>

#include "operators/fast_operator.hpp"

namespace littoral::detail {

/// Products with a system in one call after another. The first prepares the rest: fast sums if there are any, or else
/// the matrix if it fits. It is thread safe.
class RepeatedProduct {
 public:
  /// `local` says whether all rules are, and the tolerance is that of the fast sums.
  RepeatedProduct(std::shared_ptr<const BoundarySystem> system, bool local, double tolerance)
      : system_(std::move(system)), local_(local), tolerance_(tolerance) {}

  void apply(const Context& context, std::span<const Complex> in, std::span<Complex> out) const;

 private:
  std::shared_ptr<const BoundarySystem> system_;
  bool local_;
  double tolerance_;
  mutable std::mutex busy_;
  mutable std::optional<FastOperator> fast_;
  mutable arma::cx_mat transpose_;
};

}  // namespace littoral::detail
