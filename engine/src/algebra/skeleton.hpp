#pragma once

#include "algebra/entries.hpp"
#include "algebra/factorisation.hpp"
#include "support/box_tree.hpp"

namespace littoral::detail {

/// Proxies lie at this many times the radius of their cluster. Less takes more proxies, and more takes more neighbours.
inline constexpr double proxy_ratio = 1.5;

/// A matrix whose unknowns lie at points, and whose entries between distant points are those of a potential.
struct PointMatrix {
  using Sink = std::function<void(std::span<const Complex>)>;

  std::vector<Vec> positions;
  std::vector<double> row_scales, column_scales;  ///< that make its entries of order one
  std::vector<double> links;                      ///< for each unknown, the distance beyond which that holds
  std::size_t leaf_size = 0;
  EntrySource entries;
  /// How many proxies a cluster of this radius needs.
  std::function<std::size_t(double radius)> proxy_count;
  /// Hands over, for each proxy of a cluster, a scaled row and the conjugate of a scaled column, one after the other.
  std::function<void(std::span<const std::size_t> unknowns, Vec center, double radius, const Sink&)> proxies;
};

/// Recursive skeletonisation with proxy circles (Ho and Greengard), which asks the kernel for nothing but its values.
/// The result refers to the context.
SharedFactors factorise_by_skeletons(const Context& context, const PointMatrix& matrix, double tolerance);

}  // namespace littoral::detail
