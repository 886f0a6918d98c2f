#pragma once

#include "output/chart.hpp"
#include "output/labels.hpp"

namespace littoral::detail {

/// Some values of a run, with their names. A line breaks where a run has none.
using NamedValues = std::vector<std::pair<std::string, double>>;

/// At most six of `count` things, evenly spread.
std::vector<std::size_t> a_few_of(std::size_t count);

/// All the runs of a problem as lines along one thing that is swept: the wavenumber, or else the variable that has the
/// most values, or else the angle.
class SweepLines {
 public:
  /// What is shown if there are too many lines for every value of every one.
  enum class Keep { lines, values };

  SweepLines(const Problem& problem, std::span<const Run> runs, bool angle_first = false);

  [[nodiscard]] Chart chart(const std::string& title, std::string y_label,
                            const std::function<NamedValues(const Run&)>& values, Keep keep = Keep::lines) const;

 private:
  enum class Along { wavenumber, variable, angle };

  [[nodiscard]] double abscissa(const Run& run) const;
  [[nodiscard]] std::string abscissa_label() const;
  /// What is fixed along the line that begins with this run: all of it, or only what differs between lines.
  [[nodiscard]] std::string describe(const Run& run, bool all) const;

  const Problem& problem_;
  std::span<const Run> runs_;
  Along along_ = Along::wavenumber;
  std::string variable_;
  FrequencyUnit hertz_{0};
  std::size_t stride_, length_;  // of a line, among the runs
};

}  // namespace littoral::detail
