// The kernels that users name. Each may take layers.
#pragma once

#include "kernels/ground/stratum_kernel.hpp"

namespace littoral::kernels {

class FreeSpace final : public Helmholtz, public sdk::Layering {
 public:
  [[nodiscard]] std::unique_ptr<sdk::Stack> under(std::span<const sdk::FlatLayer> layers) const override;
  [[nodiscard]] const void* ability(std::string_view name) const override {
    return name == Layering::id ? static_cast<const Layering*>(this) : Helmholtz::ability(name);
  }
};

/// Above the ground y = 0: the free-space field plus or minus that of the mirrored source.
class HalfPlane : public sdk::ImageKernel, public sdk::Ground, public sdk::Continuation, public sdk::Layering {
 public:
  explicit HalfPlane(double reflection)
      : ImageKernel(std::make_shared<Helmholtz>(), {sdk::Image::mirror({0, 0}, {0, 1}, reflection)}),
        admittance_(reflection > 0 ? 0 : HUGE_VAL) {}

  [[nodiscard]] double clearance(sdk::Point x) const override { return x.y; }
  [[nodiscard]] Complex admittance() const override { return admittance_; }
  [[nodiscard]] std::unique_ptr<sdk::Stack> under(std::span<const sdk::FlatLayer> layers) const override;
  [[nodiscard]] const void* ability(std::string_view name) const override;

 private:
  double admittance_;
};

/// Above the ground y = 0 on which du/dy + ik beta u = 0.
class ImpedanceGround final : public StratumKernel, public sdk::Ground, public sdk::Oblique, public sdk::Layering {
 public:
  explicit ImpedanceGround(Complex admittance);

  [[nodiscard]] Complex admittance() const override { return stack()->strata().wall.value(); }
  [[nodiscard]] std::unique_ptr<sdk::Kernel> in_plane(Complex cosine) const override {
    return std::make_unique<ImpedanceGround>(admittance() / cosine);
  }
  [[nodiscard]] std::unique_ptr<sdk::Stack> under(std::span<const sdk::FlatLayer> layers) const override;
  [[nodiscard]] const void* ability(std::string_view name) const override;
};

/// Above a second medium that fills y < 0.
class Substrate final : public StratumKernel, public sdk::Substrate, public sdk::Oblique, public sdk::Layering {
 public:
  Substrate(Complex index, Complex flux_ratio);

  [[nodiscard]] Complex index() const override { return stack()->strata().media[1].index; }
  [[nodiscard]] Complex flux_ratio() const override { return stack()->strata().media[1].flux_ratio; }
  [[nodiscard]] const sdk::Kernel& between(bool targets_below, bool sources_below) const override;
  [[nodiscard]] std::unique_ptr<sdk::Kernel> in_plane(Complex cosine) const override;
  [[nodiscard]] std::unique_ptr<sdk::Stack> under(std::span<const sdk::FlatLayer> layers) const override;
  [[nodiscard]] const void* ability(std::string_view name) const override;

 private:
  std::unique_ptr<const sdk::Stack> sides_;
};

}  // namespace littoral::kernels
