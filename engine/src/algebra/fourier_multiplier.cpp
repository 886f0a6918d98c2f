#include "algebra/fourier_multiplier.hpp"

#include <fftw3.h>

#include <bit>
#include <mutex>

namespace littoral::detail {

namespace {

/// With a grid that could hold twice the band, the Gaussian's cut and its alias both fall by so much for each step.
constexpr double digits_per_step = 2 * pi / 3 / std::numbers::ln10;

std::mutex fftw_planner;  // only the execution of plans is thread safe

std::unique_ptr<fftw_plan_s, void (*)(fftw_plan)> plan_in_place(std::span<Complex> values, int sign) {
  auto* const data = reinterpret_cast<fftw_complex*>(values.data());
  std::unique_lock lock(fftw_planner);
  fftw_plan plan = fftw_plan_dft_1d(static_cast<int>(values.size()), data, data, sign, FFTW_ESTIMATE);
  lock.unlock();
  return {plan, [](fftw_plan done) {
            const std::lock_guard guard(fftw_planner);
            fftw_destroy_plan(done);
          }};
}

/// A power of two or five times one, which FFTW transforms quickly without measuring.
std::size_t quick_size(double least) {
  const auto power = std::bit_ceil(static_cast<std::size_t>(least) + 1);
  return 5 * static_cast<double>(power) >= 8 * least && power >= 8 ? power / 8 * 5 : power;
}

}  // namespace

FourierMultiplier::FourierMultiplier(std::span<const double> places, std::span<const double> weights, double band,
                                     double digits)
    : period_(sum_of(weights)),
      band_(band),
      reach_(static_cast<std::size_t>(std::ceil(digits / digits_per_step))),
      size_(quick_size(std::max(2 * band * period_ / pi, static_cast<double>(2 * reach_)))),
      sharpness_(3 * pi / 4 / static_cast<double>(reach_)),
      bends_(tabulated(2 * reach_, [&](std::size_t j) { return std::exp(-sharpness_ * static_cast<double>(j * j)); })),
      grid_(size_ + 2 * reach_),
      forward_(plan_in_place(std::span(grid_).subspan(reach_, size_), FFTW_FORWARD)),
      backward_(plan_in_place(std::span(grid_).subspan(reach_, size_), FFTW_BACKWARD)) {
  for (std::size_t i = 0; i < places.size(); ++i) {
    const double place = places[i] / period_ * static_cast<double>(size_);
    const double behind = place - std::floor(place) + static_cast<double>(reach_ - 1);
    nodes_.push_back({static_cast<std::size_t>(place) % size_ + 1, weights[i] / period_,
                      std::exp(-sharpness_ * behind * behind), std::exp(2 * sharpness_ * behind)});
  }
}

// The Gaussian's own transform is divided out twice, for the way to the grid and the way back.
std::vector<Complex> FourierMultiplier::tabulate(const std::function<Complex(double)>& multiplier) const {
  return tabulated(static_cast<std::size_t>(band_ * period_ / two_pi) + 1, [&](std::size_t mode) {
    const double turn = two_pi * static_cast<double>(mode) / static_cast<double>(size_);
    return multiplier(two_pi * static_cast<double>(mode) / period_) *
           (sharpness_ / pi * std::exp(turn * turn / (2 * sharpness_)));
  });
}

template <class Visit>
void FourierMultiplier::for_points(const Node& node, Visit visit) {
  double height = node.height;
  for (std::size_t j = 0; j < bends_.size(); ++j, height *= node.ratio)
    visit(grid_[node.first + j], height * bends_[j]);
}

void FourierMultiplier::apply(std::span<const Complex> table, const Complex* in, Complex* out, std::size_t stride) {
  const std::span<Complex> inner = std::span(grid_).subspan(reach_, size_);
  std::ranges::fill(grid_, Complex());
  for (std::size_t i = 0; i < nodes_.size(); ++i)
    for_points(nodes_[i],
               [value = in[i * stride] * nodes_[i].weight](Complex& point, double share) { point += value * share; });
  for (std::size_t j = 0; j < reach_; ++j) {
    inner[j] += grid_[reach_ + size_ + j];
    inner[size_ - reach_ + j] += grid_[j];
  }
  fftw_execute(forward_.get());
  for (std::size_t j = 0; j < size_; ++j) {
    const std::size_t mode = std::min(j, size_ - j);
    inner[j] *= mode < table.size() ? table[mode] : 0;
  }
  fftw_execute(backward_.get());
  std::ranges::copy(inner.last(reach_), grid_.begin());
  std::ranges::copy(inner.first(reach_), std::span(grid_).last(reach_).begin());
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    Complex sum = 0;
    for_points(nodes_[i], [&](const Complex& point, double share) { sum += point * share; });
    out[i * stride] += sum;
  }
}

}  // namespace littoral::detail
