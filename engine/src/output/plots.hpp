// The charts that results are drawn as.
#pragma once

#include "littoral/results.hpp"
#include "output/chart.hpp"
#include "studies/setup.hpp"

namespace littoral::detail {

struct Plot {
  const char* name;  ///< of its file
  Chart (*draw)(const Problem&, std::span<const Run>);
};

/// Those that suit the problem.
std::vector<Plot> plots_for(const Setup& setup);
/// Against unknowns, or else seconds.
Chart convergence_chart(std::span<const Convergence> methods, bool timed);

}  // namespace littoral::detail
