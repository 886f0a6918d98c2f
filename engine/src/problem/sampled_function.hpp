// A function of one variable that a user gives as a table. Failures throw std::invalid_argument.
#pragma once

#include <string>
#include <vector>

#include "littoral/sdk/component.hpp"

namespace littoral::detail {

/// Values at rising arguments.
struct FunctionSamples {
  std::vector<double> arguments;
  std::vector<sdk::Complex> values;
  std::vector<std::string> header;  ///< the last line of text above them, by column, in lower case
};

/// From a table with a column of arguments, one of values, and perhaps one of their imaginary parts.
FunctionSamples parse_samples(std::string_view text);

/// The cubic spline whose third derivative is also continuous at the second sample and the last but one.
class CubicSpline {
 public:
  explicit CubicSpline(FunctionSamples samples);

  /// It is never extrapolated.
  sdk::Complex operator()(double x) const;

 private:
  std::vector<double> x_;
  std::vector<sdk::Complex> y_, slopes_;
};

}  // namespace littoral::detail
