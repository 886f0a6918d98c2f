// Between wavenumbers and the user's own variable.
#pragma once

#include "littoral/solver.hpp"
#include "problem/key.hpp"

namespace littoral::detail {

/// Their keys, in the order of Terms::Variable.
inline constexpr std::array<const char*, 4> variable_names{"wavenumber", "wavelength", "frequency", "wave_period"};

inline const char* variable_name(const Terms& terms) {
  return variable_names.at(static_cast<std::size_t>(terms.variable));
}
inline Key variable_key(const Problem& problem) { return Key(problem.origin) / variable_name(problem.terms); }

inline bool has_background(const Problem& problem) { return !problem.background.parameters.empty(); }
/// Of a problem that has one.
inline Key background_key(const Problem& problem) {
  return Key(problem.origin) / problem.background.parameters.begin()->first;
}

/// The variable's value, rounded so that a value comes back from its wavenumber as it was typed.
double value_at(const Terms& terms, Complex k);
/// The same of a run, whose own wavenumber is the background's.
double value_of(const Run& run);
double wavenumber_at(const Terms& terms, double value);

/// In hertz, if the background has a speed or a depth.
std::optional<double> frequency_at(const Terms& terms, double k);
double gravity_of(const Terms& terms);

/// The metres in a unit of length, or nothing for any other text.
std::optional<double> metres_in(std::string_view unit);

/// A band's upper edge over its centre, in the base-ten series; 1 if there are no bands.
double half_band(const Terms& terms);
/// The centres of the standard bands, from the one that holds the first frequency to the one that holds the second.
std::vector<double> band_centres(const Terms& terms, double from, double to);

/// Throws InputError.
void check_terms(const Terms& terms, const Key& root);

}  // namespace littoral::detail
