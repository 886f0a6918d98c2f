// Complex arithmetic and elementary functions on Highway vectors. Included once for each SIMD target.
#if defined(LITTORAL_SIMD_MATH_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef LITTORAL_SIMD_MATH_INL
#undef LITTORAL_SIMD_MATH_INL
#else
#define LITTORAL_SIMD_MATH_INL
#endif

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <bit>
#include <numbers>

#include "littoral/sdk/component.hpp"

HWY_BEFORE_NAMESPACE();
namespace littoral::simd::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::ScalableTag<double>;
using Real = hn::Vec<Tag>;
inline constexpr Tag tag;
inline constexpr std::size_t lanes = hn::MaxLanes(tag);

// On aarch64 a vector's own constructor must be inlined into a function of its target, which an implicit one is not.
struct Wave {
  Wave() {}  // NOLINT(modernize-use-equals-default)
  HWY_INLINE Wave(Real real, Real imaginary) : re(real), im(imaginary) {}

  Real re, im;
};

HWY_INLINE Real all(double value) { return hn::Set(tag, value); }
HWY_INLINE Wave all(sdk::Complex value) { return {all(value.real()), all(value.imag())}; }
HWY_INLINE Wave zero() { return {all(0), all(0)}; }

HWY_INLINE Wave operator+(Wave a, Wave b) { return {a.re + b.re, a.im + b.im}; }
HWY_INLINE Wave operator-(Wave a, Wave b) { return {a.re - b.re, a.im - b.im}; }
HWY_INLINE Wave operator*(Wave a, Real b) { return {a.re * b, a.im * b}; }
HWY_INLINE Wave operator*(Wave a, Wave b) {
  return {hn::NegMulAdd(a.im, b.im, a.re * b.re), hn::MulAdd(a.im, b.re, a.re * b.im)};
}
HWY_INLINE Wave times_i(Wave a) { return {hn::Neg(a.im), a.re}; }
HWY_INLINE Wave conjugate(Wave a) { return {a.re, hn::Neg(a.im)}; }
HWY_INLINE Real norm(Wave a) { return hn::MulAdd(a.re, a.re, a.im * a.im); }

// With AVX-512 the divider would be the bottleneck, and refining its 14-bit estimates is quicker.
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
HWY_INLINE Real inverse(Real a) {
  const Real guess{_mm512_maskz_rcp14_pd(0xFF, a.raw)};
  const Real e = hn::NegMulAdd(a, guess, all(1));
  const Real once = hn::MulAdd(guess, e, guess);
  return hn::MulAdd(once, e * e, once);
}

HWY_INLINE Real inverse_root(Real a) {
  const Real guess{_mm512_maskz_rsqrt14_pd(0xFF, a.raw)};
  const Real e = hn::NegMulAdd(a * guess, guess, all(1));
  return hn::MulAdd(guess * e, hn::MulAdd(hn::MulAdd(all(0.3125), e, all(0.375)), e, all(0.5)), guess);
}
#else
HWY_INLINE Real inverse(Real a) { return all(1) / a; }
HWY_INLINE Real inverse_root(Real a) { return all(1) / hn::Sqrt(a); }
#endif

/// The square root of a, given its inverse.
HWY_INLINE Real root(Real a, Real inverse_of_root) {
  const Real guess = a * inverse_of_root;
  return hn::MulAdd(hn::NegMulAdd(guess, guess, a), inverse_of_root * all(0.5), guess);
}

HWY_INLINE Wave inverse(Wave a) { return conjugate(a) * inverse(norm(a)); }

/// a b + c
HWY_INLINE Real mul_add(Real a, Real b, Real c) { return hn::MulAdd(a, b, c); }
HWY_INLINE Wave mul_add(Wave a, Real b, Wave c) { return {hn::MulAdd(a.re, b, c.re), hn::MulAdd(a.im, b, c.im)}; }
HWY_INLINE Wave mul_add(Wave a, Wave b, Wave c) {
  return {hn::NegMulAdd(a.im, b.im, hn::MulAdd(a.re, b.re, c.re)),
          hn::MulAdd(a.im, b.re, hn::MulAdd(a.re, b.im, c.im))};
}

HWY_INLINE Wave select(hn::Mask<Tag> mask, Wave yes, Wave no) {
  return {hn::IfThenElse(mask, yes.re, no.re), hn::IfThenElse(mask, yes.im, no.im)};
}

HWY_INLINE sdk::Complex total(Wave a) {
  return {hn::GetLane(hn::SumOfLanes(tag, a.re)), hn::GetLane(hn::SumOfLanes(tag, a.im))};
}

/// Lanes past the end repeat values[i].
HWY_INLINE Real load(std::span<const double> values, std::size_t i) {
  if (HWY_LIKELY(i + lanes <= values.size())) return hn::LoadU(tag, &values[i]);
#if HWY_MEM_OPS_MIGHT_FAULT
  std::array<double, lanes> padded{};
  padded.fill(values[i]);
  std::copy(values.begin() + static_cast<std::ptrdiff_t>(i), values.end(), padded.begin());
  return hn::LoadU(tag, padded.data());
#else
  const auto present = hn::FirstN(tag, values.size() - i);
  return hn::IfThenElse(present, hn::MaskedLoad(present, tag, &values[i]), all(values[i]));
#endif
}

HWY_INLINE void store(Real value, std::span<double> out, std::size_t i) {
  if (HWY_LIKELY(i + lanes <= out.size())) return hn::StoreU(value, tag, &out[i]);
#if HWY_MEM_OPS_MIGHT_FAULT
  std::array<double, lanes> padded{};
  hn::StoreU(value, tag, padded.data());
  std::copy_n(padded.begin(), out.size() - i, &out[i]);
#else
  hn::BlendedStore(value, hn::FirstN(tag, out.size() - i), tag, &out[i]);
#endif
}

