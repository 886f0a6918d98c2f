#include "kernels/fmm/particles.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/fmm/particles.cpp"
#include <hwy/foreach_target.h>

#include "kernels/hankel-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace littoral::kernels::fmm::HWY_NAMESPACE {

using namespace kernels::HWY_NAMESPACE;

struct Field {
  Wave value, gradient_x, gradient_y;
};

HWY_INLINE void deposit(const Field& field, const Targets& targets, std::size_t i) {
  store(load(targets.value, i) + field.value, targets.value, i);
  if (!targets.gradient_x.wanted()) return;
  store(load(targets.gradient_x, i) + field.gradient_x, targets.gradient_x, i);
  store(load(targets.gradient_y, i) + field.gradient_y, targets.gradient_y, i);
}

// The inverse distance of an excluded pair is taken as zero.
template <bool gradient, class Wavenumber>
void direct_loop(Wavenumber k, const Sources sources, std::span<const double> excluded, const Targets targets) {
  Batch batch;
  std::array<Wave, Batch::capacity> directions;
  for (std::size_t i = 0; i < targets.x.size(); i += lanes) {
    const Real x = load(targets.x, i);
    const Real y = load(targets.y, i);
    Field sum{zero(), zero(), zero()};
    for (std::size_t first = 0; first < sources.x.size(); first += Batch::capacity) {
      const std::size_t last = std::min(first + Batch::capacity, sources.x.size());
      batch.size = last - first;
      for (std::size_t j = first; j < last; ++j) {
        const Real dx = x - all(sources.x[j]);
        const Real dy = y - all(sources.y[j]);
        const Real square = mul_add(dx, dx, dy * dy);
        const Real positive = hn::Max(square, all(1e-100));
        const Real scale = inverse_root(positive);
        const Real inverse_r = hn::IfThenElseZero(square > all(excluded[j] * excluded[j]), scale);
        batch.distance[j - first] = {root(positive, scale), inverse_r};
        directions[j - first] = {dx * inverse_r, dy * inverse_r};
      }
      k.find_hankels(batch);
      for (std::size_t j = first; j < last; ++j) {
        const Real inverse_r = batch.distance[j - first].im;
        const auto [ex, ey] = directions[j - first];
        const Cylinder& h = batch.hankel[j - first];
        const Wave h0 = select(inverse_r > all(0), h.order0, zero());
        const Wave charge = all(sources.charge[j]);
        const Wave px = all(sources.moment_x[j]);
        const Wave py = all(sources.moment_y[j]);
        const Wave along = mul_add(px, ex, py * ey);
        sum.value = sum.value + mul_add(h.order1, along, h0 * charge);
        if constexpr (gradient) {
          const Wave bend = h.order1 * inverse_r;
          const Wave radial = (h0 * along - h.order1 * charge) * k.factor() - bend * (along + along);
          sum.gradient_x = mul_add(bend, px, mul_add(radial, ex, sum.gradient_x));
          sum.gradient_y = mul_add(bend, py, mul_add(radial, ey, sum.gradient_y));
        }
      }
    }
    deposit(sum, targets, i);
  }
}

template <class Wavenumber>
void direct_for(Wavenumber k, const Sources& sources, std::span<const double> excluded, const Targets& targets) {
  targets.gradient_x.wanted() ? direct_loop<true>(k, sources, excluded, targets)
                              : direct_loop<false>(k, sources, excluded, targets);
}

void direct(Complex k, const Sources& sources, std::span<const double> excluded, const Targets& targets) {
  k.imag() == 0 ? direct_for(RealWavenumber(k), sources, excluded, targets)
                : direct_for(ComplexWavenumber(k), sources, excluded, targets);
}

constexpr std::size_t basis_size = highest_scaled_order + 2;

constexpr auto reciprocals = [] {
  std::array<double, 8 * basis_size> table{};
  for (std::size_t n = 1; n < table.size(); ++n) table[n] = 1 / static_cast<double>(n);
  return table;
}();

/// The scaled J_n(kr) exp(+-in theta) for n <= order + 1. Their radial part j_n = J_n n! (2/kr)^n obeys
/// j_(n-1) = j_n - s j_(n+1) / (n (n + 1)) with s = (kr/2)^2, started where its series is harmless.
struct Basis {
  std::array<Wave, basis_size> plus, minus;

