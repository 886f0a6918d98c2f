#include "smoothers/plane_waves.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "smoothers/plane_waves.cpp"
#include <hwy/foreach_target.h>

#include "simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace littoral::smoothers::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

template <class Number>
struct Trigonometric {
  Number cosine, sine;
};

HWY_INLINE Trigonometric<Real> trigonometric(double k, Real x) {
  const Wave turn = cis(x * all(k));
  return {turn.re, turn.im};
}

HWY_INLINE Trigonometric<Wave> trigonometric(Complex k, Real x) {
  const Wave turn = cis(x * all(k.real()));
  const Real loss = hn::Min(hn::Max(x * all(k.imag()), all(-300)), all(300));
  const Real sinh = hn::Sinh(tag, loss);
  const Real cosh = hn::Sqrt(mul_add(sinh, sinh, all(1)));
  return {{turn.re * cosh, hn::Neg(turn.im * sinh)}, {turn.im * cosh, turn.re * sinh}};
}

HWY_INLINE Wave complex(Real a) { return {a, all(0)}; }
HWY_INLINE Wave complex(Wave a) { return a; }

HWY_INLINE void put(const Batch& batch, std::size_t m, std::size_t i, Wave value, Wave derivative) {
  const std::size_t n = batch.dx.size();
  store(value, {batch.value.re.subspan(m * n, n), batch.value.im.subspan(m * n, n)}, i);
  store(derivative, {batch.derivative.re.subspan(m * n, n), batch.derivative.im.subspan(m * n, n)}, i);
}

template <class Scalar>
void first_order_loop(Scalar k, const FirstOrderWaves waves, const Batch batch) {
  const Scalar q = k / std::numbers::sqrt2;
  const Real tx = all(waves.tangent.x);
  const Real ty = all(waves.tangent.y);
  const Wave i_eta = all(Complex(0, waves.eta));
  const Wave i_eta_over_k = all(Complex(0, waves.eta) / k);
  const Wave twist_over_q = all(waves.twist / q);
  const auto inverse_q = all(1.0 / q);
  const Real inverse_speed = all(1 / waves.speed);
  for (std::size_t i = 0; i < batch.dx.size(); i += lanes) {
    const Real dx = load(batch.dx, i);
    const Real dy = load(batch.dy, i);
    const Real nx = load(batch.nx, i);
    const Real ny = load(batch.ny, i);
    const Real a = dy * tx - dx * ty;
    const Real b = hn::Neg(mul_add(dx, tx, dy * ty));
    const Real along_normal = nx * ty - ny * tx;
    const Real along_tangent = mul_add(nx, tx, ny * ty);
    const auto full = trigonometric(k, a);
    put(batch, 0, i, complex(full.cosine) + i_eta_over_k * full.sine,
        (i_eta * full.cosine - complex(full.sine * all(k))) * along_normal);
    const auto across = trigonometric(q, a);
    const auto along = trigonometric(q, b);
    const auto ramp = along.sine * inverse_q * inverse_speed;
    const Wave profile = complex(across.cosine) + twist_over_q * across.sine;
    const Wave slope = all(waves.twist) * across.cosine - complex(across.sine * all(q));
    put(batch, 1, i, profile * ramp,
        mul_add(slope, ramp * along_normal, profile * (along.cosine * (along_tangent * inverse_speed))));
  }
}

void first_order(const FirstOrderWaves& waves, const Batch& batch) {
  waves.k.imag() == 0 ? first_order_loop(waves.k.real(), waves, batch) : first_order_loop(waves.k, waves, batch);
}

// The amplitudes are large and cancel, so each wave's value at the anchor is taken out exactly.
template <class Scalar>
void wave_sum_loop(Scalar k, const WaveSum& waves, const Batch& batch) {
  const Wave ik = all(Complex(0, 1) * waves.k);
  std::array<Wave, highest_order + 1> values;
  std::array<Wave, highest_order + 1> slopes;
  for (std::size_t i = 0; i < batch.dx.size(); i += lanes) {
    for (std::size_t m = 0; m < waves.functions; ++m) values[m] = slopes[m] = zero();
    values[0].re = all(1);
    for (std::size_t l = 0; l < waves.directions.size(); ++l) {
      const Real c = all(waves.directions[l].x);
      const Real s = all(waves.directions[l].y);
      const auto half = trigonometric(k / 2.0, hn::Neg(mul_add(c, load(batch.dx, i), s * load(batch.dy, i))));
      const Wave change = times_i(complex(half.cosine) + times_i(complex(half.sine))) * (half.sine + half.sine);
      const Wave slope = Wave{change.re + all(1), change.im} * mul_add(c, load(batch.nx, i), s * load(batch.ny, i));
      for (std::size_t m = 0; m < waves.functions; ++m) {
        const Wave amplitude = all(waves.amplitudes[l * waves.functions + m]);
        values[m] = mul_add(amplitude, change, values[m]);
        slopes[m] = mul_add(amplitude, slope, slopes[m]);
      }
    }
    for (std::size_t m = 0; m < waves.functions; ++m) put(batch, m, i, values[m], slopes[m] * ik);
  }
}

void wave_sum(const WaveSum& waves, const Batch& batch) {
  waves.k.imag() == 0 ? wave_sum_loop(waves.k.real(), waves, batch) : wave_sum_loop(waves.k, waves, batch);
}

}  // namespace littoral::smoothers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace littoral::smoothers {

HWY_EXPORT(first_order);
HWY_EXPORT(wave_sum);

void evaluate_waves(const FirstOrderWaves& waves, const Batch& batch) {
  HWY_DYNAMIC_DISPATCH(first_order)(waves, batch);
}
void evaluate_waves(const WaveSum& waves, const Batch& batch) { HWY_DYNAMIC_DISPATCH(wave_sum)(waves, batch); }

}  // namespace littoral::smoothers
#endif