HWY_INLINE Wave load(sdk::SplitComplex values, std::size_t i) { return {load(values.re, i), load(values.im, i)}; }

HWY_INLINE void store(Wave value, sdk::SplitComplex out, std::size_t i) {
  store(value.re, out.re, i);
  store(value.im, out.im, i);
}

/// To complex numbers as the standard library lays them out.
HWY_INLINE void store_interleaved(Wave value, std::span<sdk::Complex> out, std::size_t i) {
  std::array<double, lanes> re{};
  std::array<double, lanes> im{};
  store(value, sdk::SplitComplex{re, im}, 0);
  for (std::size_t j = i; j < std::min(i + lanes, out.size()); ++j) out[j] = {re[j - i], im[j - i]};
}

/// The sum of c[first + step j] x^j.
template <std::size_t first = 0, std::size_t step = 1, std::size_t size>
HWY_INLINE Real polynomial(const std::array<double, size>& c, Real x) {
  constexpr std::size_t degree = (size - 1 - first) / step;
  Real sum = all(c[first + degree * step]);
#pragma GCC unroll 20
  for (std::size_t j = 1; j <= degree; ++j) sum = hn::MulAdd(sum, x, all(c[first + (degree - j) * step]));
  return sum;
}

template <std::size_t first = 0, std::size_t step = 1, std::size_t size>
HWY_INLINE Wave polynomial(const std::array<double, size>& c, Wave z) {
  constexpr std::size_t degree = (size - 1 - first) / step;
  Wave sum{all(c[first + degree * step]), all(0)};
#pragma GCC unroll 20
  for (std::size_t j = 1; j <= degree; ++j) {
    sum = {hn::NegMulAdd(sum.im, z.im, hn::MulAdd(sum.re, z.re, all(c[first + (degree - j) * step]))),
           hn::MulAdd(sum.im, z.re, sum.re * z.im)};
  }
  return sum;
}

/// Taylor coefficients (-1)^j / (2j + first)!.
template <std::size_t size>
constexpr std::array<double, size> alternating_inverse_factorials(int first) {
  std::array<double, size> c{1};
  for (std::size_t j = 1; j < size; ++j) {
    const auto top = static_cast<double>(2 * j) + first;
    c[j] = -c[j - 1] / (top * (top - 1));
  }
  return c;
}

/// exp(ix). The reduction is exact for |x| < 1e7, even without fused multiply-add; beyond, it errs no
/// more than the rounding of x does. Highway's own Sin and Cos stop at 39000.
HWY_INLINE Wave cis(Real x) {
  static constexpr auto cosine = alternating_inverse_factorials<9>(0);
  static constexpr auto sine = alternating_inverse_factorials<9>(1);
  const hn::RebindToUnsigned<Tag> bits;
  const Real shifted = hn::MulAdd(x, all(2 / sdk::pi), all(0x1.8p52));  // the quadrant is in the low bits
  const Real quadrant = shifted - all(0x1.8p52);
  Real r = hn::NegMulAdd(quadrant, all(0x1.921fb54p0), x);
  r = hn::NegMulAdd(quadrant, all(0x1.10b46118p-30), r);
  r = hn::NegMulAdd(quadrant, all(0x1.313198a2e037p-61), r);
  const Real c = polynomial(cosine, r * r);
  const Real s = polynomial(sine, r * r) * r;
  const auto q = hn::BitCast(bits, shifted);
  const auto odd = hn::RebindMask(tag, hn::TestBit(q, hn::Set(bits, 1)));
  const Real sign = hn::BitCast(tag, hn::ShiftLeft<63>(hn::ShiftRight<1>(q)));
  return {hn::Xor(hn::IfThenElse(odd, hn::Neg(s), c), sign), hn::Xor(hn::IfThenElse(odd, c, s), sign)};
}

/// Of a normal number x = 2^e m, as e log 2 + 2 atanh((m - 1) / (m + 1)). Highway's own Log is slower, as it also
/// serves subnormal numbers.
HWY_INLINE Real logarithm(Real x) {
  static constexpr auto series = [] {
    std::array<double, 10> c{};  // each term gives over 1.5 digits
    for (std::size_t j = 0; j < c.size(); ++j) c[j] = 2 / static_cast<double>(2 * j + 1);
    return c;
  }();
  const hn::RebindToUnsigned<Tag> bits;
  const auto bits_of = [&](double value) { return std::bit_cast<std::uint64_t>(value); };
  const std::uint64_t least = bits_of(std::numbers::sqrt2 / 2);  // of m
  const auto shifted = hn::BitCast(bits, x) + hn::Set(bits, bits_of(1) - least);
  const Real e = hn::Or(hn::BitCast(tag, hn::ShiftRight<52>(shifted)), all(0x1p52)) - all(0x1p52 + 1023);
  const Real m = hn::BitCast(tag, hn::And(shifted, hn::Set(bits, (1ULL << 52U) - 1)) + hn::Set(bits, least));
  const Real z = (m - all(1)) * inverse(m + all(1));
  return hn::MulAdd(polynomial(series, z * z), z, e * all(std::numbers::ln2));
}

HWY_INLINE Real exponential(Real x) { return hn::Exp(tag, hn::Min(x, all(706))); }

/// exp(ikx)
HWY_INLINE Wave oscillation(sdk::Complex k, Real x) {
  const Wave turn = cis(x * all(k.real()));
  return k.imag() == 0 ? turn : turn * exponential(x * all(-k.imag()));
}

}  // namespace littoral::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
