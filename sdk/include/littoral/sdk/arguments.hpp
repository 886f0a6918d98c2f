#pragma once

#include <array>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "littoral/sdk/component.hpp"

namespace littoral::sdk {

enum class Type {
  real,     ///< a number, or a constant expression such as "pi/8"
  complex,  ///< the same, or one such as "4+0.5i"; the range bounds its real part
  integer,  ///< a whole number
  word,     ///< one of `choices`, or any text if there are none; "false" and "true" need no quotes
  points,   ///< a list of [x, y]
  file,     ///< a path, relative to the problem file
  formula,  ///< an expression in t
};

/// One declared parameter. Validation, `littoral plugins` and the reference page all come from it.
struct Parameter {
  std::string name;
  Type type = Type::real;
  std::string help;
  /// The default as a user would type it; without one the parameter is required.
  std::optional<std::string> fallback{};
  double lowest = -std::numeric_limits<double>::infinity();
  double highest = std::numeric_limits<double>::infinity();
  std::vector<std::string> choices{};
};

/// A function of t: its value and first two derivatives, to full precision.
using Formula = std::function<std::array<double, 3>(double)>;

struct TableRow {
  Point point;
  std::size_t line = 0;
};

/// Validated values of the declared parameters, borrowed while a component is constructed.
/// To refuse them, throw a std::exception that says why.
class Arguments {
 public:
  virtual ~Arguments() = default;
  [[nodiscard]] virtual double real(std::string_view name) const = 0;
  [[nodiscard]] virtual Complex complex(std::string_view name) const = 0;
  [[nodiscard]] virtual int integer(std::string_view name) const = 0;
  /// A word, or the path of a file.
  [[nodiscard]] virtual std::string word(std::string_view name) const = 0;
  [[nodiscard]] virtual std::vector<Point> points(std::string_view name) const = 0;
  /// The formula may outlive the arguments.
  [[nodiscard]] virtual Formula formula(std::string_view name) const = 0;
  /// A file's contents as UTF-8 with "\n" line ends, whatever they were saved as.
  [[nodiscard]] virtual std::string file_text(std::string_view name) const = 0;
  /// A file read as a table of x and y, with the same leniency as a table of targets. A row of NaN parts curves.
  [[nodiscard]] virtual std::vector<TableRow> file_table(std::string_view name) const = 0;
  /// Tells the user of a choice made on their behalf.
  virtual void note(std::string_view message) const = 0;
};

}  // namespace littoral::sdk
