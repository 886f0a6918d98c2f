// Batches of kernel values, and their combination into what an equation needs.
#pragma once

#include "media/formulation.hpp"
#include "media/nodes.hpp"

namespace littoral::detail {

/// Storage for complex numbers as two arrays, which only grows.
class SplitVector {
 public:
  sdk::SplitComplex view(std::size_t n) {
    if (storage_.size() < 2 * n) storage_.resize(2 * n);
    return {{storage_.data(), n}, {storage_.data() + n, n}};
  }

 private:
  std::vector<double> storage_;
};

inline sdk::SplitComplex slice(sdk::SplitComplex values, std::size_t first, std::size_t count) {
  if (!values.wanted()) return {};
  return {values.re.subspan(first, count), values.im.subspan(first, count)};
}

using LayerViews = sdk::Layers<sdk::SplitComplex>;

/// Source points relative to a target, with weights of arc length.
struct Samples {
  std::vector<double> dx, dy, nx, ny, weight, log_weight;

  [[nodiscard]] std::size_t size() const { return dx.size(); }
  /// Leaves no log weights.
  void resize(std::size_t n);
  /// From the points of a curve at these chords from a point, given the target's offset from that point
  /// and the weights of the parameter, which are already in `weight` and `log_weight`.
  void take_chords(const Chords& chords, Vec target);
  /// From `count` nodes. `rounded` leaves out the low parts of positions, as fast sums do.
  void take_nodes(const Nodes& nodes, std::size_t first, std::size_t count, const Position& target,
                  bool rounded = false);
  /// Gives a source no weight, and puts it level with the target, where any kernel of the target's is finite.
  void drop(std::size_t i) {
    dx[i] = 1e-30;
    dy[i] = weight[i] = 0;
  }
  /// Gives any source that coincides with the target no weight, and moves it away.
  void drop_coincident();
};

/// What a functional gives for unit charges and dipoles.
struct Response {
  sdk::SplitComplex charge, dipole;
};

/// Calls the kernel plugin. Results last until the next call.
class KernelEvaluator {
 public:
  static void evaluate(const Medium& medium, int term, const Position& target, Vec normal, const Samples& samples,
                       const LayerViews& out);
  /// Throws InputError if the layers are not finite.
  Response combine(const Medium& medium, const Functional& functional, const LayerViews& layers);
  Response respond(const Medium& medium, int term, const Position& target, Vec normal, const Functional& functional,
                   const Samples& samples);

 private:
  std::array<SplitVector, 4> layers_;
  std::array<SplitVector, 2> response_;
};

/// out = a x + b y, where a term whose factor is zero may be empty. Returns whether all results are finite.
bool mix(Complex a, sdk::SplitComplex x, Complex b, sdk::SplitComplex y, sdk::SplitComplex out);

}  // namespace littoral::detail
