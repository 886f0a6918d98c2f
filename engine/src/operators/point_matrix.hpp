#pragma once

#include "algebra/skeleton.hpp"
#include "operators/boundary_system.hpp"

namespace littoral::detail {

/// The system as a factorisation to this tolerance sees it. It refers to the corrections.
PointMatrix point_matrix(const Context& context, const BoundarySystem& system, std::span<const Row> rows,
                         double tolerance);

}  // namespace littoral::detail
