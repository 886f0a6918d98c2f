// The words on charts and pictures.
#pragma once

#include "littoral/solver.hpp"

namespace littoral::detail {

/// A multiple of the hertz in which a frequency has at most three digits before its point, or five in hertz.
struct FrequencyUnit {
  explicit FrequencyUnit(double hertz);

  double size = 1;
  std::string_view name = "Hz";
};

/// The problem's unit, or "length".
std::string length_name(const Terms& terms);
/// Such as "x (nm)".
std::string coordinate_label(std::string_view axis, const Terms& terms);

std::string describe_wavenumber(const Terms& terms, const Run& run);
/// Its angle or its source; empty if it has neither.
std::string describe_source(const Run& run);
/// Those that are swept, but for one.
std::string describe_variables(const Problem& problem, const std::map<std::string, double>& values,
                               std::string_view left_out = {});
/// Such as "k = 4, incidence 22.5°". It says so if the run missed its tolerance.
std::string describe_run(const Problem& problem, const Run& run);
/// With commas between those that are not empty.
std::string joined(std::initializer_list<std::string> parts);

}  // namespace littoral::detail
