#include "studies/estimate.hpp"

#include <fmt/format.h>

namespace littoral::detail {

namespace {

constexpr double noise_ratio = 100;  // an output that is no more than this many times its error is all noise
constexpr double noise_margin = 3;   // the noise is one random sample, and two meshes each have their own
constexpr double most_noise = 1e-4;  // of its terms; more is a failure of the solve, and not of one output

double tolerance_of(const Judge& judge, const OutputError& output) {
  return std::max(judge.tolerance, output.id.part == Part::level ? judge.level_tolerance : 0);
}

/// It is finite even if the error is not, or the scale is 0.
double relative_error(double error, double scale) {
  constexpr double worst = 1e30;
  return error == 0 ? 0 : error < worst * scale ? error / scale : worst;
}

}  // namespace

void count_unavoidable(OutputError& output, double rounding, double terms) {
  output.count(rounding);
  if (output.size > noise_ratio * rounding) return;
  output.count_noise(rounding);
  output.terms = std::max(output.terms, terms);
}

double Judge::allowance(const OutputError& output) const {
  if (output.zero) return std::max(tolerance, rounding) * output.terms;
  const bool may_be_lost = output.difference || output.size <= noise_ratio * output.error;
  return std::max(
      tolerance_of(*this, output) * output.size,
      may_be_lost ? std::max(rounding * output.terms, std::min(noise_margin * output.noise, most_noise * output.terms))
                  : 0);
}

bool Judge::is_lost(const OutputError& output) const {
  return output.error > tolerance_of(*this, output) * output.size && (output.zero || output.error <= allowance(output));
}

double Judge::estimate(const OutputErrors& outputs) const {
  return greatest_of(outputs, [&](const OutputError& output) {
    return is_lost(output) && !output.zero ? 0 : relative_error(output.error, output.zero ? output.terms : output.size);
  });
}

double Judge::excess(const OutputErrors& outputs) const {
  return greatest_of(outputs, [&](const OutputError& one) { return relative_error(one.error, allowance(one)); });
}

void Judge::report(const OutputErrors& outputs, double floor, Run& run) const {
  run.error_estimate = std::max(estimate(outputs), floor);
  for (const OutputError& output : outputs) {
    if (is_lost(output)) run.absolute_errors[output.id.name()] = std::max(output.error, floor * output.terms);
  }
}

std::string Judge::shortfall(const OutputErrors& outputs, double reported, std::string_view reason) const {
  if (reported <= tolerance) return "";
  const auto worst = std::ranges::max_element(outputs, {}, [&](const OutputError& one) { return estimate({one}); });
  return fmt::format("the tolerance {:g} was missed: the error{} is about {:.2g}, and {}", tolerance,
                     estimate(outputs) < reported ? "" : " in " + worst->id.name(), reported, reason);
}

}  // namespace littoral::detail
