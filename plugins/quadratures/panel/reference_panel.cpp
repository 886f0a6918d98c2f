// The singular integrals are taken on twice as many Gauss points, because the product of kernel and
// density oscillates twice as fast as either. Those points also keep well clear of the nodes.
#include "quadratures/panel/reference_panel.hpp"

#include <algorithm>
#include <array>
#include <memory>
#include <mutex>

#include "littoral/sdk/panel_weights.hpp"
#include "littoral/sdk/vectorised.hpp"

namespace littoral::quadratures {

namespace {

using Wide = long double;

/// Continues Legendre's recurrence from the first two values, which are those of P or of Q.
std::vector<Wide> legendre(Wide x, std::size_t last, Wide first, Wide second) {
  std::vector<Wide> values(last + 1);
  values[0] = first;
  values[1] = second;
  for (std::size_t n = 1; n < last; ++n) values[n + 1] = ((2 * n + 1) * x * values[n] - n * values[n - 1]) / (n + 1);
  return values;
}

struct Gauss {
  std::vector<Wide> nodes, weights;
  std::vector<std::vector<Wide>> polynomials;  // P_0 ... P_n at each node

  // The weights are needed in extended precision too.
  explicit Gauss(std::size_t n) : nodes(sdk::PanelWeights::gauss(n).nodes) {
    for (const Wide x : nodes) {
      const std::vector<Wide>& p = polynomials.emplace_back(legendre(x, n, 1, x));
      const Wide slope = n * (p[n - 1] - x * p[n]) / (1 - x * x);
      weights.push_back(2 / ((1 - x * x) * slope * slope));
    }
  }

  /// The weights of the linear functional that has the given values on P_0, P_1, ...
  [[nodiscard]] std::vector<Wide> rule_for(const std::vector<Wide>& moments) const {
    std::vector<Wide> scaled(nodes.size());
    for (std::size_t n = 0; n < nodes.size(); ++n) scaled[n] = (n + 0.5L) * moments[n];
    std::vector<Wide> rule(nodes.size());
    for (std::size_t j = 0; j < nodes.size(); ++j) {
      Wide sum = 0;
      for (std::size_t n = 0; n < nodes.size(); ++n) sum += scaled[n] * polynomials[j][n];
      rule[j] = sum * weights[j];
    }
    return rule;
  }
};

LITTORAL_VECTORISED void barycentric_rows(std::span<const double> nodes, std::span<const double> weights,
                                          std::span<const double> points, std::span<double> rows) {
  constexpr std::size_t block = 8;  // nodes and weights are padded to a multiple of it
  const std::size_t n = rows.size() / points.size();
  std::array<double, highest_panel_order> terms{};
  for (std::size_t s = 0; s < points.size(); ++s) {
    std::array<double, block> sums{};
    for (std::size_t first = 0; first < n; first += block) {
#pragma omp simd
      for (std::size_t j = 0; j < block; ++j) {
        terms[first + j] = weights[first + j] / ((points[s] - nodes[first + j]) + 1e-200);  // never exactly on a node
        sums[j] += terms[first + j];
      }
    }
    const double scale =
        1 / (((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7])));
#pragma omp simd
    for (std::size_t j = 0; j < n; ++j) rows[s * n + j] = terms[j] * scale;
  }
}

}  // namespace

const ReferencePanel& ReferencePanel::of_order(std::size_t order) {
  static std::array<std::once_flag, highest_panel_order + 1> built;
  static std::array<std::unique_ptr<ReferencePanel>, highest_panel_order + 1> panels;
  std::call_once(built.at(order), [&] { panels[order] = std::make_unique<ReferencePanel>(order); });
  return *panels[order];
}

ReferencePanel::ReferencePanel(std::size_t order) : zeros_(order) {
  const Gauss coarse(order);
  const Gauss fine(2 * order);
  nodes_ = coarse.nodes;
  for (std::size_t j = 0; j < order; ++j) {
    rounded_nodes_.push_back(static_cast<double>(nodes_[j]));
    weights_.push_back(static_cast<double>(coarse.weights[j]));
    const auto size = static_cast<double>(std::sqrt((1 - nodes_[j] * nodes_[j]) * coarse.weights[j]));
    barycentric_.push_back(j % 2 == 0 ? size : -size);
  }
  rounded_nodes_.resize(highest_panel_order, 2);
  barycentric_.resize(highest_panel_order, 0);
  fine_weights_.assign(fine.weights.begin(), fine.weights.end());
  to_fine_.resize(2 * order * order);
  interpolate(std::vector<double>(fine.nodes.begin(), fine.nodes.end()), to_fine_);
  for (const Wide t : std::span(nodes_).first((order + 1) / 2)) {
    const Wide q0 = std::atanh(t);
    const std::vector<Wide> q = legendre(t, 2 * order, q0, t * q0 - 1);
    // The integrals of P_n(u) log|u - t|, and the finite parts of those of P_n(u) / (u - t)^2.
    std::vector<Wide> log_moments{(1 - t) * std::log(1 - t) + (1 + t) * std::log(1 + t) - 2};
    std::vector<Wide> pole_moments{-2 / (1 - t * t)};
    for (std::size_t n = 1; n < 2 * order; ++n) {
      log_moments.push_back(2 * (q[n + 1] - q[n - 1]) / (2 * n + 1));
      pole_moments.push_back(2 * (n * (t * q[n] - q[n - 1])) / (1 - t * t));
    }
    const std::vector<Wide> log_rule = fine.rule_for(log_moments);
    std::vector<Wide> pole = coarse.rule_for(pole_moments);
    Target& target = targets_.emplace_back();
    for (std::size_t s = 0; s < 2 * order; ++s) {
      const auto d = static_cast<double>(fine.nodes[s] - t);
      target.offsets.push_back(d);
      target.log_weights.push_back(static_cast<double>(log_rule[s] - fine.weights[s] * std::log(std::abs(d))));
      const Wide sampled = fine_weights_[s] / (static_cast<Wide>(d) * d);
      for (std::size_t j = 0; j < order; ++j) pole[j] -= sampled * to_fine_[s * order + j];
    }
    target.pole.assign(pole.begin(), pole.end());
    const std::vector<Wide> p = legendre(t, order, 1, t);
    std::vector<Wide> slopes{0};
    for (std::size_t n = 1; n < order; ++n) slopes.push_back(n * (p[n - 1] - t * p[n]) / (1 - t * t));
    const std::vector<Wide> derivative = coarse.rule_for(slopes);
    target.derivative.assign(derivative.begin(), derivative.end());
  }
  for (std::size_t i = order / 2; i-- > 0;) {  // the other half are mirror images
    Target target = targets_[i];
    for (auto* list : {&target.offsets, &target.log_weights, &target.pole, &target.derivative})
      std::ranges::reverse(*list);
    for (auto* list : {&target.offsets, &target.derivative})
      std::ranges::transform(*list, list->begin(), std::negate());
    targets_.push_back(std::move(target));
  }
}

sdk::Correction ReferencePanel::correction(std::size_t i, double half_width) const {
  const Target& target = targets_[i];
  const std::ptrdiff_t first = -static_cast<std::ptrdiff_t>(i);
  return {.unit = half_width,
          .band = {first, zeros_},
          .band_log = {},
          .offsets = target.offsets,
          .weights = fine_weights_,
          .log_weights = target.log_weights,
          .interpolation = {first, to_fine_},
          .pole = {first, target.pole}};
}

void ReferencePanel::interpolate(std::span<const double> points, std::span<double> rows) const {
  barycentric_rows(rounded_nodes_, barycentric_, points, rows);
}

}  // namespace littoral::quadratures
