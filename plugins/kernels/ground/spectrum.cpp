#include "kernels/ground/spectrum.hpp"

namespace littoral::kernels {

std::vector<Route> Route::between(const Strata& strata, std::size_t targets, std::size_t sources) {
  const auto has_face = [&](std::size_t stratum, int way) { return std::isfinite(strata.media[stratum].face(way)); };
  const int way = targets < sources ? 1 : -1;
  std::vector<Route> routes;
  for (const auto& [arriving, leaving] :
       targets == sources
           ? std::array{std::pair(1, -1), std::pair(-1, 1), std::pair(1, 1), std::pair(-1, -1)}
           : std::array{std::pair(way, way), std::pair(-way, way), std::pair(way, -way), std::pair(-way, -way)}) {
    if (has_face(targets, -arriving) && has_face(sources, leaving))
      routes.push_back({targets, sources, arriving, leaving});
  }
  return routes;
}

Height Route::target_height(const Strata& strata) const {
  const Stratum& medium = strata.media[targets];
  const bool crossed = across() ? arriving != way() : arriving == leaving;
  return {medium.face(-arriving), static_cast<double>(arriving), crossed ? medium.thickness() : 0};
}

Height Route::source_height(const Strata& strata) const {
  const Stratum& medium = strata.media[sources];
  return {medium.face(leaving), static_cast<double>(-leaving), across() && leaving != way() ? medium.thickness() : 0};
}

double Route::gap(const Strata& strata) const {
  return across() ? strata.media[std::min(targets, sources)].bottom - strata.media[std::max(targets, sources)].top : 0;
}

// A layer's wavenumber is a branch point of each route that begins or ends in it, though not of their sum.
Spectrum::Spectrum(std::shared_ptr<const SpectralStack> stack, const Route& route, bool whole)
    : stack_(std::move(stack)),
      route_(route),
      whole_(whole),
      gap_(route.gap(stack_->strata())),
      singularities_(stack_->singularities().begin(), stack_->singularities().end()) {
  for (std::size_t j = std::min(route.targets, route.sources); j <= std::max(route.targets, route.sources); ++j) {
    const Complex own = stack_->k(j);
    if (j != route.targets && j != route.sources) {
      densest_ = std::max(densest_, std::abs(own.real()));
    } else if ((*stack_)[j].is_layer()) {
      singularities_.push_back({own.real(), own.real(), own.imag(), true});
    }
  }
}

Complex Spectrum::weight(Complex along, Complex here) const {
  thread_local std::vector<Complex> across;
  thread_local std::vector<Complex> crossings;
  across.resize(stack_->size());
  crossings.resize(stack_->size());
  stack_->cross(along, across.data(), crossings.data());
  across[route_.targets] = here;
  if (const Stratum& medium = (*stack_)[route_.targets]; medium.is_layer())
    crossings[route_.targets] = std::exp(Complex(0, medium.thickness()) * here);
  return weight(across, crossings);
}

Complex Spectrum::weight(std::span<const Complex> across, std::span<const Complex> crossings) const {
  const Stratum& home = (*stack_)[route_.sources];
  const int way = route_.across() ? route_.way() : route_.leaving;
  const Passage ahead = stack_->passage(across, route_.sources, way, route_.targets, crossings);
  const Passage behind =
      home.is_layer() ? stack_->passage(across, route_.sources, -way, route_.sources, crossings) : Passage();
  const Complex round_trip = home.is_layer() ? ahead.reflected * behind.reflected *
                                                   std::exp(Complex(0, 2 * home.thickness()) * across[route_.sources])
                                             : 0;
  Complex strength = 0;
  if (route_.across()) {
    strength = ahead.transmitted * (route_.leaving == way ? 1 : behind.reflected) *
               (route_.arriving == way ? 1 : ahead.returned);
  } else if (!route_.has_image()) {
    strength = ahead.reflected * behind.reflected;
  } else {
    strength =
        whole_ ? ahead.reflected : ahead.excess + stack_->strata().image_strength(route_.sources, way) * round_trip;
  }
  return Complex(0, 0.25 / sdk::pi) * strength / ((1.0 - round_trip) * across[route_.sources]);
}

Complex Spectrum::logarithm() const {
  if (!across() || gap_ > 0 || route_.arriving != route_.way() || route_.leaving != route_.way()) return 0;
  const Complex ratio = (*stack_)[route_.sources].flux_ratio;
  return -ratio / (sdk::pi * (ratio + (*stack_)[route_.targets].flux_ratio));
}

double Spectrum::rate_at(double distance) const {
  double rate = std::abs(k());
  for (const Singularity& one : singularities_) {
    const Complex place(one.right > 0 ? one.right : one.left, one.height);
    if (one.right > one.left && 2 * one.height > std::abs(place.real())) continue;  // only static waves lie above it
    const Complex up = vertical(k(), place);
    const double decay = std::min({place.imag(), up.imag(), vertical(source_k(), place).imag()});
    if (decay * distance < all_folds) rate = std::max(rate, std::sqrt(std::norm(place) + std::norm(up)));
  }
  return rate;
}

}  // namespace littoral::kernels
