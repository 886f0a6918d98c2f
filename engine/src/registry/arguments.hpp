#pragma once

#include "littoral/sdk/host.hpp"
#include "problem/expression.hpp"
#include "problem/key.hpp"

#include <set>

namespace littoral::detail {

/// A choice's parameters, checked against their declaration and completed with its defaults.
class CheckedArguments final : public sdk::BinaryFiles {
 public:
  using Lender = std::function<std::shared_ptr<const sdk::Component>(sdk::Kind, std::string_view)>;

  /// Throws InputError.
  CheckedArguments(std::span<const sdk::Parameter> declared, const Choice& choice, const Key& key,
                   Vocabulary* vocabulary = nullptr, Lender lend = {});

  [[nodiscard]] double real(std::string_view name) const override { return complex(name).real(); }
  [[nodiscard]] Complex complex(std::string_view name) const override { return get<Complex>(name, values_); }
  [[nodiscard]] int integer(std::string_view name) const override { return static_cast<int>(real(name)); }
  [[nodiscard]] std::string word(std::string_view name) const override {
    return name == Host::id || name == BinaryFiles::id ? "true" : get<std::string>(name, values_);
  }
  [[nodiscard]] std::vector<Point> points(std::string_view name) const override {
    return get<std::vector<Point>>(name, values_);
  }
  [[nodiscard]] sdk::Formula formula(std::string_view name) const override;
  [[nodiscard]] std::string file_text(std::string_view name) const override;
  [[nodiscard]] std::string_view bytes(std::string_view name) const override { return get<std::string>(name, files_); }
  [[nodiscard]] std::vector<sdk::TableRow> file_table(std::string_view name) const override;
  void note(std::string_view message) const override { notes_.emplace_back(message); }
  [[nodiscard]] std::shared_ptr<const sdk::Component> create(sdk::Kind kind, std::string_view name) const override {
    return lend_(kind, name);
  }

  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }
  /// Of the files that it has read.
  [[nodiscard]] std::string data_checksums() const;
  /// As in a problem file, such as kr{order=10}.
  [[nodiscard]] const std::string& description() const { return description_; }

  /// False if it has its default.
  [[nodiscard]] bool given(const std::string& name) const { return given_.contains(name); }

 private:
  using Values = std::map<std::string, Value, std::less<>>;

  template <class T>
  [[nodiscard]] static const T& get(std::string_view name, const Values& values) {
    const auto found = values.find(name);
    if (found != values.end() && std::holds_alternative<T>(found->second)) return std::get<T>(found->second);
    throw std::logic_error(fmt::format("it asked for \"{}\", which it does not declare with that type", name));
  }

  Lender lend_;
  std::set<std::string> given_;
  Values values_, files_;
  std::map<std::string, sdk::Formula, std::less<>> formulas_;
  std::string description_;
  mutable std::vector<std::string> notes_;
};

}  // namespace littoral::detail
