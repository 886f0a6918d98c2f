// A guide at one wavenumber, continued in its effective index.
#pragma once

#include "studies/family.hpp"

namespace littoral::detail {

class Guide final : public Family {
 public:
  /// Its variable is the index. With a knee it is z instead, of which the cladding's rate of decay over k is a Knee.
  Guide(std::shared_ptr<const Setup> given, double k, double knee = 0);

  /// The index of the region that runs on for ever, which is the one branch point; none in an enclosure.
  [[nodiscard]] std::optional<Complex> cladding() const;
  [[nodiscard]] std::span<const Complex> indices() const { return indices_; }
  [[nodiscard]] bool is_lossless() const { return lossless_; }
  /// As for Media. Its indices are relative to the background's, which is `host`.
  [[nodiscard]] double k() const { return k_; }
  [[nodiscard]] double nominal() const { return nominal_; }
  [[nodiscard]] double host() const { return setup->dispersion.host().index.real(); }
  [[nodiscard]] double knee() const { return knee_; }
  /// With a knee, the z of a real index above the cladding's.
  [[nodiscard]] double variable_at(double index) const;
  /// The derivative of the index.
  [[nodiscard]] Complex slope(Complex z) const;
  /// The same for other materials and a nearby k, with the branches that this one has in the box.
  [[nodiscard]] MediaFunction media_in(const Box& contour, const Guide& moved) const;

  [[nodiscard]] KernelScales scales(const Box& box) const override;
  [[nodiscard]] Box kept_clear(const Box& tile, Box contour) const override;
  [[nodiscard]] bool is_too_wide(const Box& contour) const override;
  [[nodiscard]] std::shared_ptr<const Patch> patch(const Context& context, const Box& contour) const override;
  [[nodiscard]] bool is_real(Complex z, double uncertainty) const override;
  [[nodiscard]] double size(Complex z) const override;
  [[nodiscard]] Complex value(Complex z) const override;

 private:
  /// Of the cladding's field, over k.
  [[nodiscard]] Complex decay(Complex z) const;
  /// A region's wavenumber in the plane, over k: the cladding's own root, or else the one that is nearest to `near`.
  [[nodiscard]] Complex root(std::size_t region, Complex z, Complex near) const;
  /// That which continues through a box from its centre; or 0 if it lies too near a branch point of the region's
  /// kernel, which must then have none.
  [[nodiscard]] Complex central_root(std::size_t region, const Box& box) const;
  [[nodiscard]] std::vector<Complex> samples_of(const Box& box) const;
  [[nodiscard]] std::vector<double> lengths_in(const Box& box) const;

  double nominal_, k_, knee_;
  std::size_t outer_;             // the cladding's region, unless that is not wet
  std::vector<Complex> indices_;  // of each region
  std::vector<double> spans_;     // the same, across its chains and their images
  bool lossless_;
  double contrast_digits_;
};

}  // namespace littoral::detail
