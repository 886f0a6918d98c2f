// Errors that come from the rounding of the input and of the incident field. Every mesh has them alike.
#pragma once

#include "studies/estimate.hpp"

namespace littoral::detail {

/// Adds them to the errors of a run that has these outputs. Returns the cause, if it is what takes the estimate past
/// the tolerance.
std::string count_input_rounding(const Judge& judge, const Observables& observables, const Run& run,
                                 OutputErrors& errors);

}  // namespace littoral::detail
