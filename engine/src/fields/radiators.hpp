#pragma once

#include "fields/observable.hpp"
#include "operators/fast_operator.hpp"

namespace littoral::detail {

/// Point sources that have the scattered field, far from the obstacles. Usually they are the nodes that face the
/// background, or a substrate. With long waves the charges of those cancel, so they give way to a circle of dipoles and
/// one charge.
class Radiators {
 public:
  Radiators(const Context& context, const Solved& solved, std::size_t region = background);

  [[nodiscard]] const Medium& medium() const { return medium_; }

  [[nodiscard]] const Nodes& nodes() const { return waves_.empty() ? nodes_ : circle_; }
  [[nodiscard]] Strengths strengths(std::size_t column) const;

  /// With long waves, they have the scattered field beyond so many radii of the scene.
  static constexpr double valid_beyond = 10;

 private:
  /// What a column's sources make of a field at the nodes.
  [[nodiscard]] Complex react(std::size_t column, const CauchyData& field) const;

  const Context& context_;
  const Solved& solved_;
  Medium medium_;
  SourceSet sources_;
  Nodes nodes_ = sources_.nodes(), circle_;
  std::vector<CauchyData> waves_;  // each regular wave, on the chains
};

}  // namespace littoral::detail
