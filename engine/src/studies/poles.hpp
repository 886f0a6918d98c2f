#pragma once

#include "littoral/resonances.hpp"
#include "studies/setup.hpp"

namespace littoral::detail {

/// Of a continued setup. A shortfall is judged against `tolerance`, which may be looser than the setup's.
Resonances find_poles(const Context& context, const std::shared_ptr<const Setup>& setup, double tolerance);

}  // namespace littoral::detail
