#pragma once

#include <array>

#include "littoral/sdk/component.hpp"

namespace littoral::sdk {

/// The change of variable t = w(s) between two corners, scaled so that both run over [0, 1].
/// It is symmetric, w(1 - s) = 1 - w(s), so only its first half is asked for.
class Grading : public Component {
 public:
  static constexpr Kind kind = Kind::grading;

  /// The power p in w(s) ~ s^p.
  [[nodiscard]] virtual double order() const = 0;
  /// w, w', w'' and w''' for 0 < s <= 1/2, each to full relative precision however small.
  virtual void evaluate(std::span<const double> s, std::span<std::array<double, 4>> out) const = 0;
};

}  // namespace littoral::sdk
