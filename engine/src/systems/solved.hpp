#pragma once

#include <mutex>

#include "systems/excitation.hpp"

namespace littoral::detail {

/// A system with its solutions.
struct Solved {
  /// What a column has of a border.
  struct Bordered {
    std::size_t owner = 0;  ///< the column whose border it is; a probe takes another's
    std::vector<Complex> further{};
  };

  /// Another solve of the same problem, which is made when it is first needed.
  struct Later {
    std::mutex mutex;
    std::shared_ptr<const Solved> solved;
  };

  std::shared_ptr<const BoundarySystem> system;
  std::vector<Excitation> excitations;  ///< one for each column
  std::size_t runs = 0;                 ///< the first so many are those of the incident fields
  std::vector<Complex> densities{};
  Resolution resolution{};
  std::shared_ptr<const Setup> setup{};  ///< only for the public Solution, which needs the problem
  std::vector<Bordered> borders{};
  double planned_for = 0;  ///< the wavenumber of its mesh and couplings, unless that is its own
  std::shared_ptr<Later> on_panels = resolution.spectral ? std::make_shared<Later>() : nullptr;

  /// The columns that the outputs of the runs need.
  [[nodiscard]] std::size_t needed_columns() const {
    return runs + static_cast<std::size_t>(std::ranges::count_if(excitations, &Excitation::auxiliary));
  }
  [[nodiscard]] std::span<const Complex> density(std::size_t column) const {
    return std::span(densities).subspan(column * system->size(), system->size());
  }
  [[nodiscard]] const Bloch& bloch(std::size_t column) const {
    return excitations[borders[column].owner].bloch.value();
  }
};

}  // namespace littoral::detail
