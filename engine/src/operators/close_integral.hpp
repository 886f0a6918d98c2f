// Accurate integrals over the part of a curve that is close to a target.
#pragma once

#include "operators/layers.hpp"

namespace littoral::detail {

/// Consecutive elements, which wrap round, with a cut-off that is 1 except towards their two ends.
class Window {
 public:
  /// Groups the elements, given in order, with the margins that their cut-offs need and `extra` more.
  static std::vector<Window> around(const Strip& strip, std::span<const std::size_t> elements, std::size_t extra = 0);

  [[nodiscard]] std::size_t size() const { return count_; }
  [[nodiscard]] std::size_t element(std::size_t i) const { return (first_ + i) % total_; }
  [[nodiscard]] bool contains(std::size_t element) const { return (element + total_ - first_) % total_ < count_; }
  /// At an offset from the beginning of its i-th element.
  [[nodiscard]] double cutoff(std::size_t i, double offset) const;
  [[nodiscard]] bool sharp() const { return blend_ == 0; }

 private:
  Window(const Strip& strip, std::size_t first, std::size_t count);

  std::size_t first_, count_, total_;
  double blend_;
  std::vector<double> starts_;
};

/// A point at which a potential is evaluated in place of the target, and its share of the result.
struct Probe {
  Position at;
  double share = 1;
};

/// The nearest point of a window, and the element that it lies on.
std::pair<std::size_t, Foot> nearest_in(const Strip& strip, const Window& window, const Position& target);

/// Derivatives of a potential lose digits as epsilon / distance, and so does any roughness of the
/// interpolated density. Very close to the curve they are therefore extrapolated along the normal, on the
/// given side, from points further out. Otherwise the one probe is the target.
std::vector<Probe> probes_for(const Strip& strip, const Window& window, const Position& target, std::size_t side);

/// Gauss points on pieces of an element that grow geometrically away from its nearest point.
class CloseRule {
 public:
  explicit CloseRule(const Medium& medium);

  /// For the i-th element of the window, whose cut-off and the probe's share are part of the weights.
  void build(const Strip& strip, const Window& window, std::size_t i, const Probe& probe, int term);

  [[nodiscard]] const Samples& samples() const { return samples_; }
  /// From the beginning of the element.
  [[nodiscard]] std::span<const double> offsets() const { return offsets_; }

 private:
  const Medium& medium_;
  const GaussRule& gauss_;
  std::vector<double> offsets_, weights_;
  Chords chords_;
  Samples samples_;
};

}  // namespace littoral::detail
