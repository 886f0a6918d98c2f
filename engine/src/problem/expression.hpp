// Arithmetic typed by users. It is differentiated exactly, which the usual expression libraries cannot
// do. Failures throw std::invalid_argument, naming the place.
#pragma once

#include <optional>
#include <variant>

#include "littoral/sdk/arguments.hpp"

namespace littoral::detail {

/// Further names for a constant expression.
class Vocabulary {
 public:
  using Argument = std::variant<sdk::Complex, std::string>;

  virtual ~Vocabulary() = default;
  [[nodiscard]] virtual std::vector<std::string> names() const = 0;
  /// Of one of those, with any arguments that followed it in brackets.
  virtual sdk::Complex value(std::string_view name, std::span<const Argument> arguments) = 0;
  /// What a name that follows a number multiplies it by, if it is a unit.
  [[nodiscard]] virtual std::optional<double> unit(std::string_view name) const = 0;
  /// The function that a file tabulates.
  virtual std::function<sdk::Complex(double)> interpolant(const std::string& file);
};

/// Such as "pi/8", "22.5 deg" or "4+0.5i".
sdk::Complex parse_constant(std::string_view text, Vocabulary* vocabulary = nullptr);

/// An expression in t. Evaluating it throws wherever it is not real and finite.
sdk::Formula parse_formula(std::string_view text, Vocabulary* vocabulary = nullptr);

/// Its words in lower case, but for quotations. It never fails.
std::vector<std::string> names_in(std::string_view text);
/// Whether every expression already has that name, in lower case.
bool is_built_in(std::string_view name);

/// An expression in some inputs, whose other names were looked up when it was read.
struct Expression {
  std::function<sdk::Complex(std::span<const sdk::Complex> inputs)> value;
  std::vector<bool> uses;  ///< for each input
};

Expression parse_expression(std::string_view text, std::vector<std::string> inputs, Vocabulary* vocabulary);

}  // namespace littoral::detail
