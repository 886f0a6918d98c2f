#pragma once

#include "layout/layout.hpp"
#include "layout/ownership.hpp"

namespace littoral::detail {

/// Gives each face its region, and each curve that parts two things its chain.
class Classifier {
 public:
  Classifier(const Outlines& outlines, const Arrangement& arrangement, Ownership ownership)
      : outlines_(outlines), arrangement_(arrangement), ownership_(std::move(ownership)) {}

  /// Waves spread from the unbounded face and from the sources, through every curve that is no wall or screen.
  /// Returns whether they reach any face that they cannot leave.
  bool assign_regions(std::span<const Vec> sources, std::vector<Region>& regions);
  /// The same, where it is known which faces waves reach.
  void number_regions(const std::function<bool(std::size_t face)>& is_lit, std::vector<Region>& regions);

  /// Of each face.
  [[nodiscard]] std::span<const std::size_t> regions() const { return regions_; }
  [[nodiscard]] std::optional<Chain> chain(std::size_t c) const;

 private:
  [[nodiscard]] bool is_solid(std::size_t face) const {
    return ownership_.owners[face] != none && outlines_[ownership_.owners[face]].kind == Outline::Kind::solid;
  }

  const Outlines& outlines_;
  const Arrangement& arrangement_;
  Ownership ownership_;
  std::vector<std::size_t> regions_;
};

}  // namespace littoral::detail
