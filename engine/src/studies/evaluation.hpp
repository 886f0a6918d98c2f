// Matrices, products and solutions of a user's operator. Vectors are in the engine's order.
#pragma once

#include "studies/composite.hpp"

namespace littoral::detail {

/// Each throws InputError.
arma::cx_mat matrix_of(const Context& context, const Composite& composite);
arma::cx_mat applied(const Context& context, const Composite& composite, const arma::cx_mat& vectors);
/// To solutions of a system on the same mesh, whose vertices are expanded as far as the operator's points need.
arma::cx_mat applied_to_compressed(const Context& context, const Composite& composite, const BoundarySystem& system,
                                   const arma::cx_mat& solutions);
/// Its system is absent if it has products, and so no vertices. A preconditioner works in the engine's order too.
LinearSolution solved_for(const Context& context, const Composite& composite, const arma::cx_mat& sides,
                          const SolveOptions& options);

}  // namespace littoral::detail
