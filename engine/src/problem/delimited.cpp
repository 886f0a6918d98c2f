#include "problem/delimited.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <map>

#include "problem/limits.hpp"
#include "problem/text.hpp"

namespace littoral::detail {

namespace {

constexpr std::size_t longest_line = 5'000'000;

std::string_view trim(std::string_view text, std::string_view blanks = " \t") {
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

/// Whether it is a sign, up to three digits that do not start with 0, and then groups of three after this mark.
bool is_grouped(std::string_view number, char mark) {
  number = trim(number, "+-()");
  const std::size_t first = number.find(mark);
  if (first == 0 || first > 3 || number[0] == '0' || (number.size() - first) % 4 != 0) return false;
  for (std::size_t i = 0; i < number.size(); ++i) {
    if (i >= first && (i - first) % 4 == 0 ? number[i] != mark : number[i] < '0' || number[i] > '9') return false;
  }
  return true;
}

/// Without the marks between thousands, where they cannot be taken for decimal marks.
std::string ungrouped(std::string number) {
  for (const char mark : {' ', '\'', ',', '.'}) {
    const std::size_t decimal = number.find_first_of(mark == ',' ? "." : mark == '.' ? "," : ".,");
    const bool plain =
        mark == ' ' || mark == '\'' || decimal != std::string::npos || number.find(mark) != number.rfind(mark);
    if (plain && is_grouped(std::string_view(number).substr(0, decimal), mark) &&
        number.find(mark, decimal) == std::string::npos)
      std::erase(number, mark);
  }
  return number;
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
  if (field.size() > 2 && field.front() == '(' && field.back() == ')') field = trim(field, "() ");
  if (field.size() > 1 && field.back() == '-' && field[0] != '-' && field[0] != '+')
    field = "-" + field.substr(0, field.size() - 1);
  field = ungrouped(std::move(field));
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

NumberStyle::NumberStyle(std::string_view text, char delimiter) {
  const bool has_brackets = text.find('(') != std::string_view::npos;
  // Semicolons come with the custom of points between thousands.
  bool may_group = delimiter == ';' || text.find(delimiter == ',' ? '"' : ',') != std::string_view::npos;
  std::map<std::size_t, std::pair<bool, bool>> columns;  // whether each has such as 1,250, and such as 900
  for_each_line(text, [&](const Line& line) {
    const Fields fields = split_fields(line.text, delimiter);
    for (std::size_t i = 0; i < fields.size() && !line.comment && (i > 0 || count_numbers(fields) > 1); ++i) {
      const std::optional<double> value = read_number(fields[i]);
      if (!value) continue;
      if (*value < 0 && brackets_ != Brackets::plain)
        brackets_ = fields[i][0] == '(' || delimiter == ' ' ? Brackets::plain : Brackets::ambiguous;
      const bool marked = fields[i].find_first_of(".,") != std::string::npos;
      may_group &= !marked || is_grouped(fields[i], ',') || (delimiter == ';' && is_grouped(fields[i], '.'));
      columns[i].first |= marked;
      columns[i].second |= !marked && std::abs(*value) >= 100;
    }
    return has_brackets || may_group;
  });
  marks_in_doubt_ =
      may_group && std::ranges::any_of(columns, [](const auto& one) { return one.second.first && one.second.second; });
}

double NumberStyle::read(const Line& line, const std::string& field) {
  const std::optional<double> value = read_number(field);
  const std::string_view shown = std::string_view(field).substr(0, 40);
  if (!value) fail_at(line, fmt::format("\"{}\" is not a number", shown));
  if (!(std::abs(*value) <= limits::magnitude)) fail_at(line, fmt::format("{} is not finite or too large", shown));
  const std::string digits = ungrouped(field);
  if (const std::size_t mark = digits.find_first_of(".,"); mark != std::string::npos) {
    if (marks_in_doubt_)
      fail_at(line,
              fmt::format("\"{}\" is ambiguous, as its mark may part thousands; save it without, or with more decimals",
                          shown));
    if (decimal_mark_ != 0 && decimal_mark_ != digits[mark])
      fail_at(line, fmt::format("\"{}\" is ambiguous, as the table mixes points and commas in its numbers", shown));
    decimal_mark_ = digits[mark];
  }
  if (field[0] != '(' || *value == 0 || brackets_ == Brackets::plain) return *value;
  if (brackets_ == Brackets::ambiguous)
    fail_at(line, fmt::format("\"{}\" is ambiguous, as the table also has minus signs; write its sign instead", shown));
  return -*value;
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
      // In "63, 71.5" the comma is no decimal mark.
      const bool listed =
          delimiter == ' ' && line.text.find(", ") != std::string::npos && line.text.find('.') != std::string::npos;
      if (numbers >= 2 && !listed) score += numbers == fields.size() ? 2 : 1;
      return line.text.find_first_of("0123456789") == std::string::npos || ++seen < 500;
    });
    if (score > best_score) best = delimiter;
    best_score = std::max(best_score, score);
  }
  return best;
}

}  // namespace littoral::detail