  HWY_INLINE void fill(const Frame& frame, Real x, Real y) {
    const Wave zeta{(x - all(frame.center.x)) * all(1 / frame.width), (y - all(frame.center.y)) * all(1 / frame.width)};
    const Complex factor = -frame.k * frame.k * (frame.width * frame.width / 4);
    const Wave minus_s = all(factor) * norm(zeta);
    const double largest = std::abs(factor.real()) / 2 + std::abs(factor.imag()) / 2;
    const std::size_t top = std::clamp(static_cast<std::size_t>(largest), frame.order + 1, reciprocals.size() - 32);
    const double ratio = largest / static_cast<double>(top);
    const std::size_t terms = ratio < 1e-3 ? 5 : ratio < 0.1 ? 10 : 20;
    const Wave one{all(1), all(0)};
    Wave current = one;
    Wave above = one;
    for (std::size_t m = terms; m > 0; --m) {
      current = mul_add(current, minus_s * all(reciprocals[m] * reciprocals[top + m]), one);
      above = mul_add(above, minus_s * all(reciprocals[m] * reciprocals[top + 1 + m]), one);
    }
    for (std::size_t n = top; n > 0; --n) {
      if (n <= frame.order + 1) plus[n] = current;
      const Wave below = mul_add(above, minus_s * all(reciprocals[n] * reciprocals[n + 1]), current);
      above = current;
      current = below;
    }
    plus[0] = minus[0] = current;
    Wave power = zeta;
    for (std::size_t n = 1; n <= frame.order + 1; ++n) {
      const Wave even = plus[n] * power.re;
      const Wave odd = times_i(plus[n] * power.im);
      plus[n] = even + odd;
      minus[n] = even - odd;
      power = power * zeta;
    }
  }
};

// With E_n = J_n exp(in theta):  (d/dx - i d/dy) E_n = k E_(n-1),  (d/dx + i d/dy) E_n = -k E_(n+1).
void outgoing(const Frame& frame, const Sources& sources, std::span<Complex> expansion) {
  const std::size_t p = frame.order;
  const Complex scale = frame.k * frame.width / 2.0;
  const Wave raise = all(scale * 0.5);
  const Wave lower = all(0.5 / scale);
  Basis basis;
  Basis sum;
  for (std::size_t n = 0; n <= p; ++n) sum.plus[n] = sum.minus[n] = zero();
  for (std::size_t i = 0; i < sources.x.size(); i += lanes) {
    basis.fill(frame, load(sources.x, i), load(sources.y, i));
    const auto present = hn::FirstN(tag, sources.x.size() - i);
    const Wave q = select(present, load(sources.charge, i), zero());
    const Wave px = select(present, load(sources.moment_x, i), zero());
    const Wave ipy = select(present, times_i(load(sources.moment_y, i)), zero());
    const Wave u_down = (px + ipy) * lower;
    const Wave v_down = (px - ipy) * lower;
    const Wave u_up = (px + ipy) * raise;
    const Wave v_up = (px - ipy) * raise;
    sum.plus[0] = mul_add(q, basis.plus[0], sum.plus[0]) - v_up * basis.plus[1] - u_up * basis.minus[1];
    for (std::size_t n = 1; n <= p; ++n) {
      const Real down = all(static_cast<double>(n));
      const Real up = all(-reciprocals[n + 1]);
      sum.minus[n] = mul_add(v_up * up, basis.plus[n + 1],
                             mul_add(u_down * down, basis.plus[n - 1], mul_add(q, basis.plus[n], sum.minus[n])));
      sum.plus[n] = mul_add(u_up * up, basis.minus[n + 1],
                            mul_add(v_down * down, basis.minus[n - 1], mul_add(q, basis.minus[n], sum.plus[n])));
    }
  }
  sum.minus[0] = sum.plus[0];
  for (std::size_t n = 0; n <= p; ++n) {
    expansion[n] = total(sum.plus[n]);
    expansion[p + 1 + n] = total(sum.minus[n]);
  }
}

