// A problem without sources, continued to complex k.
#pragma once

#include "studies/continued_operator.hpp"
#include "studies/singular_points.hpp"

namespace littoral::detail {

/// The problem of its box, to at least the tolerance that tells multiplicities. Its variables must have one value each.
/// Throws InputError, naming whatever cannot be continued.
std::shared_ptr<const Setup> continued_setup(const Context& context, const Setup& given, Problem variant);

/// Its variable is the problem's k or, with a knee, that of which k is one.
class ResonanceFamily final : public Family {
 public:
  /// 0 is singular besides those given.
  ResonanceFamily(const Context& context, std::shared_ptr<const Setup> given, std::vector<SingularPoint> singular = {},
                  std::optional<Bloch> bloch = {}, Knee knee = {});

  [[nodiscard]] KernelScales scales(const Box& box) const override;
  [[nodiscard]] Box kept_clear(const Box& tile, Box contour) const override;
  [[nodiscard]] bool is_too_wide(const Box& contour) const override;
  [[nodiscard]] std::shared_ptr<const Patch> patch(const Context& context, const Box& contour) const override;
  [[nodiscard]] bool is_real(Complex z, double uncertainty) const override;
  [[nodiscard]] double size(Complex z) const override { return std::abs(value(z) / slope(z)); }
  [[nodiscard]] Complex value(Complex z) const override { return knee_.scale > 0 ? knee_.value(z) : z; }
  [[nodiscard]] Complex slope(Complex z) const { return knee_.scale > 0 ? knee_.slope(z) : 1; }

 private:
  /// At the corners of a box, counter-clockwise from the lower left.
  [[nodiscard]] std::vector<std::shared_ptr<const Media>> corner_media(const Box& box) const;
  /// For each region, those at which its far copies are singular in or near the box.
  [[nodiscard]] Bloch::Orders singular_orders(const Box& box) const;

  const Context& context_;
  std::vector<SingularPoint> singular_;
  std::optional<Bloch> bloch_;
  Knee knee_;
};

/// Those that a crystal's band loses as k and the Bloch vector near 0, since its equations go as their squares.
double long_wave_digits(const Setup& setup, double wavenumber);

/// Weyl's law, with its term for the boundary counted as if it only added to them.
double expected_poles(const Setup& setup, double from, double to);

/// Whether the problem is self-adjoint, so that every pole is real.
bool has_real_poles(const Setup& setup);

/// Whether its materials rule out any pole above the real axis.
bool has_no_growing_modes(const Setup& setup);

}  // namespace littoral::detail
