#pragma once

#include <algorithm>
#include <cctype>
#include <charconv>
#include <string>
#include <vector>

#include "curves/piece.hpp"

namespace littoral::curves {

inline std::string_view trimmed(std::string_view text, std::string_view blanks = " \t\n") {
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

inline std::string lowered(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

/// The trimmed parts that are not empty, between separators that are outside quotes and brackets.
inline std::vector<std::string_view> split(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> parts;
  int depth = 0;
  char quote = 0;
  for (std::size_t at = 0, begin = 0; at <= text.size(); ++at) {
    const char c = at < text.size() ? text[at] : '\0';
    if (c == '"' || c == '\'') quote = quote == 0 ? c : quote == c ? '\0' : quote;
    if (quote == 0) depth += c == '(' || c == '[' ? 1 : c == ')' || c == ']' ? -1 : 0;
    if (at < text.size() && (quote != 0 || depth > 0 || separators.find(c) == std::string_view::npos)) continue;
    if (const std::string_view part = trimmed(text.substr(begin, at - begin)); !part.empty()) parts.push_back(part);
    begin = at + 1;
  }
  return parts;
}

/// Reads numbers and words from the front of a text. Failures throw std::invalid_argument.
class Scanner {
 public:
  explicit Scanner(std::string_view text, std::string_view blanks = " \t\n\r,") : rest_(text), blanks_(blanks) {}

  bool done() {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(blanks_), rest_.size()));
    return rest_.empty();
  }
  [[nodiscard]] std::string_view rest() const { return rest_; }
  bool at_number() { return !done() && std::string_view("+-.0123456789").find(rest_[0]) != std::string_view::npos; }
  bool take(std::string_view word) {
    if (done() || !rest_.starts_with(word)) return false;
    rest_.remove_prefix(word.size());
    return true;
  }
  void need(std::string_view word) {
    if (!take(word)) fail(std::string(word));
  }
  char letter() {
    const char found = rest_[0];
    rest_.remove_prefix(1);
    return found;
  }
  /// The letters that come next, with no blank before them, in lower case.
  std::string letters() {
    std::string word;
    while (!rest_.empty() && (std::isalpha(static_cast<unsigned char>(rest_[0])) != 0 || rest_[0] == '%'))
      word += letter();
    return lowered(word);
  }
  /// Up to the mark, which is passed over too.
  std::string_view until(std::string_view mark) {
    const std::size_t at = std::min(rest_.find(mark), rest_.size());
    const std::string_view found = rest_.substr(0, at);
    rest_.remove_prefix(std::min(at + mark.size(), rest_.size()));
    return found;
  }
  double number() {
    if (!at_number()) fail("a number");
    if (rest_[0] == '+') rest_.remove_prefix(1);
    double value = 0;
    const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), value);
    if (error != std::errc() || !(std::abs(value) < 1e50)) fail("a number of sensible size");
    rest_.remove_prefix(static_cast<std::size_t>(end - rest_.data()));
    return value;
  }
  Complex pair() {
    const double x = number();
    return {x, number()};
  }

  [[noreturn]] void fail(const std::string& wanted) const {
    std::string message = "expected " + wanted;
    const std::string_view shown = rest_.substr(0, std::min<std::size_t>(rest_.find('\n'), 20));
    throw std::invalid_argument(rest_.empty() ? message.append(" at the end") : message.append(" at: ").append(shown));
  }

 private:
  std::string_view rest_, blanks_;
};

/// A message that already says where.
struct Located : std::invalid_argument {
  using invalid_argument::invalid_argument;
};

/// Such as "line 3: ".
inline std::string line_at(std::string_view text, std::size_t offset) {
  return "line " + std::to_string(1 + std::ranges::count(text.substr(0, offset), '\n')) + ": ";
}

}  // namespace littoral::curves
