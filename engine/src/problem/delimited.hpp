// Lines, fields and numbers of a table as people save it. Failures throw std::invalid_argument.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace littoral::detail {

using Fields = std::vector<std::string>;

struct Line {
  std::string text;
  std::size_t number = 0;
  bool comment = false;
};

[[noreturn]] void fail_at(const Line& line, std::string_view cause);

/// Calls visit(line) for each line that holds anything, until it returns false.
void for_each_line(std::string_view text, const std::function<bool(const Line&)>& visit);
/// The delimiter under which the first lines look most like rows of numbers.
char choose_delimiter(std::string_view text);
Fields split_fields(std::string_view line, char delimiter);
/// Accepts a decimal comma, marks between thousands, a trailing minus and Fortran's D exponent. It ignores brackets,
/// which NumberStyle reads.
std::optional<double> read_number(std::string field);
std::size_t count_numbers(const Fields& fields);

/// Reads the numbers of one table, whose decimal marks and brackets mean the same throughout.
class NumberStyle {
 public:
  NumberStyle(std::string_view text, char delimiter);

  /// It is finite, and of a size within the limit.
  double read(const Line& line, const std::string& field);

 private:
  /// A spreadsheet writes (0.75) for -0.75. NACA's reports bracket the ordinates of a tail, and give their signs.
  enum class Brackets { negative, plain, ambiguous };

  Brackets brackets_ = Brackets::negative;
  char decimal_mark_ = 0;
  bool marks_in_doubt_ = false;
};

}  // namespace littoral::detail
