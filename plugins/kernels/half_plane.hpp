#pragma once

#include "kernels/helmholtz.hpp"

namespace littoral::kernels {

/// Above the ground y = 0: the free-space field plus or minus that of the mirrored source.
class HalfPlane final : public Helmholtz {
 public:
  explicit HalfPlane(double reflection) : reflection_(reflection) {}
  explicit HalfPlane(const sdk::Arguments& arguments) : HalfPlane(arguments.word("ground") == "neumann" ? 1 : -1) {}

  void evaluate(Complex k, int term, const sdk::Pairs& pairs, const sdk::Layers<sdk::SplitComplex>& out) const override;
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

  [[nodiscard]] int terms() const override { return 2; }
  [[nodiscard]] sdk::Point singular_point(int term, sdk::Point x) const override {
    return {x.x, term == 0 ? x.y : -x.y};
  }
  [[nodiscard]] double clearance(sdk::Point x) const override { return x.y; }

 private:
  double reflection_;
};

}  // namespace littoral::kernels
