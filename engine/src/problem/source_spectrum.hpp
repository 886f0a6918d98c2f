// The levels of a source against frequency.
#pragma once

#include "problem/key.hpp"

namespace littoral::detail {

/// Throws InputError unless an incident field's spectrum is in order, and covers all the problem's frequencies.
void check_spectrum(const Problem& problem, std::size_t incident, const Key& key);
/// What its spectrum makes of its amplitude at one of them.
Complex amplitude_at(const Problem& problem, std::size_t incident, Complex k);
/// Gives every spectrum, at all frequencies, the level that it has in the band round k.
void flatten_spectra(Problem& problem, Complex k);
/// From a table of frequencies and levels, for a problem with this weighting. Throws std::invalid_argument.
std::vector<Point> parse_spectrum(std::string_view text, std::string_view weighting);

}  // namespace littoral::detail