void incoming(const Frame& frame, std::span<const Complex> expansion, const Targets& targets) {
  const std::size_t p = frame.order;
  const std::span<const Complex> plus = expansion.first(p + 1);
  const std::span<const Complex> minus = expansion.subspan(p + 1);
  const Wave raise = all(frame.k * frame.k * frame.width / 4.0);
  const Real lower = all(1 / frame.width);
  Basis basis;
  for (std::size_t i = 0; i < targets.x.size(); i += lanes) {
    basis.fill(frame, load(targets.x, i), load(targets.y, i));
    Field field{all(plus[0]) * basis.plus[0], zero(), zero()};
    Wave other = zero();
    for (std::size_t n = 1; n <= p; ++n) {
      field.value = mul_add(all(plus[n]), basis.plus[n], field.value);
      other = mul_add(all(minus[n]), basis.minus[n], other);
    }
    field.value = field.value + other;
    if (targets.gradient_x.wanted()) {
      Wave plus_down = zero();
      Wave minus_down = zero();
      Wave plus_up = all(plus[0]) * basis.plus[1];
      Wave minus_up = all(plus[0]) * basis.minus[1];
      for (std::size_t n = 1; n <= p; ++n) {
        plus_down = mul_add(all(plus[n] * static_cast<double>(n)), basis.plus[n - 1], plus_down);
        minus_down = mul_add(all(minus[n] * static_cast<double>(n)), basis.minus[n - 1], minus_down);
        plus_up = mul_add(all(plus[n] * reciprocals[n + 1]), basis.plus[n + 1], plus_up);
        minus_up = mul_add(all(minus[n] * reciprocals[n + 1]), basis.minus[n + 1], minus_up);
      }
      const Wave holomorphic = plus_down * lower - minus_up * raise;
      const Wave antiholomorphic = minus_down * lower - plus_up * raise;
      field.gradient_x = holomorphic + antiholomorphic;
      field.gradient_y = times_i(holomorphic - antiholomorphic);
    }
    deposit(field, targets, i);
  }
}

/// exp(ikx) and exp(-ikx)
HWY_INLINE void oscillate_both_ways(Complex k, Real x, Wave& ahead, Wave& behind) {
  ahead = oscillation(k, x);
  behind = k.imag() == 0 ? conjugate(ahead) : inverse(ahead);
}

template <bool opposed>
void signature_loop(const Frame frame, Directions directions, const Sources sources, std::span<Complex> signature) {
  const std::size_t count = directions.cosine.size();
  for (std::size_t i = 0; i < count; i += lanes) {
    const Real c = load(directions.cosine, i);
    const Real s = load(directions.sine, i);
    Wave sum = zero();
    Wave opposite = zero();
    for (std::size_t j = 0; j < sources.x.size(); ++j) {
      const Real depth = mul_add(c, all(frame.center.x - sources.x[j]), s * all(frame.center.y - sources.y[j]));
      const Wave along = times_i(mul_add(all(sources.moment_x[j]), c, all(sources.moment_y[j]) * s));
      Wave ahead;
      Wave behind;
      oscillate_both_ways(frame.k, depth, ahead, behind);
      sum = mul_add(all(sources.charge[j]) - along, ahead, sum);
      if constexpr (opposed) opposite = mul_add(all(sources.charge[j]) + along, behind, opposite);
    }
    store_interleaved(sum, signature.first(count), i);
    if constexpr (opposed) store_interleaved(opposite, signature.last(count), i);
  }
}

void signature_out(const Frame& frame, Directions directions, const Sources& sources, std::span<Complex> signature) {
  directions.opposed ? signature_loop<true>(frame, directions, sources, signature)
                     : signature_loop<false>(frame, directions, sources, signature);
}

