// Input that is valid, but is likely to mean something other than its author thinks.
#pragma once

#include "studies/setup.hpp"

namespace littoral::detail {

/// Of the obstacles and the ground.
std::vector<std::string> scene_cautions(const Setup& setup);

/// Those, and of the incident fields and outputs at this wavenumber.
std::vector<std::string> cautions(const Setup& setup, Complex k);

}  // namespace littoral::detail
