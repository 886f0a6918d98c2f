// The strengths are found by least squares over a list of likely terms, and the broadest terms that fit are taken.
#include "problem/passive_fit.hpp"

#include <fmt/format.h>

#include <armadillo>

#include "support/box_tree.hpp"

namespace littoral::detail {

namespace {

using Oscillator = PassiveFit::Oscillator;

constexpr double fitted_margin = 1.15;  // the factor by which its range exceeds the one that is asked for
constexpr std::size_t fewest_rows = 8, most_rows = 150;
constexpr int narrowest_level = 7;  // the width of a line is the range over 2 to this power, or more
/// Errors: one that ends the search, one that is within the scatter of measurements, and the most that is accepted.
constexpr double good_fit = 1e-4, fair_fit = 0.02, worst_fit = 0.05;

/// Lawson and Hanson's method (1974). The columns have unit length.
arma::vec nonnegative_solution(const arma::mat& matrix, const arma::vec& side) {
  constexpr int most_steps = 400;
  arma::vec x(matrix.n_cols);
  arma::uvec free;
  for (int step = 0; step < most_steps && free.size() < matrix.n_rows; ++step) {
    arma::vec descent = matrix.t() * (side - matrix * x);
    descent(free).zeros();
    if (descent.max() <= 1e-13 * arma::norm(side)) break;
    free = arma::join_cols(free, arma::uvec{descent.index_max()});
    for (arma::vec best; !free.empty();) {
      if (!arma::solve(best, matrix.cols(free), side, arma::solve_opts::no_approx)) return x;
      const arma::vec now = x(free);
      if (best.min() > 0) {
        x(free) = best;
        break;
      }
      arma::vec shares = now / (now - best);
      shares(arma::find(best > 0)).fill(HUGE_VAL);
      if (!(shares.min() > 0)) return x;
      x(free) = now + shares.min() * (best - now);
      x[free[shares.index_min()]] = 0;
      free = arma::uvec(free(arma::find(x(free) > 0)));
    }
  }
  return x;
}

/// A constant, Drude's terms, lines outside the range, and lines within it down to a width.
std::vector<Oscillator> likely_terms(Extent range, int level) {
  std::vector<Oscillator> terms{{HUGE_VAL, 0}, {0, 0}};
  for (int j = -48; j <= 12; ++j) terms.push_back({0, std::exp2(j / 4.0)});
  for (int j = -4; j <= 10; ++j) {
    const double gap = range.spread() * std::exp2(j / 2.0);
    for (const double damping : {0.0, gap / 4, gap, 3 * gap}) {
      terms.push_back({range.high + gap, damping});
      if (gap < range.low) terms.push_back({range.low - gap, damping});
    }
  }
  for (int j = 0; j <= level; ++j) {
    const double width = std::ldexp(2 * range.spread(), -j);
    for (int place = -8; range.low + (place - 8) * width / 8 < range.high; ++place) {
      if (const double centre = range.low + place * width / 8; centre > 0)
        terms.push_back({std::hypot(centre, width / 2), width});
    }
  }
  return terms;
}

/// Its rows in the range, with the nearest beyond if those are few.
std::vector<double> chosen_rows(const IndexTable& table, double shortest, double longest) {
  const auto beyond = [&](double wavelength) { return std::max({shortest / wavelength, wavelength / longest, 1.0}); };
  std::vector<double> rows = table.wavelengths(shortest / fitted_margin, longest * fitted_margin);
  std::ranges::stable_sort(rows, {}, beyond);
  const auto wanted = std::ranges::count_if(rows, [&](double one) { return beyond(one) <= fitted_margin; });
  rows.resize(std::min(rows.size(), std::max(static_cast<std::size_t>(wanted), fewest_rows)));
  std::ranges::sort(rows);
  const std::size_t stride = rows.size() / most_rows + 1;
  return tabulated((rows.size() - 1) / stride + 1, [&](std::size_t i) { return rows[i * stride]; });
}

}  // namespace

PassiveFit::PassiveFit(const IndexTable& table, double shortest, double longest, double depth)
    : middle_(std::sqrt(shortest * longest)) {
  for (const double end : {shortest, longest}) std::ignore = table.at(end);
  const std::vector<double> rows = chosen_rows(table, shortest, longest);
  const arma::cx_vec values(mapped(rows, [&](double wavelength) { return std::pow(table.at(wavelength), 2); }));
  const arma::vec weights = 1 / arma::clamp(arma::abs(values), 1, HUGE_VAL);
  const auto parts = [&](const arma::cx_vec& list) {
    return arma::vec(arma::join_cols(arma::real(list) % weights, arma::imag(list) % weights));
  };
  const Extent range{middle_ / (longest * fitted_margin), middle_ * fitted_margin / shortest};
  double error = HUGE_VAL;
  for (int level = 0; level <= narrowest_level && error > good_fit; ++level) {
    if (error < fair_fit && std::ldexp(range.spread(), -level) < 1.5 * depth) break;
    std::vector<Oscillator> terms = likely_terms(range, level);
    arma::mat matrix(2 * rows.size(), terms.size());
    for (std::size_t t = 0; t < terms.size(); ++t)
      matrix.col(t) = parts(mapped(rows, [&](double wavelength) { return terms[t].at(middle_ / wavelength); }));
    matrix.replace(arma::datum::nan, 0);
    const arma::rowvec sizes = arma::sqrt(arma::sum(arma::square(matrix)));
    const arma::vec strengths = nonnegative_solution(matrix.each_row() / sizes, parts(values)) / sizes.t();
    const arma::vec misses = arma::square(matrix * strengths - parts(values));
    const double own = std::sqrt((misses.head(rows.size()) + misses.tail(rows.size())).max());
    if (!(own < error / (error < fair_fit ? 2 : 1))) continue;  // narrower lines would only follow the scatter
    error = own;
    terms_.clear();
    for (std::size_t t = 0; t < terms.size(); ++t) {
      if (strengths[t] > 0) terms_.push_back({terms[t].resonance, terms[t].damping, strengths[t]});
    }
  }
  const std::string where = fmt::format("from {:.4g} to {:.4g} nm", 1e9 * rows.front(), 1e9 * rows.back());
  if (!(error <= worst_fit))
    throw std::invalid_argument(
        fmt::format("no passive model fits it {}, as resonances need: the best misses its permittivity by {:.2g}%. "
                    "Narrow the box, or give a model such as drude",
                    where, 100 * error));
  note_ = fmt::format(
      "it is continued below the real axis by a passive fit of {} terms to {} rows {}, which misses its permittivity "
      "by up to {:.2g}%; "
      "the errors of the poles leave that out",
      terms_.size(), rows.size(), where, 100 * error);
}

Complex PassiveFit::permittivity(Complex wavelength) const {
  Complex sum = 0;
  for (const Oscillator& term : terms_) sum += term.at(middle_ / wavelength);
  return sum;
}

}  // namespace littoral::detail
