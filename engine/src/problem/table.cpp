#include "problem/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "problem/limits.hpp"

namespace littoral::detail {

namespace {

using Fields = std::vector<std::string>;

struct Line {
  std::string text;
  std::size_t number = 0;
  bool comment = false;
};

[[noreturn]] void fail(const Line& line, std::string_view cause) {
  throw std::invalid_argument(fmt::format("line {}: {}", line.number, cause));
}

std::string_view trim(std::string_view text, std::string_view blanks = " \t") {
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

void replace_all(std::string& text, std::string_view from, char to) {
  for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at))
    text.replace(at, from.size(), 1, to);
}

/// Calls visit(line) for each line that holds anything, until it returns false.
template <class Visit>
void for_each_line(std::string_view text, Visit visit) {
  Line line;
  while (!text.empty()) {
    const std::size_t end = std::min(text.find('\n'), text.size());
    ++line.number;
    if (end > 100000) fail(line, "it is longer than the limit of 100000 characters");
    line.text = text.substr(0, end);
    text.remove_prefix(std::min(end + 1, text.size()));
    replace_all(line.text, "\u00A0", ' ');
    replace_all(line.text, "\u2212", '-');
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

Fields split(std::string_view line, char delimiter) {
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

/// Accepts a decimal comma and Fortran's D exponent.
std::optional<double> number(std::string field) {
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
      std::ranges::count_if(fields, [](const std::string& f) { return number(f).has_value(); }));
}

/// The delimiter under which the first lines look most like rows of numbers.
char choose_delimiter(std::string_view text) {
  char best = ',';
  std::size_t best_score = 0;
  for (const char delimiter : {';', '\t', ' ', ','}) {
    std::size_t score = 0;
    std::size_t seen = 0;
    for_each_line(text, [&](const Line& line) {
      if (line.comment) return true;
      const Fields fields = split(line.text, delimiter);
      const std::size_t numbers = count_numbers(fields);
      if (numbers >= 2) score += numbers == fields.size() ? 2 : 1;
      return ++seen < 500;
    });
    if (score > best_score) best = delimiter;
    best_score = std::max(best_score, score);
  }
  return best;
}

/// Matches "x", "X [mm]", "x/c" and "x_coordinate", but not "xi".
bool names_axis(std::string_view field, char axis) {
  return !field.empty() && std::tolower(static_cast<unsigned char>(field[0])) == axis &&
         (field.size() == 1 || std::isalnum(static_cast<unsigned char>(field[1])) == 0);
}

class TableReader {
 public:
  explicit TableReader(char delimiter) : delimiter_(delimiter) {}

  void read(const Line& line) {
    Fields fields = split(line.text, delimiter_);
    if (rows_.empty() && (read_header(line, fields) || line.comment || is_title(line, fields))) return;
    if (!line.comment) read_row(line, fields);
  }

  std::vector<sdk::TableRow> finish() {
    if (rows_.empty()) throw std::invalid_argument("it has no rows of x and y");
    return std::move(rows_);
  }

 private:
  bool read_header(const Line& line, Fields fields) {
    if (delimiter_ == ' ')
      std::erase_if(fields, [](const std::string& f) { return f.starts_with('(') || f.starts_with('['); });
    const auto is_x = [](const std::string& field) { return names_axis(field, 'x'); };
    const auto is_y = [](const std::string& field) { return names_axis(field, 'y'); };
    const auto xs = std::ranges::count_if(fields, is_x);
    const auto ys = std::ranges::count_if(fields, is_y);
    if (xs == 0 || ys == 0 || count_numbers(fields) > 0) return false;
    if (line.comment && (fields.size() > 3 || xs + ys > 2 || (named_ && !named_in_comment_))) return false;
    if (xs + ys > 2) fail(line, "more than one column could be x or y; keep one of each");
    x_ = static_cast<std::size_t>(std::ranges::find_if(fields, is_x) - fields.begin());
    y_ = static_cast<std::size_t>(std::ranges::find_if(fields, is_y) - fields.begin());
    width_ = fields.size();
    named_ = true;
    named_in_comment_ = line.comment;
    return true;
  }

  // A line above the data is a title unless it could be a damaged row.
  [[nodiscard]] bool is_title(const Line& line, const Fields& fields) const {
    const std::size_t numbers = count_numbers(fields);
    if (numbers == fields.size())
      return numbers == 1 && line.number == 1 && fields[0].find_first_of(".,") == std::string::npos;
    if (named_ && !named_in_comment_) return line.text.find_first_of("0123456789") == std::string::npos;
    const bool has_letters =
        std::ranges::any_of(line.text, [](char c) { return std::isalpha(static_cast<unsigned char>(c)) != 0; });
    const auto first = std::ranges::find_if(fields, [](const std::string& f) { return !f.empty(); });
    const bool starts_like_number = first->find_first_of("+-.#0123456789") == 0;
    if (!has_letters) return line.text.find_first_of("0123456789") == std::string::npos;
    if (numbers >= 2 && (delimiter_ != ' ' || starts_like_number)) return false;
    const bool whole_numbers = std::ranges::none_of(
        fields, [](const std::string& f) { return number(f) && f.find_first_of(".,") != std::string::npos; });
    return numbers == 0 || fields.size() > 2 || (!starts_like_number && whole_numbers && delimiter_ == ' ');
  }

  void read_row(const Line& line, const Fields& fields) {
    if (rows_.empty() && (!named_ || (named_in_comment_ && width_ != fields.size()))) choose_columns(line, fields);
    if (fields.size() > width_ || fields.size() <= std::max(x_, y_) || (!named_ && fields.size() != width_)) {
      fail(line, fmt::format("it has {} where {} are expected: \"{}\"",
                             fields.size() == 1 ? "1 column" : fmt::format("{} columns", fields.size()), width_,
                             line.text.substr(0, 60)));
    }
    if (!named_ && width_ == y_ + 2 && number(fields.back()) != 0.0) {
      fail(line, "a third column must be zero, or a header must name the columns x and y");
    }
    if (rows_.size() == limits::points) fail(line, fmt::format("more than the limit of {} rows", limits::points));
    rows_.push_back({{coordinate(line, fields[x_]), coordinate(line, fields[y_])}, line.number});
  }

  void choose_columns(const Line& line, const Fields& fields) {
    named_ = false;
    x_ = static_cast<std::size_t>(std::ranges::find_if(fields, [](const std::string& f) { return !f.empty(); }) -
                                  fields.begin());
    y_ = x_ + 1;
    width_ = std::max(fields.size(), y_ + 1);
    if (width_ > y_ + 2) {
      fail(line,
           fmt::format("it has {} columns; name two of them x and y in a header, and use semicolons between numbers "
                       "that have decimal commas",
                       width_));
    }
  }

  double coordinate(const Line& line, const std::string& field) {
    const std::optional<double> value = number(field);
    if (!value) fail(line, fmt::format("\"{}\" is not a number", field.substr(0, 40)));
    if (!(std::abs(*value) <= limits::magnitude))
      fail(line, fmt::format("{} is not finite or too large", field.substr(0, 40)));
    if (const std::size_t mark = field.find_first_of(".,"); mark != std::string::npos) {
      if (decimal_mark_ != 0 && decimal_mark_ != field[mark]) {
        fail(line, fmt::format("\"{}\" is ambiguous, as the table mixes points and commas in its numbers",
                               field.substr(0, 40)));
      }
      decimal_mark_ = field[mark];
    }
    return *value;
  }

  char delimiter_;
  char decimal_mark_ = 0;
  bool named_ = false, named_in_comment_ = false;
  std::size_t x_ = 0, y_ = 1, width_ = 2;
  std::vector<sdk::TableRow> rows_;
};

}  // namespace

std::vector<sdk::TableRow> parse_table(std::string_view text) {
  TableReader reader(choose_delimiter(text));
  for_each_line(text, [&](const Line& line) {
    reader.read(line);
    return true;
  });
  return reader.finish();
}

}  // namespace littoral::detail
