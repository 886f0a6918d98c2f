#pragma once

#include "studies/pole_refinement.hpp"

namespace littoral::detail {

inline constexpr double most_lost_digits = 9;         ///< with the search's own, these are all that a double has
inline constexpr double most_contrast_digits = 6.53;  ///< a contrast of 1e8

struct FoundPoles {
  std::vector<Pole> poles;  ///< in order of real part
  std::string shortfall;
};

/// All those in a box, which is searched only where it meets `possible`. A shortfall is judged against `tolerance`,
/// which may be looser than the setup's.
FoundPoles search_poles(const Context& context, const Family& family, const Box& box, const Box& possible,
                        double tolerance);

/// Empty if the error is within the tolerance.
std::string pole_shortfall(Complex pole, double error, double tolerance);

}  // namespace littoral::detail
