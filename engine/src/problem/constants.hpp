#pragma once

#include <memory>
#include <set>

#include "littoral/problem.hpp"
#include "problem/expression.hpp"

namespace littoral::detail {

/// The names that mean the same at every wavenumber: the user's variables, at their first values, and units.
class Constants : public Vocabulary {
 public:
  Constants() = default;
  Constants(std::span<const UserVariable> variables, const std::string& length_unit);

  [[nodiscard]] std::vector<std::string> names() const override;
  Complex value(std::string_view name, std::span<const Argument> arguments) override;
  [[nodiscard]] std::optional<double> unit(std::string_view name) const override;

  [[nodiscard]] bool has(std::string_view name) const { return definitions_->contains(name); }
  /// The variables that a text names, directly or through others, in lower case.
  [[nodiscard]] std::set<std::string> named_in(std::string_view text) const;

 protected:
  void forget() { known_.clear(); }

 private:
  using Definitions = std::map<std::string, Argument, std::less<>>;

  std::shared_ptr<const Definitions> definitions_ = std::make_shared<const Definitions>();
  std::optional<double> metres_;
  std::map<std::string, Complex, std::less<>> known_;
  std::vector<std::string> open_;  // whose expressions are being evaluated
};

}  // namespace littoral::detail
