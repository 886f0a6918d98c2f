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

/// What drives one run's adjoint, with a weight for each value.
Excitation adjoint_of(const Context& context, const Objective& objective, const Pass& pass, std::size_t run,
                      std::span<const Complex> weights);

}  // namespace littoral::detail
