#include "media/singular_parts.hpp"

namespace littoral::detail {

namespace {

constexpr std::size_t sample_count = 12;
/// Of the distance to the nearest singularity. The polynomial then errs by about (reach / 2)^12, which is rounding.
constexpr double sample_reach = 0.08;
constexpr double sample_phase = 0.5;  // radians, for the same error with a wave

/// Chebyshev points of the first kind, of which none is 0, and the weights of Taylor coefficients there.
struct Extrapolation {
  std::vector<double> points =
      tabulated(sample_count, [](double j) { return std::cos(pi * (j + 0.5) / sample_count); });
  std::array<std::vector<double>, 3> weights{derivative_weights(points, 0), derivative_weights(points, 1),
                                             derivative_weights(points, 2)};

  /// Of u^power f(u), in u.
  [[nodiscard]] Complex coefficient(sdk::SplitComplex f, int power, std::size_t order) const {
    Complex sum = 0;
    for (std::size_t j = 0; j < sample_count; ++j)
      sum += weights[order][j] * (power == 0 ? 1 : power == 1 ? points[j] : points[j] * points[j]) * f[j];
    return order == 2 ? sum / 2.0 : sum;
  }
};

// The parts depend on three derivatives of the curve, so its cubic serves, and the step need not follow the mesh.
// Without its logarithm, the kernel times d^2 is analytic.
sdk::Layers<SingularParts> extrapolated(const Medium& medium, const sdk::CurveJet& at) {
  static const Extrapolation rule;
  const std::array<Vec, 3> c{to_vec(at.first), to_vec(at.second), to_vec(at.third)};
  const double speed = length(c[0]);
  const double step = std::min(sample_reach / std::max({length(c[1]) / speed, std::sqrt(length(c[2]) / speed),
                                                        speed / medium.green->equation.value().size}),
                               sample_phase / (length(medium.k) * speed));
  thread_local Samples samples;
  thread_local std::array<SplitVector, 4> storage;
  samples.resize(2 * sample_count);  // the rest, and then the logarithm's coefficient
  samples.log_weight.resize(samples.size());
  for (std::size_t j = 0; j < samples.size(); ++j) {
    const double d = step * rule.points[j % sample_count];
    const Vec chord = d * (c[0] + d * (c[1] / 2.0 + d * c[2] / 6.0));
    const Vec velocity = c[0] + d * (c[1] + d * c[2] / 2.0);
    sdk::SplitComplex{samples.dx, samples.dy}.set(j, -chord);
    sdk::SplitComplex{samples.nx, samples.ny}.set(j, normal_of(velocity));
    samples.weight[j] = j < sample_count ? length(velocity) : 0;
    samples.log_weight[j] = length(velocity) * (j < sample_count ? -std::log(std::abs(d)) : 1);
  }
  const auto view = [&](std::size_t layer) { return storage[layer].view(samples.size()); };
  KernelEvaluator::evaluate(medium, 0, {to_vec(at.position)}, normal_of(c[0]), samples,
                            {view(0), view(1), view(2), view(3)});
  const auto parts = [&](std::size_t layer, int power) {
    const auto taylor = [&](int order) {
      return order < 0 ? 0 : rule.coefficient(view(layer), power, static_cast<std::size_t>(order));
    };
    return SingularParts{taylor(power - 2) * step * step, taylor(power - 1) * step,
                         rule.coefficient(slice(view(layer), sample_count, sample_count), 0, 0), taylor(power)};
  };
  // Rounding would give a single layer a pole, which deep in a vertex outweighs it.
  return {parts(0, medium.green->equation.value().traits.green ? 0 : 1), parts(1, 1), parts(2, 1), parts(3, 2)};
}

sdk::Layers<SingularParts> declared(const Medium& medium, const sdk::CurveJet& at) {
  const Loaded<sdk::Kernel>& kernel = medium.green->kernel;
  const auto given = kernel.guard([&] { return kernel->singularity(medium.k, at); });
  const auto parts = [](const sdk::Singularity& s) { return SingularParts{s.pole, 0, s.log, s.regular}; };
  return {parts(given.single), parts(given.dipole), parts(given.adjoint), parts(given.hypersingular)};
}

}  // namespace

sdk::Layers<SingularParts> singular_parts(const Medium& medium, const sdk::CurveJet& at) {
  return medium.green->equation ? extrapolated(medium, at) : declared(medium, at);
}

}  // namespace littoral::detail
