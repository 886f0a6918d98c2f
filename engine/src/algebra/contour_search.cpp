#include "algebra/contour_search.hpp"

#include "algebra/svd.hpp"

namespace littoral::detail {

namespace {

constexpr double long_edge_nodes = 16;   // a Gauss point for each radian of the longest edge
constexpr double fewest_edge_nodes = 5;  // so that three on each side can predict one
/// Of the logarithm of the determinant, from its prediction. It is far below pi, at which a branch is missed.
constexpr double believable_misfit = 0.7;
constexpr double steepest_grading = 4.5;  // from one step to the next; a parabola predicts badly beyond it
constexpr double shortest_step = 1e-6;    // of the diagonal; an eigenvalue that needs less is on the edge
constexpr double first_step = 0.02;       // over the rate; the second sample has no parabola to be checked by
/// Of an eigenvalue's part of the moments, over their noise. It then has the two digits that polishing needs.
constexpr double least_prominence = 100;
constexpr std::size_t most_edge_samples = 1500;  // thirty times the first; each is a factorisation

struct EdgeSample {
  Complex z;
  Complex weight = 0;  // in the rule for moments
  Complex log_determinant = 0;
};

/// Gauss points counter-clockwise, and the corners without weight.
std::vector<EdgeSample> edge_rule(const Box& box) {
  const std::array<Complex, 4> corners{
      {{box.right, box.top}, {box.left, box.top}, {box.left, box.bottom}, {box.right, box.bottom}}};
  const double longest = box.longer_edge();
  std::vector<EdgeSample> samples;
  for (std::size_t e = 0; e < corners.size(); ++e) {
    const Complex edge = corners[(e + 1) % corners.size()] - corners[e];
    const GaussRule& rule = gauss_rule(
        static_cast<std::size_t>(std::max(long_edge_nodes * std::sqrt(length(edge) / longest), fewest_edge_nodes)));
    samples.push_back({corners[e]});
    for (std::size_t j = 0; j < rule.nodes.size(); ++j)
      samples.push_back({corners[e] + edge * rule.nodes[j], edge * rule.weights[j]});
  }
  return samples;
}

/// Follows the logarithm of the determinant round the edge. Each value takes the branch that is nearest to the parabola
/// through the three before it, and must be close to that and to the parabola through the three after it.
class Winding {
 public:
  Winding(const Context& context, const MatrixFunction& matrix, std::vector<EdgeSample> samples, double diagonal)
      : context_(context), matrix_(matrix), samples_(std::move(samples)), diagonal_(diagonal) {}

  std::optional<std::size_t> count() {
    for (std::vector<std::size_t> steps = doubtful_steps(); !steps.empty(); steps = doubtful_steps()) {
      if (!halve(steps)) return std::nullopt;
    }
    const long turns = std::lround((logs_[samples_.size()] - logs_[0]).imag() / two_pi);
    return turns >= 0 ? std::optional(static_cast<std::size_t>(turns)) : std::nullopt;
  }

 private:
  [[nodiscard]] Complex z(std::size_t i) const { return samples_[i % samples_.size()].z; }
  [[nodiscard]] double step(std::size_t i) const { return length(z(i + 1) - z(i)); }

  [[nodiscard]] Complex predict(std::size_t at, std::size_t first, std::size_t count) const {
    Complex sum = 0;
    for (std::size_t j = first; j < first + count; ++j) {
      Complex term = logs_[j];
      for (std::size_t m = first; m < first + count; ++m) term *= m == j ? 1 : (z(at) - z(m)) / (z(j) - z(m));
      sum += term;
    }
    return sum;
  }

  /// In rising order. Nothing is known of the branch beyond a step that fails going forwards.
  std::vector<std::size_t> doubtful_steps() {
    const std::size_t n = samples_.size();
    if (step(0) * matrix_.rate > first_step) return {0};
    std::vector<std::size_t> steps;
    logs_ = {samples_[0].log_determinant};
    for (std::size_t i = 1; i <= n + 2; ++i) {
      const std::size_t known = std::min<std::size_t>(i, 3);
      const Complex predicted = predict(i, i - known, known);
      const Complex raw = samples_[i % n].log_determinant - predicted;
      const Complex misfit(raw.real(), std::remainder(raw.imag(), two_pi));
      logs_.push_back(predicted + misfit);
      if (!(length(misfit) < believable_misfit) || (i > 1 && step(i - 1) > steepest_grading * step(i - 2))) {
        steps.push_back((i - 1) % n);
        break;
      }
    }
    for (std::size_t i = 0; i + 4 < logs_.size() + (steps.empty() ? 1 : 0); ++i) {
      if (!(length(predict(i, i + 1, 3) - logs_[i]) < believable_misfit)) steps.push_back(i);
    }
    std::ranges::sort(steps);
    steps.erase(std::unique(steps.begin(), steps.end()), steps.end());
    return steps;
  }

