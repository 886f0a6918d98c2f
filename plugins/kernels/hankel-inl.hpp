// H0, H1, J0 and J1 of k r together, on Highway vectors. Included once for each SIMD target.
#if defined(LITTORAL_HANKEL_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef LITTORAL_HANKEL_INL
#undef LITTORAL_HANKEL_INL
#else
#define LITTORAL_HANKEL_INL
#endif

#include "kernels/hankel_tables.hpp"
#include "simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace littoral::kernels::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

/// A cylinder function of orders 0 and 1.
struct Cylinder {
  Wave order0, order1;
};

HWY_INLINE Cylinder choose(hn::Mask<Tag> mask, const Cylinder& yes, const Cylinder& no) {
  return {select(mask, yes.order0, no.order0), select(mask, yes.order1, no.order1)};
}

inline constexpr double series_limit = 2;
inline constexpr double amplitude_limit = 1e10;  // beyond it the rational function would overflow

/// Some vectors of distances r > 0, and their Hankel functions. One long chain of operations on a single vector would
/// stall the processor, so each short stage is done for them all.
struct Batch {
  static constexpr std::size_t capacity = 32;

  Batch() {}  // NOLINT(modernize-use-equals-default): as for Wave

  std::size_t size = 0;
  std::array<Wave, capacity> distance;  ///< r and 1 / r
  std::array<Cylinder, capacity> hankel;
  std::array<Cylinder, capacity> bessel;  ///< only of a LowerWavenumber, which finds them on the way
};

/// By their series below series_limit, and as a wave times a rational function beyond.
template <class Wavenumber>
HWY_INLINE void find_hankels_in_stages(const Wavenumber& k, Batch& batch) {
  const Real limit = all(series_limit / k.size());
  std::array<std::uint8_t, Batch::capacity> near{};
  std::array<std::uint8_t, Batch::capacity> far{};
  std::size_t nears = 0;
  std::size_t fars = 0;
  for (std::size_t j = 0; j < batch.size; ++j) {
    const auto small = batch.distance[j].re < limit;
    near[nears] = far[fars] = static_cast<std::uint8_t>(j);
    nears += hn::AllFalse(tag, small) ? 0 : 1;
    fars += hn::AllTrue(tag, small) ? 0 : 1;
    batch.hankel[j] = {zero(), zero()};
  }
  std::array<Wave, Batch::capacity> factors;
  for (const std::size_t j : std::span(far).first(fars)) {
    const Real r = batch.distance[j].re;
    factors[j] = k.wave(hn::IfThenElse(r < limit, limit, r));  // Max would turn a NaN into a number
  }
  for (const std::size_t j : std::span(far).first(fars))
    batch.hankel[j] = k.large(hn::Max(batch.distance[j].re, limit), factors[j]);
  for (const std::size_t j : std::span(near).first(nears))
    factors[j].re = logarithm(batch.distance[j].re * all(k.size() / 2)) * all(2 / sdk::pi);
  for (const std::size_t j : std::span(near).first(nears)) {
    const auto [r, inverse_r] = batch.distance[j];
    batch.hankel[j] = choose(r < limit, k.series(hn::Min(r, limit), inverse_r, factors[j].re), batch.hankel[j]);
  }
}

/// A real wavenumber. Hankel and Bessel functions of k r.
class RealWavenumber {
 public:
  explicit RealWavenumber(sdk::Complex k) : k_(k.real()), inverse_(1 / k_) {}

  /// Multiplication by k.
  [[nodiscard]] HWY_INLINE Real factor() const { return all(k_); }
  [[nodiscard]] double size() const { return k_; }

  HWY_NOINLINE void find_hankels(Batch& batch) const { find_hankels_in_stages(RealWavenumber(*this), batch); }

  [[nodiscard]] static HWY_INLINE Cylinder bessel(Real /*r*/, const Cylinder& h) {
    return {{h.order0.re, all(0)}, {h.order1.re, all(0)}};
  }

