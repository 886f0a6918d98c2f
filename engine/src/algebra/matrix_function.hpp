// A square matrix that is analytic in a complex variable. Its eigenvalues are where it is singular.
#pragma once

#include "algebra/lu.hpp"

namespace littoral::detail {

struct MatrixFunction {
  std::size_t size = 0;
  std::function<arma::cx_mat(Complex z)> transpose_at;  ///< thread safe, with entries of order one
  double rate = 1;          ///< the entries change by their own size as z moves by its inverse
  double noise = 0;         ///< by which they may fail to be analytic
  std::size_t at_once = 1;  ///< how many tasks, each with two matrices, there is room for

  /// Calls work(i) for each i below the count.
  void for_each(const Context& context, std::size_t count, const Context::Work& work) const;
};

/// Entries of size 1 with random phases, which are the same on every run.
arma::cx_mat random_phases(std::size_t rows, std::size_t columns, unsigned seed);

}  // namespace littoral::detail
