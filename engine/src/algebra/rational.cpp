#include "algebra/rational.hpp"

#include "algebra/svd.hpp"

namespace littoral::detail {

namespace {

constexpr double most_support_share = 0.75;  // of the points, so that the rest still test the fit
constexpr int pole_polishing_steps = 3;      // Newton's, which take two digits to sixteen
/// On a panel as far from a pole as it is long, they give twelve digits.
constexpr std::size_t points_between_poles = 10;

/// The least right singular vector of the weighted Loewner matrices of all functions.
arma::cx_vec best_weights(const arma::vec& points, const arma::cx_mat& values, const arma::mat& allowances,
                          const arma::uvec& support, const arma::uvec& rest) {
  arma::cx_mat loewner(std::max(rest.size() * values.n_cols, support.size()), support.size(), arma::fill::zeros);
  for (arma::uword j = 0; j < support.size(); ++j) {
    Complex* entry = loewner.colptr(j);
    for (arma::uword c = 0; c < values.n_cols; ++c) {
      for (const arma::uword i : rest)
        *entry++ = (values(i, c) - values(support[j], c)) / ((points[i] - points[support[j]]) * allowances(i, c));
    }
  }
  // Points that crowd at a pole make columns of very different sizes.
  arma::cx_vec scales(support.size());
  for (arma::uword j = 0; j < support.size(); ++j) {
    scales[j] = 1 / std::max(arma::norm(loewner.col(j)), 1e-100);
    loewner.col(j) *= scales[j];
  }
  const std::optional<Svd> svd = decompose_singular(loewner);
  return svd ? arma::cx_vec(arma::normalise(svd->right.col(support.size() - 1) % scales)) : arma::cx_vec();
}

}  // namespace

arma::cx_mat Barycentric::interpolation(const arma::vec& points) const {
  arma::cx_mat rows(points.size(), support.size());
  for (arma::uword i = 0; i < points.size(); ++i) {
    const bool at_support = arma::any(support == points[i]);
    Complex sum = 0;
    for (arma::uword j = 0; j < support.size(); ++j)
      sum += rows(i, j) = at_support ? Complex(support[j] == points[i] ? 1 : 0) : weights[j] / (points[i] - support[j]);
    rows.row(i) *= 1.0 / sum;
  }
  return rows;
}

// They are the finite eigenvalues of an arrowhead pencil. Newton's method restores the digits of those among close
// points.
std::vector<Complex> Barycentric::poles() const {
  const arma::uword m = support.size();
  if (m < 2) return {};
  const double middle = (support.min() + support.max()) / 2;
  const double radius = support.max() - middle;
  arma::cx_mat arrow(m + 1, m + 1, arma::fill::zeros);
  arma::cx_mat unit(m + 1, m + 1, arma::fill::eye);
  unit(0, 0) = 0;
  for (arma::uword j = 0; j < m; ++j) {
    arrow(0, j + 1) = arrow(j + 1, 0) = std::sqrt(weights[j]);
    arrow(j + 1, j + 1) = (support[j] - middle) / radius;
  }
  arma::cx_vec scaled;
  if (!arma::eig_pair(scaled, arrow, unit)) return {};
  std::vector<Complex> found;
  for (const Complex z : scaled) {
    if (!is_finite(z)) continue;
    Complex pole = middle + radius * z;
    for (int step = 0; step < pole_polishing_steps; ++step) {
      const arma::cx_vec inverses = 1.0 / (pole - arma::conv_to<arma::cx_vec>::from(support));
      const Complex change = arma::accu(weights % inverses) / arma::accu(weights % inverses % inverses);
      if (!(std::abs(change) * arma::abs(inverses).max() < 0.1)) break;
      pole += change;
    }
    found.push_back(pole);
  }
  return found;
}

arma::cx_rowvec Barycentric::residue(Complex pole) const {
  const arma::cx_vec inverses = 1.0 / (pole - arma::conv_to<arma::cx_vec>::from(support));
  return (weights % inverses).st() / -arma::accu(weights % inverses % inverses);
}

Barycentric fit_rational(const arma::vec& points, const arma::cx_mat& values, const arma::mat& allowances) {
  const auto functions = static_cast<double>(values.n_cols);
  const double most = std::min(most_support_share, functions / (functions + 1)) * static_cast<double>(points.size());
  arma::uvec support;
  arma::uvec rest = arma::regspace<arma::uvec>(0, points.size() - 1);
  arma::vec misses = arma::max(arma::abs(values) / allowances, 1);
  Barycentric best{points.head(1), {1}};
  for (double least = HUGE_VAL; least > 1 && static_cast<double>(support.size()) + 1 <= most;) {
    const arma::uword worst = misses.index_max();
    support = arma::join_cols(support, rest.subvec(worst, worst));
    rest.shed_row(worst);
    const Barycentric fit{points(support), best_weights(points, values, allowances, support, rest)};
    if (fit.weights.empty()) break;
    misses = arma::max(
        arma::abs(fit.interpolation(points(rest)) * values.rows(support) - values.rows(rest)) / allowances.rows(rest),
        1);
    misses.replace(arma::datum::nan, HUGE_VAL);
    if (misses.max() >= least) continue;
    least = misses.max();
    best = fit;
  }
  return best;
}

GaussRule rule_among_poles(std::span<const double> ends, std::span<const Complex> poles) {
  const GaussRule& gauss = gauss_rule(points_between_poles);
  GaussRule rule;
  std::vector<double> pending(ends.rbegin(), ends.rend());
  while (pending.size() > 1) {
    const double from = pending.back();
    const double width = pending.end()[-2] - from;
    const double middle = from + width / 2;
    const auto is_close = [&](Complex pole) { return std::abs(pole - middle) < 1.2 * width; };
    if (width > 64 * epsilon * std::max(std::abs(ends.front()), std::abs(ends.back())) &&
        std::ranges::any_of(poles, is_close)) {
      pending.insert(pending.end() - 1, middle);
      continue;
    }
    pending.pop_back();
    for (std::size_t j = 0; j < gauss.nodes.size(); ++j) {
      rule.nodes.push_back(from + width * gauss.nodes[j]);
      rule.weights.push_back(width * gauss.weights[j]);
    }
  }
  return rule;
}

}  // namespace littoral::detail
