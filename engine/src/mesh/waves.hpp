// The waves that a chain's density must follow: those of its media, those that tunnel to it across a gap, and those
// that it guides, alone or as one face of a film. docs/mathematics.md gives their dispersion relations.
#pragma once

#include "mesh/scene.hpp"

namespace littoral::detail {

struct Waves {
  double wavenumber = 0;  ///< the greatest in size
  double loss = 0;        ///< the greatest imaginary part of a medium's
};

class WaveFinder {
 public:
  /// `panelled` says of each chain whether its rule is made of panels, which need not resolve a skin. It finds the
  /// waves of this field and of any later one.
  WaveFinder(const Scene& scene, const Media& media, double tolerance, std::vector<bool> panelled,
             std::size_t field = 0);

  /// Whether waves in the region die out in a skin that is far thinner than the chain, and so do not run along it.
  [[nodiscard]] bool is_skin(std::size_t chain, std::size_t region) const;
  /// Of its media, but for skins.
  [[nodiscard]] Waves in_media(std::size_t chain) const { return in_media_[chain]; }
  /// All of them, on a part of a chain.
  [[nodiscard]] Waves on(std::size_t chain, const SurveyedInterval& interval) const;

 private:
  [[nodiscard]] Waves of_field(std::size_t chain, const SurveyedInterval& interval) const;
  /// As Sheet::binding, or 0 if it guides no wave. Empty if the chain is no sheet.
  [[nodiscard]] std::optional<Complex> sheet_binding(const Chain& chain) const;
  [[nodiscard]] std::optional<Complex> surface_wave(const Chain& chain) const;
  [[nodiscard]] std::optional<Complex> film_wave(const Chain& chain, const Chain& other, std::size_t film,
                                                 double gap) const;
  /// Null if waves pass through it.
  [[nodiscard]] const Condition* wall(const Chain& chain) const;
  /// Those of an interval that faces a stratum: the waves of the others, and those that run along the faces.
  void add_ground_waves(const Chain& chain, const SurveyedInterval& interval, double in_media,
                        const std::function<void(Complex guided)>& admit_film, Waves& waves) const;
  /// What a wave that is far shorter than any medium's keeps when the chain reflects it back into a region.
  [[nodiscard]] Complex static_reflection(const Chain& chain, std::size_t region) const;
  /// gamma in du/dn = -gamma u, if the chain acts on the region as a reactive wall that binds waves to it.
  [[nodiscard]] double binding(const Chain& chain, std::size_t region) const;

  const Scene& scene_;
  const Media& media_;  // of its field
  bool light_;
  std::unique_ptr<const WaveFinder> second_;  // for light
  std::vector<bool> panelled_;
  double folds_;  // after so many e-folds a wave no longer matters
  std::vector<Waves> in_media_;
  std::vector<Chain> faces_;     // as if they were chains, with no curve
  std::vector<Complex> guided_;  // by the layers
  Condition ground_wall_;
  std::vector<double> smoothness_;  // for each chain, the least distance to anything that could launch a short wave
};

}  // namespace littoral::detail
