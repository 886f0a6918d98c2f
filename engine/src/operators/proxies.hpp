// By Green's identity, whatever lies outside a circle acts on the unknowns within it as sources on that circle do,
// and is acted on as targets there are. That holds in each region that reaches beyond the circle.
#pragma once

#include "operators/boundary_system.hpp"

namespace littoral::detail {

/// Enough to stand for everything beyond `ratio` times the radius of the unknowns.
std::size_t proxy_count(Complex k, double radius, double ratio, double tolerance);

struct ProxyCircle {
  Vec center;
  double radius, ratio, tolerance;  ///< as above
};

/// Calls take() for each proxy with two lists: what it sees of each unknown, and then the conjugate of what each
/// one's equation sees of it. Both are in the operator's scales.
void sample_proxies(const BoundarySystem& system, std::span<const std::size_t> unknowns, const ProxyCircle& circle,
                    const std::function<void(std::span<const Complex>)>& take);

}  // namespace littoral::detail
