#pragma once

#include <functional>

#include "support/context.hpp"
#include "support/numerics.hpp"

namespace littoral::detail {

using LinearMap = std::function<void(std::span<const Complex> in, std::span<Complex> out)>;

struct GmresLimits {
  double tolerance = 0;  ///< of the residual, relative to the right-hand side
  std::size_t iterations = 0;
  std::size_t restart = 0;
  bool may_give_up = false;  ///< early, if its pace shows that it will not converge in time
  /// Of the root mean square of the residual's entries, each over the right-hand side's and before any preconditioner.
  /// One that magnifies a few directions would otherwise hide what is left in the rest.
  double entry_tolerance = HUGE_VAL;
};

struct GmresOutcome {
  std::size_t iterations = 0;
  double residual = 0;
  bool converged = false;
  double side_norm = 0;  ///< that the residual is relative to
};

/// Improves `x`. From a guess other than zero the residual is cut at least tenfold, so that the result is
/// an independent check of the guess. Any preconditioner acts on the left, so residuals are measured through it.
GmresOutcome gmres(const Context& context, const LinearMap& apply, std::span<const Complex> side, std::span<Complex> x,
                   const GmresLimits& limits, const LinearMap& preconditioner = {});

}  // namespace littoral::detail
