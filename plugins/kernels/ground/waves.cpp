#include "kernels/ground/waves.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/ground/waves.cpp"
#include <hwy/foreach_target.h>

#include "simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace littoral::kernels::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

HWY_INLINE Wave take(const SplitList& list, std::size_t i) { return {load(list.re, i), load(list.im, i)}; }

HWY_INLINE Wave wave_of(Wave phase) { return cis(phase.re) * exponential(hn::Max(hn::Neg(phase.im), all(-300))); }

void evaluate_waves(const WaveSet& waves, sdk::Point at, Complex* out) {
  for (std::size_t i = 0; i < waves.size(); i += lanes) {
    const Wave along = take(waves.along, i);
    const Wave up = take(waves.up, i);
    Wave phase = mul_add(along, all(at.x), up * all(at.y));
    phase.im =
        mul_add(hn::Abs(along.im), all(waves.half_box.x), mul_add(hn::Abs(up.im), all(waves.half_box.y), phase.im));
    store_interleaved(wave_of(phase), {out, waves.size()}, i);
  }
}

/// The root whose cut runs down the imaginary axis.
HWY_INLINE Wave root_of(Wave z) {
  const auto larger = hn::Sqrt((hn::Sqrt(z.re * z.re + z.im * z.im) + hn::Abs(z.re)) * all(0.5));
  const auto smaller = z.im / hn::Max(larger + larger, all(1e-300));
  const auto right = z.re >= all(0);
  const auto sign = hn::IfThenElse(larger + smaller < all(0), all(-1), all(1));
  return Wave{hn::IfThenElse(right, larger, smaller), hn::IfThenElse(right, smaller, larger)} * sign;
}

void cross_each_layer(const SplitList& k, const std::vector<double>& thickness, Complex along, Complex* across,
                      Complex* crossing) {
  const Wave wave{all(along.real()), all(along.imag())};
  for (std::size_t i = 0; i < k.size(); i += lanes) {
    const Wave own = take(k, i);
    const Wave up = root_of({own.re - wave.re, own.im - wave.im}) * root_of(own + wave);
    store_interleaved(up, {across, k.size()}, i);
    store_interleaved(wave_of(up * load(thickness, i)), {crossing, k.size()}, i);
  }
}

sdk::Layers<Complex> sum_waves(const WeightedWaves& waves, const std::array<double, 3>& at, sdk::Point n,
                               sdk::Point m) {
  Wave single = zero();
  Wave dipole = zero();
  Wave adjoint = zero();
  Wave both = zero();
  for (std::size_t i = 0; i < waves.weight.size(); i += lanes) {
    const Wave along = take(waves.along, i);
    const Wave up = take(waves.target_up, i);
    const Wave other = take(waves.source_up, i);
    const Wave wave =
        take(waves.weight, i) * wave_of(mul_add(along, all(at[0]), mul_add(up, all(at[1]), other * all(at[2]))));
    const Wave at_target = mul_add(along, all(n.x), up * all(n.y));
    const Wave at_source = wave * mul_add(along, all(m.x), other * all(m.y));
    single = single + wave;
    dipole = dipole + at_source;
    adjoint = mul_add(wave, at_target, adjoint);
    both = mul_add(at_source, at_target, both);
  }
  return {total(single), total(times_i(dipole)), total(times_i(adjoint)), -total(both)};
}

}  // namespace littoral::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace littoral::kernels {

HWY_EXPORT(evaluate_waves);
HWY_EXPORT(sum_waves);
HWY_EXPORT(cross_each_layer);

void cross_layers(const SplitList& k, const std::vector<double>& thickness, Complex along, Complex* across,
                  Complex* crossing) {
  HWY_DYNAMIC_DISPATCH(cross_each_layer)(k, thickness, along, across, crossing);
}

void WaveSet::evaluate(sdk::Point at, Complex* out) const { HWY_DYNAMIC_DISPATCH(evaluate_waves)(*this, at, out); }

sdk::Layers<Complex> WeightedWaves::layers(const std::array<double, 3>& at, sdk::Point target_normal,
                                           sdk::Point source_normal) const {
  return HWY_DYNAMIC_DISPATCH(sum_waves)(*this, at, target_normal, source_normal);
}

}  // namespace littoral::kernels
#endif