  /// Given (2 / pi) log |kr / 2|.
  [[nodiscard]] HWY_INLINE Cylinder series(Real r, Real inverse_r, Real log) const {
    const Real half = r * all(k_ / 2);
    const Real s = half * half;
    const Real j0 = polynomial(tables::j0, s);
    const Real j1 = polynomial(tables::j1, s) * half;
    const Real y1 = mul_add(polynomial(tables::y1, s), half, inverse_r * all(inverse_ * (-2 / sdk::pi)));
    return {{j0, mul_add(log, j0, polynomial(tables::y0, s))}, {j1, mul_add(log, j1, y1)}};
  }

  /// sqrt(2 / (pi x)) exp(i (x - pi/4)), where x = kr.
  [[nodiscard]] HWY_INLINE Wave wave(Real r) const {
    const Real x = r * all(k_);
    const Wave turn = cis(x);
    return Wave{turn.re + turn.im, turn.im - turn.re} * (all(std::numbers::inv_sqrtpi) * inverse_root(x));
  }

  /// Hn(x) = wave (-i)^n amplitude_n(-ix) / denominator(-ix)
  [[nodiscard]] HWY_INLINE Cylinder large(Real r, Wave wave) const {
    const Real minus = hn::Max(r * all(-k_), all(-amplitude_limit));
    const Real square = hn::Neg(minus * minus);
    const Wave q{polynomial<0, 2>(tables::denominator, square), polynomial<1, 2>(tables::denominator, square) * minus};
    const Wave p0{polynomial<0, 2>(tables::amplitude_0, square), polynomial<1, 2>(tables::amplitude_0, square) * minus};
    const Wave p1{polynomial<1, 2>(tables::amplitude_1, square) * minus,
                  hn::Neg(polynomial<0, 2>(tables::amplitude_1, square))};
    const Wave common = wave * conjugate(q) * inverse(norm(q));
    return {common * p0, common * p1};
  }

 private:
  double k_, inverse_;
};

/// The same for k above the real axis, or just below it. The argument of k r is that of k, known in advance.
class ComplexWavenumber {
 public:
  explicit ComplexWavenumber(sdk::Complex k)
      : k_(k),
        size_(std::abs(k)),
        log_(std::log(k / 2.0) * (2 / sdk::pi)),
        inverse_(1.0 / k),
        amplitude_(std::numbers::inv_sqrtpi / std::sqrt(k)) {}

  [[nodiscard]] HWY_INLINE Wave factor() const { return all(k_); }
  [[nodiscard]] double size() const { return size_; }

  HWY_NOINLINE void find_hankels(Batch& batch) const { find_hankels_in_stages(ComplexWavenumber(*this), batch); }

  [[nodiscard]] HWY_NOINLINE Cylinder bessel(Real r, const Cylinder& h) const {
    const Real low = all(series_limit / size_);
    const Real high = all(asymptotic_limit / size_);
    if (hn::AllTrue(tag, r < low)) return series_bessel(all(k_ / 2.0) * r);
    if (hn::AllFalse(tag, r < high)) return asymptotic_bessel(r, h);
    Cylinder j = recurred_bessel(hn::Min(hn::Max(r, low), high), h);
    if (!hn::AllTrue(tag, r < high)) j = choose(r < high, j, asymptotic_bessel(hn::Max(r, high), h));
    return hn::AllFalse(tag, r < low) ? j : choose(r < low, series_bessel(all(k_ / 2.0) * hn::Min(r, low)), j);
  }

  [[nodiscard]] HWY_INLINE Cylinder series(Real r, Real inverse_r, Real log_of_size) const {
    const Wave half = all(k_ / 2.0) * r;
    const Wave s = half * half;
    const Wave log{log_of_size, all(log_.imag())};
    const Cylinder j = series_bessel(half);
    const Wave y1 = mul_add(polynomial(tables::y1, s), half, all(inverse_ * (-2 / sdk::pi)) * inverse_r);
    return {j.order0 + times_i(mul_add(log, j.order0, polynomial(tables::y0, s))),
            j.order1 + times_i(mul_add(log, j.order1, y1))};
  }

  [[nodiscard]] HWY_INLINE Wave wave(Real r) const {
    return oscillation(k_, r) * (all(amplitude_ * sdk::Complex(1, -1)) * inverse_root(r));
  }

