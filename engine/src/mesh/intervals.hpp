#pragma once

#include "mesh/data_survey.hpp"
#include "mesh/waves.hpp"

namespace littoral::detail {

/// The survey of each chain, cut further to suit its waves and any data.
std::vector<std::vector<sdk::Interval>> cut_intervals(const Context& context, const Layout& layout,
                                                      std::span<const Survey> surveys, const WaveFinder& waves,
                                                      std::span<std::optional<DataSurvey>> data);

}  // namespace littoral::detail
