#include "problem/delimited.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "problem/text.hpp"

namespace littoral::detail {

namespace {

constexpr std::size_t longest_line = 5'000'000;

std::string_view trim(std::string_view text, std::string_view blanks = " \t") {
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

}  // namespace

void fail_at(const Line& line, std::string_view cause) {
  throw std::invalid_argument(fmt::format("line {}: {}", line.number, cause));
}

void for_each_line(std::string_view text, const std::function<bool(const Line&)>& visit) {
  Line line;
  while (!text.empty()) {
    const std::size_t end = std::min(text.find('\n'), text.size());
    ++line.number;
    if (end > longest_line) fail_at(line, fmt::format("it is longer than the limit of {} characters", longest_line));

    line.text = typed(text.substr(0, end));
    text.remove_prefix(std::min(end + 1, text.size()));
    const std::string_view content = trim(line.text, " \t,;\"");
    if (content.empty()) continue;
    const bool spreadsheet_error =
        content.size() > 3 && content[0] == '#' &&
        (content.starts_with("#N/A") || content.substr(0, 8).find_first_of("!?") != std::string_view::npos);
    line.comment = !spreadsheet_error && (content.find_first_of("#%!") == 0 || content.starts_with("//"));
    if (line.comment) {
      line.text = std::string(trim(content, "#%!/ "));
    } else {
      line.text.resize(std::min({line.text.find(" #"), line.text.find("\t#"), line.text.size()}));
    }
    if (!visit(line)) return;
  }
}

Fields split_fields(std::string_view line, char delimiter) {
  Fields fields(1);
  bool quoted = false;
  for (const char c : line) {
    if (c == '"') {
      quoted = !quoted;
    } else if (quoted || !(c == delimiter || (delimiter == ' ' && c == '\t'))) {
      fields.back() += c;
    } else if (delimiter != ' ' || !fields.back().empty()) {
      fields.emplace_back();
    }
  }
  for (std::string& field : fields) field = std::string(trim(field));
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  return fields;
}

std::optional<double> read_number(std::string field) {
  if (field.starts_with('+') && !field.starts_with("+-")) field.erase(0, 1);
  std::ranges::replace(field, ',', '.');
  std::ranges::replace_if(
      field, [](char c) { return c == 'D' || c == 'd'; }, 'e');
  double value = 0;
  const auto [end, error] = std::from_chars(field.data(), field.data() + field.size(), value);
  return error == std::errc() && end == field.data() + field.size() ? std::optional(value) : std::nullopt;
}

std::size_t count_numbers(const Fields& fields) {
  return static_cast<std::size_t>(
      std::ranges::count_if(fields, [](const std::string& f) { return read_number(f).has_value(); }));
}

char choose_delimiter(std::string_view text) {
  char best = ',';
  std::size_t best_score = 0;
  for (const char delimiter : {';', '\t', ' ', ','}) {
    std::size_t score = 0;
    std::size_t seen = 0;
    for_each_line(text, [&](const Line& line) {
      if (line.comment) return true;
      const Fields fields = split_fields(line.text, delimiter);
      const std::size_t numbers = count_numbers(fields);
      if (numbers >= 2) score += numbers == fields.size() ? 2 : 1;
      return ++seen < 500;
    });
    if (score > best_score) best = delimiter;
    best_score = std::max(best_score, score);
  }
  return best;
}

}  // namespace littoral::detail
