// Refuses, with InputError, work that would not fit in memory.
#pragma once

#include "studies/pass.hpp"

namespace littoral::detail {

enum class Meshes { quickest, panels };

/// For one wavenumber, while so many bytes of other results are kept.
/// Returns the bytes that one solve needs.
double check_memory(const Setup& setup, const Scheme& scheme, Meshes meshes = Meshes::quickest, double kept = 0);

/// What is held of each wavenumber until a sweep ends.
enum class Kept { tables, grids };

/// Before a sweep starts.
void check_sweep(const Context& context, const std::shared_ptr<const Setup>& setup, Kept kept);

}  // namespace littoral::detail
