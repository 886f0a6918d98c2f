#pragma once

#include "algebra/skeleton.hpp"
#include "operators/boundary_system.hpp"

namespace littoral::detail {

/// The operator as a factorisation to this tolerance sees it. It keeps its rows.
PointMatrix point_matrix(const Context& context, BoundarySystem& system, double tolerance);

}  // namespace littoral::detail
