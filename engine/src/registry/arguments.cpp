#include "registry/arguments.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "problem/expression.hpp"
#include "problem/limits.hpp"
#include "problem/table.hpp"
#include "problem/text.hpp"
#include "support/checksum.hpp"
#include "support/numerics.hpp"

namespace littoral::detail {

namespace {

Complex checked_number(const sdk::Parameter& parameter, const Value& given, Vocabulary* vocabulary) {
  if (std::holds_alternative<std::vector<Point>>(given)) throw std::invalid_argument("expected a number");
  const auto* text = std::get_if<std::string>(&given);
  const Complex value = text != nullptr ? parse_constant(*text, vocabulary) : std::get<Complex>(given);
  const double real = value.real();
  if (!std::isfinite(std::abs(value))) throw std::invalid_argument("must be finite");
  if (parameter.type != sdk::Type::complex && value.imag() != 0) throw std::invalid_argument("must be real");
  if (parameter.type == sdk::Type::integer && (real != std::round(real) || std::abs(real) > 2e9)) {
    throw std::invalid_argument("must be a whole number");
  }
  if (real < parameter.lowest || real > parameter.highest) {
    throw std::invalid_argument(fmt::format("{}must be between {:g} and {:g}, not {:g}",
                                            value.imag() != 0 ? "its real part " : "", parameter.lowest,
                                            parameter.highest, real));
  }
  return value;
}

Value checked(const sdk::Parameter& parameter, const Value& given, const Key& key, Vocabulary* vocabulary) {
  using sdk::Type;
  if (parameter.type == Type::real || parameter.type == Type::complex || parameter.type == Type::integer) {
    return checked_number(parameter, given, vocabulary);
  }
  if (parameter.type == Type::points) {
    const auto* points = std::get_if<std::vector<Point>>(&given);
    if (points == nullptr) throw std::invalid_argument("expected a list of [x, y]");
    for (const Point point : *points) {
      if (!(std::hypot(point.x, point.y) <= limits::magnitude))
        throw std::invalid_argument("a point is not finite, or too large");
    }
    return given;
  }
  if (parameter.choices == std::vector<std::string>{"false", "true"} && std::holds_alternative<Complex>(given)) {
    if (given != Value(0) && given != Value(1)) throw std::invalid_argument("expected true or false");
    return given == Value(1) ? "true" : "false";  // as a bool arrives from C++
  }
  const auto* number = std::get_if<Complex>(&given);
  if (number != nullptr && parameter.type == Type::word && parameter.choices.empty() &&
      *number == std::round(number->real()))
    return fmt::format("{:.0f}", number->real());  // such as a layer's
  const auto* text = std::get_if<std::string>(&given);
  if (text == nullptr) throw std::invalid_argument("expected text in quotes");
  if (parameter.type == Type::file) return key.resolve(*text).string();

  std::string spelt = spelt_as(*text, parameter.choices);
  if (!parameter.choices.empty() && std::ranges::count(parameter.choices, spelt) == 0)
    throw std::invalid_argument(unknown_name("value", *text, parameter.choices));
  return spelt;
}

std::string describe(const Value& value) {
  if (const auto* text = std::get_if<std::string>(&value)) {
    constexpr std::size_t longest_list = 60;  // of numbers, such as a rule's weights
    const bool listed = text->size() > longest_list && text->find(' ') != std::string::npos &&
                        text->find_first_not_of("0123456789+-.eE,; \t\n") == std::string::npos;
    return listed ? fmt::format("[{:.8}]", checksum(*text)) : *text;
  }
  if (const auto* points = std::get_if<std::vector<Point>>(&value)) return fmt::format("{} points", points->size());
  return describe_number(std::get<Complex>(value));
}

}  // namespace

CheckedArguments::CheckedArguments(std::span<const sdk::Parameter> declared, const Choice& choice, const Key& key,
                                   Vocabulary* vocabulary, Lender lend)
    : lend_(std::move(lend)) {
  const std::vector<std::string> names = mapped(declared, &sdk::Parameter::name);
  std::map<std::string, const Value*> spelt;
  for (const auto& [name, value] : choice.parameters) {
    if (!spelt.emplace(spelt_as(name, names), &value).second) (key / name).fail("it is given twice");
    if (std::ranges::count(names, spelt_as(name, names)) == 0)
      (key / name).fail(unknown_name(fmt::format("parameter of {}", choice.name), name, names));
  }
  for (const auto& entry : spelt) given_.insert(entry.first);
  std::vector<std::string> shown;
  for (const sdk::Parameter& parameter : declared) {
    const auto given = spelt.find(parameter.name);
    if (given == spelt.end() && !parameter.fallback) {
      key.fail("{} needs the parameter \"{}\": {}", choice.name, parameter.name, parameter.help);
    }
    std::string file;
    try {
      const Value& value = values_[parameter.name] = checked(
          parameter, given != spelt.end() ? *given->second : Value(parameter.fallback.value_or("")), key, vocabulary);
      if (value != Value("")) shown.push_back(fmt::format("{}={}", parameter.name, describe(value)));

      if (parameter.type == sdk::Type::formula)
        formulas_[parameter.name] = parse_formula(word(parameter.name), vocabulary);
      if (parameter.type != sdk::Type::file) continue;
      file = describe(value) + ": ";
      files_[parameter.name] = read_file(describe(value));
    } catch (const std::invalid_argument& error) {
      (key / parameter.name).fail(file + error.what());
    }
  }
  description_ = shown.empty() ? choice.name : fmt::format("{}{{{}}}", choice.name, fmt::join(shown, ", "));
}

sdk::Formula CheckedArguments::formula(std::string_view name) const {
  const auto found = formulas_.find(name);
  return found != formulas_.end() ? found->second : parse_formula(word(name));
}

std::string CheckedArguments::file_text(std::string_view name) const {
  try {
    return decode_text(bytes(name));
  } catch (const std::invalid_argument& error) {
    throw std::invalid_argument(fmt::format("{}: {}", word(name), error.what()));
  }
}

std::vector<sdk::TableRow> CheckedArguments::file_table(std::string_view name) const {
  std::vector<std::string> notes;
  std::vector<sdk::TableRow> rows = parse_table(file_text(name), TableOf::outline, &notes);
  for (const std::string& one : notes) note(fmt::format("{}: {}", word(name), one));
  return rows;
}

std::string CheckedArguments::data_checksums() const {
  std::string sums;
  for (const auto& file : files_) sums += checksum(std::get<std::string>(file.second));
  return sums;
}

}  // namespace littoral::detail
