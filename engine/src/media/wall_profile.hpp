#pragma once

#include "media/nodes.hpp"
#include "problem/dispersion.hpp"
#include "problem/key.hpp"

namespace littoral::detail {

/// A quantity along a wall: an expression in the place, the normal and the program's own functions.
class WallProfile {
 public:
  /// Throws InputError.
  WallProfile(const Value& given, Key key, Dispersion& dispersion);

  [[nodiscard]] const Key& key() const { return key_; }
  /// Equal ones are the same function.
  [[nodiscard]] const std::string& text() const { return text_; }
  /// Empty if it varies from place to place.
  [[nodiscard]] std::optional<Complex> uniform() const { return uniform_; }
  [[nodiscard]] bool calls_function() const { return !functions_.empty(); }
  /// On the face whose normals are `facing` times the nodes' own. Throws InputError if a value is not finite.
  [[nodiscard]] std::vector<Complex> at(Complex k, const Nodes& nodes, double facing) const;

  bool inverted = false;  ///< it is one over what was given

 private:
  Key key_;
  std::string text_;
  Expression expression_;
  std::optional<Complex> uniform_;
  std::vector<std::pair<std::size_t, WallFunction>> functions_;  // with their places among the inputs
};

}  // namespace littoral::detail
