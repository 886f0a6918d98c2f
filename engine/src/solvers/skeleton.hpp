#pragma once

#include "operators/operator.hpp"

namespace littoral::detail {

/// Solves by recursive skeletonisation with proxy circles (Ho and Greengard), which asks the kernel for
/// nothing but its values. The columns of `sides` are overwritten with the solutions.
void solve_by_skeletons(Operator& op, double tolerance, std::span<Complex> sides);

}  // namespace littoral::detail
