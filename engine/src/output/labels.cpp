#include "output/labels.hpp"

#include <fmt/format.h>

#include "support/numerics.hpp"

namespace littoral::detail {

FrequencyUnit::FrequencyUnit(double hertz) {
  constexpr double most_hertz = 1e5;  // which covers sound
  for (const std::string_view larger : {"kHz", "MHz", "GHz", "THz"}) {
    if (hertz < std::max(1000 * size, most_hertz)) break;
    size *= 1000;
    name = larger;
  }
}

std::string length_name(const Terms& terms) {
  return terms.length_unit.empty() ? "length" : terms.length_unit == "um" ? "\u00B5m" : terms.length_unit;
}

std::string coordinate_label(std::string_view axis, const Terms& terms) {
  return terms.length_unit.empty() ? std::string(axis) : fmt::format("{} ({})", axis, length_name(terms));
}

std::string describe_wavenumber(const Terms& terms, const Run& run) {
  const std::string unit = terms.length_unit.empty() ? "" : length_name(terms);
  if (run.wavelength) return fmt::format("\u03BB = {:.5g}{}{}", *run.wavelength, unit.empty() ? "" : " ", unit);
  if (run.wave_period) return fmt::format("period {:.5g} s", *run.wave_period);
  if (!run.frequency) return "k = " + describe_number(run.wavenumber, 5) + (unit.empty() ? "" : " / " + unit);
  const FrequencyUnit hertz(*run.frequency);
  return fmt::format("{:.5g} {}", *run.frequency / hertz.size, hertz.name);
}

std::string describe_source(const Run& run) {
  if (run.source) return fmt::format("source {}", *run.source);
  return run.angle ? fmt::format("incidence {:.4g}\u00B0", *run.angle * 180 / pi) : "";
}

std::string describe_variables(const Problem& problem, const std::map<std::string, double>& values,
                               std::string_view left_out) {
  std::string text;
  for (const UserVariable& variable : problem.variables) {
    if (variable.values.size() > 1 && variable.name != left_out && values.contains(variable.name))
      text = joined({text, fmt::format("{} = {:.5g}", variable.name, values.at(variable.name))});
  }
  return text;
}

std::string describe_run(const Problem& problem, const Run& run) {
  return joined({describe_variables(problem, run.variables), describe_wavenumber(problem.terms, run),
                 describe_source(run)}) +
         (run.shortfall.empty() ? "" : " (tolerance missed)");
}

std::string joined(std::initializer_list<std::string> parts) {
  std::string text;
  for (const std::string& part : parts) text += text.empty() || part.empty() ? part : ", " + part;
  return text;
}

}  // namespace littoral::detail
