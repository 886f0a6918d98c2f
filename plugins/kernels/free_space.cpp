#include "kernels/free_space.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/free_space.cpp"
#include <hwy/foreach_target.h>

#include "kernels/hankel-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace littoral::kernels::HWY_NAMESPACE {

HWY_INLINE Wave distance_at(std::span<const double> radii, std::size_t i) {
  const Real r = load(radii, i);
  return {r, inverse(r)};
}

HWY_INLINE Wave distance_at(const sdk::Pairs& pairs, std::size_t i) {
  const Real square = norm({load(pairs.dx, i), load(pairs.dy, i)});
  const Real inverse_r = inverse_root(square);
  return {root(square, inverse_r), inverse_r};
}

/// With as many of the distances from `first` to `last` as it holds, and their Hankel functions.
template <class Wavenumber, class Distances>
HWY_INLINE void fill(Batch& batch, const Wavenumber& k, const Distances& distances, std::size_t first,
                     std::size_t last) {
  batch.size = 0;
  for (std::size_t i = first; i < last && batch.size < Batch::capacity; i += lanes)
    batch.distance[batch.size++] = distance_at(distances, i);
  k.find_hankels(batch);
}

template <class Wavenumber>
void cylinder_loop(Wavenumber k, std::span<const double> radii, const std::array<sdk::SplitComplex, 4>& out) {
  Batch batch;
  for (std::size_t first = 0; first < radii.size(); first += Batch::capacity * lanes) {
    fill(batch, k, radii, first, radii.size());
    for (std::size_t b = 0, i = first; b < batch.size; ++b, i += lanes) {
      const Cylinder& h = batch.hankel[b];
      store(h.order0, out[0], i);
      store(h.order1, out[1], i);
      if (!out[2].wanted()) continue;
      const Cylinder j = bessel_in(batch, b, k);
      store(j.order0, out[2], i);
      store(j.order1, out[3], i);
    }
  }
}

void cylinders(Complex k, std::span<const double> r, const std::array<sdk::SplitComplex, 4>& out) {
  if (k.imag() < lowest_slope * std::abs(k.real())) return cylinder_loop(LowerWavenumber(k), r, out);
  k.imag() == 0 ? cylinder_loop(RealWavenumber(k), r, out) : cylinder_loop(ComplexWavenumber(k), r, out);
}

template <class Wavenumber>
HWY_INLINE void store_layers(const Wavenumber& k, const Batch& batch, std::size_t first, const sdk::Pairs& pairs,
                             const sdk::Layers<sdk::SplitComplex>& out) {
  const Real tx = all(pairs.target_normal.x);
  const Real ty = all(pairs.target_normal.y);
  for (std::size_t b = 0, i = first; b < batch.size; ++b, i += lanes) {
    const Real dx = load(pairs.dx, i);
    const Real dy = load(pairs.dy, i);
    const auto [r, inverse_r] = batch.distance[b];
    const Cylinder& h = batch.hankel[b];
    const Real weight = pairs.weight.empty() ? all(0.25) : load(pairs.weight, i) * all(0.25);
    Wave c0 = times_i(h.order0) * weight;
    Wave c1 = times_i(h.order1) * weight;
    if (!pairs.log_weight.empty()) {  // the coefficient of log r in Hn is (2i / pi) Jn
      const Cylinder j = bessel_in(batch, b, k);
      const Real log_weight = load(pairs.log_weight, i) * all(-1 / sdk::two_pi);
      c0 = mul_add(j.order0, log_weight, c0);
      c1 = mul_add(j.order1, log_weight, c1);
    }
    c1 = c1 * k.factor();
    const Real nx = load(pairs.nx, i);
    const Real ny = load(pairs.ny, i);
    const Real at_source = mul_add(dx, nx, dy * ny) * inverse_r;
    const Real at_target = mul_add(dx, tx, dy * ty) * inverse_r;
    if (out.single.wanted()) store(c0, out.single, i);
    if (out.dipole.wanted()) store(c1 * at_source, out.dipole, i);
    if (out.adjoint.wanted()) store(c1 * hn::Neg(at_target), out.adjoint, i);
    if (out.hypersingular.wanted()) {
      const Real both = at_source * at_target;
      const Real turn = (mul_add(nx, tx, ny * ty) - both - both) * inverse_r;
      store(mul_add(c1, turn, c0 * k.factor() * k.factor() * both), out.hypersingular, i);
    }
  }
}

template <class Wavenumber>
void layers_loop(Wavenumber k, const sdk::Pairs pairs, const sdk::Layers<sdk::SplitComplex> out) {
  Batch batch;
  for (std::size_t first = 0; first < pairs.dx.size(); first += Batch::capacity * lanes) {
    fill(batch, k, pairs, first, pairs.dx.size());
    store_layers(k, batch, first, pairs, out);
  }
}

void layers(Complex k, const sdk::Pairs& pairs, const sdk::Layers<sdk::SplitComplex>& out) {
  if (k.imag() < lowest_slope * std::abs(k.real())) return layers_loop(LowerWavenumber(k), pairs, out);
  k.imag() == 0 ? layers_loop(RealWavenumber(k), pairs, out) : layers_loop(ComplexWavenumber(k), pairs, out);
}

void plane_wave(Complex k, double angle, double factor, const sdk::OrientedPoints& at, std::span<Complex> value,
                std::span<Complex> derivative) {
  const double c = std::cos(angle);
  const double s = std::sin(angle);
  std::array<Complex, lanes> waves{};
  for (std::size_t i = 0; i < at.x.size(); i += lanes) {
    store_interleaved(oscillation(k, mul_add(load(at.x, i), all(c), load(at.y, i) * all(s))) * all(factor), waves, 0);
    for (std::size_t j = i; j < std::min(i + lanes, at.x.size()); ++j) {
      const Complex wave = waves[j - i];
      value[j] += wave;
      derivative[j] += wave * Complex(-k.imag(), k.real()) * (c * at.nx[j] + s * at.ny[j]);
    }
  }
}

}  // namespace littoral::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace littoral::kernels {

HWY_EXPORT(cylinders);
HWY_EXPORT(layers);
HWY_EXPORT(plane_wave);

void cylinder_functions(Complex k, std::span<const double> r, sdk::SplitComplex h0, sdk::SplitComplex h1,
                        sdk::SplitComplex j0, sdk::SplitComplex j1) {
  HWY_DYNAMIC_DISPATCH(cylinders)(k, r, {h0, h1, j0, j1});
}

void free_space_layers(Complex k, const sdk::Pairs& pairs, const sdk::Layers<sdk::SplitComplex>& out) {
  HWY_DYNAMIC_DISPATCH(layers)(k, pairs, out);
}

void add_plane_wave(Complex k, double angle, double factor, const sdk::OrientedPoints& at, std::span<Complex> value,
                    std::span<Complex> derivative) {
  HWY_DYNAMIC_DISPATCH(plane_wave)(k, angle, factor, at, value, derivative);
}

}  // namespace littoral::kernels
#endif
