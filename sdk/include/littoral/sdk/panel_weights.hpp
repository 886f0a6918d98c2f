// A rule on one panel, [-1, 1], for f(u) = f1(u) log|u - t| + f2(u), where t is one of its nodes.
#pragma once

#include <cmath>
#include <utility>
#include <vector>

#include "littoral/sdk/component.hpp"

namespace littoral::sdk {

struct PanelWeights {
  /// The rule for one target node. It replaces the plain sum on the panel.
  struct Target {
    /// Weights of f at the nodes, where the target's own multiplies f2; if empty, the plain weights.
    std::vector<double> weights;
    /// Weights of f1 at the nodes, or empty.
    std::vector<double> log_weights;
    /// Points off the nodes, as u - t, with their weights of f and of f1 (the last may be empty).
    std::vector<double> offsets, offset_weights, offset_log_weights;
  };

  /// Increasing, and inside the panel.
  std::vector<long double> nodes;
  /// Of the plain sum, which must be exact for every polynomial that the nodes can hold.
  std::vector<double> weights;
  /// One for each node.
  std::vector<Target> targets;

  /// Gauss-Legendre nodes and weights, with targets still to be filled in.
  static PanelWeights gauss(std::size_t count) {
    PanelWeights rule{{}, {}, std::vector<Target>(count)};
    for (std::size_t i = 0; i < count; ++i) {
      const auto size = static_cast<double>(count);
      long double x = -std::cos(pi * (static_cast<double>(i) + 0.75) / (size + 0.5)) * (1 - 1 / (8 * size * size));
      long double slope = 0;
      for (int step = 0; step < 4; ++step) {  // Newton's, from Tricomi's estimate
        long double below = 1;
        long double value = x;  // of Legendre's polynomial, by its recurrence
        for (std::size_t n = 1; n < count; ++n)
          below = std::exchange(value, ((2 * n + 1) * x * value - n * below) / (n + 1));
        slope = count * (below - x * value) / (1 - x * x);
        x -= value / slope;
      }
      rule.nodes.push_back(x);
      rule.weights.push_back(static_cast<double>(2 / ((1 - x * x) * slope * slope)));
    }
    return rule;
  }
};

}  // namespace littoral::sdk
