#pragma once

#include "systems/border.hpp"

namespace littoral::detail {

/// The term that takes a port's absorbing condition to the exact one, mode by mode.
Border::Term port_term(const BoundarySystem& system, const Port& port);
/// The amplitude of a mode in the total field at a port, given a column's density.
Complex amplitude_at(const BoundarySystem& system, const Port& port, const DuctMode& mode,
                     std::span<const Complex> density);

}  // namespace littoral::detail
