#pragma once

#include <armadillo>

#include "operators/equations.hpp"

namespace littoral::detail {

/// The transpose of the whole matrix. Each pair of nodes is evaluated once, for both of its entries.
arma::cx_mat assemble_transpose(const Context& context, const Equations& equations);

/// The rows of some consecutive chains, with every entry that may not be zero.
struct Strip {
  std::size_t first_row = 0;
  std::vector<std::size_t> chains{};  ///< whose unknowns are its columns, in order
  std::vector<std::size_t> columns{};
  arma::cx_mat transpose{};
};

/// A strip for each of a scene's own chains, given the chains that act on each. Any further chains are copies of the
/// own ones, as in a Period.
std::vector<Strip> assemble_strips(const Context& context, const Equations& equations,
                                   std::vector<std::vector<std::size_t>> sources);

}  // namespace littoral::detail
