#pragma once

#include "studies/setup.hpp"

namespace littoral::detail {

/// The runs of one of the problem's solves.
std::vector<Run> solve_index(const Context& context, const std::shared_ptr<const Setup>& setup, std::size_t index);

/// Of these, handed over one at a time as they are done.
void solve_indices(const Context& context, const std::shared_ptr<const Setup>& setup,
                   std::span<const std::size_t> indices,
                   const std::function<void(std::size_t, std::vector<Run>)>& take);

}  // namespace littoral::detail
