#pragma once

#include <vector>

#include "littoral/sdk/mesh.hpp"

namespace littoral::quadratures {

inline constexpr std::size_t lowest_panel_order = 4;
inline constexpr std::size_t highest_panel_order = 40;

/// Gauss-Legendre nodes on [-1, 1] with their singular corrections.
class ReferencePanel {
 public:
  /// Built on first use and kept.
  static const ReferencePanel& of_order(std::size_t order);

  explicit ReferencePanel(std::size_t order);

  [[nodiscard]] std::size_t order() const { return nodes_.size(); }
  [[nodiscard]] long double node(std::size_t i) const { return nodes_[i]; }
  [[nodiscard]] double weight(std::size_t i) const { return weights_[i]; }
  [[nodiscard]] sdk::Correction correction(std::size_t i, double half_width) const;
  [[nodiscard]] sdk::Stencil derivative(std::size_t i) const {
    return {-static_cast<std::ptrdiff_t>(i), targets_[i].derivative};
  }
  /// Writes order() interpolation weights for each point.
  void interpolate(std::span<const double> points, std::span<double> rows) const;

 private:
  struct Target {
    std::vector<double> offsets, log_weights, pole, derivative;
  };

  std::vector<long double> nodes_;
  std::vector<double> rounded_nodes_, weights_, barycentric_, zeros_;
  std::vector<double> fine_weights_, to_fine_;
  std::vector<Target> targets_;
};

}  // namespace littoral::quadratures