  bool halve(std::span<const std::size_t> steps) {
    const auto too_short = [&](std::size_t i) { return step(i) < shortest_step * diagonal_; };
    if (samples_.size() > most_edge_samples || std::ranges::any_of(steps, too_short)) return false;
    std::vector<EdgeSample> added(steps.size());
    matrix_.for_each(context_, steps.size(), [&](std::size_t j) {
      added[j].z = (z(steps[j]) + z(steps[j] + 1)) / 2.0;
      added[j].log_determinant = LuFactors(context_, matrix_.transpose_at(added[j].z)).log_determinant();
    });
    for (std::size_t j = steps.size(); j-- > 0;)
      samples_.insert(samples_.begin() + static_cast<std::ptrdiff_t>(steps[j] + 1), added[j]);
    return true;
  }

  const Context& context_;
  const MatrixFunction& matrix_;
  std::vector<EdgeSample> samples_;
  double diagonal_;
  std::vector<Complex> logs_;
};

// The block Hankel method of Asakura, Sakurai, Tadano, Ikegami and Kimura (2009) and of Beyn (2012). The moments of
// W* A^-1 V are sums of powers of the eigenvalues. A coarse rule only adds to those some that lie just outside.
std::vector<Complex> estimates_from(std::span<const EdgeSample> samples, std::span<const arma::cx_mat> sketches,
                                    const Box& box, double noise) {
  const arma::uword probes = sketches[0].n_rows;
  const double radius = box.diagonal() / 2;
  std::vector<arma::cx_mat> moments(2 * contour_moments, arma::cx_mat(probes, probes, arma::fill::zeros));
  double terms = 0;
  for (std::size_t j = 0; j < samples.size(); ++j) {
    Complex weight = samples[j].weight;
    terms += length(weight) * arma::norm(sketches[j], "fro");
    for (arma::cx_mat& moment : moments)
      moment += std::exchange(weight, weight * (samples[j].z - box.center()) / radius) * sketches[j];
  }
  const auto hankel = [&](std::size_t shift) {
    arma::cx_mat blocks(probes * contour_moments, probes * contour_moments);
    for (std::size_t i = 0; i < contour_moments; ++i) {
      for (std::size_t j = 0; j < contour_moments; ++j)
        blocks.submat(i * probes, j * probes, arma::size(probes, probes)) = moments[i + j + shift];
    }
    return blocks;
  };
  const std::optional<Svd> svd = decompose_singular(hankel(0));
  if (!std::isfinite(terms) || !svd) return {};
  const auto& [u, v, sizes] = *svd;
  const arma::uword rank = arma::accu(sizes > noise * terms);
  arma::cx_vec scaled;
  arma::cx_mat vectors;
  arma::cx_mat parts;  // of the Hankel matrix, a row for each eigenvalue
  if (rank == 0 ||
      !arma::eig_gen(
          scaled, vectors,
          arma::cx_mat(u.head_cols(rank).t() * hankel(1) * v.head_cols(rank) * arma::diagmat(1 / sizes.head(rank)))) ||
      !arma::inv(parts, vectors))
    return {};
  parts = parts * arma::diagmat(sizes.head(rank));
  std::vector<Complex> estimates;
  for (arma::uword j = 0; j < rank; ++j) {
    if (arma::norm(parts.row(j)) > least_prominence * noise * terms)
      estimates.push_back(box.center() + radius * scaled[j]);
  }
  return estimates;
}

}  // namespace

ContourFindings search_contour(const Context& context, const MatrixFunction& matrix, const Box& box,
                               std::size_t probes) {
  const arma::cx_mat left = random_phases(probes, matrix.size, 1);
  const arma::cx_mat right = random_phases(matrix.size, probes, 2);
  std::vector<EdgeSample> samples = edge_rule(box);
  std::vector<arma::cx_mat> sketches(samples.size());
  matrix.for_each(context, samples.size(), [&](std::size_t j) {
    const LuFactors factors(context, matrix.transpose_at(samples[j].z));
    samples[j].log_determinant = factors.log_determinant();
    sketches[j] = samples[j].weight == 0.0 ? arma::cx_mat(probes, probes, arma::fill::zeros)
                                           : arma::cx_mat(left * factors.solution(right));
  });
  constexpr double slack = 1e-3;  // of the diagonal, for an estimate that is on the wrong side of the edge
  std::vector<Complex> estimates = estimates_from(samples, sketches, box, matrix.noise);
  std::erase_if(estimates, [&](Complex z) { return !(box.distance(z) <= slack * box.diagonal()); });
  return {Winding(context, matrix, std::move(samples), box.diagonal()).count(), std::move(estimates)};
}

}  // namespace littoral::detail
