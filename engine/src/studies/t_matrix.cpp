// The far field of plane waves from all sides is the T-matrix's double Fourier series. A plane wave at the angle a is
// the sum of i^n J_n exp(i n (theta - a)), and H_m tends to sqrt(2 / (pi k r)) exp(i (k r - m pi/2 - pi/4)).

#include <armadillo>

#include "littoral/design.hpp"
#include "problem/terms.hpp"
#include "problem/tilt.hpp"
#include "problem/validate.hpp"
#include "studies/setup.hpp"
#include "studies/spectrum.hpp"

namespace littoral {

using namespace detail;

namespace {

constexpr int highest_t_order = 2000;  // its patterns then take 256 MB

/// Beyond it J_n(x) is below the tolerance, relative to that of order 1.
int last_order(double x, double tolerance) {
  const double digits = 1 - std::log10(tolerance);
  return static_cast<int>(std::min(x + 1.8 * std::cbrt(digits * digits * x) + 3, 1e9));
}

}  // namespace

TMatrix t_matrix(Problem problem, std::optional<int> order, const Registry& registry, const Options& options) {
  const Context context(options);
  problem = only_variant(problem, "a T-matrix");
  refuse_tilt(problem, "T-matrix");
  problem.incident = {PlaneWave()};
  problem.field = {};
  problem.guided.reset();
  problem.coherent = true;
  problem.output = {.far_field = 1};
  problem.terms.bands.clear();
  if (problem.period || is_enclosed(problem)) Key(problem.origin).fail("a grating or an enclosure has no T-matrix");
  if (has_driven_wall(problem)) Key(problem.origin).fail("a driven wall radiates by itself, so there is no T-matrix");
  const Setup trial(context, problem, registry);
  if (problem.wavenumbers.size() != 1) variable_key(problem).fail("a T-matrix is for one value of it");
  if (!trial.outside().is_free_space()) (trial.root() / "method" / "kernel").fail("a T-matrix needs free space");
  const Complex k = problem.wavenumbers[0] * trial.dispersion.scale();
  const auto farthest = [](const Chain& chain) { return greatest_of(chain.curve->polyline(), length); };
  const double radius = greatest_of(trial.layout().chains(), farthest);
  const int needed = last_order(std::abs(k) * radius, problem.tolerance);
  TMatrix t{order.value_or(needed), {}, 0, {}};
  if (t.order < 0 || std::max(t.order, needed) > highest_t_order)
    trial.root().fail("a T-matrix may have orders from 0 to {}, and this needs {}; is the obstacle near the origin?",
                      highest_t_order, t.order < 0 ? t.order : std::max(t.order, needed));

  const std::size_t count = 2 * static_cast<std::size_t>(std::max(needed, t.order)) + 2;
  problem.incident = {PlaneWave{equal_angles(count)}};
  problem.output.far_field = count;
  const std::vector<Run> runs = solve_index(
      context,
      std::make_shared<const Setup>(context, trial, std::make_shared<const Problem>(problem), problem.wavenumbers[0]),
      0);
  arma::cx_mat patterns(count, count);
  double error = 0;
  for (std::size_t j = 0; j < count; ++j) {
    patterns.col(j) = arma::cx_vec(runs[j].far_field);
    const auto absolute = runs[j].absolute_errors.find("far_field");
    error = std::max(error, absolute != runs[j].absolute_errors.end()
                                ? absolute->second
                                : runs[j].error_estimate.value_or(missing) * arma::abs(patterns.col(j)).max());
    if (t.shortfall.empty()) t.shortfall = runs[j].shortfall;
  }
  const arma::cx_mat series = arma::fft2(patterns) / static_cast<double>(count * count);
  t.error_estimate = problem.method.estimate ? error / arma::abs(series).max() : missing;
  const std::array<Complex, 4> powers_of_i{1, Complex(0, 1), -1, Complex(0, -1)};
  for (int m = -t.order; m <= t.order; ++m) {
    for (int n = -t.order; n <= t.order; ++n)
      t.entries.push_back(series.at(wrap(m, count), wrap(-n, count)) * powers_of_i[wrap(m - n, 4)] * Complex(1, 1) *
                          std::sqrt(pi * k) / 2.0);
  }
  return t;
}

}  // namespace littoral
