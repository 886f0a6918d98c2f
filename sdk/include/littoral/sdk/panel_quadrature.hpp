// A ready-made Quadrature for any rule on panels of a fixed size: the author supplies only the weights of one panel.
// It serves corners, screens and junctions, and follows `tolerance` or `nodes` by the number of panels.
#pragma once

#include <algorithm>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "littoral/sdk/panel_rule.hpp"
#include "littoral/sdk/panel_weights.hpp"
#include "littoral/sdk/quadrature.hpp"

namespace littoral::sdk {

namespace detail {

/// The author's weights, with the interpolation, derivatives and finite parts that follow from them.
class PanelTables {
 public:
  explicit PanelTables(PanelWeights given) : rule(std::move(given)), size(rule.nodes.size()), barycentric_(size, 1) {
    check();
    for (std::size_t j = 0; j < size; ++j) {
      for (std::size_t m = 0; m < size; ++m) barycentric_[j] /= m == j ? 1 : rule.nodes[j] - rule.nodes[m];
    }
    for (std::size_t i = 0; i < size; ++i) derive(i);
  }

  /// Appends the values at u of the nodes' Lagrange polynomials.
  void append_row(long double u, std::vector<double>& rows) const {
    double sum = 0;
    for (std::size_t j = 0; j < size; ++j)
      sum +=
          rows.emplace_back(static_cast<double>(barycentric_[j]) / (static_cast<double>(u - rule.nodes[j]) + 1e-100));
    for (double& value : std::span(rows).last(size)) value /= sum;
  }

  PanelWeights rule;
  std::size_t size;
  std::vector<std::vector<double>> slopes, poles, offset_rows;  ///< for each target

 private:
  void check() {
    bool sound = size >= 2 && rule.weights.size() == size && rule.targets.size() == size && rule.nodes[0] > -1 &&
                 rule.nodes.back() < 1 &&
                 std::ranges::adjacent_find(rule.nodes, std::greater_equal()) == rule.nodes.end();
    for (PanelWeights::Target& t : rule.targets) {
      if (t.weights.empty()) t.weights = rule.weights;
      sound = sound && t.weights.size() == size && (t.log_weights.empty() || t.log_weights.size() == size) &&
              t.offset_weights.size() == t.offsets.size() &&
              (t.offset_log_weights.empty() || t.offset_log_weights.size() == t.offsets.size());
    }
    if (!sound) throw std::logic_error("the lists of its PanelWeights do not match, or its nodes are out of order");
  }

  // Less its tangent at t, a polynomial over (u - t)^2 is a polynomial, which the plain weights integrate. The
  // tangent's finite part is known. What the author's sums make of the pole is then taken away.
  void derive(std::size_t i) {
    const PanelWeights::Target& target = rule.targets[i];
    const long double t = rule.nodes[i];
    std::vector<long double> slope(size);
    std::vector<long double> pole(size);
    long double of_slope = std::log((1 - t) / (1 + t));
    for (std::size_t j = 0; j < size; ++j) {
      if (j == i) continue;
      slope[i] -= slope[j] = barycentric_[j] / barycentric_[i] / (t - rule.nodes[j]);
      of_slope -= rule.weights[j] / (rule.nodes[j] - t);
    }
    pole[i] = -2 / (1 - t * t);  // so that the weights of a constant add up to its finite part
    for (std::size_t j = 0; j < size; ++j) {
      if (j == i) continue;
      const long double d = rule.nodes[j] - t;
      const long double half_curvature = slope[j] * (slope[i] + 1 / d);
      pole[j] = rule.weights[j] / (d * d) + of_slope * slope[j] + rule.weights[i] * half_curvature;
      pole[i] -= pole[j];
      pole[j] -= target.weights[j] / (d * d);
    }
    std::vector<double>& rows = offset_rows.emplace_back();
    for (std::size_t s = 0; s < target.offsets.size(); ++s) {
      const long double d = target.offsets[s];
      append_row(t + d, rows);
      for (std::size_t j = 0; j < size; ++j) pole[j] -= target.offset_weights[s] / (d * d) * rows[s * size + j];
    }
    slopes.emplace_back(slope.begin(), slope.end());
    poles.emplace_back(pole.begin(), pole.end());
  }

  std::vector<long double> barycentric_;
};

class PanelMesh final : public Mesh {
 public:
  PanelMesh(const PanelTables& tables, std::span<const Element> panels)
      : tables_(tables), elements_(panels.begin(), panels.end()) {
    for (const Element& panel : panels) {
      for (std::size_t i = 0; i < tables.size; ++i) {
        nodes_.push_back(panel.begin + (panel.end - panel.begin) / 2 * (1 + tables.rule.nodes[i]));
        weights_.push_back(half_width(panel) * tables.rule.weights[i]);
      }
    }
  }

