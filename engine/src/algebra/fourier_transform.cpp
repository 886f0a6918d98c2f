#include "algebra/fourier_transform.hpp"

#include <fftw3.h>

#include <mutex>

namespace littoral::detail {

namespace {

constexpr std::size_t vectors_at_once = 8;  // neighbours then share the cache lines of their elements

std::mutex fftw_planner;  // only the execution of plans is thread safe

std::unique_ptr<fftw_complex, void (*)(void*)> aligned_numbers(std::size_t count) {
  std::unique_ptr<fftw_complex, void (*)(void*)> numbers(fftw_alloc_complex(count), fftw_free);
  if (!numbers) throw std::bad_alloc();
  return numbers;
}

/// So that each vector of a buffer is aligned as the first is.
std::size_t padded(std::size_t size) { return (size / 4 + 1) * 4; }

std::shared_ptr<fftw_plan_s> plan_for(std::size_t size, int sign) {
  const auto scratch = aligned_numbers(2 * padded(size));
  std::unique_lock lock(fftw_planner);
  fftw_plan plan =
      fftw_plan_dft_1d(static_cast<int>(size), scratch.get(), scratch.get() + padded(size), sign, FFTW_ESTIMATE);
  lock.unlock();
  return {plan, [](fftw_plan done) {
            const std::lock_guard guard(fftw_planner);
            fftw_destroy_plan(done);
          }};
}

}  // namespace

FourierTransform::FourierTransform(std::size_t size)
    : size_(size), forward_(plan_for(size, FFTW_FORWARD)), backward_(plan_for(size, FFTW_BACKWARD)) {}

void FourierTransform::run(const Context& context, fftw_plan_s& plan, const Vectors& vectors) const {
  const std::size_t room = padded(size_);
  const double scale = 1 / std::sqrt(static_cast<double>(size_));
  context.parallel_ranges(vectors.count, 16 * vectors_at_once, [&](std::size_t begin, std::size_t end) {
    const auto buffer = aligned_numbers(2 * vectors_at_once * room);
    fftw_complex* const results = buffer.get() + vectors_at_once * room;
    auto* const in = reinterpret_cast<Complex*>(buffer.get());
    const auto* const out = reinterpret_cast<const Complex*>(results);
    const std::size_t batch = vectors.apart < vectors.step ? vectors_at_once : 1;
    for (std::size_t first = begin; first < end; first += batch) {
      const std::size_t count = std::min(batch, end - first);
      Complex* const place = vectors.first + first * vectors.apart;
      for (std::size_t j = 0; j < size_; ++j) {
        for (std::size_t i = 0; i < count; ++i) in[i * room + j] = place[i * vectors.apart + j * vectors.step];
      }
      for (std::size_t i = 0; i < count; ++i) fftw_execute_dft(&plan, buffer.get() + i * room, results + i * room);
      for (std::size_t j = 0; j < size_; ++j) {
        for (std::size_t i = 0; i < count; ++i) place[i * vectors.apart + j * vectors.step] = scale * out[i * room + j];
      }
    }
  });
}

}  // namespace littoral::detail
