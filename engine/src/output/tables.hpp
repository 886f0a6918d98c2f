// Results as CSV and NumPy files. A value that does not exist is an empty cell, or NaN.
#pragma once

#include "littoral/modes.hpp"
#include "littoral/resonances.hpp"
#include "littoral/results.hpp"

namespace littoral::detail {

/// The scattering width 2 pi |far field|^2 for each unit of the incident intensity, or NaN if there is none.
double bistatic_width(const Problem& problem, const Run& run, std::size_t angle);
/// 10 log10(width / wavelength)
double decibels(const Run& run, double width);

/// Whether its far field is all that radiates, and its power is known.
bool has_directivity(const Problem& problem);
/// In dB over what a source of that power would give if it were the same all round.
double directivity_index(const Run& run, std::size_t angle);
/// The watts on a metre of the axis in a unit of power, if u is a pressure in pascals.
std::optional<double> watts_per_unit(const Terms& terms);
/// The greatest length that a vector with these amplitudes has in a cycle.
double peak_of(const std::array<Complex, 2>& vector);

std::string spectrum_table(const Problem& problem, std::span<const Run> runs);
std::string orders_table(std::span<const Run> runs);
std::string far_field_table(const Problem& problem, std::span<const Run> runs);
std::string points_table(std::span<const Run> runs);
std::string absorbed_table(std::span<const Run> runs);
std::string forces_table(std::span<const Run> runs);
std::string channels_table(std::span<const Run> runs);
std::string ports_table(std::span<const Run> runs);
std::string totals_table(const Problem& problem, std::span<const Run> runs);
std::string signal_table(const Problem& problem, std::span<const Run> runs);
std::string boundary_table(std::span<const Run> runs);
std::string resonance_table(const Resonances& resonances);
std::string mode_table(const Terms& terms, std::span<const Modes> runs);
std::string convergence_table(std::span<const ConvergenceStep> steps);
std::string convergence_table(std::span<const Convergence> methods);

/// An array of shape (rows, values / rows).
std::string npy_file(std::span<const Complex> values, std::size_t rows);
std::string npy_file(std::span<const std::array<Complex, 2>> gradients, std::size_t rows);
std::string npy_file(std::span<const std::array<Complex, 3>> vectors, std::size_t rows);
std::string npy_file(std::span<const double> values, std::size_t rows);
std::string npy_file(std::span<const double> values);

}  // namespace littoral::detail
