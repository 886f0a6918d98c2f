#pragma once

#include "kernels/ground/sommerfeld.hpp"
#include "kernels/helmholtz.hpp"

namespace littoral::kernels {

/// From the sources in one stratum to the targets in the same or another. In the same, its terms are the source, its
/// image in each face, and then each route less any image. Between two it has one term.
class StratumKernel : public Helmholtz, public sdk::ExactHeight {
 public:
  StratumKernel(std::shared_ptr<const StackCache> stack, std::size_t targets, std::size_t sources);

  [[nodiscard]] int terms() const override;
  [[nodiscard]] sdk::Point singular_point(int term, sdk::Point x) const override;
  [[nodiscard]] double clearance(sdk::Point x) const override {
    return std::min(medium().top - x.y, x.y - medium().bottom);
  }
  void evaluate(Complex k, int term, const sdk::Pairs& pairs,
                const sdk::Layers<sdk::SplitComplex>& out) const override {
    evaluate_at(k, term, pairs, 0, out);
  }
  void evaluate_at(Complex k, int term, const sdk::Pairs& pairs, double remainder,
                   const sdk::Layers<sdk::SplitComplex>& out) const override;
  void far_field(Complex k, const sdk::OrientedPoints& sources, std::span<const Complex> charge,
                 std::span<const Complex> dipole, std::span<const double> angles,
                 std::span<Complex> pattern) const override;
  void plane_wave(Complex k, double angle, const sdk::OrientedPoints& at, std::span<Complex> value,
                  std::span<Complex> derivative) const override;
  [[nodiscard]] std::unique_ptr<sdk::SummationPlan> plan(Complex k, const sdk::OrientedPoints& sources,
                                                         std::span<const double> excluded,
                                                         std::span<const double> target_x,
                                                         std::span<const double> target_y,
                                                         double tolerance) const override;
  [[nodiscard]] const void* ability(std::string_view name) const override {
    return name == ExactHeight::id ? static_cast<const ExactHeight*>(this) : Helmholtz::ability(name);
  }

 protected:
  [[nodiscard]] const std::shared_ptr<const StackCache>& stack() const { return stack_; }

 private:
  struct Face {
    double height;
    std::unique_ptr<sdk::ImageKernel> image;  // as if it were at y = 0; null if it has no strength
  };

  [[nodiscard]] const Stratum& medium() const { return stack_->strata().media[targets_]; }

  std::shared_ptr<const StackCache> stack_;
  std::size_t targets_;
  bool across_;
  std::vector<Face> faces_;
  std::unique_ptr<sdk::ImageKernel> with_images_;  // null if none has any strength
  std::vector<std::unique_ptr<const SommerfeldCache>> routes_;
};

}  // namespace littoral::kernels
