// Entries of the uncorrected operator: kernel times weight.
#pragma once

#include <functional>

#include "media/layers.hpp"
#include "operators/equations.hpp"

namespace littoral::detail {

/// A set of unknowns, gathered as sources.
class Columns {
 public:
  Columns() = default;
  Columns(const Equations& equations, std::span<const std::size_t> unknowns) { assign(equations, unknowns); }
  void assign(const Equations& equations, std::span<const std::size_t> unknowns);

  [[nodiscard]] std::size_t size() const { return unknowns_.size(); }
  [[nodiscard]] const Nodes& nodes() const { return nodes_; }
  [[nodiscard]] const Unknown& operator[](std::size_t i) const { return unknowns_[i]; }
  /// The strengths that a range of them have in a region: zero for those that do not face it, and empty if none
  /// does. They may be written to `scratch`.
  [[nodiscard]] std::span<const Layer> layers(std::size_t region, std::size_t first, std::size_t count,
                                              std::vector<Layer>& scratch) const;

 private:
  std::vector<Unknown> unknowns_;
  Nodes nodes_;
  /// What they have of the first side of each chain, or of the second, and so on.
  struct Sides {
    std::vector<Layer> layers;
    std::vector<std::size_t> regions;
    std::size_t common_region = none;  // unless they differ
  };
  std::vector<Sides> sides_;
};

/// Fast sums leave out a source at targets within this fraction of its weight, where a correction replaces it.
inline constexpr double excluded_fraction = 0.2;

/// The share of the plain sum that is wanted of each column, in each term for each trace.
using Shares = std::function<double(std::size_t column, std::size_t trace, int term)>;

class PlainSum {
 public:
  /// Adds one row to `out`. If `rounded`, the entries are those that a fast sum uses.
  void add_row(const Target& target, const Columns& columns, std::span<Complex> out, bool rounded = false,
               const Shares& shares = {});

 private:
  void exclude(Vec singular, const Columns& columns, std::size_t first);
  void weigh_densely(const Target& target, const Columns& columns, std::size_t first);

  KernelEvaluator evaluator_;
  Samples samples_;
  std::vector<Layer> layers_;
};

}  // namespace littoral::detail
