// A ready-made Mesh for any corrected trapezoidal rule: the author supplies only the weights.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "littoral/sdk/quadrature.hpp"

namespace littoral::sdk {

/// A rule that is symmetric about the target, for f(d) = f1(d) log|d| + f2(d) with node spacing 1.
struct PeriodicRule {
  /// Weights of f at d = 0, +-1, +-2, ...; further nodes have weight 1. The first multiplies f2(0).
  std::vector<double> weights{1};
  /// Weights of f1 at the same nodes, or empty.
  std::vector<double> log_weights;
  /// Points at d = +-offset, each with its weight of f.
  std::vector<double> offsets, offset_weights;
  /// See Mesh::dense_log_weights.
  std::vector<double> dense_log_weights;
  /// Derivatives use this many nodes on each side; they are spectral if that is the whole curve.
  std::size_t difference_radius = 64;
};

namespace detail {

inline double alternating(std::ptrdiff_t j) { return j % 2 == 0 ? 1 : -1; }

/// Barycentric interpolation on `width` nodes at unit spacing: trigonometric if `periodic`.
class EquispacedInterpolant {
 public:
  EquispacedInterpolant(std::size_t width, bool periodic) : weights_(width, 1.0), periodic_(periodic) {
    for (std::size_t j = 1; j < width; ++j) {
      weights_[j] = -weights_[j - 1] * (periodic ? 1 : static_cast<double>(width - j) / static_cast<double>(j));
    }
  }

  [[nodiscard]] std::size_t width() const { return weights_.size(); }

  /// Appends the weights for the point u, measured from the first node.
  void append_row(double u, std::vector<double>& rows) const {
    const std::size_t n = width();
    rows.resize(rows.size() + n);
    const std::span<double> row = std::span(rows).last(n);
    const auto count = static_cast<double>(n);
    if (std::abs(u - std::round(u)) < 1e-15) {
      row[static_cast<std::size_t>(std::fmod(std::round(u) + count, count))] = 1;
      return;
    }
    double sum = 0;
    for (std::size_t j = 0; j < n; ++j) {
      double gap = u - static_cast<double>(j);
      if (periodic_) gap = n % 2 == 0 ? std::tan(pi * gap / count) : std::sin(pi * gap / count);
      sum += row[j] = weights_[j] / gap;
    }
    for (double& weight : row) weight /= sum;
  }

 private:
  std::vector<double> weights_;
  bool periodic_;
};

/// Central differences on nodes -radius ... radius, from the Taylor series of the Lagrange polynomials.
inline std::vector<double> central_difference(std::ptrdiff_t radius, std::size_t order) {
  std::vector<double> weights;
  for (std::ptrdiff_t j = -radius; j <= radius; ++j) {
    std::vector<long double> series(order + 1);
    series[0] = std::tgamma(static_cast<long double>(order + 1));
    for (std::ptrdiff_t i = -radius; i <= radius; ++i) {
      if (i == j) continue;
      for (std::size_t m = order + 1; m-- > 0;) {
        series[m] = ((m > 0 ? series[m - 1] : 0) - series[m] * i) / (j - i);
      }
    }
    weights.push_back(static_cast<double>(series[order]));
  }
  return weights;
}

/// The derivative of the trigonometric interpolant, on nodes 0 ... n - 1 after the target.
inline std::vector<double> spectral_difference(std::size_t n, std::size_t order) {
  const long double step = 2 * std::numbers::pi_v<long double> / n;
  std::vector<double> weights(n);
  if (order <= 2) {  // closed forms, which keep the set-up linear in n
    long double sum = 0;
    const std::complex<long double> half_step = std::polar(1.0L, step / 2);
    std::complex<long double> turn = 1;
    for (std::size_t j = 1; j <= n / 2; ++j) {
      turn = j % 16 == 0 ? std::polar(1.0L, step * j / 2) : turn * half_step;  // before its errors reach a double's
      const long double sine = turn.imag();
      const long double top = (n + order) % 2 == 1 ? turn.real() : 1;
      const long double size = order == 1 ? step * top / sine : step * step * top / (sine * sine);
      weights[j] = -alternating(static_cast<std::ptrdiff_t>(j)) * static_cast<double>(size / 2);
      weights[n - j] = order == 1 ? -weights[j] : weights[j];
    }
    for (const double weight : weights) sum += weight;
    weights[0] = order == 1 ? 0 : -static_cast<double>(sum);
    return weights;
  }
  std::vector<long double> wave(n);
  for (std::size_t j = 0; j < n; ++j) wave[j] = order % 2 == 0 ? std::cos(step * j) : std::sin(step * j);
  std::vector<long double> sums(n);
  for (std::size_t m = 1; 2 * m <= n; ++m) {
    const long double size = (2 * m == n ? 1 : 2) * std::pow(step * m, order) / n;
    for (std::size_t j = 0; j < n; ++j) sums[j] += size * wave[m * j % n];
  }
  for (std::size_t j = 0; j < n; ++j) weights[j] = static_cast<double>(order % 4 < 2 ? sums[j] : -sums[j]);
  return weights;
}

}  // namespace detail

class PeriodicMesh : public Mesh {
 public:
  PeriodicMesh(const MeshRequest& request, PeriodicRule rule)
      : rule_(std::move(rule)),
        count_(request.nodes),
        spacing_(static_cast<long double>(two_pi) / request.nodes),
        shift_(request.graded ? 0.5 : 0),
        weights_(count_, static_cast<double>(spacing_)),
        interpolant_(std::min(count_, widest_interpolation), count_ <= widest_interpolation) {
    for (std::size_t j = 0; j < count_; ++j) nodes_.push_back(place(static_cast<double>(j) + shift_));
    for (std::size_t j = 0; j < count_; j += nodes_per_element) {
      const std::size_t size = std::min(nodes_per_element, count_ - j);
      const double half = static_cast<double>(size) / 2;
      elements_.push_back({place(static_cast<double>(j)), place(static_cast<double>(j + size)), j, size,
                           std::hypot(near_spacings, half) / half, blend_spacings * weights_[0]});
    }
    make_derivatives(static_cast<std::size_t>(std::max(2, request.smoother_order)));
    make_samples();
    make_pole();
  }

