#pragma once

#include "littoral/resonances.hpp"
#include "output/chart.hpp"

namespace littoral::detail {

/// By the names of their files: a map of the poles, a band diagram, or their places and Q along a sweep.
std::map<std::string, Chart> resonance_charts(const Problem& problem, const Resonances& resonances);

}  // namespace littoral::detail
