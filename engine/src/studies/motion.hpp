// How the boundaries move as a variable changes.
#pragma once

#include "fields/contour.hpp"
#include "studies/setup.hpp"
#include "studies/variables.hpp"

namespace littoral::detail {

/// Where an outline passes through a carrier.
struct Contact {
  std::size_t carrier, outline;
  double parameter;
  Vec point, normal;  ///< on the outline itself, which in a grating may be some periods away
  bool corner = false;
};

class Motion {
 public:
  /// Shapes are differentiated with steps in proportion to `stride`, so that two strides show that error too.
  Motion(const Context& context, const Setup& setup, std::span<const Carrier> carriers, double stride);

  [[nodiscard]] double stride() const { return stride_; }

  /// Of an obstacle's outlines.
  [[nodiscard]] std::span<const Contact> contacts(std::size_t obstacle) const { return by_obstacle_[obstacle]; }
  /// The velocity of each carrier that a geometric variable moves. Throws InputError if it changes which bodies touch.
  [[nodiscard]] std::vector<std::pair<std::size_t, Vec>> velocities(const Variable& variable) const;

 private:
  [[nodiscard]] std::vector<Vec> outline_velocities(const Variable& variable) const;

  const Setup& setup_;
  std::span<const Carrier> carriers_;
  double stride_;
  std::vector<std::vector<Contact>> by_carrier_, by_obstacle_;
};

}  // namespace littoral::detail
