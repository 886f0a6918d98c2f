#include "mesh/waves.hpp"

namespace littoral::detail {

namespace {

constexpr double thin_skin = 60;           // e-folds across the obstacle; with fewer, resolving them costs little
constexpr double thin_skin_of_light = 20;  // which has twice the unknowns, at eight times the cost
constexpr double launch_folds = 40;        // a wave that is launched this weakly stays unseen, even at its resonance

/// Roughly, from an interval to its nearest singularity.
double along_to_singularity(const SurveyedInterval& part) {
  const bool in_zone = part.vertices[0] != none || part.vertices[1] != none;
  return in_zone ? 0 : part.slowest * (part.end - part.begin) / 2 * ((part.radius + 1 / part.radius) / 2 - 1);
}

std::size_t beyond(const Chain& chain, std::size_t region) {
  return chain.regions[chain.regions[front] == region ? back : front];
}

}  // namespace

// NOLINTNEXTLINE(misc-no-recursion): once, for the second field
WaveFinder::WaveFinder(const Scene& scene, const Media& media, double tolerance, std::vector<bool> panelled,
                       std::size_t field)
    : scene_(scene),
      media_(media.part(field)),
      light_(media.is_light()),
      second_(field + 1 < media.fields()
                  ? std::make_unique<const WaveFinder>(scene, media, tolerance, panelled, field + 1)
                  : nullptr),
      panelled_(std::move(panelled)),
      folds_(2 - std::log(tolerance)),
      ground_wall_(wall_of(media_.outside().wall.value_or(0))) {
  const Stratification& flat = media_.outside().stratification;
  for (std::size_t face = 0; face < flat.faces.size(); ++face)
    faces_.push_back({.regions = {face, flat.is_wall(face) ? solid : face + 1}});
  if (flat.has_layers()) guided_ = mapped(media_.stack_modes(), &sdk::StackMode::along);
  for (std::size_t c = 0; c < panelled_.size(); ++c) {
    Waves& waves = in_media_.emplace_back();
    for (const std::size_t region : scene.layout.chains()[c].regions) {
      if (!is_wet(region)) continue;
      const Complex own = is_skin(c, region) ? media.transverse() : media.of(region).k;
      waves = {std::max(waves.wavenumber, std::abs(own)), std::max(waves.loss, own.imag())};
    }
    smoothness_.push_back(along_to_singularity(std::ranges::min(scene.surveys[c], {}, along_to_singularity)));
  }
}

bool WaveFinder::is_skin(std::size_t chain, std::size_t region) const {
  const Complex k = media_.of(region).k;
  const double size = scene_.outline_of(scene_.layout.chains()[chain]).curve->size();
  return panelled_[chain] && !scene_.layout.is_outside(region) && 2 * k.imag() >= k.real() &&
         k.imag() * size > (light_ ? thin_skin_of_light : thin_skin) && std::abs(k) > 2 * std::abs(media_.transverse());
}

const Condition* WaveFinder::wall(const Chain& chain) const {
  if (chain.curve == nullptr) return chain.regions[back] == solid ? &ground_wall_ : nullptr;
  return media_.wall(chain);
}

void WaveFinder::add_ground_waves(const Chain& chain, const SurveyedInterval& interval, double in_media,
                                  const std::function<void(Complex)>& admit_film, Waves& waves) const {
  const std::size_t own = std::ranges::min(chain.regions);
  if (faces_.empty() || media_.outside().green().only_images || !scene_.layout.is_outside(own)) return;
  const Stratification& flat = media_.outside().stratification;
  Extent heights;
  for (const double share : {0.0, 0.25, 0.5, 0.75, 1.0})
    heights.include(chain.curve->position({std::lerp(interval.begin, interval.end, share)}).high.imag());
  const auto gap_to = [&](std::size_t face) {
    return std::max({heights.low - flat.faces[face], flat.faces[face] - heights.high, 0.0});
  };
  const auto admit = [&](Complex along, double gap) {
    if (std::abs(along.real()) > 2 * std::abs(along.imag()))
      waves.wavenumber =
          std::max(waves.wavenumber, std::min(std::abs(along), std::hypot(in_media, folds_ / (2 * gap))));
  };
  const bool in_zone = interval.vertices[0] != none || interval.vertices[1] != none;
  for (std::size_t face = 0; face < faces_.size(); ++face) {
    const double gap = gap_to(face);
    if (const std::size_t beyond = face < own ? face : faces_[face].regions[back]; is_wet(beyond))
      admit(media_.of(beyond).k, gap);
    admit(surface_wave(faces_[face]).value_or(0), gap);
    if (face != own && face + 1 != own) continue;
    for (const Complex along : guided_) admit(along, gap);
    if (const auto guided = gap > 0 && !in_zone ? film_wave(chain, faces_[face], own, gap) : std::nullopt)
      admit_film(*guided);
  }
}

std::optional<Complex> WaveFinder::sheet_binding(const Chain& chain) const {
  const std::optional<Sheet> sheet = media_.sheet(chain);
  if (!sheet || !std::ranges::all_of(chain.regions, is_wet)) return std::nullopt;
  const auto ratio = [&](SideIndex side, double facing) {
    const std::size_t region = chain.regions[side];
    if (!chain.on_ground || !scene_.layout.is_outside(region)) return media_.of(region).flux_ratio;
    const std::size_t below = scene_.layout.face_of(chain) + (facing * chain.upwards() < 0 ? 1 : 0);
    return media_.of(std::min(below, media_.strata().size() - 1)).flux_ratio;
  };
  const Complex gamma = sheet->binding(ratio(front, 1), ratio(back, -1));
  return is_finite(gamma) && gamma.real() > 0 ? gamma : 0;
}

std::optional<Complex> WaveFinder::surface_wave(const Chain& chain) const {
  if (const std::optional<Complex> gamma = sheet_binding(chain)) {
    const Complex k = std::ranges::max(media_.of(chain.regions[front]).k, media_.of(chain.regions[back]).k, {},
                                       [](Complex one) { return one.real(); });
    return *gamma != 0.0 ? std::optional(std::sqrt(k * k + *gamma * *gamma)) : std::nullopt;
  }
  if (wall(chain) != nullptr) {
    const std::size_t region = std::ranges::min(chain.regions);
    const Complex k = media_.of(region).k;
    const Complex gamma = Complex(0, 1) * media_.k() * wall(chain)->admittance;
    return gamma.real() > 0 ? std::optional(std::sqrt(k * k + gamma * gamma)) : std::nullopt;
  }
  const Medium a = media_.of(chain.regions[front]);
  const Medium b = media_.of(chain.regions[back]);
  const Complex ratio = a.flux_ratio / b.flux_ratio;
  if (ratio.real() >= 0) return std::nullopt;
  return std::sqrt((ratio * ratio * a.k * a.k - b.k * b.k) / (ratio * ratio - 1.0));
}

Complex WaveFinder::static_reflection(const Chain& chain, std::size_t region) const {
  if (wall(chain) != nullptr) return wall(chain)->type == Condition::Type::dirichlet ? -1 : 1;
  const Complex near = media_.material(region).flux_ratio;
  const Complex far = media_.material(beyond(chain, region)).flux_ratio;
  return (near - far) / (near + far);
}

double WaveFinder::binding(const Chain& chain, std::size_t region) const {
  if (const std::optional<Complex> gamma = sheet_binding(chain)) return gamma->real();
  if (wall(chain) != nullptr) return std::max(-(media_.k() * wall(chain)->admittance).imag(), 0.0);
  const Medium far = media_.of(beyond(chain, region));
  return std::max((Complex(0, 1) * far.k * far.flux_ratio / media_.material(region).flux_ratio).real(), 0.0);
}

// The shorter of two waves: the one that comes back unchanged from a round trip between the faces, and the one that
// reactive faces bind.
std::optional<Complex> WaveFinder::film_wave(const Chain& chain, const Chain& other, std::size_t film,
                                             double gap) const {
  if (std::ranges::count(other.regions, film) == 0) return std::nullopt;
  const Complex round_trip = static_reflection(chain, film) * static_reflection(other, film);
  if (round_trip.real() <= 0) return std::nullopt;
  const Complex plasmon = std::abs(round_trip) > 1 ? std::log(round_trip) / (2 * gap) : 0;
  const double bound = round_trip.real() > 0.5 ? std::sqrt((binding(chain, film) + binding(other, film)) / gap) : 0;
  return plasmon.real() > bound ? plasmon : bound;
}

Waves WaveFinder::on(std::size_t chain, const SurveyedInterval& interval) const {
  const Waves own = of_field(chain, interval);
  return second_ ? std::ranges::max(own, second_->of_field(chain, interval), {}, &Waves::wavenumber) : own;
}

Waves WaveFinder::of_field(std::size_t chain, const SurveyedInterval& interval) const {
  const Chain& own = scene_.layout.chains()[chain];
  Waves waves = in_media_[chain];
  const double in_media = waves.wavenumber;
  if (const auto port = std::ranges::find(scene_.ports, chain, &Port::chain); port != scene_.ports.end())
    waves.wavenumber = port->highest_wavenumber(media_.of(port->region).k, folds_ / std::numbers::ln10);
  // A guided wave matters if something launches it, and it lives long enough to get here.
  const auto admit = [&](Complex guided, double beside) {
    const bool launched = (guided.real() - in_media) * smoothness_[chain] < launch_folds;
    const bool arrives = std::abs(guided.imag()) * along_to_singularity(interval) < folds_;
    if (launched && arrives && guided.real() > std::abs(guided.imag()))
      waves.wavenumber = std::max(waves.wavenumber, std::hypot(std::abs(guided), beside));
  };
  if (const auto guided = surface_wave(own)) admit(*guided, 0);
  const double unbound = waves.wavenumber;
  for (const SideIndex side : {front, back}) {
    const Neighbour& neighbour = interval.neighbours[side];
    if (neighbour.chain == none) continue;
    if (const auto guided = film_wave(own, scene_.layout.chains()[neighbour.chain], own.regions[side], neighbour.gap))
      admit(*guided, unbound);
    const double tunnelling = std::hypot(in_media, folds_ / (2 * neighbour.gap));  // there and back
    waves.wavenumber = std::max(waves.wavenumber, std::min(in_media_[neighbour.chain].wavenumber, tunnelling));
  }
  add_ground_waves(
      own, interval, in_media, [&](Complex guided) { admit(guided, unbound); }, waves);
  return waves;
}

}  // namespace littoral::detail
