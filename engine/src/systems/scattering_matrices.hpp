// An approximate inverse for a scene of bodies. Each is solved outright, and scatters to the others through a few
// equivalent sources on a circle round it (Hao, Martinsson and Young 2015).
#pragma once

#include "algebra/factorisation.hpp"
#include "operators/body_operator.hpp"

namespace littoral::detail {

/// The system of all equivalent sources, factorised. It holds no mesh, and so serves any.
struct MultipleScattering {
  std::vector<std::size_t> sizes, firsts;
  /// For each body, the inverse of the map from what arrives at its sources to the strengths that it then sends out.
  std::vector<std::shared_ptr<const arma::cx_mat>> inverse_scattering;
  SharedFactors factors;
};

/// Makes the system if there is none. Otherwise the kinds must have been marked by its sizes.
LinearMap invert_by_scattering(const Context& context, const BoundarySystem& system, std::span<const Copies> kinds,
                               std::shared_ptr<const MultipleScattering>& coupling);

}  // namespace littoral::detail
