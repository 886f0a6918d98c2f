#pragma once

#include "layout/layout.hpp"

namespace littoral::detail {

/// For each chain, the fewest regions that lie between it and the first that has any. Two that share a region differ by
/// at most 1.
std::vector<std::size_t> chain_depths(const Layout& layout);

}  // namespace littoral::detail
