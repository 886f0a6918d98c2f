#pragma once

#include "mesh/planner.hpp"
#include "systems/excitation.hpp"

namespace littoral::detail {

/// A system with its solutions.
struct Solved {
  std::shared_ptr<const BoundarySystem> system;
  std::vector<Excitation> excitations;  ///< one for each column
  std::size_t runs = 0;                 ///< the first so many are those of the incident fields
  std::vector<Complex> densities{};
  Resolution resolution{};
  std::vector<BlochPart> bloch_parts{};  ///< for each column of a grating

  /// The columns that the outputs of the runs need.
  [[nodiscard]] std::size_t needed_columns() const { return runs + (excitations[0].series ? 1 : 0); }
  [[nodiscard]] std::span<const Complex> density(std::size_t column) const {
    return std::span(densities).subspan(column * system->size(), system->size());
  }
};

}  // namespace littoral::detail
