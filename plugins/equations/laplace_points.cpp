#include "equations/laplace_points.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "equations/laplace_points.cpp"
#include <hwy/foreach_target.h>

#include "simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace littoral::equations::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;  // NOLINT(google-build-using-namespace)

void layers(const sdk::Pairs pairs, const sdk::Layers<sdk::SplitComplex> out) {
  const Real tx = all(pairs.target_normal.x);
  const Real ty = all(pairs.target_normal.y);
  const Real factor = all(1 / sdk::two_pi);
  for (std::size_t i = 0; i < pairs.dx.size(); i += lanes) {
    const Wave d{load(pairs.dx, i), load(pairs.dy, i)};
    const Wave n{load(pairs.nx, i), load(pairs.ny, i)};
    const Real square = norm(d);
    const Real inverse_square = inverse(square);
    const Real at_source = mul_add(d.re, n.re, d.im * n.im) * inverse_square;
    const Real at_target = mul_add(d.re, tx, d.im * ty) * inverse_square;
    if (out.single.wanted()) store({logarithm(square) * all(-0.5 / sdk::two_pi), all(0)}, out.single, i);
    if (out.dipole.wanted()) store({at_source * factor, all(0)}, out.dipole, i);
    if (out.adjoint.wanted()) store({hn::Neg(at_target) * factor, all(0)}, out.adjoint, i);
    if (out.hypersingular.wanted())
      store({mul_add(mul_add(n.re, tx, n.im * ty), inverse_square, all(-2) * at_source * at_target) * factor, all(0)},
            out.hypersingular, i);
  }
}

HWY_INLINE void add_to(const RealTargets& targets, std::size_t i, Real value, Wave derivative) {
  store(load(targets.value, i) + value, targets.value, i);
  if (targets.derivative.wanted()) store(load(targets.derivative, i) + derivative, targets.derivative, i);
}

template <bool charges, bool moments, bool gradient>
void nearby_loop(const RealSources& sources, std::span<const kernels::fmm::Range> ranges, const RealTargets& targets) {
  for (std::size_t i = 0; i < targets.x.size(); i += lanes) {
    const Wave z{load(targets.x, i), load(targets.y, i)};
    Real logarithms = all(0);
    Real value = all(0);
    Wave derivative = zero();
    for (const auto [first, count] : ranges) {
      for (std::size_t j = first; j < first + count; ++j) {
        const Wave d{z.re - all(sources.x[j]), z.im - all(sources.y[j])};
        const Real square = norm(d);
        const auto kept = square > all(sources.excluded[j] * sources.excluded[j]);
        const Real safe = hn::IfThenElse(kept, square, all(1));
        if constexpr (charges) logarithms = mul_add(logarithm(safe), all(sources.charge[j]), logarithms);
        if constexpr (moments || gradient) {
          const Wave reciprocal = conjugate(d) * hn::IfThenElseZero(kept, inverse(safe));
          Wave pole = moments ? reciprocal * all(sources.moment[j]) : zero();
          value = value - pole.re;
          if constexpr (charges) pole.re = pole.re + all(sources.charge[j]);
          if constexpr (gradient) derivative = mul_add(pole, reciprocal, derivative);
        }
      }
    }
    add_to(targets, i, mul_add(logarithms, all(0.5), value), derivative);
  }
}

template <bool charges, bool moments>
void nearby_of(const RealSources& sources, std::span<const kernels::fmm::Range> ranges, const RealTargets& targets) {
  targets.derivative.wanted() ? nearby_loop<charges, moments, true>(sources, ranges, targets)
                              : nearby_loop<charges, moments, false>(sources, ranges, targets);
}

void nearby(const RealSources& sources, std::span<const kernels::fmm::Range> ranges, const RealTargets& targets) {
  if (sources.charge.empty()) return nearby_of<false, true>(sources, ranges, targets);
  sources.moment.wanted() ? nearby_of<true, true>(sources, ranges, targets)
                          : nearby_of<true, false>(sources, ranges, targets);
}

// With s for a source's t, it adds -(charge s / k + moment / w) s^(k - 1) to a_k.
void form(const RealSources& sources, sdk::Point center, double width, sdk::SplitComplex outgoing) {
  const std::size_t terms = outgoing.re.size();
  std::array<Wave, most_terms> sums;
  for (std::size_t k = 0; k < terms; ++k) sums[k] = zero();
  const Real scale = all(1 / width);
  for (std::size_t i = 0; i < sources.x.size(); i += lanes) {
    const auto present = hn::FirstN(tag, sources.x.size() - i);
    const Wave s = Wave(load(sources.x, i) - all(center.x), load(sources.y, i) - all(center.y)) * scale;
    Wave charge{sources.charge.empty() ? all(0) : hn::IfThenElseZero(present, load(sources.charge, i)), all(0)};
    Wave moment = sources.moment.wanted() ? select(present, load(sources.moment, i) * scale, zero()) : zero();
    sums[0] = sums[0] + charge;
    for (std::size_t k = 1; k < terms; ++k) {
      charge = charge * s;
      sums[k] = mul_add(charge, all(-1 / static_cast<double>(k)), sums[k] - moment);
      moment = moment * s;
    }
  }
  for (std::size_t k = 0; k < terms; ++k) outgoing.set(k, total(sums[k]));
}

void evaluate(sdk::SplitComplex incoming, sdk::Point center, double width, const RealTargets& targets) {
  const Real scale = all(1 / width);
  const bool gradient = targets.derivative.wanted();
  for (std::size_t i = 0; i < targets.x.size(); i += lanes) {
    const Wave t = Wave(load(targets.x, i) - all(center.x), load(targets.y, i) - all(center.y)) * scale;
    Wave sum = zero();
    Wave slope = zero();
    for (std::size_t k = incoming.re.size(); k-- > 0;) {
      if (gradient) slope = mul_add(slope, t, sum);
      sum = mul_add(sum, t, all(incoming[k]));
    }
    add_to(targets, i, sum.re, slope * scale);
  }
}

}  // namespace littoral::equations::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace littoral::equations {

HWY_EXPORT(layers);
HWY_EXPORT(nearby);
HWY_EXPORT(form);
HWY_EXPORT(evaluate);

void laplace_layers(const sdk::Pairs& pairs, const sdk::Layers<sdk::SplitComplex>& out) {
  HWY_DYNAMIC_DISPATCH(layers)(pairs, out);
}

void add_nearby(const RealSources& sources, std::span<const kernels::fmm::Range> ranges, const RealTargets& targets) {
  HWY_DYNAMIC_DISPATCH(nearby)(sources, ranges, targets);
}

void form_expansion(const RealSources& sources, sdk::Point center, double width, sdk::SplitComplex outgoing) {
  HWY_DYNAMIC_DISPATCH(form)(sources, center, width, outgoing);
}

void add_expansion(sdk::SplitComplex incoming, sdk::Point center, double width, const RealTargets& targets) {
  HWY_DYNAMIC_DISPATCH(evaluate)(incoming, center, width, targets);
}

}  // namespace littoral::equations
#endif
