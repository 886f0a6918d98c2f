#pragma once

#include "studies/setup.hpp"
#include "systems/excitation.hpp"

namespace littoral::detail {

/// The problem's incident fields: a column for each run, and any that long waves add.
/// Throws InputError.
std::vector<Excitation> excitations_of(const Setup& setup, const Media& media);

}  // namespace littoral::detail
