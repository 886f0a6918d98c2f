#pragma once

#include <armadillo>

#include "operators/equations.hpp"

namespace littoral::detail {

/// The transpose of the whole matrix. Each pair of nodes is evaluated once, for both of its entries.
arma::cx_mat assemble_transpose(const Context& context, const Equations& equations);

}  // namespace littoral::detail
