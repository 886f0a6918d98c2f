// Accurate integrals over the part of a curve that is close to a target.
#pragma once

#include "media/layers.hpp"
#include "mesh/discretisation.hpp"

namespace littoral::detail {

/// Consecutive elements, which wrap round, with a cut-off that is 1 except towards their two ends.
class Window {
 public:
  /// Groups the elements, given in order, with the margins that their cut-offs need.
  static std::vector<Window> around(const ChainMesh& mesh, std::span<const std::size_t> elements);

  [[nodiscard]] std::size_t size() const { return count_; }
  [[nodiscard]] std::size_t element(std::size_t i) const { return (first_ + i) % total_; }
  [[nodiscard]] bool contains(std::size_t element) const { return (element + total_ - first_) % total_ < count_; }
  /// At an offset from the beginning of its i-th element.
  [[nodiscard]] double cutoff(std::size_t i, double offset) const;
  /// The derivative of its logarithm.
  [[nodiscard]] double cutoff_rate(std::size_t i, double offset) const;
  [[nodiscard]] bool sharp() const { return blend_ == 0; }

 private:
  Window(const ChainMesh& mesh, std::size_t first, std::size_t count);

  std::size_t first_, count_, total_;
  double blend_;
  std::vector<double> starts_;
};

/// The nearest point of a window, and the element that it lies on.
std::pair<std::size_t, Foot> nearest_in(const ChainMesh& mesh, const Window& window, const Position& target);

struct Oscillation {
  double wavenumber = 0;  ///< the greatest of the kernel and the density
  double decay = 0;       ///< if positive, the kernel falls at this rate, and is left out once it has died away
};

/// The point of an element that is nearest to where an integrand is singular. Lengths are in the parameter.
struct Center {
  Place place;
  long double offset;  ///< from the beginning of the element
  Vec gap;             ///< to the target
  double speed, distance, behind;
  double core = 0;  ///< within which a GradedRule lays no pieces
};

/// The integrand is singular at `singular`, which is the target or an image of it.
Center center_on(const ChainMesh& mesh, std::size_t index, const Position& target, const Position& singular,
                 Chords& scratch);

/// Gauss points on pieces of an element that grow geometrically away from its nearest point.
class GradedRule {
 public:
  explicit GradedRule(double digits);

  /// For the i-th element of the window, whose cut-off is part of the weights.
  void build(const ChainMesh& mesh, const Window& window, std::size_t i, const Position& target,
             const Position& singular, Oscillation oscillation);
  /// The principal value or finite part, for a target at a node that lies on the element or at its end.
  void build_around_node(const ChainMesh& mesh, const Window& window, std::size_t i, std::size_t node,
                         Oscillation oscillation, bool finite_part);

  [[nodiscard]] const Samples& samples() const { return samples_; }
  /// From the beginning of the element.
  [[nodiscard]] std::span<const double> offsets() const { return offsets_; }
  /// The derivative of the parameter in arc length.
  [[nodiscard]] double inverse_speed(std::size_t s) const { return 1 / length({chords_.dx[s], chords_.dy[s]}); }
  /// The derivative of the cut-off's logarithm in arc length; empty if the window is sharp.
  [[nodiscard]] std::span<const double> cutoff_rates() const { return cutoff_rates_; }

 private:
  /// Adds them to any offsets and weights that there are, and takes the samples.
  void lay_pieces(const ChainMesh& mesh, const Window& window, std::size_t i, const Center& center,
                  Oscillation oscillation);

  double digits_;
  const GaussRule& gauss_;
  std::vector<double> offsets_, weights_, cutoff_rates_;
  Chords chords_;
  Samples samples_;
};

}  // namespace littoral::detail
