#pragma once

#include <memory>

#include "support/context.hpp"
#include "support/numerics.hpp"

struct fftw_plan_s;

namespace littoral::detail {

/// The unitary discrete Fourier transform of one size. It is thread safe.
class FourierTransform {
 public:
  /// Where some vectors lie: element j of vector i is at first[i * apart + j * step].
  struct Vectors {
    Complex* first;
    std::size_t count, apart, step;
  };

  explicit FourierTransform(std::size_t size);

  /// Both work in place.
  void analyse(const Context& context, const Vectors& samples) const { run(context, *forward_, samples); }
  void synthesise(const Context& context, const Vectors& coefficients) const { run(context, *backward_, coefficients); }

 private:
  void run(const Context& context, fftw_plan_s& plan, const Vectors& vectors) const;

  std::size_t size_;
  std::shared_ptr<fftw_plan_s> forward_, backward_;
};

}  // namespace littoral::detail
