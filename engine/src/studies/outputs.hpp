// The observables that a problem asks for.
#pragma once

#include "fields/near_outputs.hpp"
#include "studies/setup.hpp"

namespace littoral::detail {

/// Whether it has one plane wave, and k is real.
bool has_cross_sections(const Problem& problem, Complex k);
/// Whether its runs say what goes up, down and into guided modes.
bool has_channels(const Setup& setup);
/// The radar cross section of the output's span that has this scattering width, in dB over a square metre.
double radar_decibels(const Problem& problem, Complex k, double width);

/// Those of the output, and any cross sections or orders, which need not be asked for.
Observables observables_of(const Context& context, const Setup& setup, Complex k, const Output& output);

/// That whose values an objective takes. Throws InputError if the problem has none such.
std::shared_ptr<const Differentiable> observable_of(const Context& context, const Setup& setup,
                                                    const Objective& objective);

/// The outputs by which solves are compared: those asked for, thinned if they are very many, or others if those
/// have no values.
Output sample_of(const Context& context, const Setup& setup, const Output& output);

/// The runs as the problem asks for them, given those of the sample. What the sample has whole is not found again.
std::vector<Run> complete_runs(const Context& context, const Setup& setup, const Output& sample, std::vector<Run> runs);

/// Says which of a wavenumber's runs it is, in the problem's own terms.
void label_run(const Problem& problem, Complex k, std::size_t number, Run& run);

}  // namespace littoral::detail
