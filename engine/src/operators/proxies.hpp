// By Green's identity, whatever lies outside a circle acts on the unknowns within it as sources on that circle do,
// and is acted on as targets there are. That holds in each region that reaches beyond the circle.
#pragma once

#include "algebra/skeleton.hpp"
#include "operators/boundary_system.hpp"

namespace littoral::detail {

/// Enough to stand for everything beyond `ratio` times the radius of the unknowns.
std::size_t proxy_count(Complex k, double radius, double ratio, double tolerance);

/// The system as a factorisation to this tolerance sees it. It refers to the corrections.
PointMatrix point_matrix(const Context& context, const BoundarySystem& system, std::span<const Row> rows,
                         double tolerance);

/// Whether its shape and not its waves sets how many unknowns it has, so that its skeletons are small.
bool has_long_waves(const BoundarySystem& system);

}  // namespace littoral::detail
