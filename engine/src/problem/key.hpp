#pragma once

#include <fmt/format.h>

#include "littoral/problem.hpp"
#include "support/suggestion.hpp"

namespace littoral::detail {

/// A key of a problem, such as obstacle[2].shape, through which errors name the file and line.
class Key {
 public:
  explicit Key(const Origin& origin, std::string path = {}) : origin_(&origin), path_(std::move(path)) {}

  [[nodiscard]] Key operator/(std::string_view child) const;
  /// Shown counted from 1.
  [[nodiscard]] Key operator[](std::size_t index) const;

  /// From the root: a key of an obstacle, which is counted from 0.
  [[nodiscard]] Key obstacle(std::size_t index, std::string_view child) const {
    return (*this / "obstacle")[index] / child;
  }

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] bool has_file() const { return !origin_->file.empty(); }
  /// A path that the problem gives, relative to its file. Backslashes part folders, unless a file has that very name.
  [[nodiscard]] std::filesystem::path resolve(std::string file) const;
  [[nodiscard]] std::string message(std::string_view cause) const;
  [[noreturn]] void fail(std::string_view cause) const { throw InputError(message(cause)); }

  /// The same with a cause that is formatted.
  template <class... Values>
  [[nodiscard]] std::string message(fmt::format_string<Values...> cause, Values&&... values) const
      requires(sizeof...(Values) > 0) {
    return message(fmt::format(cause, std::forward<Values>(values)...));
  }
  template <class... Values>
  [[noreturn]] void fail(fmt::format_string<Values...> cause, Values&&... values) const
      requires(sizeof...(Values) > 0) {
    fail(fmt::format(cause, std::forward<Values>(values)...));
  }

  /// The place of a name among those known. It fails if there is none.
  std::size_t choose(std::string_view what, std::string_view name, const std::vector<std::string>& known) const;
  /// The same for a name in any case.
  [[nodiscard]] std::size_t choose_any_case(std::string_view what, std::string_view name,
                                            const std::vector<std::string>& known) const {
    return choose(what, spelt_as(name, known), known);
  }

 private:
  const Origin* origin_;
  std::string path_;
};

}  // namespace littoral::detail