  [[nodiscard]] HWY_INLINE Cylinder large(Real r, Wave wave) const {
    const Wave w = all(sdk::Complex(k_.imag(), -k_.real())) * hn::Min(r, all(amplitude_limit / size_));
    const Wave common = wave * inverse(polynomial(tables::denominator, w));
    const Wave second = common * polynomial(tables::amplitude_1, w);
    return {common * polynomial(tables::amplitude_0, w), {second.im, hn::Neg(second.re)}};
  }

 private:
  static constexpr double asymptotic_limit = 25;

  static HWY_INLINE Cylinder series_bessel(Wave half) {
    const Wave s = half * half;
    return {polynomial(tables::j0, s), polynomial(tables::j1, s) * half};
  }

  // J is the mean of the Hankel functions of the first and second kinds.
  [[nodiscard]] HWY_INLINE Cylinder asymptotic_bessel(Real r, const Cylinder& h) const {
    const Wave inverse_w = all(inverse_ * sdk::Complex(0, -1)) * inverse(r);
    const Wave common = oscillation(-k_, r) * all(amplitude_ * sdk::Complex(1, 1)) * inverse_root(r);
    return {mul_add(common, polynomial(tables::asymptotic_0, inverse_w), h.order0) * all(0.5),
            mul_add(times_i(common), polynomial(tables::asymptotic_1, inverse_w), h.order1) * all(0.5)};
  }

  // Miller's downward recurrence, normalised by the Wronskian J1 H0 - J0 H1 = 2i / (pi z). It starts where
  // the square of J is below rounding error.
  [[nodiscard]] HWY_INLINE Cylinder recurred_bessel(Real r, const Cylinder& h) const {
    const Wave two_over_z = all(2.0 * inverse_) * inverse(r);
    Wave above = zero();
    Wave current{all(1), all(0)};
    const double greatest = std::min(asymptotic_limit, size_ * hn::GetLane(hn::MaxOfLanes(tag, r)));
    for (int n = static_cast<int>(greatest + 9 + 3.4 * std::sqrt(greatest)); n > 0; --n) {
      const Wave below = two_over_z * all(n) * current - above;
      above = current;
      current = below;
    }
    const Wave scale = times_i(two_over_z) * all(1 / sdk::pi) * inverse(above * h.order0 - current * h.order1);
    return {current * scale, above * scale};
  }

  sdk::Complex k_;
  double size_;
  sdk::Complex log_, inverse_, amplitude_;
};

/// Further below the axis the rational function fails, and H(z) = 2 J(z) - conj H(conj z) loses nothing.
class LowerWavenumber {
 public:
  explicit LowerWavenumber(sdk::Complex k) : k_(k), mirrored_(std::conj(k)) {}

  [[nodiscard]] HWY_INLINE Wave factor() const { return all(k_); }

  HWY_NOINLINE void find_hankels(Batch& batch) const {
    mirrored_.find_hankels(batch);
    for (std::size_t i = 0; i < batch.size; ++i) {
      Cylinder& h = batch.hankel[i];
      const Cylinder j = mirrored_.bessel(batch.distance[i].re, h);
      batch.bessel[i] = {conjugate(j.order0), conjugate(j.order1)};
      h = {conjugate(j.order0 + j.order0 - h.order0), conjugate(j.order1 + j.order1 - h.order1)};
    }
  }

 private:
  sdk::Complex k_;
  ComplexWavenumber mirrored_;
};

/// J0 and J1 at one place of a batch whose Hankel functions have been found.
template <class Wavenumber>
HWY_INLINE Cylinder bessel_in(const Batch& batch, std::size_t i, const Wavenumber& k) {
  return k.bessel(batch.distance[i].re, batch.hankel[i]);
}

HWY_INLINE Cylinder bessel_in(const Batch& batch, std::size_t i, const LowerWavenumber& /*k*/) {
  return batch.bessel[i];
}

/// The slope of k below which ComplexWavenumber no longer serves.
inline constexpr double lowest_slope = -0.08;

}  // namespace littoral::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
