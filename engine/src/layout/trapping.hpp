#pragma once

#include "layout/layout.hpp"

namespace littoral::detail {

/// Roughly, the share of the walls' length from which a wave that leaves along the normal meets a wall again. Waves
/// then go to and fro, and an iteration must follow each crossing.
double trapping_share(const Layout& layout);

}  // namespace littoral::detail
