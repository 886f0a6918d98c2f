#include "kernels/ground/stratum_kernel.hpp"

#include "kernels/ground/distant.hpp"
#include "kernels/ground/wave_sum.hpp"

namespace littoral::kernels {

StratumKernel::StratumKernel(std::shared_ptr<const StackCache> stack, std::size_t targets, std::size_t sources)
    : stack_(std::move(stack)), targets_(targets), across_(targets != sources) {
  const auto mirrored = [](std::vector<sdk::Image> images) {
    return images.empty() ? nullptr
                          : std::make_unique<sdk::ImageKernel>(std::make_shared<Helmholtz>(), std::move(images));
  };
  std::vector<sdk::Image> images;
  for (const Route& route : Route::between(stack_->strata(), targets, sources)) {
    routes_.push_back(std::make_unique<const SommerfeldCache>(stack_, route));
    if (!route.has_image()) continue;
    const Complex strength = stack_->strata().image_strength(targets, route.leaving);
    Face& face = faces_.emplace_back(Face{medium().face(route.leaving), nullptr});
    if (strength == 0.0) continue;
    face.image = mirrored({sdk::Image::mirror({0, 0}, {0, 1}, strength)});
    images.push_back(sdk::Image::mirror({0, face.height}, {0, 1}, strength));
  }
  with_images_ = mirrored(std::move(images));
}

int StratumKernel::terms() const { return across_ ? 1 : static_cast<int>(1 + faces_.size() + routes_.size()); }

sdk::Point StratumKernel::singular_point(int term, sdk::Point x) const {
  if (term == 0) return x;
  const auto place = static_cast<std::size_t>(term - 1);
  if (place < 2 * faces_.size()) return {x.x, 2 * faces_[place % faces_.size()].height - x.y};
  return {x.x, x.y + 2 * routes_.at(place - faces_.size())->route().arriving * medium().thickness()};
}

void StratumKernel::evaluate_at(Complex k, int term, const sdk::Pairs& pairs, double remainder,
                                const sdk::Layers<sdk::SplitComplex>& out) const {
  if (term == 0 && !across_) return Helmholtz::evaluate(k, 0, pairs, out);
  const auto place = static_cast<std::size_t>(term - 1);
  if (term > 0 && place < faces_.size() && faces_[place].image) {
    sdk::Pairs moved = pairs;
    moved.target.y = (pairs.target.y - faces_[place].height) + remainder;
    return faces_[place].image->evaluate(k, 1, moved, out);
  }
  for (const sdk::SplitComplex layer : {out.single, out.dipole, out.adjoint, out.hypersingular}) {
    std::ranges::fill(layer.re, 0);
    std::ranges::fill(layer.im, 0);
  }
  if (across_) {
    for (const auto& route : routes_) route->at(k)->add(pairs, remainder, out);
  } else if (place >= faces_.size()) {
    routes_.at(place - faces_.size())->at(k)->add(pairs, remainder, out);
  }
}

std::unique_ptr<sdk::SummationPlan> StratumKernel::plan(Complex k, const sdk::OrientedPoints& sources,
                                                        std::span<const double> excluded,
                                                        std::span<const double> target_x,
                                                        std::span<const double> target_y, double tolerance) const {
  std::unique_ptr<sdk::SummationPlan> sum;
  if (!across_)
    sum = with_images_ ? with_images_->plan(k, sources, excluded, target_x, target_y, tolerance)
                       : Helmholtz::plan(k, sources, excluded, target_x, target_y, tolerance);
  for (const auto& route : routes_)
    sum = plan_waves(route->at(k), sources, excluded, target_x, target_y, tolerance, std::move(sum));
  return sum;
}

void StratumKernel::plane_wave(Complex k, double angle, const sdk::OrientedPoints& at, std::span<Complex> value,
                               std::span<Complex> derivative) const {
  plane_wave_in(*stack_->at(k, targets_), targets_, angle, at, value, derivative);
}

void StratumKernel::far_field(Complex k, const sdk::OrientedPoints& sources, std::span<const Complex> charge,
                              std::span<const Complex> dipole, std::span<const double> angles,
                              std::span<Complex> pattern) const {
  far_field_from(*stack_->at(k, targets_), targets_, sources, charge, dipole, angles, pattern);
}

}  // namespace littoral::kernels
