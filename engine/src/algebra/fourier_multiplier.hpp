#pragma once

#include <functional>
#include <memory>

#include "support/numerics.hpp"

struct fftw_plan_s;

namespace littoral::detail {

/// Multiplies the Fourier modes of a periodic function that is known at uneven places, by fast Gaussian gridding:
/// each value is spread onto an even grid, which is transformed there and back. It serves one thread.
class FourierMultiplier {
 public:
  /// The places rise from 0, and the weights of their quadrature add up to the period. All modes beyond the band, which
  /// is a wavenumber, are taken to zero.
  FourierMultiplier(std::span<const double> places, std::span<const double> weights, double band, double digits);

  /// What apply needs of an even function of the wavenumber.
  [[nodiscard]] std::vector<Complex> tabulate(const std::function<Complex(double)>& multiplier) const;
  /// Adds the result to `out`. In both lists, the values lie `stride` apart.
  void apply(std::span<const Complex> table, const Complex* in, Complex* out, std::size_t stride);

 private:
  struct Node {
    std::size_t first;     // of its points on the grid, which is extended at both ends
    double weight;         // over the period
    double height, ratio;  // of the Gaussian at that point, and from there to the next
  };

  template <class Visit>
  void for_points(const Node& node, Visit visit);

  double period_, band_;
  std::size_t reach_, size_;
  double sharpness_;  // the Gaussian is exp(-sharpness d^2), at d steps of the grid
  std::vector<Node> nodes_;
  std::vector<double> bends_;  // exp(-sharpness j^2)
  std::vector<Complex> grid_;
  std::unique_ptr<fftw_plan_s, void (*)(fftw_plan_s*)> forward_, backward_;  // on the grid
};

}  // namespace littoral::detail
