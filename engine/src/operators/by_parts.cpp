#include "operators/by_parts.hpp"

namespace littoral::detail {

namespace {

Mirror mirror_of(const Link& link, int term) {
  return link.medium->green->mirrors[static_cast<std::size_t>(term)].value_or(Mirror());
}

/// Adds single * factor * (direction . normal) to the dipole's response, and the term from the cut-off's slope.
LITTORAL_VECTORISED void finish(const ByParts::Result& out, sdk::SplitComplex single, Complex factor, Vec direction,
                                const GradedRule& rule) {
  const Samples& samples = rule.samples();
  const sdk::SplitComplex dipole = out.response.dipole;
#pragma omp simd
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const double cosine = direction.real() * samples.nx[i] + direction.imag() * samples.ny[i];
    dipole.re[i] += cosine * (factor.real() * single.re[i] - factor.imag() * single.im[i]);
    dipole.im[i] += cosine * (factor.real() * single.im[i] + factor.imag() * single.re[i]);
  }
  for (std::size_t i = 0; i < rule.cutoff_rates().size(); ++i)
    dipole.set(i, dipole[i] + out.slope[i] * rule.cutoff_rates()[i]);
}

}  // namespace

bool ByParts::applies(const Links& links, int term) {
  const auto has_identity = [&](const Link& link) {
    return link.medium->green->mirrors[static_cast<std::size_t>(term)].has_value();
  };
  return std::ranges::any_of(links, &Link::hypersingular) && std::ranges::all_of(links, has_identity);
}

ByParts::Result ByParts::respond(const Target& target, const Link& link, int term, const GradedRule& rule) {
  const Samples& samples = rule.samples();
  const std::size_t n = samples.size();
  const Functional& f = link.imposed;
  const Medium& medium = *link.medium;
  const Mirror mirror = mirror_of(link, term);
  const LayerViews layers{storage_[0].view(n), storage_[1].view(f.value != 0.0 ? n : 0), storage_[2].view(n), {}};
  const sdk::SplitComplex tangential = storage_[3].view(n);
  KernelEvaluator::evaluate(medium, term, target.at, link.direction, samples, layers);
  KernelEvaluator::evaluate(medium, term, target.at, tangent_of(link.direction), samples, {{}, {}, tangential, {}});
  const Result result{{storage_[4].view(n), storage_[5].view(n)}, storage_[6].view(n)};
  medium.green->kernel.guard.require_finite(
      mix(f.value, layers.single, f.flux, layers.adjoint, result.response.charge) &&
      mix(f.value, layers.dipole, 0, layers.single, result.response.dipole) &&
      mix(f.flux * mirror.determinant(), tangential, 0, {}, result.slope));
  finish(result, layers.single, f.flux * medium.k * medium.k, mirror(link.direction), rule);
  return result;
}

Complex ByParts::at_end(const Target& target, const Link& link, int term, const Position& end) {
  const Vec gap = target.at - end;
  const Medium& medium = *link.medium;
  end_.resize(1);
  end_.dx[0] = gap.real();
  end_.dy[0] = gap.imag();
  end_.nx[0] = end_.weight[0] = 1;
  const sdk::SplitComplex tangential = storage_[3].view(1);
  KernelEvaluator::evaluate(medium, term, target.at, tangent_of(link.direction), end_, {{}, {}, tangential, {}});
  return link.imposed.flux * mirror_of(link, term).determinant() * tangential[0];
}

Complex ByParts::of_constant(const Target& target, const Link& link, const Samples& samples) {
  const Functional& f = link.imposed;
  const Medium& medium = *link.medium;
  const std::size_t n = samples.size();
  const LayerViews layers{storage_[0].view(n), storage_[1].view(f.value != 0.0 ? n : 0), {}, {}};
  KernelEvaluator::evaluate(medium, 0, target.at, link.direction, samples, layers);
  Complex single = 0;
  Complex dipole = 0;
  for (std::size_t i = 0; i < n; ++i) single += layers.single[i] * dot(link.direction, {samples.nx[i], samples.ny[i]});
  for (std::size_t i = 0; i < layers.dipole.re.size(); ++i) dipole += layers.dipole[i];
  return f.flux * medium.k * medium.k * single + f.value * dipole;
}

}  // namespace littoral::detail
