#include "algebra/mean_squares.hpp"

#include "algebra/matrix_function.hpp"

namespace littoral::detail {

namespace {

constexpr std::size_t most_samples = 5000;    // each is a solve; a band of this many has failed
constexpr double useless_error = 0.1;         // of a sample, which no fit could then make sense of
constexpr double most_first_samples = 2000;   // which leaves most of those for checks
constexpr double fewest_on_panel = 6;         // steps, for the first fit to have a few poles
constexpr double phase_per_sample = 4;        // radians; the checks add what is missing
constexpr double phase_per_panel = 100;       // radians, which fill under half of one
constexpr std::size_t fullest_panel = 64;     // samples; a fit costs their fourth power
constexpr std::size_t fewest_checks = 3;      // so that a fit does not pass by chance
constexpr std::size_t samples_per_check = 6;  // so that the rounds grow as a logarithm
/// Of outputs, and of sentinels; a pole is missed only if it cancels in all.
constexpr arma::uword most_mixtures = 5;
constexpr arma::uword functions_at_once = 256;  // which bounds the memory
constexpr double fit_share = 0.125;             // of the tolerance, as two fits must then agree within it
constexpr double panel_share = 0.8;             // of it for each panel, which leaves room for the samples' errors
constexpr double pole_share = 0.05;             // of it for a pole that is left out, of which there may be several
/// A mode of relative size a adds a^2 to a mean. A sentinel shows it by chance, and this is the margin for that.
constexpr double sentinel_margin = 0.02;
constexpr double faintest_sentinel = 0.03;  // of the strongest, whose errors it has
constexpr double approach_step = 30;        // by which a fit to a few digits can be trusted to narrow a pole's place
constexpr double nearest_sample = 3e-13;    // relative; closer points differ by little more than their rounding
constexpr double certain_approach = 1e-4;   // to a real pole, relative to the interval
constexpr double off_centre = 0.46;         // so that no wave has a node at every sample

double widest_gap(const arma::vec& points) { return arma::diff(points).max(); }

arma::mat relative_sizes(const arma::cx_mat& values) { return arma::clamp(arma::abs(values), 1, HUGE_VAL); }

/// Few columns that have all the poles of many, and the one of them that is named.
arma::cx_mat mixtures(const arma::cx_mat& values, arma::uword named) {
  if (values.n_cols <= most_mixtures + 1) return values;
  const arma::cx_mat mixed = values * random_phases(values.n_cols, most_mixtures, 3);
  return arma::join_rows(mixed / std::sqrt(static_cast<double>(values.n_cols)), values.col(named));
}

}  // namespace

MeanSquares::MeanSquares(const Goal& goal) : goal_(goal) {
  const double phase = std::min(goal.phase, most_first_samples * phase_per_sample / 2);
  const double panels = std::floor(phase / phase_per_panel) + 1;
  const double steps = std::ceil(fewest_on_panel + phase / panels / phase_per_sample);
  wanted_ = {goal.from};
  for (int p = 1; p <= static_cast<int>(panels); ++p) {
    const Panel& panel = panels_.emplace_back(Panel{wanted_.back(), std::lerp(goal.from, goal.to, p / panels)});
    for (int j = 1; j <= static_cast<int>(steps); ++j)
      wanted_.push_back(std::lerp(panel.from, panel.to, (1 - std::cos(pi * j / steps)) / 2));
  }
  first_gap_ = widest_gap(wanted_);
}

void MeanSquares::add(std::vector<Sample> samples) {
  const bool first = samples_.empty();
  absent_.resize(samples.at(0).values.size());
  arma::rowvec floors(goal_.outputs, arma::fill::zeros);
  for (std::size_t j = 0; j < samples.size(); ++j) {
    Sample& sample = samples_[wanted_[j]] = std::move(samples[j]);
    if (sample.error >= useless_error) useless_ = std::max(useless_, sample.error);
    arma::cx_rowvec& values = sample.values;
    for (arma::uword c = 0; c < values.size(); ++c) {
      if (is_finite(values[c])) continue;
      absent_[c] = true;
      values[c] = 0;
    }
    if (!sample.floors.empty()) floors = arma::max(floors, std::exchange(sample.floors, {}));
  }
  if (first) {
    set_scales();
    scales_.head(goal_.outputs) = arma::max(scales_.head(goal_.outputs), floors / (fit_share * goal_.tolerance));
    scales_.replace(0, 1);
  }
  for (Panel& panel : panels_) {
    if (!std::exchange(panel.open, false)) continue;
    check(panel);
    const Barycentric next = fit(panel, points_in(panel));
    const std::vector<Complex> poles = next.poles();
    integrate(panel, next, poles);
    panel.fit = next;
    panel.approaches.clear();
    for (const Complex pole : poles) approach(panel, pole);
  }
  plan();
}

void MeanSquares::set_scales() {
  arma::mat sizes(samples_.size(), absent_.size());
  for (arma::uword j = 0; const auto& [point, sample] : samples_) sizes.row(j++) = arma::abs(sample.values);
  scales_ = arma::median(sizes);
  if (scales_.size() == goal_.outputs) return;
  auto sentinels = scales_.tail(scales_.size() - goal_.outputs);
  sentinels = arma::clamp(sentinels, faintest_sentinel * sentinels.max(), HUGE_VAL);
}

arma::vec MeanSquares::points_in(const Panel& panel) const {
  std::vector<double> points;
  for (auto at = samples_.lower_bound(panel.from); at != samples_.end() && at->first <= panel.to; ++at)
    points.push_back(at->first);
  return points;
}

arma::cx_mat MeanSquares::values_at(const arma::vec& points) const {
  arma::cx_mat values(points.size(), scales_.size());
  for (arma::uword j = 0; j < points.size(); ++j) values.row(j) = samples_.at(points[j]).values / scales_;
  return values;
}

arma::vec MeanSquares::excesses_at(const arma::vec& points) const {
  arma::vec errors = points;
  errors.transform([&](double point) { return samples_.at(point).error; });
  return errors.clean(goal_.tolerance);
}

// A pole shows the more, the closer the samples are.
double MeanSquares::sentinel_tolerance(const arma::vec& points) const {
  return std::max(sentinel_margin * std::sqrt(goal_.tolerance) * first_gap_ / widest_gap(points), goal_.noise / 2);
}

void MeanSquares::check(Panel& panel) const {
  if (!panel.fit || panel.checks.empty()) return;
  const arma::cx_mat found = values_at(panel.checks);
  arma::mat misses =
      arma::abs(panel.fit->interpolation(panel.checks) * values_at(panel.fit->support) - found) / relative_sizes(found);
  misses.replace(arma::datum::nan, HUGE_VAL);
  misses = arma::clamp(misses.each_col() - excesses_at(panel.checks), 0, HUGE_VAL);
  const arma::rowvec of_outputs = arma::mean(misses.head_cols(goal_.outputs));
  const arma::rowvec of_sentinels = arma::max(misses.tail_cols(misses.n_cols - goal_.outputs));
  panel.output_miss = of_outputs.max();
  panel.sentinel_miss = of_sentinels.empty() ? 0 : of_sentinels.max() / sentinel_tolerance(points_in(panel));
  panel.hardest = {of_outputs.index_max(), of_sentinels.empty() ? 0 : of_sentinels.index_max()};
}

Barycentric MeanSquares::fit(const Panel& panel, const arma::vec& points) const {
  const arma::cx_mat values = values_at(points);
  const arma::cx_mat outputs = mixtures(values.head_cols(goal_.outputs), panel.hardest[0]);
  const arma::cx_mat sentinels = mixtures(values.tail_cols(values.n_cols - goal_.outputs), panel.hardest[1]);
  const auto allowances = [&](const arma::cx_mat& functions, double usual) -> arma::mat {
    return relative_sizes(functions).each_col() % (usual + excesses_at(points) / 2);
  };
  return fit_rational(points, arma::join_rows(outputs, sentinels),
                      arma::join_rows(allowances(outputs, fit_share * goal_.tolerance),
                                      allowances(sentinels, sentinel_tolerance(points) / 4)));
}

void MeanSquares::integrate(Panel& panel, const Barycentric& next, std::vector<Complex> poles) const {
  const Barycentric& last = panel.fit ? *panel.fit : next;
  if (panel.fit) std::ranges::copy(last.poles(), std::back_inserter(poles));
  const arma::vec points = points_in(panel);
  const GaussRule rule = rule_among_poles({points.memptr(), points.size()}, poles);
  const arma::rowvec weights(rule.weights);
  const auto sample_after = [&](arma::uword node) {
    return static_cast<std::size_t>(std::lower_bound(points.begin() + 1, points.end() - 1, rule.nodes[node]) -
                                    points.begin());
  };
  arma::rowvec errors(weights.size());
  for (arma::uword node = 0; node < errors.size(); ++node) {
    const std::size_t after = sample_after(node);
    errors[node] = std::max(samples_.at(points[after - 1]).error, samples_.at(points[after]).error);
  }
  const std::array maps{next.interpolation(rule.nodes), last.interpolation(rule.nodes)};
  const std::array known{values_at(next.support), values_at(last.support)};
  panel.integrals.set_size(goal_.outputs);
  panel.changes.set_size(goal_.outputs);
  panel.inherited.set_size(goal_.outputs);
  arma::vec disputes(rule.nodes.size(), arma::fill::zeros);
  for (arma::uword first = 0; first < goal_.outputs; first += functions_at_once) {
    const arma::span some(first, std::min<arma::uword>(first + functions_at_once, goal_.outputs) - 1);
    const arma::mat squares = arma::square(arma::abs(maps[0] * known[0].cols(some)));
    const arma::mat changes = arma::abs(squares - arma::square(arma::abs(maps[1] * known[1].cols(some))));
    panel.integrals(some) = weights * squares;
    panel.changes(some) = weights * changes;
    panel.inherited(some) = (weights % errors) * squares;
    disputes =
        arma::max(disputes, arma::max(changes.each_row() / (panel.integrals(some) + (panel.to - panel.from)), 1));
  }
  disputes %= weights.t();
  disputes.replace(arma::datum::nan, HUGE_VAL);

  panel.disputed.clear();
  std::vector<bool> taken(points.size());
  for (const arma::uword node : arma::uvec(arma::sort_index(disputes, "descend"))) {
    const std::size_t gap = sample_after(node);
    if (!panel.fit || taken[gap]) continue;
    taken[gap] = true;
    panel.disputed.push_back(std::clamp(rule.nodes[node], std::lerp(points[gap - 1], points[gap], 0.1),
                                        std::lerp(points[gap - 1], points[gap], 0.9)));
  }
}

// A pole with the residue R at a distance g from the interval adds pi |R|^2 / g to an integral. So g must be known,
// which takes samples about that close, unless what they do show bounds that term.
void MeanSquares::approach(Panel& panel, Complex pole) {
  if (pole.real() < panel.from || pole.real() > panel.to) return;
  const arma::vec points = points_in(panel);
  const arma::vec nearest{points[arma::abs(points - pole.real()).index_min()]};
  const double distance = std::abs(pole - nearest[0]);
  const double width = std::abs(pole.imag());
  if (distance <= 2 * width) return;
  const arma::rowvec residues = arma::abs(panel.fit.value().residue(pole) * values_at(panel.fit.value().support));
  const arma::rowvec shown = residues / (distance * relative_sizes(values_at(nearest)));
  const double in_outputs = shown.head(goal_.outputs).max();
  const double in_sentinels = shown.size() > goal_.outputs ? shown.tail(shown.size() - goal_.outputs).max() : 0;
  const double unseen = 2 * std::max(fit_share * goal_.tolerance, goal_.noise / 4);
  if (!(in_outputs > unseen || in_sentinels > sentinel_tolerance(points) / 2)) return;  // it only fits noise

  const double length = goal_.to - goal_.from;
  const double uncertainty = goal_.noise * distance / std::min(std::max(in_outputs, in_sentinels), 1.0);
  const double residue = residues.head(goal_.outputs).max() + unseen * distance;
  if (width > 10 * uncertainty && pi * residue * residue / (width * length) < pole_share * goal_.tolerance) return;
  const double closest = nearest_sample * std::abs(pole.real());
  if (distance < 2 * closest || (goal_.real_poles && distance < certain_approach * length && in_outputs > 0.5)) {
    if (in_outputs > 0.5) singularity_ = pole.real();
    return;
  }
  for (const double way : {-1.0, 1.0}) {
    const double point = pole.real() + way * std::max({width, distance / approach_step, closest});
    if (point > panel.from && point < panel.to) panel.approaches.push_back(point);
  }
}

arma::rowvec MeanSquares::totals(arma::rowvec Panel::*part) const {
  arma::rowvec sum(goal_.outputs, arma::fill::zeros);
  for (const Panel& panel : panels_) sum += panel.*part;
  return sum;
}

double MeanSquares::inherited_error() const {
  arma::rowvec errors = totals(&Panel::inherited) / totals(&Panel::integrals);
  return errors.replace(arma::datum::nan, 0).max();  // of functions that are zero; error_of sees any other NaN
}

// A panel's share of the tolerance is the mean of its shares of the length and of the integral.
double MeanSquares::error_of(const Panel& panel, const arma::rowvec& totals) const {
  const double length = goal_.to - goal_.from;
  const arma::rowvec shares =
      panel.integrals + arma::clamp(totals, length / 2, HUGE_VAL) * ((panel.to - panel.from) / length);
  const arma::rowvec errors = panel.changes / shares;
  return errors.is_finite() ? std::max(errors.max(), panel.output_miss) : HUGE_VAL;
}

// Half of the checks go where the last two fits differ most, and the rest into the widest gaps. Those are measured by
// angle, as for Chebyshev points.
void MeanSquares::refine(Panel& panel) {
  const arma::vec points = points_in(panel);
  const std::size_t count = std::max<std::size_t>(fewest_checks, points.size() / samples_per_check);
  panel.checks.assign(panel.disputed.begin(),
                      panel.disputed.begin() + static_cast<std::ptrdiff_t>(std::min(count / 2, panel.disputed.size())));
  const auto angle_of = [&](double x) {
    return std::acos(std::clamp(1 - 2 * (x - panel.from) / (panel.to - panel.from), -1.0, 1.0));
  };
  std::vector<double> angles = mapped(arma::vec(arma::join_cols(points, arma::vec(panel.checks))), angle_of);
  while (panel.checks.size() < count) {
    std::ranges::sort(angles);
    const arma::uword widest = arma::diff(arma::vec(angles)).eval().index_max();
    angles.push_back(std::lerp(angles[widest], angles[widest + 1], off_centre));
    panel.checks.push_back(std::lerp(panel.from, panel.to, (1 - std::cos(angles.back())) / 2));
  }
  std::ranges::copy(panel.checks, std::back_inserter(wanted_));
  std::ranges::copy(panel.approaches, std::back_inserter(wanted_));
  panel.open = true;
}

void MeanSquares::plan() {
  const arma::rowvec sums = totals(&Panel::integrals);
  const double attainable = std::max(goal_.tolerance, inherited_error());
  wanted_.clear();
  if (singularity_ || useless_ > 0 || samples_.size() >= most_samples) return;
  std::vector<Panel> halves;
  for (Panel& panel : panels_) {
    if (panel.approaches.empty() && panel.sentinel_miss <= 1 && error_of(panel, sums) <= panel_share * attainable)
      continue;
    const arma::vec points = points_in(panel);
    if (points.size() >= fullest_panel) {  // it is cut at a sample that is far from the others, and so from any pole
      const arma::vec gaps = arma::diff(points);
      const arma::uword third = points.size() / 3;
      const double cut =
          points[third +
                 arma::min(gaps.subvec(third - 1, 2 * third - 1), gaps.subvec(third, 2 * third)).eval().index_max()];
      const arma::rowvec nothing(goal_.outputs, arma::fill::zeros);
      refine(halves.emplace_back(
          Panel{.from = cut, .to = panel.to, .integrals = nothing, .changes = panel.changes, .inherited = nothing}));
      panel = {.from = panel.from,
               .to = cut,
               .integrals = panel.integrals,
               .changes = panel.changes,
               .inherited = panel.inherited};
    }
    refine(panel);
  }
  std::ranges::move(halves, std::back_inserter(panels_));
  std::ranges::sort(wanted_);
  wanted_.erase(std::unique(wanted_.begin(), wanted_.end()), wanted_.end());
}

MeanSquares::Result MeanSquares::result() const {
  const arma::rowvec sums = totals(&Panel::integrals);
  const double inherited = inherited_error();
  Result result{
      .means = {}, .error = inherited, .inherited = std::max(inherited, useless_), .singularity = singularity_};
  for (arma::uword c = 0; c < goal_.outputs; ++c)
    result.means.push_back(absent_[c] ? missing : sums[c] * scales_[c] * scales_[c] / (goal_.to - goal_.from));
  for (const Panel& panel : panels_) {
    const bool doubtful = singularity_ || !panel.approaches.empty() || panel.sentinel_miss > 1;
    result.error = std::max(result.error, doubtful ? 1 : std::min(error_of(panel, sums), 1.0));
  }
  return result;
}

}  // namespace littoral::detail
