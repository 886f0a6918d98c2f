#include "littoral/results.hpp"

#include "problem/user_variables.hpp"
#include "problem/validate.hpp"
#include "support/numerics.hpp"

namespace littoral {

using namespace detail;

namespace {

/// The A-weighting of IEC 61672-1, as a factor of power, which is 1 at 1 kHz.
double a_weighting(double frequency) {
  const auto response = [](double f) {
    const auto pole = [&](double corner) { return f * f + corner * corner; };
    return std::pow(f, 8) / (std::pow(pole(20.598997) * pole(12194.217), 2) * pole(107.65265) * pole(737.86223));
  };
  return response(frequency) / response(1000);
}

/// Of mean squares at some points: with the obstacles, and in the reference.
class PowerSum {
 public:
  /// A run that is silent adds nothing. In any other, a level that does not exist leaves the sum without one.
  void add(std::span<const double> level, std::span<const double> loss, double weight, bool silent) {
    own_.resize(level.size());
    reference_.resize(level.size());
    for (std::size_t i = 0; i < level.size(); ++i) {
      own_[i] += silent ? 0 : weight * std::pow(10, level[i] / 10);
      reference_[i] += weight * std::pow(10, (level[i] + loss[i]) / 10);
    }
  }

  void write(std::vector<double>& level, std::vector<double>& loss) const {
    const auto decibels = [](double power) { return power > 0 ? 10 * std::log10(power) : missing; };
    level = mapped(own_, decibels);
    loss = tabulated(level.size(), [&](std::size_t i) { return decibels(reference_[i]) - level[i]; });
  }

 private:
  std::vector<double> own_, reference_;
};

Total total_of(const Problem& problem, std::span<const Run* const> runs, bool with_map) {
  PowerSum at_points;
  PowerSum on_map;
  for (const Run* run : runs) {
    const double weight = problem.output.weighting == "A" ? a_weighting(run->frequency.value_or(missing)) : 1;
    const auto is_absent = [](double level) { return std::isnan(level); };
    const bool silent = std::ranges::all_of(run->level, is_absent) && std::ranges::all_of(run->map_level, is_absent) &&
                        std::ranges::all_of(run->field.total, is_finite);
    at_points.add(run->level, run->insertion_loss, weight, silent);
    if (with_map) on_map.add(run->map_level, run->map_insertion_loss, weight, silent);
  }
  Total total{runs[0]->variables, problem.coherent ? runs[0]->angle : std::nullopt, {}, {}, {}, {}, {}};
  at_points.write(total.level, total.insertion_loss);
  on_map.write(total.map_level, total.map_insertion_loss);
  return total;
}

}  // namespace

std::vector<Total> totals(const Problem& problem, std::span<const Run> runs) {
  const std::size_t each = run_count(problem);
  const std::size_t frequencies = problem.wavenumbers.size();
  const std::size_t mapped_points = problem.output.map ? problem.output.map->size[0] * problem.output.map->size[1] : 0;
  if (!has_totals(problem)) return {};
  const auto fits = [&](const Run& run) {
    return run.level.size() == (problem.output.levels ? problem.output.points.size() : 0) &&
           run.map_level.size() == mapped_points && run.insertion_loss.size() == run.level.size() &&
           run.map_insertion_loss.size() == mapped_points;
  };
  if (runs.size() != solve_count(problem) * each || !std::ranges::all_of(runs, fits))
    throw InputError("totals need all the runs of the problem");
  const std::size_t sources = problem.coherent ? 1 : each;
  std::vector<Total> all;
  for (std::size_t first = 0; first < runs.size(); first += frequencies * each) {
    for (std::size_t angle = 0; angle < each / sources; ++angle) {
      std::vector<const Run*> summed;
      for (std::size_t f = 0; f < frequencies; ++f) {
        for (std::size_t s = 0; s < sources; ++s) summed.push_back(&runs[first + f * each + angle + s]);
      }
      for (std::size_t f = 0; f < frequencies && frequencies > 1 && summed[0]->frequency && problem.output.levels;
           ++f) {
        all.push_back(total_of(problem, std::span(summed).subspan(f * sources, sources), false));
        all.back().frequency = summed[f * sources]->frequency;
      }
      all.push_back(total_of(problem, summed, true));
    }
  }
  return all;
}

}  // namespace littoral
