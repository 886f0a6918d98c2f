// The loop by which every study reaches its tolerance.
#pragma once

#include "studies/resolution.hpp"

namespace littoral::detail {

/// On panels, an error that stops falling with fewer digits than this is not yet rounding.
inline constexpr double rounding_digits = 12;

/// What one mesh showed. Errors are counted in multiples of what is allowed.
struct Verdict {
  double excess = HUGE_VAL;  ///< of the whole estimate; the first mesh has none
  double difference = 1;     ///< from the mesh before, which is the error of that one
  double own = 0;            ///< the part of the estimate that is this mesh's, if it is known
  /// Above 1, a mode may be so close to resonance that the mesh has moved it away, and two meshes could agree in error.
  double resonance_risk = 0;
  bool gaining = false;    ///< some part of the result has improved, even if the worst has not
  std::string dead_end{};  ///< why no finer mesh can help
};

struct Refinable {
  std::function<Verdict(const Resolution&)> solve;
  std::function<void()> keep{};                              ///< the latest mesh is the best so far
  std::function<std::string(const Resolution&)> shortage{};  ///< empty if it fits in memory
};

struct Refined {
  std::string reason{};      ///< why it stopped short, if it did
  bool at_rounding = false;  ///< it stopped with so many digits that what is left is rounding
  bool stalled = false;      ///< the last mesh did not help
};

/// Solves on finer and finer meshes until the best has an excess and a risk of at most 1.
Refined refine(const Planner& planner, Resolution resolution, double tolerance, const Refinable& study);

}  // namespace littoral::detail