  [[nodiscard]] std::span<const Place> nodes() const override { return nodes_; }
  [[nodiscard]] std::span<const double> weights() const override { return weights_; }
  [[nodiscard]] std::span<const Element> elements() const override { return elements_; }

  [[nodiscard]] Correction correction(std::size_t node) const override {
    const std::size_t i = node % tables_.size;
    const PanelWeights::Target& target = tables_.rule.targets[i];
    const auto first = -static_cast<std::ptrdiff_t>(i);
    return {.unit = half_width(elements_[node / tables_.size]),
            .band = {first, target.weights},
            .band_log = target.log_weights,
            .offsets = target.offsets,
            .weights = target.offset_weights,
            .log_weights = target.offset_log_weights,
            .interpolation = {first, tables_.offset_rows[i]},
            .pole = {first, tables_.poles[i]}};
  }

  void interpolate(std::size_t element, std::span<const double> offsets, Interpolation& out) const override {
    out.first_node = static_cast<std::ptrdiff_t>(element * tables_.size);
    out.width = tables_.size;
    out.rows.clear();
    for (const double offset : offsets) tables_.append_row(offset / half_width(elements_[element]) - 1, out.rows);
  }

  [[nodiscard]] Derivative derivative(std::size_t node, int /*order*/) const override {
    const std::size_t i = node % tables_.size;
    return {half_width(elements_[node / tables_.size]), {-static_cast<std::ptrdiff_t>(i), tables_.slopes[i]}};
  }

 private:
  static double half_width(const Element& panel) { return static_cast<double>((panel.end - panel.begin) / 2); }

  const PanelTables& tables_;
  std::vector<Element> elements_;
  std::vector<Place> nodes_;
  std::vector<double> weights_;
};

/// Cuts a request's intervals into panels of one size, which end at each corner and knot.
class PanelLayout {
 public:
  PanelLayout(const MeshRequest& request, std::size_t size) : request_(request), size_(static_cast<double>(size)) {
    const double wanted = std::round(static_cast<double>(request.nodes) / size_);
    double digits = request.digits;
    if (request.nodes > 0) {  // the most that they can afford
      digits = 0;
      for (int bit = 4; bit > -8; --bit) digits += cut(digits + std::exp2(bit)) <= wanted ? std::exp2(bit) : 0;
    }
    share_out(wanted - cut(digits));
    // The plain sum errs like rho^(-2 size) on the Bernstein ellipse rho.
    reach_ = std::cosh(std::min((std::clamp(digits, 6.0, 16.0) + 2) * std::numbers::ln10 / (2 * size_) + 0.2, 5.0));
  }

  [[nodiscard]] double count() const {
    return std::accumulate(runs_.begin(), runs_.end(), 0.0, [](double sum, const Run& run) { return sum + run.count; });
  }

  [[nodiscard]] std::vector<Element> panels() const {
    const auto size = static_cast<std::size_t>(size_);
    std::vector<Element> all;
    for (const Run& run : runs_) {
      Place from = run.begin;
      auto next = run.marks.begin() + 1;
      for (std::size_t j = 1; j <= static_cast<std::size_t>(run.count); ++j) {
        const long double need = run.marks.back().need * (j / static_cast<long double>(run.count));
        while (next->need < need) ++next;
        const Mark& last = *(next - 1);
        const Place to =
            run.begin + std::lerp(last.offset, next->offset, (need - last.need) / (next->need - last.need));
        all.push_back({std::exchange(from, to), to, all.size() * size, size, reach_});
      }
    }
    return all;
  }

 private:
  /// The number of panels, not a whole one, that a run needs up to an offset.
  struct Mark {
    long double offset = 0, need = 0;
  };

  /// Its panels have equal shares of its need.
  struct Run {
    Place begin;
    std::vector<Mark> marks;
    double count = 0;
    bool at_corner = false;
  };

  static constexpr double beside_corner = 5.83;  // the ellipse that reaches a singularity one length beyond the end
  /// As measured on outputs: the bound is loose, most of all for a singularity, which only one panel is close to. A
  /// rule also integrates the kernel, which turns as the density does.
  static constexpr double loose_digits = 2;
  static constexpr double with_kernel = 1.2;

  /// The parts on which the density is a polynomial to so many digits, though at least half a one. Its coefficients
  /// are bounded by exp(phase (r - 1/r) / 2) r^-n on every ellipse r in which it is analytic.
  [[nodiscard]] double parts_for(double phase, double radius, double digits) const {
    const auto suffice = [&](double parts) {
      const double widest = std::acosh(1 + ((radius + 1 / radius) / 2 - 1) * parts);
      const double log_r = std::min(widest, std::asinh(size_ * parts / (phase + 1e-9)));
      return size_ * log_r - phase / parts * std::sinh(log_r) >= digits * std::numbers::ln10;
    };
    double enough = 0x1p39;
    for (int bit = 5; bit > -7; --bit) {  // bisects its logarithm
      const double fewer = enough * std::exp2(-std::ldexp(0.625, bit));
      if (suffice(fewer)) enough = fewer;
    }
    return enough;
  }

