#include "problem/constants.hpp"

#include <fmt/format.h>

#include "problem/limits.hpp"
#include "problem/terms.hpp"
#include "support/suggestion.hpp"

namespace littoral::detail {

Constants::Constants(std::span<const UserVariable> variables, const std::string& length_unit)
    : metres_(metres_in(length_unit)) {
  Definitions all;
  for (const auto& [name, values, expression] : variables)
    all[lowered(name)] = values.empty() ? Argument(expression) : Argument(values[0]);
  definitions_ = std::make_shared<const Definitions>(std::move(all));
}

std::vector<std::string> Constants::names() const {
  return mapped(*definitions_, [](const auto& entry) { return entry.first; });
}

Complex Constants::value(std::string_view name, std::span<const Argument> arguments) {
  if (!arguments.empty())
    throw std::invalid_argument(fmt::format("the variable {} is no function; write * before the bracket", name));
  const Argument& definition = definitions_->find(name)->second;
  if (const auto* number = std::get_if<Complex>(&definition)) return *number;
  if (const auto found = known_.find(name); found != known_.end()) return found->second;
  if (const auto first = std::ranges::find(open_, name); first != open_.end())
    throw std::invalid_argument(
        fmt::format("the variables are circular: {} needs {}", fmt::join(first, open_.end(), " needs "), name));
  if (std::ssize(open_) >= limits::nesting / 4)
    throw std::invalid_argument(fmt::format("variables are nested beyond the limit of {}", limits::nesting / 4));
  open_.emplace_back(name);
  const Complex result = parse_constant(std::get<std::string>(definition), this);
  open_.pop_back();
  return known_[std::string(name)] = result;
}

std::optional<double> Constants::unit(std::string_view name) const {
  static const std::map<std::string, double, std::less<>> of_time{
      {"hz", 1},    {"khz", 1e3}, {"mhz", 1e6}, {"ghz", 1e9},  {"thz", 1e12},
      {"ms", 1e-3}, {"us", 1e-6}, {"ns", 1e-9}, {"ps", 1e-12}, {"fs", 1e-15}};
  if (name == "s") return 1;
  if (name == "mHz") throw std::invalid_argument("for megahertz write MHz, and for millihertz a number");
  if (const auto found = of_time.find(lowered(name)); found != of_time.end()) return found->second;
  const std::optional<double> metres = name == "cm" ? 0.01 : name == "km" ? 1000 : metres_in(name);
  if (metres && !metres_)
    throw std::invalid_argument(fmt::format(R"({} needs the problem's own unit, such as length_unit = "m")", name));
  return metres ? std::optional(*metres / *metres_) : std::nullopt;
}

std::set<std::string> Constants::named_in(std::string_view text) const {
  std::set<std::string> found;
  for (std::vector<std::string_view> pending{text}; !pending.empty() && !definitions_->empty();) {
    const std::string_view next = pending.back();
    pending.pop_back();
    for (const std::string& name : names_in(next)) {
      if (!has(name) || !found.insert(name).second) continue;
      if (const auto* expression = std::get_if<std::string>(&definitions_->at(name))) pending.emplace_back(*expression);
    }
  }
  return found;
}

}  // namespace littoral::detail