void signature_in(const Frame& frame, Directions directions, std::span<const Complex> signature,
                  const Targets& targets) {
  const std::size_t count = directions.cosine.size();
  const double mean = 1 / static_cast<double>(signature.size());
  const Wave slope = all(Complex(0, mean) * frame.k);
  for (std::size_t i = 0; i < targets.x.size(); i += lanes) {
    const Real x = load(targets.x, i) - all(frame.center.x);
    const Real y = load(targets.y, i) - all(frame.center.y);
    Field sum{zero(), zero(), zero()};
    for (std::size_t j = 0; j < count; ++j) {
      const Real c = all(directions.cosine[j]);
      const Real s = all(directions.sine[j]);
      Wave ahead;
      Wave behind;
      oscillate_both_ways(frame.k, mul_add(c, x, s * y), ahead, behind);
      ahead = ahead * all(signature[j]);
      behind = behind * all(signature[count + j]);
      const Wave odd = ahead - behind;
      sum = {sum.value + (ahead + behind), mul_add(odd, c, sum.gradient_x), mul_add(odd, s, sum.gradient_y)};
    }
    deposit({sum.value * all(mean), sum.gradient_x * slope, sum.gradient_y * slope}, targets, i);
  }
}

void products(std::span<const Complex> a, const Complex* b, Complex* sum, bool adding) {
  std::size_t i = 0;
#if HWY_TARGET != HWY_SCALAR
  const Real signs = hn::OddEven(all(1), all(-1));
  for (; i + lanes / 2 <= a.size(); i += lanes / 2) {
    const Real left = hn::LoadU(tag, reinterpret_cast<const double*>(&a[i]));
    const Real right = hn::LoadU(tag, reinterpret_cast<const double*>(b + i));
    auto* out = reinterpret_cast<double*>(sum + i);
    const Real straight = mul_add(hn::DupEven(left), right, adding ? hn::LoadU(tag, out) : all(0));
    hn::StoreU(mul_add(hn::DupOdd(left) * signs, hn::Shuffle01(right), straight), tag, out);
  }
#endif
  for (; i < a.size(); ++i) sum[i] = (adding ? sum[i] : 0) + a[i] * b[i];
}

}  // namespace littoral::kernels::fmm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace littoral::kernels::fmm {

namespace {

sdk::SplitComplex slice(sdk::SplitComplex values, std::size_t first, std::size_t count) {
  if (!values.wanted()) return {};
  return {values.re.subspan(first, count), values.im.subspan(first, count)};
}

}  // namespace

Sources Sources::part(std::size_t first, std::size_t count) const {
  return {x.subspan(first, count), y.subspan(first, count), slice(charge, first, count), slice(moment_x, first, count),
          slice(moment_y, first, count)};
}

Targets Targets::part(std::size_t first, std::size_t count) const {
  return {x.subspan(first, count), y.subspan(first, count), slice(value, first, count), slice(gradient_x, first, count),
          slice(gradient_y, first, count)};
}

HWY_EXPORT(direct);
HWY_EXPORT(outgoing);
HWY_EXPORT(incoming);
HWY_EXPORT(signature_out);
HWY_EXPORT(signature_in);
HWY_EXPORT(products);

void add_direct(Complex k, const Sources& sources, std::span<const double> excluded, const Targets& targets) {
  HWY_DYNAMIC_DISPATCH(direct)(k, sources, excluded, targets);
}

void form_outgoing(const Frame& frame, const Sources& sources, std::span<Complex> expansion) {
  HWY_DYNAMIC_DISPATCH(outgoing)(frame, sources, expansion);
}

void add_incoming(const Frame& frame, std::span<const Complex> expansion, const Targets& targets) {
  HWY_DYNAMIC_DISPATCH(incoming)(frame, expansion, targets);
}

void form_signature(const Frame& frame, Directions directions, const Sources& sources, std::span<Complex> signature) {
  HWY_DYNAMIC_DISPATCH(signature_out)(frame, directions, sources, signature);
}

void add_signature(const Frame& frame, Directions directions, std::span<const Complex> signature,
                   const Targets& targets) {
  HWY_DYNAMIC_DISPATCH(signature_in)(frame, directions, signature, targets);
}

void multiply(std::span<const Complex> a, const Complex* b, Complex* product) {
  HWY_DYNAMIC_DISPATCH(products)(a, b, product, false);
}

void add_products(std::span<const Complex> a, const Complex* b, Complex* sum) {
  HWY_DYNAMIC_DISPATCH(products)(a, b, sum, true);
}

}  // namespace littoral::kernels::fmm
#endif
