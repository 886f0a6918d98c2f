#include "problem/pulse.hpp"

#include "problem/limits.hpp"
#include "problem/terms.hpp"
#include "support/box_tree.hpp"
#include "support/numerics.hpp"

namespace littoral::detail {

namespace {

constexpr double gaussian_widths = 6.5;   // beyond which every shape is below rounding error
constexpr double neglected_share = 0.01;  // of the tolerance, for the ends of the band
constexpr double repeat_share = 1e-4;     // of it, for the repeats of the sum, as what comes later may be far louder
constexpr double solve_share = 0.1;       // of it, for the solves
constexpr double tightest_solve = 1e-12;  // that most scenes can meet; the period is lengthened to spare them more
constexpr double fewest_windows = 3;      // in a period. Fewer take tighter solves, and more take more
constexpr double least_magnification = 3;
constexpr double late_damping = 0.125;  // of the damping
constexpr double steps_per_cycle = 24;

/// Each is a carrier times exp(-(t / width)^2).
struct Shape {
  double width;
  double center;  // the highest angular frequency of the carrier
  std::function<double(double)> carrier;
};

Shape shape_of(const Pulse& pulse, const Key& key) {
  const double omega = two_pi * pulse.frequency;
  const std::size_t kind = (key / "shape").choose_any_case("shape", pulse.shape, {"ricker", "burst", "impulse"});
  if (kind == 0) return {2 / omega, 0, [omega](double t) { return 1 - std::pow(omega * t, 2) / 2; }};
  if (kind == 1) return {pi * pulse.cycles / omega, omega, [omega](double t) { return std::cos(omega * t); }};
  // An ideal filter that ends at 1.5 times the frequency, whose edge is smoothed so as to leave it flat to 5e-6.
  return {2 * two_pi / omega, 1.5 * omega,
          [edge = 1.5 * omega](double t) { return t == 0 ? edge / pi : std::sin(edge * t) / (pi * t); }};
}

void check_pulse(const Problem& problem, const Key& key) {
  const Pulse& pulse = problem.pulse.value();
  const Output& output = problem.output;
  for (const auto& [name, value] : {std::pair("frequency", pulse.frequency), std::pair("duration", pulse.duration),
                                    std::pair("cycles", pulse.cycles), std::pair("step", pulse.step.value_or(1))}) {
    if (!(value > 1 / limits::magnitude && value < limits::magnitude))
      (key / name).fail("must be positive and finite, not {:g}", value);
  }
  if (!(problem.tolerance >= limits::least_tolerance && problem.tolerance <= limits::greatest_tolerance))
    (Key(problem.origin) / "tolerance")
        .fail("must be between {:g} and {:g}, not {:g}", limits::least_tolerance, limits::greatest_tolerance,
              problem.tolerance);
  if (pulse.start && !(-limits::magnitude < *pulse.start && *pulse.start < pulse.duration))
    (key / "start").fail("it must be less than the duration");
  if (!problem.terms.speed)
    key.fail("it needs the background's speed, such as speed = 343 for air in metres per second");
  if (problem.terms.variable != Terms::Variable::wavenumber || problem.period || problem.field || problem.resonances)
    key.fail("it cannot go with {}", problem.period       ? "a period"
                                     : problem.field      ? "a field that is a function"
                                     : problem.resonances ? "resonances"
                                                          : variable_name(problem.terms));
  if (output.points.empty() || output.far_field > 0 || output.grid || output.map || output.boundary > 0 ||
      output.gradient || output.levels || output.absorbed || output.power || output.forces || output.electromagnetic ||
      output.span)
    (Key(problem.origin) / "output").fail("a pulse gives the field at output.points, and nothing else");
  for (const Incident& incident : problem.incident) {
    if (std::holds_alternative<PlaneWave>(incident) && std::get<PlaneWave>(incident).waist > 0)
      key.fail("it cannot go with a beam, whose shape follows the frequency");
    if (std::visit([](const auto& one) { return one.amplitude.imag() != 0; }, incident))
      key.fail("it needs amplitudes that are real");
  }
}

}  // namespace

// The trapezoidal rule in frequency repeats the damped signal with the period. So the signal of a period later comes
// in, times exp(-damping period), and undoing the damping magnifies each solve's error.
PulsePlan::PulsePlan(const Problem& problem) {
  const Key key = Key(problem.origin) / "pulse";
  check_pulse(problem, key);
  const Pulse& pulse = problem.pulse.value();
  const Shape shape = shape_of(pulse, key);
  half_length = gaussian_widths * shape.width;
  const double start = pulse.start.value_or(-half_length);
  const double folds = -std::log(repeat_share * problem.tolerance);
  const double affordable = std::log(std::max(solve_share * problem.tolerance / tightest_solve, least_magnification));
  period = (pulse.duration - std::min(start, -half_length)) * std::max(fewest_windows, folds / affordable);
  damping = folds / period;
  const double magnification = std::exp(damping * pulse.duration);
  tolerance = std::max(solve_share * problem.tolerance / magnification, limits::least_tolerance);

  const double highest = shape.center + 2 * gaussian_widths / shape.width;
  const double step = pulse.step.value_or(1 / (steps_per_cycle * pulse.frequency));
  if (highest * period / two_pi > limits::runs)
    key.fail("it would take over the limit of {} frequencies; shorten the duration, or loosen the tolerance",
             limits::runs);
  if ((pulse.duration - start) / step * static_cast<double>(problem.output.points.size()) > limits::points)
    key.fail("its times at all points are beyond the limit of {}; give a longer step", limits::points);
  times = tabulated(static_cast<std::size_t>((pulse.duration - start) / step + 1e-9) + 1,
                    [&](double i) { return start + i * step; });

  // The pulse is even, and so smooth that the trapezoidal rule gives its transform to rounding error.
  const double spacing = pi / highest;
  const std::vector<double> samples = tabulated(static_cast<std::size_t>(half_length / spacing) + 1, [&](double i) {
    return (i == 0 ? 1 : 2) * spacing * shape.carrier(i * spacing) * std::exp(-std::pow(i * spacing / shape.width, 2));
  });
  for (std::size_t j = 0; two_pi * static_cast<double>(j) <= highest * period; ++j) {
    const Complex omega = frequencies.emplace_back(two_pi * static_cast<double>(j) / period, damping);
    Complex transform = 0;
    for (std::size_t i = 0; i < samples.size(); ++i)
      transform += samples[i] * std::cos(omega * (static_cast<double>(i) * spacing));
    weights.push_back(transform * ((j == 0 ? 1 : 2) / period));
  }
  const Complex late(
      frequencies[static_cast<std::size_t>(std::ranges::max_element(weights.begin() + 1, weights.end(), {}, length) -
                                           weights.begin())]
          .real(),
      late_damping * damping);
  const auto matters = [least = std::max(neglected_share * problem.tolerance / magnification, 10 * epsilon) *
                                greatest_of(weights, length)](Complex weight) { return length(weight) > least; };
  while (!matters(weights.back())) weights.pop_back();
  frequencies.resize(weights.size());
  const auto skipped = std::ranges::find_if(weights, matters) - weights.begin();
  weights.erase(weights.begin(), weights.begin() + skipped);
  frequencies.erase(frequencies.begin(), frequencies.begin() + skipped);
  frequencies.push_back(late);
}

}  // namespace littoral::detail