  [[nodiscard]] std::span<const Place> nodes() const override { return nodes_; }
  [[nodiscard]] std::span<const double> weights() const override { return weights_; }
  [[nodiscard]] std::span<const Element> elements() const override { return elements_; }
  [[nodiscard]] std::span<const double> dense_log_weights() const override { return rule_.dense_log_weights; }

  [[nodiscard]] Correction correction(std::size_t /*node*/) const override {
    return {.unit = weights_[0],
            .band = {-static_cast<std::ptrdiff_t>(band_.size() / 2), band_},
            .band_log = band_log_,
            .offsets = offsets_,
            .weights = offset_weights_,
            .log_weights = {},
            .interpolation = {-half_width(), offset_rows_},
            .pole = {difference_first_, pole_}};
  }

  void interpolate(std::size_t element, std::span<const double> offsets, Interpolation& out) const override {
    const std::ptrdiff_t before = half_width() - static_cast<std::ptrdiff_t>(nodes_per_element / 2);
    out.first_node = static_cast<std::ptrdiff_t>(elements_[element].first_node) - before;
    out.width = interpolant_.width();
    out.rows.clear();
    for (const double offset : offsets) {
      interpolant_.append_row(offset / weights_[0] - shift_ + static_cast<double>(before), out.rows);
    }
  }

  [[nodiscard]] Derivative derivative(std::size_t /*node*/, int order) const override {
    return {weights_[0], {difference_first_, differences_.at(static_cast<std::size_t>(order - 1))}};
  }

 private:
  static constexpr std::size_t nodes_per_element = 4;
  static constexpr std::size_t widest_interpolation = 128;
  static constexpr double near_spacings = 7;  // the trapezoidal rule errs by exp(-2 pi distance / h)
  static constexpr double blend_spacings = 3.5;

  [[nodiscard]] Place place(double index) const { return {0, spacing_ * index}; }
  [[nodiscard]] std::ptrdiff_t half_width() const { return static_cast<std::ptrdiff_t>(interpolant_.width() / 2); }

  void make_derivatives(std::size_t highest) {
    const bool spectral = rule_.difference_radius > (count_ - 1) / 2;
    difference_first_ = spectral ? 0 : -static_cast<std::ptrdiff_t>(rule_.difference_radius);
    for (std::size_t order = 1; order <= highest; ++order) {
      differences_.push_back(spectral ? detail::spectral_difference(count_, order)
                                      : detail::central_difference(-difference_first_, order));
    }
  }

  void make_samples() {
    const auto mirrored = [](const std::vector<double>& half) {
      std::vector<double> whole(half.rbegin(), half.rend());
      if (!half.empty()) whole.insert(whole.end(), half.begin() + 1, half.end());
      return whole;
    };
    if (!rule_.log_weights.empty()) {
      rule_.weights.resize(std::max(rule_.weights.size(), rule_.log_weights.size()), 1.0);
      rule_.log_weights.resize(rule_.weights.size());
    }
    band_ = mirrored(rule_.weights);
    band_log_ = mirrored(rule_.log_weights);
    for (std::size_t j = 0; j < rule_.offsets.size(); ++j) {
      for (const double side : {-1.0, 1.0}) {
        offsets_.push_back(side * rule_.offsets[j]);
        offset_weights_.push_back(rule_.offset_weights.at(j));
        interpolant_.append_row(offsets_.back() + static_cast<double>(half_width()), offset_rows_);
      }
    }
  }

  // With m(d) = (h/2)^2 / sin^2(hd/2), whose finite-part integral is zero, the rule is applied to
  // m (density - its value at the target). The plain weights alone give sum m = h^2 (n^2 - 1) / 12.
  void make_pole() {
    const auto model = [this](long double d) { return std::pow(spacing_ / 2 / std::sin(spacing_ * d / 2), 2); };
    const long double n = count_;
    long double sum = spacing_ * spacing_ * (n * n - 1 + rule_.weights[0]) / 12;
    for (std::size_t j = 1; j < rule_.weights.size(); ++j) sum += 2 * (rule_.weights[j] - 1.0L) * model(j);
    for (std::size_t j = 0; j < offsets_.size(); ++j) sum += offset_weights_[j] * model(offsets_[j]);
    pole_ = differences_[1];
    for (double& weight : pole_) weight *= rule_.weights[0] / 2;
    pole_[static_cast<std::size_t>(-difference_first_)] -= static_cast<double>(sum);
  }

  PeriodicRule rule_;
  std::size_t count_;
  long double spacing_;
  double shift_;
  std::vector<double> weights_;
  detail::EquispacedInterpolant interpolant_;
  std::vector<Place> nodes_;
  std::vector<Element> elements_;
  std::vector<double> band_, band_log_, offsets_, offset_weights_, offset_rows_, pole_;
  std::ptrdiff_t difference_first_ = 0;
  std::vector<std::vector<double>> differences_;
};

}  // namespace littoral::sdk
