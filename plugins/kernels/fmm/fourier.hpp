#pragma once

#include <fftw3.h>

#include <memory>

#include "littoral/sdk/component.hpp"

namespace littoral::kernels::fmm {

/// Uninitialised complex numbers, aligned as FFTW likes.
class Buffer {
 public:
  explicit Buffer(std::size_t size = 0);
  [[nodiscard]] std::span<sdk::Complex> part(std::size_t first, std::size_t count) const {
    return {data_.get() + first, count};
  }

 private:
  std::unique_ptr<sdk::Complex, void (*)(void*)> data_;
};

/// The least size from `size` up that is a multiple of 4 and quick to transform.
std::size_t quick_size(std::size_t size);

/// Unnormalised transforms between distinct parts of Buffers that start at multiples of 4.
class Fourier {
 public:
  explicit Fourier(std::size_t size);
  void analyse(std::span<const sdk::Complex> samples, std::span<sdk::Complex> coefficients) const;
  void synthesise(std::span<const sdk::Complex> coefficients, std::span<sdk::Complex> samples) const;

 private:
  std::shared_ptr<fftw_plan_s> forward_, backward_;
};

}  // namespace littoral::kernels::fmm
