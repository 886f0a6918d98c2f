// Stretches that shrink towards a vertex, and the arcs that cut it off.
#pragma once

#include "operators/boundary_system.hpp"

namespace littoral::detail {

/// From each stretch of an arm to the next. Gauss's rule then gains about a digit for each point.
inline constexpr double arm_shrinking = 4;

class ArmSteps {
 public:
  ArmSteps(const Equations& equations, const Arm& arm) : mesh_(equations.meshes()[arm.curve]), arm_(arm) {}

  [[nodiscard]] const ChainMesh& mesh() const { return mesh_; }
  /// The end of the arm's first panel at level 0, and ever closer to the vertex.
  [[nodiscard]] Place place(std::size_t level) const { return {arm_.parameter(*mesh_.chain->curve), step(level)}; }
  /// Of the parameter, with its sign, from the place of the next level to that of this one.
  [[nodiscard]] long double width(std::size_t level) const { return step(level) - step(level + 1); }
  [[nodiscard]] Position vertex() const { return mesh_.path.position({place(0).anchor}); }
  [[nodiscard]] Vec radius(std::size_t level) const { return mesh_.path.position(place(level)) - vertex(); }
  /// Of the parameter, from the vertex.
  [[nodiscard]] long double step(std::size_t level) const {
    const sdk::Element& panel = mesh_.elements[mesh_.element_beside(arm_)];
    return (panel.end - panel.begin) * (arm_.forward ? 1 : -1) / std::pow(arm_shrinking, level);
  }

 private:
  const ChainMesh& mesh_;
  Arm arm_;
};

/// The arc from * exp(s spiral), for s from 0 to 1, reaches `to` after turning by about the angle.
inline Complex spiral_between(Vec from, Vec to, double angle) {
  return std::log(to / from * std::polar(1.0, -angle)) + Complex(0, angle);
}

/// A point of a stretch of a chain, moved off it along a normal: by a share of the stretch, or else by rounding.
inline Position just_off(const Scene& scene, const ChainMesh& mesh, Place place, Vec normal, double stretch,
                         double share = 0) {
  const double nudge =
      std::max(share * stretch, epsilon * std::min(scene.outline_of(*mesh.chain).curve->size() / 4, 64 * stretch));
  return mesh.path.position(place) + WideVec(normal * nudge);
}

}  // namespace littoral::detail
