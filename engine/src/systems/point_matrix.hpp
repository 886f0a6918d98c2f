#pragma once

#include "algebra/skeleton.hpp"
#include "operators/operator.hpp"

namespace littoral::detail {

/// The operator as a factorisation to this tolerance sees it. It keeps its rows.
PointMatrix point_matrix(const Context& context, Operator& op, double tolerance);

}  // namespace littoral::detail
