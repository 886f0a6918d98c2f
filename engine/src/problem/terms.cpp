#include "problem/terms.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "problem/limits.hpp"

namespace littoral::detail {

namespace {

double rounded(double value) {
  const std::string digits = fmt::format("{:.14g}", value);
  std::from_chars(digits.data(), digits.data() + digits.size(), value);
  return value;
}

void check_word(const std::string& word, const std::vector<std::string>& known, const Key& key) {
  if (!word.empty()) key.choose("value", word, known);
}

// Newton's method for kh tanh kh = omega^2 h / g, from Eckart's approximation, which is within 5%.
double water_wavenumber(const Terms& terms, double frequency) {
  constexpr int steps = 6;
  const double depth = terms.depth.value();
  const double target = std::pow(sdk::two_pi * frequency, 2) * depth / gravity_of(terms);
  double phase = target / std::sqrt(std::tanh(target));
  for (int i = 0; i < steps; ++i) {
    const double t = std::tanh(phase);
    phase -= (phase * t - target) / (t + phase * (1 - t * t));
  }
  return phase / depth;
}

}  // namespace

double gravity_of(const Terms& terms) {
  constexpr double standard_gravity = 9.80665;  // m / s^2
  return terms.gravity.value_or(standard_gravity / metres_in(terms.length_unit).value_or(1));
}

std::optional<double> frequency_at(const Terms& terms, double k) {
  if (terms.depth) return std::sqrt(gravity_of(terms) * k * std::tanh(k * *terms.depth)) / sdk::two_pi;
  return terms.speed ? std::optional(k * *terms.speed / sdk::two_pi) : std::nullopt;
}

double value_at(const Terms& terms, Complex k) {
  if (terms.variable == Terms::Variable::wavenumber) return k.real();
  if (terms.variable == Terms::Variable::wavelength) return rounded(sdk::two_pi / k.real());
  const double frequency = frequency_at(terms, k.real()).value_or(0);
  return rounded(terms.variable == Terms::Variable::frequency ? frequency : 1 / frequency);
}

double value_of(const Run& run) {
  return run.wavelength.value_or(run.frequency.value_or(run.wave_period.value_or(run.wavenumber.real())));
}

double wavenumber_at(const Terms& terms, double value) {
  if (terms.variable == Terms::Variable::wavenumber) return value;
  if (terms.variable == Terms::Variable::wavelength) return sdk::two_pi / rounded(value);
  const double frequency = terms.variable == Terms::Variable::frequency ? rounded(value) : 1 / rounded(value);
  return terms.depth ? water_wavenumber(terms, frequency) : sdk::two_pi * frequency / terms.speed.value_or(0);
}

std::optional<double> metres_in(std::string_view unit) {
  static const std::map<std::string, double, std::less<>> known{{"m", 1},          {"mm", 1e-3},      {"um", 1e-6},
                                                                {"\u00B5m", 1e-6}, {"\u03BCm", 1e-6}, {"nm", 1e-9}};
  const auto found = known.find(unit);
  return found != known.end() ? std::optional(found->second) : std::nullopt;
}

double half_band(const Terms& terms) {
  return std::pow(10, terms.bands.empty() ? 0 : terms.bands == "octave" ? 0.15 : 0.05);
}

std::vector<double> band_centres(const Terms& terms, double from, double to) {
  constexpr double reference = 1000;  // Hz
  const double step = terms.bands == "octave" ? 0.3 : 0.1;
  const auto number = [&](double frequency) { return std::lround(std::log10(frequency / reference) / step); };
  std::vector<double> centres;
  for (long n = number(std::min(from, to)); n <= number(std::max(from, to)); ++n)
    centres.push_back(reference * std::pow(10, step * static_cast<double>(n)));
  return centres;
}

void check_terms(const Terms& terms, const Key& root) {
  for (const auto& [name, value] : {std::pair("speed", terms.speed), std::pair("density", terms.density),
                                    std::pair("depth", terms.depth), std::pair("gravity", terms.gravity)}) {
    if (value && !(*value >= 1 / limits::magnitude && *value <= limits::magnitude))
      (root / name).fail("must be positive and finite, not {:g}", *value);
  }
  if (terms.variable == Terms::Variable::frequency && !terms.speed && !terms.depth)
    (root / "frequency")
        .fail(
            "it needs the background's speed, such as speed = 343 for air in metres per second; or a polarization and "
            "length_unit, for light; or a depth, for water waves");
  if (terms.variable == Terms::Variable::wave_period && !terms.depth)
    (root / "wave_period").fail("it is that of water waves, so give their depth");
  if (terms.gravity && !terms.depth) (root / "gravity").fail("it is for water waves, so give their depth");
  if (terms.depth && (terms.speed || !terms.polarization.empty() || !terms.bands.empty()))
    (root / "depth")
        .fail("water waves have no {}; leave it out", terms.speed           ? "one speed"
                                                      : terms.bands.empty() ? "polarization"
                                                                            : "bands");
  if (!metres_in(terms.length_unit)) check_word(terms.length_unit, {"m", "mm", "um", "nm"}, root / "length_unit");
  check_word(terms.polarization, {"E", "H"}, root / "polarization");
  check_word(terms.bands, {"octave", "third-octave"}, root / "bands");
  if (!terms.bands.empty() && terms.variable != Terms::Variable::frequency)
    (root / "bands").fail("they are bands of frequency, so give frequency and speed");
}

}  // namespace littoral::detail
