#pragma once

#include "studies/setup.hpp"

namespace littoral::detail {

/// The runs at a band's centre, whose levels and insertion losses are means over the band.
std::vector<Run> solve_band(const Context& context, const std::shared_ptr<const Setup>& setup, Complex k);

}  // namespace littoral::detail
