// What flat strata add to a Green function, as Sommerfeld integrals over plane waves:
//   the integral of weight(l) exp(i (l X + vertical(k, l) a + vertical(source_k, l) b)) dl,
// where the target is X along from the source, and a and b are the heights that the waves rise or fall in their strata.
#pragma once

#include "kernels/ground/singularities.hpp"

namespace littoral::kernels {

/// How far a wave that goes one way has come from a face, or has to go to one.
struct Height {
  double face = 0, sign = 1;
  double offset = 0;  ///< the whole thickness, if it has crossed the layer before

  [[nodiscard]] double of(double y, double remainder = 0) const {
    return offset + std::max(sign * ((y - face) + remainder), 0.0);
  }
};

/// The waves that leave the source one way and reach the target one way, with all their round trips.
struct Route {
  std::size_t targets = 0, sources = 0;
  int arriving = 1, leaving = -1;  ///< 1 upwards

  /// All that a stack has between two strata. The shortest comes first.
  static std::vector<Route> between(const Strata& strata, std::size_t targets, std::size_t sources);

  [[nodiscard]] bool across() const { return targets != sources; }
  /// In one stratum, it is the reflection from one face.
  [[nodiscard]] bool has_image() const { return !across() && arriving != leaving; }
  /// Across strata, the way from the source to the target.
  [[nodiscard]] int way() const { return targets < sources ? 1 : -1; }
  [[nodiscard]] Height target_height(const Strata& strata) const;
  [[nodiscard]] Height source_height(const Strata& strata) const;
  /// The thickness of the strata between the two.
  [[nodiscard]] double gap(const Strata& strata) const;
};

class Spectrum {
 public:
  /// Unless it is `whole`, it lacks the field of the route's image.
  Spectrum(std::shared_ptr<const SpectralStack> stack, const Route& route, bool whole = false);

  [[nodiscard]] const SpectralStack& stack() const { return *stack_; }
  [[nodiscard]] const Route& route() const { return route_; }
  [[nodiscard]] Complex k() const { return stack_->k(route_.targets); }
  [[nodiscard]] Complex source_k() const { return stack_->k(route_.sources); }
  [[nodiscard]] bool across() const { return route_.across(); }
  [[nodiscard]] double gap() const { return gap_; }
  /// The least e-folds by which a wave dies out in the strata between.
  [[nodiscard]] double decay_between(Complex along) const {
    return gap_ * std::max(std::abs(along.real()) - densest_, 0.0);
  }
  [[nodiscard]] std::span<const Singularity> singularities() const { return singularities_; }
  /// Given the vertical wavenumber at the target, or that in each stratum.
  [[nodiscard]] Complex weight(Complex along, Complex here) const;
  [[nodiscard]] Complex weight(std::span<const Complex> across, std::span<const Complex> crossings = {}) const;
  /// The coefficient of log r as the distance r tends to 0.
  [[nodiscard]] Complex logarithm() const;
  /// The greatest rate at which the function varies, among the waves that last for this distance.
  [[nodiscard]] double rate_at(double distance) const;

 private:
  std::shared_ptr<const SpectralStack> stack_;
  Route route_;
  bool whole_;
  double gap_, densest_ = 0;
  std::vector<Singularity> singularities_;
};

/// A wave that has decayed by so many e-folds is below rounding error.
inline constexpr double all_folds = 36;

}  // namespace littoral::kernels
