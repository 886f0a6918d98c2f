#include "media/media.hpp"
#include "media/light.hpp"

namespace littoral::detail {

// A lossless material in a lossy host has a product that is real only to rounding error. Below the axis, a small
// negative part is the width of a resonance.
Complex wavenumber_in(const Condition& filling, Complex k) {
  const Complex product = filling.index * k;
  if (k.imag() < 0) return product;
  const double rounding = k.imag() > 0 ? 4 * epsilon * std::abs(product) : 0;
  const auto cleaned = [&](double part) { return part <= rounding && -part < 1e-12 * std::abs(product) ? 0 : part; };
  return {cleaned(product.real()), cleaned(product.imag())};
}

Media::Media(std::shared_ptr<const Materials> materials, const Layout& layout, Complex k, const Branches* branches)
    : Media(Scalar(), std::move(materials), layout, k, branches) {
  if (materials_->light) couple_fields(layout, branches);
}

void Media::couple_fields(const Layout& layout, const Branches* branches) {
  const auto own = std::make_shared<const Media>(*this);
  parts_ = {own,
            std::make_shared<const Media>(Media(Scalar(), materials_->light.value().dual, layout, nominal_, branches))};
  const std::size_t count = own_.size();
  const double size = layout.chains().empty() ? 1 / length(k_) : layout.curves().box().diagonal();
  std::map<const Condition*, std::size_t> firsts;  // regions of one material share their equation
  for (std::size_t r = 0; r < count; ++r) {
    const std::size_t first = firsts.emplace(fillings_[r], r).first->second;
    const double length = branches != nullptr ? branches->lengths.at(r) : 0;
    entire_.push_back(length > 0);
    const Complex root = branches != nullptr && branches->only_to_plan ? 0 : own_[r].k;
    uses_.push_back(first < r && length == 0
                        ? Use(uses_[first])
                        : Use{std::make_shared<const BoundEquation>(bind_light(*this, r, root, length, size))});
  }
  fillings_.insert(fillings_.end(), parts_[1]->fillings_.begin(), parts_[1]->fillings_.end());
  own_.clear();
  reaching_.clear();
  for (std::size_t field = 0; field < 2; ++field) {
    regions_.insert(regions_.end(), layout.regions().begin(), layout.regions().end());
    for (std::size_t r = 0; r < count; ++r) {
      const auto from = [&](std::size_t source) {
        const Medium& scalar = parts_[source]->of(r);
        return Medium{r + source * count, &uses_[r].equation->greens[2 * field + source], scalar.k, scalar.flux_ratio,
                      source != field};
      };
      reaching_.push_back({from(field), from(1 - field)});
      own_.push_back(from(field));
      waves_.push_back(parts_[field]->of(r));
      waves_.back().region = own_.back().region;
    }
  }
}

Media::Media(Scalar /*tag*/, std::shared_ptr<const Materials> materials, const Layout& layout, Complex k,
             const Branches* branches)
    : materials_(std::move(materials)), nominal_(k) {
  if (branches != nullptr) axial_ = {branches->index, branches->in_plane.at(background)};
  for (const Condition& condition : materials_->conditions)
    sheets_.push_back(condition.sheet ? std::optional(condition.sheet->at(k_)) : std::nullopt);
  const std::size_t count = outside().strata.size();
  for (std::size_t r = 0; r < layout.regions().size(); ++r) {
    const Condition* filling = fillings_.emplace_back(
        r < count ? &outside().strata[r]
                  : &materials_->conditions[layout.outlines()[layout.regions()[r].outline].conditions[0]]);
    const Complex in_plane = branches != nullptr  ? branches->in_plane.at(r) * k_
                             : axial().upright()  ? wavenumber_in(*filling, k_)
                             : r > 0 && r < count ? outgoing(outside().indices_in_plane.at(r) * transverse())
                                                  : outgoing(axial().in_plane(filling->index) * k_);
    own_.push_back(
        {r, r < count ? &outside().greens[r * count + r] : &materials_->inside.value(), in_plane, filling->flux_ratio});
  }
  for (const Medium& targets : strata()) {
    reaching_.push_back({targets});
    for (const Medium& sources : strata()) {
      const bool transmitted = sources.region != targets.region;
      across_.push_back(
          {sources.region, &outside().greens[across_.size()], targets.k, sources.flux_ratio, transmitted});
      if (transmitted && !layout.regions()[sources.region].chains.empty()) reaching_.back().push_back(across_.back());
    }
  }
}

Media::Media(const Media& meshed, const Layout& layout, std::vector<Use> uses)
    : materials_(meshed.materials_), nominal_(0), uses_(std::move(uses)) {
  for (const auto& [equation, integrated] : uses_) {
    const std::size_t first = own_.size();
    const std::size_t fields = equation->traits.fields;
    const Complex k = equation->traits.wavenumber;
    k_ = std::ranges::max(k_, k, {}, length);
    for (std::size_t i = 0; i < fields; ++i) {
      reaching_.push_back(tabulated(fields, [&, &greens = equation->greens, by_engine = integrated](std::size_t step) {
        const std::size_t j = (i + step) % fields;
        return Medium{first + j, &greens[i * fields + j], k, 1, j != i, by_engine};
      }));
      own_.push_back(reaching_.back()[0]);
    }
  }
  regions_.assign(own_.size(), {.box = layout.curves().box(), .chains = tabulated(layout.chains().size())});
}

std::optional<Sheet> Media::sheet(const Chain& chain) const {
  const std::optional<Sheet> own = chain.condition < sheets_.size() ? sheets_[chain.condition] : std::nullopt;
  return own && chain.reversed ? own->reversed() : own;
}

std::vector<std::size_t> Media::fields_with(std::size_t region) const {
  if (!of_operators() && !is_light()) return {region};
  std::vector<std::size_t> all = mapped(reaching(region), &Medium::region);
  std::ranges::sort(all);
  return all;
}

Complex Media::strength(std::size_t region) const {
  if (!is_light()) return 1;
  const Complex cosine = of(region).k / (k_ * material(region).index);
  return cosine * cosine;
}

Complex Media::twist(std::size_t region) const {
  return is_light() ? axial().index * of(other_field(region)).flux_ratio * (field_of(region) == 0 ? 1.0 : -1.0) : 0;
}

Functional Media::on_wave(std::size_t region, std::size_t wave, const Functional& functional) const {
  if (!is_light()) return functional;
  const Complex flux = functional.flux / strength(region);
  return wave == region ? Functional{functional.value, flux} : Functional{0, 0, flux * twist(region)};
}

double Media::least_strength() const {
  return 1 / greatest_of(
                 waves_, [&](const Medium& wave) { return 1 / length(strength(wave.region)); }, 1);
}

std::span<const Medium> Media::reaching(std::size_t region) const {
  return region < reaching_.size() ? reaching_[region] : std::span(&of(region), 1);
}

const Medium* Media::between(std::size_t targets, std::size_t sources) const {
  const std::size_t count = strata().size();
  if (count > 1 && targets < count && sources < count) return &across_[targets * count + sources];
  const auto found = std::ranges::find(reaching(targets), sources, &Medium::region);
  return found == reaching(targets).end() ? nullptr : &*found;
}

const Medium& Media::at_height(std::size_t region, double y) const {
  if (!is_outside(region) || !outside().stratified()) return of(region);
  const Stratification& flat = outside().stratification;
  return of(y == flat.top_of(region) ? region : flat.stratum_at(y));
}

Complex Media::image_strength(std::size_t stratum, std::size_t face) const {
  const Complex near = of(stratum).flux_ratio;
  const Complex far = of(stratum == face ? face + 1 : face).flux_ratio;
  return (near - far) / (near + far);
}

std::vector<sdk::StackMode> Media::stack_modes() const {
  const Loaded<sdk::Stack>& stack = outside().stack;
  return stack ? stack.guard([&] { return stack->modes(transverse()); }) : std::vector<sdk::StackMode>();
}

double Media::layers_phase() const {
  const std::vector<double>& faces = outside().stratification.faces;
  double phase = 0;
  for (std::size_t j = 1; j < faces.size(); ++j) {
    const double thickness = faces[j - 1] - faces[j];
    const Complex k = of(j).k;
    phase += 2 * std::abs(k.real()) * (k.imag() * thickness > dead_after ? dead_after / k.imag() : thickness);
  }
  return phase;
}

bool Media::sums_waves(std::size_t region, bool derivatives) const {
  constexpr double least_summed = 1e-3;  // of the strength, which costs derivatives three digits
  return wave(region).green->fast_summation != nullptr && !entire_.at(drawn_region(region)) &&
         (!derivatives || length(strength(region)) >= least_summed);
}

bool Media::summable() const {
  const auto has_sums = [](const Medium& medium) { return medium.green->fast_summation != nullptr; };
  if (is_light()) return std::ranges::all_of(waves_, [&](const Medium& wave) { return sums_waves(wave.region, true); });
  return std::ranges::all_of(own_, has_sums) &&
         std::ranges::all_of(reaching_, [&](const auto& media) { return std::ranges::all_of(media, has_sums); });
}

bool Media::conserves_power() const {
  if (!outside().stratified() && !outside().stack) return outside().green().only_images;
  return !wall_of(outside().wall.value_or(0)).has_admittance() &&
         std::ranges::all_of(outside().strata, [](const Condition& c) {
           return c.index.imag() == 0 && c.flux_ratio.imag() == 0 && c.flux_ratio.real() > 0;
         });
}

bool Media::radiates_all() const {
  const auto is_bound = [](const sdk::StackMode& mode) { return mode.profile != nullptr; };
  return conserves_power() && (!outside().has_layers() || std::ranges::none_of(stack_modes(), is_bound));
}

bool Media::is_lossless() const {
  return conserves_power() &&
         std::ranges::all_of(sheets_, [](const auto& sheet) { return !sheet || sheet->is_lossless(); }) &&
         std::ranges::all_of(materials_->conditions, [](const Condition& c) {
           return c.admittance.real() == 0 && !c.varying_admittance && c.type != Condition::Type::port &&
                  (c.index * c.index).imag() == 0 && c.flux_ratio.imag() == 0;
         });
}

}  // namespace littoral::detail
