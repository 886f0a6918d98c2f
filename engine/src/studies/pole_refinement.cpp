#include "studies/pole_refinement.hpp"

#include "studies/continued_operator.hpp"
#include "studies/refinement.hpp"
#include "support/access.hpp"

namespace littoral::detail {

namespace {

constexpr double spared_pole_digits = 1;        // on the first mesh, as a pole converges sooner than its mode
constexpr double wanted_quality_error = 2e-4;   // three digits of Q
constexpr double unknown_quality_error = 0.2;   // beyond which not even its first is known
constexpr double pole_rounding = 24 * epsilon;  // relative, which two meshes may share
constexpr double newton_share = 0.02;           // of the error that is allowed
constexpr double least_newton_error = 1e-14;    // relative; its steps are then rounding error

/// Eigenvalues that the coarse mesh cannot keep apart.
struct PoleCluster {
  std::vector<Complex> values;
  std::vector<Resonance> poles{};
  double excess = HUGE_VAL;  // of its errors over those wanted
  bool strayed = false, gaining = false;
};

class PoleRefinement {
 public:
  PoleRefinement(const Context& context, const Family& family, const ContinuedOperator& system, double digits,
                 double cancelled)
      : context_(context),
        tolerance_(family.setup->problem.tolerance),
        family_(family),
        system_(system),
        error_(std::pow(10, -digits)),
        least_error_(least_newton_error * std::pow(10, cancelled)) {}

  /// Moves its values to this mesh. From the second on, it makes them its poles if they are its best so far.
  void advance(PoleCluster& cluster, bool first) const {
    const double rate = system_.matrix().rate;
    const double size = family_.size(cluster.values[0]);
    const double accuracy = std::max(newton_share * std::min(tolerance_ * size, error_ / rate), least_error_ * size);
    const std::vector<Eigenpair> pairs =
        polish(context_, system_.matrix(), cluster.values, coarse_reach / rate, accuracy);
    std::vector<Complex> changes;
    for (std::size_t i = 0; i < pairs.size(); ++i) {
      changes.push_back(pairs[i].value - std::exchange(cluster.values[i], pairs[i].value));
      cluster.strayed |= !(std::abs(changes[i]) * rate < coarse_reach);
    }
    if (first || cluster.strayed) return;
    const auto coincide = [&](std::size_t i, std::size_t j) {
      return std::abs(pairs[i].value - pairs[j].value) <=
             std::max(tolerance_ * size, std::abs(changes[i]) + std::abs(changes[j]) + 4 * pole_rounding * size);
    };
    const auto sets = linked_sets(pairs.size(), coincide);
    std::vector<Resonance> poles;
    double excess = 0;
    for (const std::vector<std::size_t>& set : sets)
      excess = std::max(excess, judge(pairs, changes, set, poles.emplace_back()));
    cluster.gaining = excess < cluster.excess / 2;
    if (excess >= std::exchange(cluster.excess, std::min(cluster.excess, excess))) return;
    cluster.poles.clear();
    for (std::size_t s = 0; s < sets.size(); ++s) {
      add_modes(pairs, sets[s], poles[s]);
      if (!poles[s].modes.empty()) cluster.poles.push_back(std::move(poles[s]));
    }
    if (cluster.poles.empty()) cluster.excess = 0;
  }

