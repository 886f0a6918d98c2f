#include "kernels/half_plane.hpp"

#include "kernels/free_space.hpp"

namespace littoral::kernels {

namespace {

template <class T>
std::vector<T> with_images(std::span<const T> values, double factor) {
  std::vector<T> both(values.begin(), values.end());
  for (const T& value : values) both.push_back(factor * value);
  return both;
}

class MirroredPlan final : public sdk::SummationPlan {
 public:
  MirroredPlan(std::unique_ptr<sdk::SummationPlan> plan, double reflection)
      : plan_(std::move(plan)), reflection_(reflection) {}

  void apply(std::span<const Complex> charge, std::span<const Complex> dipole, std::span<Complex> value,
             std::span<Complex> gradient_x, std::span<Complex> gradient_y) const override {
    plan_->apply(with_images(charge, reflection_), with_images(dipole, reflection_), value, gradient_x, gradient_y);
  }

 private:
  std::unique_ptr<sdk::SummationPlan> plan_;
  double reflection_;
};

}  // namespace

void HalfPlane::evaluate(Complex k, int term, const sdk::Pairs& pairs,
                         const sdk::Layers<sdk::SplitComplex>& out) const {
  if (term == 0) return free_space_layers(k, pairs, out);
  const std::size_t n = pairs.dx.size();
  std::vector<double> dy(n);
  std::vector<double> ny(n);
  std::vector<double> weight(n);
  for (std::size_t j = 0; j < n; ++j) {
    dy[j] = 2 * pairs.target.y - pairs.dy[j];
    ny[j] = -pairs.ny[j];
    weight[j] = pairs.weight.empty() ? reflection_ : reflection_ * pairs.weight[j];
  }
  free_space_layers(k, {pairs.target, pairs.target_normal, pairs.dx, dy, pairs.nx, ny, weight, {}}, out);
}

void HalfPlane::far_field(Complex k, const sdk::OrientedPoints& sources, std::span<const Complex> charge,
                          std::span<const Complex> dipole, std::span<const double> angles,
                          std::span<Complex> pattern) const {
  const std::size_t count = angles.size();
  std::vector<Complex> both(2 * pattern.size());
  Helmholtz::far_field(k, sources, charge, dipole, with_images(angles, -1), both);
  for (std::size_t i = 0; i < pattern.size(); ++i) {
    const std::size_t direct = i + i / count * count;
    pattern[i] = both[direct] + reflection_ * both[direct + count];
  }
}

void HalfPlane::plane_wave(Complex k, double angle, const sdk::OrientedPoints& at, std::span<Complex> value,
                           std::span<Complex> derivative) const {
  Helmholtz::plane_wave(k, angle, at, value, derivative);
  add_plane_wave(k, -angle, reflection_, at, value, derivative);
}

std::unique_ptr<sdk::SummationPlan> HalfPlane::plan(Complex k, const sdk::OrientedPoints& sources,
                                                    std::span<const double> excluded, std::span<const double> target_x,
                                                    std::span<const double> target_y, double tolerance) const {
  return std::make_unique<MirroredPlan>(Helmholtz::plan(k,
                                                        {with_images(sources.x, 1), with_images(sources.y, -1),
                                                         with_images(sources.nx, 1), with_images(sources.ny, -1)},
                                                        with_images(excluded, 1), target_x, target_y, tolerance),
                                        reflection_);
}

}  // namespace littoral::kernels
