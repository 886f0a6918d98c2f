#include "media/layers.hpp"

namespace littoral::detail {

void Samples::resize(std::size_t n) {
  for (auto* values : {&dx, &dy, &nx, &ny, &weight}) values->resize(n);
  log_weight.clear();
}

LITTORAL_VECTORISED void Samples::take_chords(const Chords& chords, Vec target) {
  const std::size_t n = size();
#pragma omp simd
  for (std::size_t i = 0; i < n; ++i) {
    const double speed = std::sqrt(chords.dx[i] * chords.dx[i] + chords.dy[i] * chords.dy[i]);
    const double scale = 1 / speed;
    dx[i] = target.real() - chords.x[i];
    dy[i] = target.imag() - chords.y[i];
    nx[i] = chords.dy[i] * scale;
    ny[i] = -chords.dx[i] * scale;
    weight[i] *= speed;
  }
#pragma omp simd
  for (std::size_t i = 0; i < log_weight.size(); ++i) log_weight[i] *= chords.dy[i] * nx[i] - chords.dx[i] * ny[i];
}

LITTORAL_VECTORISED void Samples::take_nodes(const Nodes& nodes, std::size_t first, std::size_t count,
                                             const Position& target, bool rounded) {
  resize(count);
  const double low = rounded ? 0 : 1;
  const Position at = target;
#pragma omp simd
  for (std::size_t i = 0; i < count; ++i) {
    dx[i] = (at.high.real() - nodes.x[first + i]) + low * (at.low.real() - nodes.x_low[first + i]);
    dy[i] = (at.high.imag() - nodes.y[first + i]) + low * (at.low.imag() - nodes.y_low[first + i]);
    nx[i] = nodes.nx[first + i];
    ny[i] = nodes.ny[first + i];
    weight[i] = nodes.weight[first + i];
  }
}

LITTORAL_VECTORISED void Samples::drop_coincident() {
  double least = HUGE_VAL;
#pragma omp simd reduction(min : least)
  for (std::size_t i = 0; i < dx.size(); ++i) least = std::min(least, std::abs(dx[i]) + std::abs(dy[i]));
  for (std::size_t i = 0; least == 0 && i < dx.size(); ++i) {
    if (dx[i] != 0 || dy[i] != 0) continue;
    drop(i);
    if (!log_weight.empty()) log_weight[i] = 0;
  }
}

LITTORAL_VECTORISED bool mix(Complex a, sdk::SplitComplex x, Complex b, sdk::SplitComplex y, sdk::SplitComplex out) {
  if (!x.wanted()) x = y;
  if (!y.wanted()) y = x;
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (std::size_t i = 0; i < out.re.size(); ++i) {
    const double re = a.real() * x.re[i] - a.imag() * x.im[i] + b.real() * y.re[i] - b.imag() * y.im[i];
    const double im = a.real() * x.im[i] + a.imag() * x.re[i] + b.real() * y.im[i] + b.imag() * y.re[i];
    out.re[i] = re;
    out.im[i] = im;
    sum += re + im;
  }
  return std::isfinite(sum);
}

void KernelEvaluator::evaluate(const Medium& medium, int term, const Position& target, Vec normal,
                               const Samples& samples, const LayerViews& out) {
  const sdk::Pairs pairs{to_point(target.high), to_point(normal),  samples.dx, samples.dy, samples.nx, samples.ny,
                         samples.weight,        samples.log_weight};
  const GreenFunction& green = *medium.green;
  green.kernel.guard([&] {
    green.exact != nullptr ? green.exact->evaluate_at(medium.k, term, pairs, target.low.imag(), out)
                           : green.kernel->evaluate(medium.k, term, pairs, out);
  });
}

Response KernelEvaluator::combine(const Medium& medium, const Functional& functional, const LayerViews& layers) {
  const std::size_t n = std::max(layers.single.re.size(), layers.adjoint.re.size());
  const Response response{response_[0].view(n), response_[1].view(n)};
  medium.green->kernel.guard.require_finite(
      mix(functional.value, layers.single, functional.flux, layers.adjoint, response.charge) &&
      mix(functional.value, layers.dipole, functional.flux, layers.hypersingular, response.dipole));
  return response;
}

Response KernelEvaluator::respond(const Medium& medium, int term, const Position& target, Vec normal,
                                  const Functional& functional, const Samples& samples) {
  const std::size_t values = functional.value != 0.0 ? samples.size() : 0;
  const std::size_t fluxes = functional.flux != 0.0 ? samples.size() : 0;
  const LayerViews layers{layers_[0].view(values), layers_[1].view(values), layers_[2].view(fluxes),
                          layers_[3].view(fluxes)};
  evaluate(medium, term, target, normal, samples, layers);
  return combine(medium, functional, layers);
}

}  // namespace littoral::detail
