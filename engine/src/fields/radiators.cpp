#include "fields/radiators.hpp"

namespace littoral::detail {

namespace {

constexpr std::size_t dipole_count = 48;  // three for each order, so that none aliases
constexpr double dipole_radii = 2;        // of the scene; it is a fifth of the distance at which they are used

}  // namespace

Radiators::Radiators(const Context& context, const Solved& solved, std::size_t region)
    : context_(context),
      solved_(solved),
      medium_(solved.system->medium(region)),
      sources_(solved.system->equations(), solved.system->layout().regions()[region], region) {
  nodes_.resize(sources_.size());
  std::size_t next = 0;
  for (const SourceSet::Member& member : sources_.members()) {
    for (std::size_t i = 0; i < member.mesh->nodes.size(); ++i)
      nodes_.set(next++, member.mesh->nodes.position(i), member.mesh->nodes.normal(i), 1);
  }
  const std::optional<LongWaves>& waves = solved.excitations[0].series;
  if (!waves) return;
  on_chains_ = std::exchange(nodes_, {});
  for (int m = -LongWaves::orders; m <= LongWaves::orders; ++m) {
    auto& [value, derivative] = waves_.emplace_back(0);
    for (std::size_t i = 0; i < on_chains_.size(); ++i) {
      const auto wave = waves->regular_wave(m, on_chains_.position(i).high, on_chains_.normal(i));
      value.push_back(wave[0]);
      derivative.push_back(wave[1]);
    }
  }
  nodes_.resize(dipole_count + 1);
  for (std::size_t p = 0; p <= dipole_count; ++p) {
    const Vec normal = std::polar(1.0, two_pi * static_cast<double>(p) / dipole_count);
    nodes_.set(p, Position{waves->center()} + WideVec(normal * (p < dipole_count ? dipole_radii * waves->radius() : 0)),
               normal, 1);
  }
}

Complex Radiators::react(std::size_t column, const CauchyData& field) const {
  std::vector<Complex> charge(sources_.size());
  std::vector<Complex> dipole(charge.size());
  sources_.strengths(solved_.density(column), charge, dipole);
  Complex sum = 0;
  for (std::size_t i = 0; i < charge.size(); ++i) sum += charge[i] * field.value[i] + dipole[i] * field.derivative[i];
  return sum;
}

// Two sets of sources have the same field outside if they make the same of every regular wave. For the wave of
// order 0 that sum cancels. By reciprocity it is what that wave's own sources make of the incident field.
void Radiators::strengths(std::size_t column, std::span<Complex> charge, std::span<Complex> dipole) const {
  const BoundarySystem& system = *solved_.system;
  const std::optional<LongWaves>& waves = solved_.excitations[0].series;
  if (!waves) return sources_.strengths(solved_.density(column), charge, dipole);
  std::ranges::fill(charge, Complex());
  std::ranges::fill(dipole, Complex());
  for (int m = -LongWaves::orders; m <= LongWaves::orders; ++m) {
    const Complex moment = react(column, waves_[m + LongWaves::orders]);
    if (m == 0) charge[dipole_count] = moment;
    const Complex slope = waves->regular_wave(m, nodes_.position(0).high, 1)[1] * static_cast<double>(dipole_count);
    for (std::size_t p = 0; m != 0 && p < dipole_count; ++p)
      dipole[p] += moment / slope * std::polar(1.0, -m * two_pi * static_cast<double>(p) / dipole_count);
  }
  const std::size_t runs = solved_.runs;
  const Excitation& run = solved_.excitations[column < runs ? column : 0];
  if (column == runs ||
      std::ranges::any_of(run.sources, [](const auto& source) { return source.region != background; }))
    return;
  const CauchyData incident = run.given(context_, system.media(), background, on_chains_);
  if (column < runs) {
    charge[dipole_count] = react(runs, incident);
    return;
  }
  // A further column stands for an error, which gets into that sum only in proportion to that wave's own density.

  charge[dipole_count] *=
      std::min(1.0, largest(solved_.density(runs)) * largest(incident.value) / (largest(solved_.density(0)) + 1e-300));
}

}  // namespace littoral::detail
