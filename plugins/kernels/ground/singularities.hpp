// Where the spectrum of a stack is singular, in the plane of the horizontal wavenumber.
#pragma once

#include <algorithm>
#include <list>
#include <mutex>

#include "kernels/ground/strata.hpp"

namespace littoral::kernels {

/// A level segment, or a point, that contours pass below. They pass above its negative.
struct Singularity {
  double left, right, height;
  bool shades = false;  ///< nothing is known of what lies above it

  /// Its nearest point.
  [[nodiscard]] Complex beside(Complex z) const {
    return {std::clamp(z.real(), left, right), shades ? std::max(z.imag(), height) : height};
  }
};

/// It is thread safe, and finds the singularities when they are first asked for.
class SpectralStack : public StrataAt {
 public:
  using StrataAt::StrataAt;

  /// Both throw std::invalid_argument if the stack is too thick, has gain, or cannot be continued to this wavenumber.
  [[nodiscard]] std::span<const Singularity> singularities() const;
  /// Those near the real axis that carry power to the right.
  [[nodiscard]] std::span<const Complex> poles() const;

 private:
  void survey() const;
  void survey_surface() const;
  void survey_strip(double left, double right) const;
  [[nodiscard]] bool is_continued() const { return k(0).imag() < 0; }
  [[nodiscard]] Complex forward(Complex zero) const;

  mutable std::mutex mutex_;
  mutable bool surveyed_ = false;
  mutable std::vector<Singularity> singularities_;
  mutable std::vector<Complex> poles_;
};

/// Keeps those of the latest wavenumbers. It is thread safe.
class StackCache {
 public:
  explicit StackCache(Strata strata) : strata_(std::make_shared<const Strata>(std::move(strata))) {}

  [[nodiscard]] const Strata& strata() const { return *strata_; }
  /// Where a stratum has this wavenumber.
  [[nodiscard]] std::shared_ptr<const SpectralStack> at(Complex k, std::size_t stratum = 0) const;

 private:
  std::shared_ptr<const Strata> strata_;
  mutable std::mutex mutex_;
  mutable std::list<std::shared_ptr<const SpectralStack>> latest_;
};

/// How many wavenumbers a cache keeps, as each thread may be on its own.
std::size_t kept_wavenumbers();

}  // namespace littoral::kernels
