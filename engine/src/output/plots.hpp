// The charts that results are drawn as.
#pragma once

#include "littoral/results.hpp"
#include "output/chart.hpp"

namespace littoral::detail {

/// Such as "k = 4, incidence 22.5°". It says so if the run missed its tolerance.
std::string describe_run(const Run& run);

struct Plot {
  const char* name;  ///< of its file
  Chart (*draw)(const Problem&, std::span<const Run>);
};

/// Those that suit the problem.
std::vector<Plot> plots_for(const Problem& problem);
/// Against unknowns, or else seconds.
Chart convergence_chart(std::span<const Convergence> methods, bool timed);

}  // namespace littoral::detail
