#include "media/media.hpp"

namespace littoral::detail {

// A lossless material in a lossy host has a product that is real only to rounding error. Below the axis, a small
// negative part is the width of a resonance.
Complex wavenumber_in(const Condition& filling, Complex k) {
  const Complex product = filling.index * k;
  if (k.imag() < 0) return product;
  const auto cleaned = [&](double part) { return part < 0 && -part < 1e-12 * std::abs(product) ? 0 : part + 0.0; };
  return {cleaned(product.real()), cleaned(product.imag())};
}

Media::Media(std::shared_ptr<const Materials> materials, const Layout& layout, Complex k)
    : materials_(std::move(materials)), k_(k) {
  const std::size_t count = outside().strata.size();
  for (std::size_t r = 0; r < layout.regions().size(); ++r) {
    const Condition* filling = fillings_.emplace_back(
        r < count ? &outside().strata[r]
                  : &materials_->conditions[layout.outlines()[layout.regions()[r].outline].conditions[0]]);
    own_.push_back({r, r < count ? &outside().greens[r * count + r] : &materials_->inside.value(),
                    wavenumber_in(*filling, k), filling->flux_ratio});
  }
  for (const Medium& targets : strata()) {
    reaching_.push_back({targets});
    for (const Medium& sources : strata()) {
      if (sources.region == targets.region) continue;
      reaching_.back().push_back({sources.region, &outside().greens[targets.region * count + sources.region], targets.k,
                                  sources.flux_ratio, true});
    }
  }
}

std::span<const Medium> Media::reaching(std::size_t region) const {
  return region < reaching_.size() ? reaching_[region] : std::span(&of(region), 1);
}

const Medium* Media::between(std::size_t targets, std::size_t sources) const {
  const auto found = std::ranges::find(reaching(targets), sources, &Medium::region);
  return found == reaching(targets).end() ? nullptr : &*found;
}

const Medium& Media::at_height(std::size_t region, double y) const {
  return of(reaching(region).size() == 1 || y == 0 ? region : y > 0 ? background : underground);
}

Complex Media::image_strength(std::size_t region) const {
  const Complex near = reaching(region).front().flux_ratio;
  const Complex far = reaching(region).back().flux_ratio;
  return (near - far) / (near + far);
}

bool Media::summable() const {
  return std::ranges::count(outside().greens, nullptr, &GreenFunction::fast_summation) == 0 &&
         own_.back().green->fast_summation != nullptr;
}

bool Media::radiates_all() const {
  if (!outside().stratified()) return outside().green().only_images;
  return std::ranges::all_of(outside().strata, [](const Condition& c) {
    return c.index.imag() == 0 && c.flux_ratio.imag() == 0 && c.flux_ratio.real() > 0;
  });
}

bool Media::is_lossless() const {
  return radiates_all() && std::ranges::all_of(materials_->conditions, [](const Condition& c) {
           return c.admittance.real() == 0 && (c.index * c.index).imag() == 0 && c.flux_ratio.imag() == 0;
         });
}

}  // namespace littoral::detail
