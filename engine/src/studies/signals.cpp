#include "littoral/results.hpp"

#include <fmt/format.h>

#include "fields/observable.hpp"
#include "problem/pulse.hpp"
#include "problem/user_variables.hpp"
#include "problem/validate.hpp"

namespace littoral {

using namespace detail;

namespace {

/// Absolute, in the total field at the points.
double error_of(const Run& run) {
  const auto lost = run.absolute_errors.find(OutputId{Site::points, Part::total}.name());
  const double size = largest(run.field.total);
  return std::max(lost != run.absolute_errors.end() ? lost->second : 0, run.error_estimate.value_or(0) * size);
}

/// The most that the signal can be up to a period after its last time, by the run that has little damping.
double later_size(const PulsePlan& plan, const Run& run) {
  return sum_of(plan.weights, length) * largest(run.field.total) *
         std::exp(plan.frequencies.back().imag() * (plan.period + plan.times.back()));
}

// At an imaginary frequency a causal system is real, so any imaginary part there shows what its materials lack.
Signal signal_of(const Problem& problem, const PulsePlan& plan, std::span<const Run* const> runs) {
  Signal signal{runs[0]->variables, runs[0]->angle, runs[0]->source, plan.times, {}, 0, {}};
  std::vector<Complex> terms(plan.weights.size());
  signal.values.assign(problem.output.points.size(), std::vector<double>(plan.times.size()));
  double size = 0;
  for (std::size_t t = 0; t < plan.times.size(); ++t) {
    for (std::size_t j = 0; j < terms.size(); ++j)
      terms[j] = plan.weights[j] * std::exp(Complex(0, -plan.times[t]) * plan.frequencies[j]);
    for (std::size_t p = 0; p < signal.values.size(); ++p) {
      double& value = signal.values[p][t];
      for (std::size_t j = 0; j < terms.size(); ++j) value += (terms[j] * runs[j]->field.total[p]).real();
      size = std::max(size, std::abs(value));
    }
  }
  const double magnification = std::exp(plan.damping * plan.times.back());
  double of_solves = 0;

  for (std::size_t j = 0; j < terms.size(); ++j)
    of_solves += magnification * length(plan.weights[j]) * error_of(*runs[j]);
  const double acausal = plan.frequencies[0].real() > 0
                             ? 0
                             : magnification * length(plan.weights[0]) *
                                   greatest_of(runs[0]->field.total, [](Complex u) { return std::abs(u.imag()); });
  const double repeated = std::exp(-plan.damping * plan.period) * later_size(plan, *runs.back());
  const double error = std::max({of_solves, acausal, repeated});
  signal.error_estimate = error > 0 ? std::min(error / size, 1.0) : 0;
  if (signal.error_estimate > problem.tolerance && !has_given_nodes(problem)) {
    signal.shortfall =
        fmt::format("the tolerance {:g} was missed: the error in the signal is about {:.2g}, {}", problem.tolerance,
                    signal.error_estimate,
                    error == repeated || signal.error_estimate == 1 ? "as little or nothing arrives within the duration"
                    : error == acausal ? "as a material or a wall is not causal; a constant one must be real"
                                       : "which is what the solves' own errors come to; loosen it");
  }
  return signal;
}

}  // namespace

std::vector<Signal> signals(const Problem& problem, std::span<const Run> runs) {
  if (!problem.pulse) return {};
  const PulsePlan plan(problem);
  const std::size_t each = run_count(problem);
  const std::size_t count = plan.frequencies.size();
  if (runs.size() != variant_count(problem) * count * each ||
      std::ranges::any_of(runs, [&](const Run& run) { return run.field.total.size() != problem.output.points.size(); }))
    throw InputError("signals need all the runs of the problem");
  return tabulated(runs.size() / count, [&](std::size_t s) {
    return signal_of(problem, plan,
                     tabulated(count, [&](std::size_t j) { return &runs[(s / each * count + j) * each + s % each]; }));
  });
}

}  // namespace littoral
