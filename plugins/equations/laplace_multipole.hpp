// Greengard and Rokhlin's fast multipole method, for G = -log(r) / 2 pi.
#pragma once

#include <mutex>

#include "equations/laplace_points.hpp"
#include "littoral/sdk/fast_summation.hpp"

namespace littoral::equations {

/// The real and imaginary parts of the strengths are summed apart, so real ones take half the time.
class LaplaceMultipole final : public sdk::SummationPlan {
 public:
  LaplaceMultipole(const sdk::OrientedPoints& sources, std::span<const double> excluded, kernels::fmm::Cloud targets,
                   double tolerance);

  void apply(std::span<const sdk::Complex> charge, std::span<const sdk::Complex> dipole, std::span<sdk::Complex> value,
             std::span<sdk::Complex> gradient_x, std::span<sdk::Complex> gradient_y) const override;

 private:
  /// Powers of two numbers for each vector. A translation multiplies by the first, by a real matrix, and by the second.
  using Powers = std::vector<double>;
  struct Translation {
    std::vector<double> matrix;
    std::array<Powers, 49> by_offset;
  };
  class Batch;

  [[nodiscard]] RealSources load(std::span<const sdk::Complex> charge, std::span<const sdk::Complex> dipole,
                                 bool imaginary) const;
  void ascend(const RealSources& sources) const;
  void descend(const RealSources& sources, const RealTargets& targets) const;
  void for_batches(std::size_t l, const std::function<void(kernels::fmm::Range, Batch&)>& work) const;
  [[nodiscard]] sdk::SplitComplex expansion(std::vector<double>& all, std::size_t l, std::size_t box) const;

  std::size_t terms_;
  kernels::fmm::Tree tree_;
  std::vector<double> nx_, ny_, excluded_;
  std::vector<std::size_t> first_box_;  // of each level
  Translation upwards_, across_, downwards_;
  mutable std::mutex busy_;  // guards the work arrays, which are kept between applications
  mutable std::vector<double> strengths_, results_, outgoing_, incoming_;
};

}  // namespace littoral::equations
