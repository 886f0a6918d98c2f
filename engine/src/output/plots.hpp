// The charts that results are drawn as.
#pragma once

#include "littoral/results.hpp"
#include "output/chart.hpp"

namespace littoral::detail {

/// Such as "k = 4, incidence 22.5°".
std::string describe_run(const Run& run);

/// Each chart that suits these runs, with the name of its file.
std::vector<std::pair<std::string, Chart>> charts_for(const Problem& problem, std::span<const Run> runs);
Chart convergence_chart(std::span<const ConvergenceStep> steps);

}  // namespace littoral::detail
