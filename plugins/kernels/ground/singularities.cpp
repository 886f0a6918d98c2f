// The real axis is cut into strips. Each has a roof, above which waves would grow too much across the layers, and a
// floor if poles may lie below the axis. All poles between the two are found.
#include "kernels/ground/singularities.hpp"

#include <omp.h>

#include <tuple>
#include <utility>

#include "kernels/ground/dispersion.hpp"

namespace littoral::kernels {
namespace {

constexpr double most_phase = 2e5;       // across all layers, which have a mode for every few radians
constexpr double strip_ratio = 2.93;     // of its ends
constexpr double highest_roof = 0.55;    // over a strip's right end
constexpr double roof_growth = 2;        // e-folds, one way through all layers
constexpr double leaky_height = 1.5;     // over the thickness; higher poles are no sharper than the layers' fringes
constexpr std::size_t most_notches = 4;  // in a strip; with more, its roof comes down to them
constexpr double low_roof = 0.05;        // over a strip's right end; it then comes down to any
constexpr double on_axis = 1e-9;         // the angle within which only its power tells which way a mode runs
/// Radians from the real axis. Below the real axis of k, the poles within the first have come down from above it, and
/// those beyond the second have not. One between them has passed its own negative, at a resonance of the layers.
constexpr double forward_angle = 0.45, backward_angle = 1.12;

Singularity point_at(Complex z, bool shades) { return {z.real(), z.real(), z.imag(), shades}; }

double layers_thickness(const StrataAt& strata) {
  return -(strata.strata().wall ? strata[strata.size() - 1].bottom : strata[strata.size() - 1].top);
}

/// The most, on a level line across a strip. It is just left of each layer's wavenumber, or else at the strip's end.
double growth_at(const StrataAt& strata, double left, double right, double height) {
  double growth = 0;
  for (std::size_t j = 1; j < strata.size(); ++j) {
    const Complex k(strata.k(j).real(), std::max(strata.k(j).imag(), 0.0));
    if (strata[j].is_layer() && k.real() > std::max(left, 0.0))
      growth +=
          strata[j].thickness() * std::max(-vertical(k, {std::min(right, k.real() * (1 - 1e-12)), height}).imag(), 0.0);
  }
  return growth;
}

}  // namespace

std::span<const Singularity> SpectralStack::singularities() const {
  const std::lock_guard lock(mutex_);
  if (!surveyed_) survey();
  surveyed_ = true;
  return singularities_;
}

std::span<const Complex> SpectralStack::poles() const {
  std::ignore = singularities();
  return poles_;
}

Complex SpectralStack::forward(Complex zero) const {
  if (zero.real() < 0) zero = -zero;
  // Without layers there is no length, so a pole turns with k. With them, one that may have done so is in doubt.
  const double turned = std::arg(zero) - std::min(std::arg(k(0)), 0.0);
  const double angle = strata().has_layers() ? std::arg(zero) : turned;
  if (is_continued() && angle < -forward_angle && angle > -backward_angle &&
      (!strata().has_layers() || is_ordinary(strata()) || std::abs(zero) < std::abs(k(0)) || turned > -forward_angle))
    throw std::invalid_argument(
        "the ground or its layers have a resonance of their own near that wavenumber, which is a branch point; keep "
        "the box above "
        "it");
  if (std::abs(angle) > (is_continued() ? forward_angle : on_axis)) return angle > 0 ? zero : -zero;
  if (!is_continued()) zero.imag(std::abs(zero.imag()));
  return is_ordinary(strata()) || mode_at(*this, zero).power >= 0 ? zero : -(is_continued() ? zero : std::conj(zero));
}

// A pole of another sheet may be close behind a cut, unless waves run in both media there.
void SpectralStack::survey_surface() const {
  const Complex pole = surface_wave(*this, 0);
  if (std::abs(pole) < 0.01 * std::min(std::abs(k(0)), std::abs(k(size() - 1)))) return;
  const Complex here = vertical(k(0), pole);
  const Complex beyond = strata().wall ? k(0) * *strata().wall : (*this)[1].flux_ratio * vertical(k(1), pole);
  if (std::abs(here + beyond) < 1e-6 * std::abs(here)) {
    singularities_.push_back(point_at(poles_.emplace_back(forward(pole)), false));
  } else if (pole.real() >= 0 && pole.imag() >= std::min(k(0).imag(), 0.0)) {
    singularities_.push_back(point_at(pole, false));
  }
}

void SpectralStack::survey_strip(double left, double right) const {
  double roof = highest_roof * right;
  while (growth_at(*this, left, right, roof) > roof_growth) roof /= 1.5;
  const double top = std::min(highest_roof * right, std::max(roof, leaky_height / layers_thickness(*this)));
  const bool floored = is_continued() || !is_ordinary(strata());
  const double floor = is_continued() ? 1.05 * right : floored || left < 0 ? highest_roof * right : top;
  std::vector<double> cuts{left, right};
  for (const int way : {1, -1}) {
    const double branch = k(strata().open(way).value_or(0)).real();
    if (branch > std::max(left, 0.0) && branch < right) cuts.push_back(branch);
  }
  std::ranges::sort(cuts);
  std::vector<Complex> below_roof;
  for (std::size_t i = 1; i < cuts.size(); ++i) {
    constexpr double beside_cut = 1e-15;
    if (cuts[i] - cuts[i - 1] < 100 * beside_cut * cuts[i]) continue;
    for (const Complex zero :
         zeros_in(*this, {cuts[i - 1] * (1 + beside_cut), cuts[i] * (1 - beside_cut), -floor, top})) {
      const Complex pole = forward(zero);
      const auto same = [&](Complex known) { return std::abs(known - pole) < 1e-9 * std::abs(pole); };
      if (left < 0 && std::ranges::any_of(poles_, same)) continue;  // that strip may have its negative too
      poles_.push_back(pole);
      if (pole.real() < 0 || left < 0) singularities_.push_back(point_at(pole, true));
      if (pole.real() >= 0 && left >= 0 && pole.imag() < roof) below_roof.push_back(pole);
    }
  }
  const bool lowered = !is_continued() && (below_roof.size() > most_notches || roof < low_roof * right);
  for (const Complex pole : below_roof) {
    if (lowered) roof = std::min(roof, pole.imag());
    if (!lowered) singularities_.push_back(point_at(pole, true));
  }
  singularities_.push_back({std::max(left, 0.0), right, roof, true});
  if (floored) singularities_.push_back({-right, -std::max(left, 0.0), floor, true});
}

void SpectralStack::survey() const {
  singularities_.clear();
  poles_.clear();
  double least = HUGE_VAL;
  double phase = 0;
  for (std::size_t j = 0; j < size(); ++j) {
    const Stratum& medium = (*this)[j];
    if (!medium.is_layer() || k(j).imag() < 0) singularities_.push_back(point_at(k(j), strata().has_layers()));
    least = std::min(least,
                     medium.is_layer() ? std::sqrt(2 * std::abs(k(j)) / layers_thickness(*this)) : std::abs(k(j)) / 2);
    if (medium.is_layer())
      phase += std::min(std::abs(k(j)), 100 * std::abs(k(0)) + std::abs(k(j).real()) - std::abs(k(j).imag())) *
               medium.thickness();
  }
  if (std::ranges::any_of(singularities_,
                          [](const Singularity& one) { return one.height < -0.8 * one.left && one.height < 0; }))
    throw std::invalid_argument(
        "the wavenumber is too far below the real axis for the ground's Green function; keep the box within 25 degrees "
        "of it");
  if (!strata().has_layers()) return survey_surface();
  if (!(phase < most_phase))
    throw std::invalid_argument("the layers are over 30,000 wavelengths thick; make the thick one the substrate");
  constexpr double margin = 1.0713;  // so that no edge meets a wavenumber
  const double last = margin * std::max(last_zero(*this), least);
  double right = least / margin;
  survey_strip(-0.137 * right, right);
  for (int strips = static_cast<int>(std::ceil(std::log(last / right) / std::log(strip_ratio))); strips > 0; --strips) {
    const double left = std::exchange(right, right * std::pow(last / right, 1.0 / strips));
    survey_strip(left, right);
  }
}

std::size_t kept_wavenumbers() { return static_cast<std::size_t>(omp_get_num_procs()) + 1; }

std::shared_ptr<const SpectralStack> StackCache::at(Complex k, std::size_t stratum) const {
  k = outgoing(k / strata_->media[stratum].index);
  const std::lock_guard lock(mutex_);
  const auto found =
      std::ranges::find_if(latest_, [&](const auto& one) { return std::abs(one->k(0) - k) <= 1e-15 * std::abs(k); });
  if (found != latest_.end()) {
    latest_.splice(latest_.begin(), latest_, found);
  } else {
    latest_.push_front(std::make_shared<const SpectralStack>(strata_, k));
    if (latest_.size() > 2 * kept_wavenumbers()) latest_.pop_back();
  }
  return latest_.front();
}

}  // namespace littoral::kernels
