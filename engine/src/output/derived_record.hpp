// What is made of all the runs of a problem together, as JSON.
#pragma once

#include "littoral/solver.hpp"

namespace littoral::detail {

/// The keys that follow the runs in a document, each after a comma. There are none unless these are all the runs.
std::string derived_record(const Problem& problem, std::span<const Run> runs);

}  // namespace littoral::detail
