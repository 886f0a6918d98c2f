#pragma once

#include "studies/setup.hpp"

namespace littoral::detail {

/// Given the runs at a band's centre, replaces their levels by those of the mean power over the band, with every
/// frequency counting equally. Their estimates, shortfalls and warnings then cover the whole band.
void average_over_band(const Context& context, const Setup& setup, std::span<Run> runs);

}  // namespace littoral::detail
