// Scattering matrices along a sweep, as circuit simulators read them.
#pragma once

#include "littoral/solver.hpp"

namespace littoral::detail {

/// Each of its ports is a mode that propagates in any of these runs, as (port, mode).
std::vector<std::pair<std::size_t, int>> touchstone_ports(std::span<const Run> runs);
/// Version 1 of the format, whose time goes as exp(+j omega t).
std::string touchstone_file(const Terms& terms, std::span<const Run> runs);

}  // namespace littoral::detail
