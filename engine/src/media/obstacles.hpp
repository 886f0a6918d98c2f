#pragma once

#include "media/media.hpp"

namespace littoral::detail {

/// What a scene is drawn from. Of the materials it takes only which are penetrable, and which are equal.
struct Drawing {
  std::span<const Obstacle> obstacles{};
  std::vector<std::vector<std::size_t>> edges{};  ///< for each of them, as ConditionTable::read gives them
  std::size_t ground = none;                      ///< the index of the condition of the ground's wall
  std::optional<Lattice> lattice{};
  std::vector<Vec> sources{};  ///< where the field is singular
  Constants constants{};
  /// By obstacle, from the innermost: the thickness of each layer of its coating, and the index of its condition.
  std::vector<std::vector<std::pair<double, std::size_t>>> coats{};
};

/// Fits the curves of every obstacle, and appends their plugins' notes and provenance. Throws InputError, also for a
/// curve that leaves the surroundings.
Outlines fit_outlines(const Context& context, const Drawing& drawing, const Materials& materials,
                      const Registry& registry, const Key& root, std::vector<std::string>& notes,
                      Provenance& provenance);

}  // namespace littoral::detail
