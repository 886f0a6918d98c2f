#include "output/sweep_lines.hpp"

#include <fmt/format.h>

#include "problem/terms.hpp"
#include "problem/user_variables.hpp"
#include "problem/validate.hpp"
#include "support/numerics.hpp"

namespace littoral::detail {

namespace {

constexpr std::size_t most_series = 6;  // that have colours of their own

}  // namespace

std::vector<std::size_t> a_few_of(std::size_t count) {
  const std::size_t shown = std::min(count, most_series);
  return tabulated(shown, [&](std::size_t i) { return shown == 1 ? 0 : i * (count - 1) / (shown - 1); });
}

SweepLines::SweepLines(const Problem& problem, std::span<const Run> runs, bool angle_first)
    : problem_(problem), runs_(runs), stride_(run_count(problem)), length_(problem.wavenumbers.size()) {
  hertz_ = FrequencyUnit(greatest_of(runs, [](const Run& run) { return run.frequency.value_or(0); }));
  const std::size_t angles = problem.coherent ? stride_ : 1;
  if (angles > 1 && (angle_first || solve_count(problem) == 1)) {
    along_ = Along::angle;
    length_ = std::exchange(stride_, 1);
    return;
  }
  for (std::size_t v = problem.variables.size(), stride = stride_; problem.wavenumbers.size() == 1 && v-- > 0;) {
    const std::size_t count = std::max<std::size_t>(problem.variables[v].values.size(), 1);
    if (count > length_)
      std::tie(along_, variable_, stride_, length_) =
          std::tuple(Along::variable, problem.variables[v].name, stride, count);
    stride *= count;
  }
}

double SweepLines::abscissa(const Run& run) const {
  if (along_ == Along::angle) return run.angle.value_or(0) * 180 / pi;
  return along_ == Along::variable ? run.variables.at(variable_) : value_of(run) / hertz_.size;
}

std::string SweepLines::abscissa_label() const {
  if (along_ != Along::wavenumber) return along_ == Along::angle ? "direction of incidence (degrees)" : variable_;
  const std::string unit = length_name(problem_.terms);
  const std::array<std::string, 4> labels{"wavenumber (1 / " + unit + ")", "wavelength (" + unit + ")",
                                          fmt::format("frequency ({})", hertz_.name), "wave period (s)"};
  return labels.at(static_cast<std::size_t>(problem_.terms.variable));
}

std::string SweepLines::describe(const Run& run, bool all) const {
  return joined({describe_variables(problem_, run.variables, variable_),
                 along_ != Along::wavenumber && (all || problem_.wavenumbers.size() > 1)
                     ? describe_wavenumber(problem_.terms, run)
                     : "",
                 along_ != Along::angle && (all || run_count(problem_) > 1) ? describe_source(run) : ""});
}

// The axis is logarithmic if the abscissa grows by a constant factor.
Chart SweepLines::chart(const std::string& title, std::string y_label,
                        const std::function<NamedValues(const Run&)>& values, Keep keep) const {
  const auto first_of = [&](std::size_t line) { return line / stride_ * stride_ * length_ + line % stride_; };
  std::vector<std::string> names;
  for (const Run& run : runs_) {
    for (const auto& [name, value] : values(run)) {
      if (std::ranges::count(names, name) == 0 && !std::isnan(value)) names.push_back(name);
    }
  }
  const std::size_t count = runs_.size() / length_;
  const bool crowded = count > 1 && count * names.size() > most_series;
  const std::vector<std::size_t> lines = a_few_of(crowded && keep == Keep::values ? 1 : count);
  const bool named = names.size() > 1;
  if (crowded && keep == Keep::lines && named) names.erase(names.begin() + 1, names.end());
  Chart chart{
      joined({title, named && names.size() == 1 ? names[0] : "", lines.size() == 1 ? describe(runs_[0], true) : ""}),
      abscissa_label(), std::move(y_label)};
  for (const std::size_t line : lines) {
    for (const std::string& name : names) {
      const Run& first = runs_[first_of(line)];
      Series& series = chart.series.emplace_back(
          Series{joined({names.size() > 1 ? name : "", lines.size() > 1 ? describe(first, false) : ""})});
      for (std::size_t i = 0; i < length_; ++i) {
        const Run& run = runs_[first_of(line) + i * stride_];
        const NamedValues own = values(run);
        const auto found = std::ranges::find(own, name, &NamedValues::value_type::first);
        series.points.push_back({abscissa(run), found != own.end() ? found->second : missing});
      }
    }
  }
  const auto x = tabulated(length_, [&](std::size_t i) { return abscissa(runs_[i * stride_]); });
  bool geometric = x.size() > 2 && x.front() > 0 && std::abs(std::log(x.back() / x.front())) > 1;
  for (std::size_t i = 2; i < x.size(); ++i)
    geometric = geometric && std::abs(x[i] * x[i - 2] / (x[i - 1] * x[i - 1]) - 1) < 1e-9;
  chart.x_scale = along_ == Along::angle ? Chart::Scale::degrees
                  : geometric            ? Chart::Scale::logarithmic
                                         : Chart::Scale::linear;
  return chart;
}

}  // namespace littoral::detail