  [[nodiscard]] bool is_open() const {
    return !request_.corners.empty() && request_.corners.back().parameter == request_.intervals.back().end;
  }

  [[nodiscard]] bool is_corner(double parameter) const {
    return std::ranges::binary_search(request_.corners, parameter == two_pi && !is_open() ? 0 : parameter, {},
                                      &Corner::parameter);
  }

  // The two panels at a corner cannot be made more accurate, so their error is made to matter less by halving them.
  // Curves that meet must halve theirs equally often, whatever their equations.
  double cut(double digits) {
    const double cancelled = request_.hypersingular || is_open() ? 1 : 2;  // of the density's errors
    digits = std::max(digits - cancelled, 0.0);
    const double lacking = digits * std::numbers::ln10 - size_ * std::log(beside_corner / with_kernel);
    const int halvings = static_cast<int>(std::max(std::ceil(lacking / std::numbers::ln2), 0.0));
    runs_.clear();
    bool smooth = false;  // up to here, so that a panel may reach into the next interval
    for (const Interval& interval : request_.intervals) {
      const long double width = static_cast<long double>(interval.end) - interval.begin;
      const double phase = with_kernel * (interval.phase + interval.decay);
      const bool at_end = is_corner(interval.end);
      if (!at_end && !is_corner(interval.begin)) {
        const double for_knot = std::cbrt(interval.roughness * std::pow(10, digits) / std::pow(size_, 5));
        if (!smooth || interval.roughness > 0) runs_.push_back({{interval.begin, 0}, {{}}});
        Run& run = runs_.back();
        run.marks.push_back(
            {Place{interval.end, 0} - run.begin,
             run.marks.back().need + std::max(parts_for(phase, interval.radius, digits - loose_digits), for_knot)});
        run.count = static_cast<double>(std::ceil(run.marks.back().need));
        smooth = interval.roughness == 0;
        continue;
      }
      smooth = false;
      const std::size_t first = runs_.size();
      const auto add = [&](long double from, long double to, double count) {
        runs_.push_back(
            {at_end ? Place{interval.end, -to} : Place{interval.begin, from}, {{}, {to - from, 1}}, count, from == 0});
      };
      add(0, std::ldexp(width, -halvings), 2);
      for (int level = halvings; level > 0; --level) {
        add(std::ldexp(width, -level), std::ldexp(width, 1 - level),
            std::ceil(parts_for(std::ldexp(phase, -level), beside_corner, digits - (level - 1) * std::log10(2.0))));
      }
      if (at_end) std::reverse(runs_.begin() + static_cast<std::ptrdiff_t>(first), runs_.end());
    }
    return count();
  }

  /// Panels that given nodes leave over go to the runs in proportion.
  void share_out(double spare) {
    double sharing = 0;
    for (const Run& run : runs_) sharing += run.at_corner ? 0 : run.count;
    for (Run& run : runs_) {
      if (run.at_corner || spare <= 0) continue;
      const double extra = std::round(spare * run.count / sharing);
      sharing -= run.count;
      spare -= extra;
      run.count += extra;
    }
  }

  const MeshRequest& request_;
  double size_, reach_ = 1;
  std::vector<Run> runs_;
};

}  // namespace detail

class PanelQuadrature : public Quadrature, public PanelRule {
 public:
  /// The error for a logarithmic kernel falls like the panels' length to the power `order`.
  PanelQuadrature(PanelWeights weights, int order) : tables_(std::move(weights)), order_(order) {}

  [[nodiscard]] QuadratureTraits traits() const override {
    return {.order = order_, .smoothing = Smoothing::unsupported, .fewest_nodes = tables_.size, .equispaced = false};
  }
  [[nodiscard]] std::unique_ptr<Mesh> mesh(const MeshRequest& request) const override {
    return mesh_of(detail::PanelLayout(request, tables_.size).panels());
  }
  [[nodiscard]] double node_count(const MeshRequest& request) const override {
    return detail::PanelLayout(request, tables_.size).count() * static_cast<double>(tables_.size);
  }
  [[nodiscard]] std::unique_ptr<Mesh> mesh_of(std::span<const Element> panels) const override {
    return std::make_unique<detail::PanelMesh>(tables_, panels);
  }
  [[nodiscard]] const void* ability(std::string_view name) const override {
    return name == PanelRule::id ? static_cast<const PanelRule*>(this) : nullptr;
  }

 private:
  detail::PanelTables tables_;
  int order_;
};

}  // namespace littoral::sdk