 private:
  /// Returns the excess.
  double judge(std::span<const Eigenpair> pairs, std::span<const Complex> changes, std::span<const std::size_t> set,
               Resonance& pole) const {
    Complex& k = pole.wavenumber;
    for (const std::size_t i : set) k += pairs[i].value / static_cast<double>(set.size());
    const bool real = family_.is_real(k, coarse_reach / system_.matrix().rate);
    if (real) k = k.real();
    const double size = family_.size(k);
    double error = pole_rounding * size;
    double width_error = error;
    for (const std::size_t i : set) {
      error = std::max({error, std::abs(changes[i]), std::abs(pairs[i].value - k)});
      width_error = std::max({width_error, std::abs(changes[i].imag()), std::abs((pairs[i].value - k).imag())});
    }
    pole.error_estimate = error / size;
    const double quality_error = real ? 0 : width_error / std::abs(k.imag());
    if (!real && quality_error < unknown_quality_error) {
      pole.quality = k.real() / (-2 * k.imag());
      pole.quality_error = quality_error + pole.error_estimate;
    }
    constexpr double near_rounding = 3;  // times a pole's rounding, within which its width cannot improve
    return std::max(pole.error_estimate / tolerance_, std::min(quality_error / wanted_quality_error,
                                                               width_error / (near_rounding * pole_rounding * size)));
  }

  void add_modes(std::span<const Eigenpair> pairs, std::span<const std::size_t> set, Resonance& pole) const {
    Solved modes = system_.modes(pole.wavenumber, mapped(set, [&](std::size_t i) { return pairs[i]; }));
    keep_radiant_modes(context_, modes, std::sqrt(std::max(error_, pole.error_estimate)));
    const auto solved = std::make_shared<const Solved>(std::move(modes));
    for (std::size_t c = 0; c < solved->runs; ++c) pole.modes.push_back(Access::solution(solved, c));
    if (solved->runs == 1 && set.size() == 1 && !pole.quality)
      pole.group_velocity = system_.bloch_gradient(pairs[set[0]]);
  }

  const Context& context_;
  double tolerance_;
  const Family& family_;
  const ContinuedOperator& system_;
  double error_, least_error_;
};

}  // namespace

RefinedPoles refine_poles(const Context& context, const Family& family, const Patch& patch, const Resolution& searched,
                          std::span<const Complex> coarse) {
  const auto& [setup, box, scales, planner, media, spectral, bloch] = patch;
  std::vector<PoleCluster> clusters;
  const auto close = [&](std::size_t i, std::size_t j) {
    return std::abs(coarse[i] - coarse[j]) * patch.scales.rate < 4 * coarse_reach;
  };
  for (const std::vector<std::size_t>& set : linked_sets(coarse.size(), close))
    clusters.push_back({mapped(set, [&](std::size_t i) { return coarse[i]; })});
  const double lost = std::max(scales.lost_digits - 1, 0.0) + scales.contrast_digits;
  const double wanted = std::min(first_resolution(*setup, planner).digits - spared_pole_digits + lost, most_digits - 2);
  const Resolution first{.digits = std::max(wanted, searched.digits), .spectral = spectral};
  const auto solve_on = [&](const Resolution& resolution) {
    if (resolution.digits == searched.digits) return Verdict();
    std::vector<PoleCluster*> open;
    for (PoleCluster& cluster : clusters) {
      if (cluster.excess > 1 && !cluster.strayed) open.push_back(&cluster);
    }
    const bool is_first = resolution.digits == first.digits;
    const ContinuedOperator system(context, patch, resolution);
    const PoleRefinement refinement(context, family, system, std::min(resolution.digits, 14.0) - lost,
                                    scales.cancelled_digits);
    system.matrix().for_each(context, open.size(), [&](std::size_t c) { refinement.advance(*open[c], is_first); });
    Verdict verdict{.excess = 0};
    for (const PoleCluster* cluster : open) {
      verdict.excess = std::max(verdict.excess, cluster->strayed ? 0 : cluster->excess);
      verdict.gaining |= cluster->gaining;
    }
    if (!is_first) verdict.difference = verdict.excess;
    return verdict;
  };
  if (!clusters.empty())
    refine(planner, first, setup->problem.tolerance, {solve_on});  // each cluster keeps its own best
  RefinedPoles refined;
  for (PoleCluster& cluster : clusters) {
    refined.strayed |= cluster.strayed;
    std::ranges::move(cluster.poles, std::back_inserter(refined.poles));
  }
  return refined;
}

}  // namespace littoral::detail
