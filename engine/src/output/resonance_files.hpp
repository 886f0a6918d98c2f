// Resonances as JSON, a table, a map and pictures.
#pragma once

#include "littoral/resonances.hpp"
#include "output/manifest.hpp"
#include "studies/setup.hpp"

namespace littoral::detail {

std::string resonance_document(const Problem& problem, const Resonances& resonances, const Listing* listing = nullptr);

/// Returns the names of the files.
std::vector<std::string> publish_resonances(const Context& context, const std::filesystem::path& folder,
                                            const Problem& problem, const Resonances& resonances);

}  // namespace littoral::detail
