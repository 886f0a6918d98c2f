#pragma once

#include "littoral/resonances.hpp"
#include "studies/singular_points.hpp"

namespace littoral::detail {

/// A continued setup with its box, which serves every Bloch vector.
struct PoleProblem {
  /// Throws InputError.
  PoleProblem(const Context& context, std::shared_ptr<const Setup> continued);

  std::shared_ptr<const Setup> setup;
  Box box;
  std::vector<SingularPoint> singular;  ///< of its materials
};

/// Their wavenumbers are the problem's. A shortfall is judged against `tolerance`, which may be looser than the
/// setup's.
Resonances find_poles(const Context& context, const PoleProblem& problem, double tolerance,
                      std::optional<Vec> bloch = {});

/// Whether a crystal's lowest band starts from a constant at k = 0, as it does unless a wall holds that to zero.
bool has_long_wave(const Setup& setup);

/// Of a crystal. It is 0 if it is within rounding of that.
Vec in_first_zone(const Setup& setup, Vec bloch);

}  // namespace littoral::detail
