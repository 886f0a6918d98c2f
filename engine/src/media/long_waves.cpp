#include "media/long_waves.hpp"

#include "problem/validate.hpp"

namespace littoral::detail {

namespace {

constexpr double small_scene = 0.35;      // its radius times the greatest wavenumber
constexpr std::size_t series_terms = 18;  // which reach rounding error for arguments up to:
constexpr double series_range = 4;
constexpr std::size_t circle_points = 64;

/// n^2j - 1 for each j, which keeps its digits as n tends to 1.
std::array<Complex, series_terms> excess_powers(Complex index) {
  std::array<Complex, series_terms> powers{};
  for (std::size_t j = 1; j < series_terms; ++j)
    powers[j] = index * index * powers[j - 1] + (index - 1.0) * (index + 1.0);
  return powers;
}

}  // namespace

std::optional<LongWaves> LongWaves::of(const Problem& problem, const Layout& layout, const Illumination& illumination,
                                       const Media& media, double densest) {
  const Box& box = layout.curves().box();
  const GreenFunction& green = media.outside().green();
  if (densest * box.diagonal() / 2 > small_scene || green.terms > 1 || !green.mirrors[0] || is_enclosed(problem) ||
      problem.field || problem.incident.empty() || layout.chains().empty())
    return std::nullopt;
  LongWaves waves(media.k(), box.center(), box.diagonal() / 2);
  waves.expansions_.resize(angle_count(problem));
  for (std::size_t i = 0; i < problem.incident.size(); ++i) {
    const auto* source = std::get_if<PointSource>(&problem.incident[i]);
    if (source != nullptr && source->amplitude == 0.0) continue;
    const double distance = source != nullptr ? length(to_vec(source->position) - waves.center_) : HUGE_VAL;
    if (source == nullptr || densest * (distance + waves.radius_) > series_range) {
      waves.expand(illumination, media, i, std::min(distance / 2, 1 / std::abs(media.k())));
      continue;
    }
    if (source->order > 0) return std::nullopt;
    const sdk::Singularity leading = green.kernel.guard([&] {
      return green.kernel->singularity(media.k(), {source->position, {1, 0}, {}, {}}).single;
    });
    waves.near_sources_.push_back(
        {to_vec(source->position), source->amplitude * leading.regular, source->amplitude * leading.log});
  }
  waves.expansions_.emplace_back()[orders] = 1;
  return waves;
}

// By the trapezoidal rule on a circle that is far larger than the scene, where the field does vary.
void LongWaves::expand(const Illumination& illumination, const Media& media, std::size_t incident, double reach) {
  Nodes circle;
  circle.resize(circle_points);
  const auto turn = [](double steps) { return std::polar(1.0, two_pi * steps / circle_points); };
  for (std::size_t p = 0; p < circle_points; ++p)
    circle.set(p, Position{center_} + WideVec(reach * turn(static_cast<double>(p))), 1, 1);
  for (std::size_t column = 0; column < expansions_.size(); ++column) {
    std::array<Complex, circle_points> values{};
    std::array<Complex, circle_points> unused{};
    illumination.add_one(incident, column, {media, media.of(background), circle, 0, values, unused});
    for (int m = -orders; m <= orders; ++m) {
      Complex sum = 0;
      for (std::size_t p = 0; p < circle_points; ++p) sum += values[p] * turn(-m * static_cast<double>(p));
      const Complex wave = LongWaves(k_, 0, reach).regular_wave(m, reach, 1)[0];
      expansions_[column][m + orders] +=
          sum / (wave * static_cast<double>(circle_points)) * std::pow(radius_ / reach, std::abs(m));
    }
  }
}

std::array<Complex, 2> LongWaves::wave_series(int m, Vec point, Vec normal, std::span<const Complex> powers) const {
  const Vec gap = point - center_;
  const auto order = static_cast<double>(std::abs(m));
  const Complex z = (m < 0 ? std::conj(gap) : gap) / radius_;
  Complex lower = 1;  // z^(order - 1)
  for (int j = 1; j < std::abs(m); ++j) lower *= z;
  const Complex harmonic = m == 0 ? 1 : lower * z;
  Complex sum = powers[0];
  Complex slope = 0;  // in r^2
  Complex term = 1;
  for (std::size_t j = 1; j < powers.size(); ++j) {
    const Complex factor = -k_ * k_ / (4 * (order + static_cast<double>(j)));
    slope += powers[j] * term * factor;
    term *= factor * dot(gap, gap) / static_cast<double>(j);
    sum += powers[j] * term;
  }
  return {harmonic * sum, order * lower * (m < 0 ? std::conj(normal) : normal) / radius_ * sum +
                              harmonic * slope * (2 * dot(gap, normal))};
}

std::array<Complex, 2> LongWaves::regular_wave(int m, Vec point, Vec normal) const {
  static const std::vector<Complex> ones(series_terms, 1);
  return wave_series(m, point, normal, ones);
}

void LongWaves::add_excess(Complex index, std::size_t column, const Nodes& at, std::span<Complex> value,
                           std::span<Complex> derivative) const {
  if (index == 1.0 || column >= expansions_.size()) return;
  const auto powers = excess_powers(index);
  for (std::size_t i = 0; i < at.size(); ++i) {
    for (int m = -orders; m <= orders; ++m) {
      const Complex coefficient = expansions_[column][m + orders];
      if (std::abs(m) > 1 && length(coefficient) < epsilon * length(expansions_[column][orders]) / 100) continue;
      const auto wave = wave_series(m, at.position(i).high, at.normal(i), powers);
      value[i] += coefficient * wave[0];
      derivative[i] += coefficient * wave[1];
    }
    // A radial solution is the sum of (a_j + b_j log r) r^2j, in which each term follows from the one before.
    for (const NearSource& source :
         std::span(near_sources_).first(column + 1 < expansions_.size() ? near_sources_.size() : 0)) {
      const Vec gap = at.position(i) - Position{source.position};
      const double square = dot(gap, gap);
      if (square == 0) continue;  // where every term tends to 0
      Complex a = source.constant + source.logarithm * (std::log(square) / 2);
      Complex b = source.logarithm;
      for (std::size_t j = 1; j < series_terms; ++j) {
        const auto n = static_cast<double>(j);
        const Complex factor = -k_ * k_ * square / (4 * n * n);
        b *= factor;
        a = a * factor - b / n;
        value[i] += powers[j] * a;
        derivative[i] += powers[j] * (2 * n * a + b) * (dot(gap, at.normal(i)) / square);
      }
    }
  }
}

}  // namespace littoral::detail
