#include "kernels/ground/sommerfeld.hpp"

#include <algorithm>
#include <bit>
#include <climits>
#include <stdexcept>
#include <utility>

#include "kernels/ground/saddle.hpp"

namespace littoral::kernels {
namespace {

constexpr double static_phase = 1e-17;
constexpr double greatest_phase = 1e11;
constexpr double taylor_reach = 48;  // radians, beyond which there would be too many such cells
constexpr double rule_phase = 4;     // radians across a cell of waves, or else:
constexpr double fresnel_widths = 2;
constexpr double phase_rounding = 5e-16;
constexpr std::size_t most_shared_cells = 2000;  // of a few kB each, beyond which a new wavenumber starts a new table

/// Finds a value, or makes it without holding the lock. Values never move.
template <class Map, class Make>
const auto& find_or_make(Map& map, const typename Map::key_type& key, std::shared_lock<std::shared_mutex>& lock,
                         Make make) {
  if (const auto found = map.find(key); found != map.end()) return found->second;
  lock.unlock();
  auto made = make();
  std::unique_lock writing(*lock.mutex());
  const auto& value = map.try_emplace(key, std::move(made)).first->second;
  writing.unlock();
  lock.lock();
  return value;
}

/// 2^exponent
double power_of_two(int exponent) { return std::bit_cast<double>(static_cast<std::uint64_t>(exponent + 1023) << 52U); }

std::array<double, 3> corner_of(std::array<double, 3> place, int exponent) {
  for (double& part : place)
    part = static_cast<double>(static_cast<std::int64_t>(part * power_of_two(-exponent))) * power_of_two(exponent);
  return place;
}

WeightedWaves from_corner(std::vector<PlaneWave> rule, const std::array<double, 3>& corner) {
  rule.resize((rule.size() / WeightedWaves::padding + 1) * WeightedWaves::padding);
  WeightedWaves waves;
  for (SplitList* list : {&waves.along, &waves.target_up, &waves.source_up, &waves.weight}) list->reserve(rule.size());
  for (const PlaneWave& wave : rule) {
    waves.along.push_back(wave.along);
    waves.target_up.push_back(wave.target_up);
    waves.source_up.push_back(wave.source_up);
    waves.weight.push_back(wave.weight * std::exp(Complex(0, 1) * (wave.along * corner[0] + wave.target_up * corner[1] +
                                                                   wave.source_up * corner[2])));
  }
  return waves;
}

/// At the corners of a square, where their difference, which is a sum of waves, is greatest.
bool agree(const WeightedWaves& one, const WeightedWaves& other, double side, double rate, double allowed) {
  constexpr sdk::Point slanted{0.6, 0.8};
  return std::ranges::all_of(
      std::array<std::array<double, 3>, 4>{{{0, 0, 0}, {side, 0, 0}, {0, side, 0}, {side, side, 0}}},
      [&](const auto& at) {
        const sdk::Layers<Complex> a = one.layers(at, slanted, slanted);
        const sdk::Layers<Complex> b = other.layers(at, slanted, slanted);
        return std::abs(a.single - b.single) + std::abs(a.hypersingular - b.hypersingular) / (rate * rate) <= allowed;
      });
}

}  // namespace

SommerfeldTable::SommerfeldTable(Spectrum spectrum)
    : spectrum_(std::move(spectrum)), least_distance_(static_phase / spectrum_.rate_at(0)) {}

std::size_t SommerfeldTable::size() const {
  const Reading lock(mutex_);
  return waves_.size() + taylor_.size() + amplitudes_.size();
}

std::size_t SommerfeldTable::CellHash::operator()(const Cell& cell) const {
  auto hash = static_cast<std::uint64_t>(cell.exponent);
  for (const double part : cell.corner)
    hash = (std::rotl(hash, 23) ^ std::bit_cast<std::uint64_t>(part) >> 24U) * 0x9E3779B97F4A7C15U;
  return hash;
}

SommerfeldTable::Octave SommerfeldTable::octave(int exponent) const {
  const double distance = std::ldexp(1.0, exponent);
  const double rate = spectrum_.rate_at(distance);
  const double waves = std::max(rule_phase / rate, fresnel_widths * std::sqrt(distance / rate));
  return {exponent, std::min(exponent - 1, std::ilogb(waves)),
          std::min(exponent - 2, std::ilogb(widest_taylor_phase / rate)),
          !spectrum_.across() && 1.5 * distance * rate < taylor_reach};
}

// The waves are relative to the cell's corner. The short rule is taken wherever it is as good as the general one.
WeightedWaves SommerfeldTable::make_waves(const Cell& cell) const {
  const auto [x, a, b] = cell.corner;
  const double side = power_of_two(cell.exponent);
  const Reach reach{{x, x + side}, {a, a + side}, {b, spectrum_.across() ? b + side : b}};
  WeightedWaves sure = from_corner(sommerfeld_rule(spectrum_, reach, all_folds), cell.corner);
  std::vector<PlaneWave> shorter = saddle_rule(spectrum_, reach, all_folds);
  if (shorter.empty()) return sure;
  WeightedWaves quick = from_corner(std::move(shorter), cell.corner);
  const Complex phase = spectrum_.k() * std::hypot(x, a);
  const double image = std::exp(-phase.imag()) / std::sqrt(8 * sdk::pi * std::abs(phase));
  return agree(sure, quick, side, std::abs(spectrum_.k()), phase_rounding * std::abs(phase) * image) ? quick : sure;
}

const WeightedWaves& SommerfeldTable::waves_of(const Cell& cell, Reading& lock) const {
  return find_or_make(waves_, cell, lock, [&] { return make_waves(cell); });
}

const std::optional<AmplitudeCell>& SommerfeldTable::amplitude_of(const Cell& cell, Reading& lock) const {
  std::optional<WeightedWaves> waves;  // which are kept only if no polynomial fits them
  const auto& fitted = find_or_make(amplitudes_, cell, lock, [&] {
    return AmplitudeCell::fit(waves.emplace(make_waves(cell)), spectrum_.k(), {cell.corner[0], cell.corner[1]},
                              power_of_two(cell.exponent));
  });
  if (waves && !fitted) find_or_make(waves_, cell, lock, [&] { return std::move(*waves); });
  return fitted;
}

const TaylorCell& SommerfeldTable::taylor_of(const Cell& cell, const Octave& around, Reading& lock) const {
  if (const auto found = taylor_.find(cell); found != taylor_.end()) return found->second;
  const Cell parent{around.waves, corner_of(cell.corner, around.waves)};
  const WeightedWaves& waves = waves_of(parent, lock);
  const double side = power_of_two(cell.exponent);
  return find_or_make(taylor_, cell, lock, [&] {
    return taylor_cell(waves, spectrum_.k(),
                       {cell.corner[0] - parent.corner[0] + side / 2, cell.corner[1] - parent.corner[1] + side / 2},
                       side);
  });
}

void SommerfeldTable::add(double scale, const sdk::Pairs& pairs, double remainder,
                          const sdk::Layers<sdk::SplitComplex>& out) const {
  const Complex k = spectrum_.k();
  const Height target = spectrum_.route().target_height(spectrum_.stack().strata());
  const Height source = spectrum_.route().source_height(spectrum_.stack().strata());
  const double gap = spectrum_.gap();
  const double farthest = greatest_phase / std::abs(k);
  Reading lock(mutex_);
  std::array<Octave, 16> octaves{};
  octaves.fill({INT_MIN, 0, 0, false});
  Cell cell{INT_MIN};
  const WeightedWaves* waves = nullptr;
  const TaylorCell* taylor = nullptr;
  const AmplitudeCell* amplitude = nullptr;
  const auto layers_at = [&](const Place& place, sdk::Point n, sdk::Point m) {
    const int exponent =
        static_cast<int>(std::bit_cast<std::uint64_t>(std::max(std::ranges::max(place), gap)) >> 52U) - 1023;
    Octave& around = octaves[static_cast<std::size_t>(exponent) % octaves.size()];
    if (around.exponent != exponent) around = octave(exponent);
    const int size = around.has_taylor ? around.taylor : around.waves;
    if (const Cell own{size, corner_of(place, size)}; own != std::exchange(cell, own)) {
      taylor = around.has_taylor ? &taylor_of(cell, around, lock) : nullptr;
      amplitude = nullptr;
      if (!around.has_taylor && !spectrum_.across()) {
        if (const std::optional<AmplitudeCell>& fitted = amplitude_of(cell, lock)) amplitude = &*fitted;
      }
      waves = taylor != nullptr || amplitude != nullptr ? nullptr : &waves_of(cell, lock);
    }
    const Place offset{place[0] - cell.corner[0], place[1] - cell.corner[1], place[2] - cell.corner[2]};
    if (amplitude != nullptr) return amplitude->at(k, {offset[0], offset[1]}).layers(k, n, m);
    if (taylor == nullptr) return waves->layers(offset, n, m);
    return taylor->at({offset[0] * power_of_two(-size) - 0.5, offset[1] * power_of_two(-size) - 0.5}).layers(k, n, m);
  };

  const double a = target.of(pairs.target.y, remainder);
  const double from_face = (pairs.target.y - source.face) + remainder;
  for (std::size_t j = 0; j < pairs.dx.size(); ++j) {
    const double weight = pairs.weight.empty() ? 1 : pairs.weight[j];
    if (weight == 0) continue;
    const double x = scale * std::abs(pairs.dx[j]);
    const double b = source.offset + std::max(0.0, source.sign * (from_face - pairs.dy[j]));
    Place place = spectrum_.across() ? Place{x, scale * a, scale * b} : Place{x, scale * (a + b), 0};
    const double distance = std::max(std::ranges::max(place), gap);
    if (!(distance < farthest))
      throw std::invalid_argument("a point is too many wavelengths away for the ground's Green function");
    const double stretch = distance < least_distance_ && distance > 0 ? least_distance_ / distance : 1;
    for (double& part : place) part *= stretch;
    const double sign = pairs.dx[j] < 0 ? -1 : 1;
    sdk::Layers<Complex> found{};
    if (distance > 0) {
      found = layers_at(place, {sign * pairs.target_normal.x, target.sign * pairs.target_normal.y},
                        {-sign * pairs.nx[j], source.sign * pairs.ny[j]});
    } else {
      found.single = layers_at({0, least_distance_, 0}, {}, {}).single;
    }
    const double steeper = scale * (spectrum_.across() ? stretch : 1);
    if (stretch > 1) found.single -= spectrum_.logarithm() * std::log(stretch);
    const auto add_to = [&](sdk::SplitComplex layer, Complex value) {
      if (layer.wanted()) layer.set(j, layer[j] + weight * value);
    };
    add_to(out.single, found.single);
    add_to(out.dipole, steeper * found.dipole);
    add_to(out.adjoint, steeper * found.adjoint);
    add_to(out.hypersingular, steeper * steeper * found.hypersingular);
  }
}

std::shared_ptr<const Sommerfeld> SommerfeldCache::at(Complex k) const {
  const std::lock_guard lock(mutex_);
  const auto found = std::ranges::find(latest_, k, &Sommerfeld::k);
  if (found != latest_.end()) {
    latest_.splice(latest_.begin(), latest_, found);
    return latest_.front();
  }
  Spectrum spectrum(stack_->at(k, route_.targets), route_);
  const bool scales = !stack_->strata().has_layers();
  const Complex unit = k / std::abs(k);
  const auto like = std::ranges::find_if(latest_, [&](const auto& one) {
    return scales && one->k() / std::abs(one->k()) == unit && one->table()->size() < most_shared_cells;
  });
  auto table = like != latest_.end() ? (*like)->table()
                                     : std::make_shared<const SommerfeldTable>(
                                           scales ? Spectrum(stack_->at(unit, route_.targets), route_) : spectrum);
  latest_.push_front(std::make_shared<const Sommerfeld>(k, std::move(spectrum), std::move(table)));
  if (latest_.size() > kept_wavenumbers()) latest_.pop_back();
  return latest_.front();
}

}  // namespace littoral::kernels
