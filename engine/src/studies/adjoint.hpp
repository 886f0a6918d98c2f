// By reciprocity, the adjoint of each quantity is a scattering problem of the same scene. With u and v their fields,
// and a the bilinear form of the problem, the weighted sum of the quantity's values changes by -da(u, v).
#pragma once

#include "littoral/design.hpp"
#include "studies/pass.hpp"

namespace littoral::detail {

/// Throws InputError if the problem has no such quantity.
void check_quantity(const Context& context, const Setup& setup, const Objective& objective);

[[nodiscard]] bool is_real(Objective::Quantity quantity);
[[nodiscard]] bool is_efficiency(Objective::Quantity quantity);
/// Its size for an obstacle about a wavelength across.
[[nodiscard]] double usual_value(const Problem& problem, Objective::Quantity quantity, Complex k);

/// For each run.
std::vector<std::vector<Complex>> values_of(const Context& context, const Objective& objective, const Pass& pass);

/// What drives one run's adjoint.
struct AdjointSources {
  std::vector<PlaneWave> waves{};
  std::vector<std::pair<std::size_t, PointSource>> points{};  ///< each with its region
  Complex conjugate = 0;                                      ///< times the conjugate of the incident field
  /// A wave that comes to a grating in a region, against one of its orders.
  Complex amplitude = 0;
  SeparableWave wave{};
  std::size_t region = 0;
  double efficiency = 0;  ///< of that order, with its weight
};

/// With a weight for each value.
AdjointSources adjoint_sources(const Context& context, const Objective& objective, const Pass& pass, std::size_t run,
                               std::span<const Complex> weights);

/// It refers to its arguments.
GivenField given_field(const Context& context, const Setup& setup, std::span<const AdjointSources> sources);

}  // namespace littoral::detail
