// A pulse's signal as a sum over frequencies that lie above the real axis, where no resonance is sharp.
// docs/mathematics.md has it under "Pulses".
#pragma once

#include "problem/key.hpp"

namespace littoral::detail {

struct PulsePlan {
  /// Throws InputError for a pulse that is not valid, or does not suit the rest of the problem.
  explicit PulsePlan(const Problem& problem);

  double half_length = 0;  ///< beyond which the pulse is zero
  double period = 0;       ///< after which the sum repeats
  double damping = 0;      ///< the imaginary part of every angular frequency
  double tolerance = 0;    ///< of each solve
  std::vector<double> times;
  /// Angular. One with less damping follows those of the sum, to show what comes late.
  std::vector<Complex> frequencies;
  std::vector<Complex> weights;  ///< of those of the sum, whose real part is taken
};

}  // namespace littoral::detail
