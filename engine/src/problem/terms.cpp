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

}  // namespace

double value_at(const Terms& terms, Complex k) {
  if (terms.variable == Terms::Variable::wavenumber) return k.real();
  return rounded(terms.variable == Terms::Variable::wavelength ? sdk::two_pi / k.real()
                                                               : k.real() * terms.speed.value_or(0) / sdk::two_pi);
}

double wavenumber_at(const Terms& terms, double value) {
  if (terms.variable == Terms::Variable::wavenumber) return value;
  return terms.variable == Terms::Variable::wavelength ? sdk::two_pi / rounded(value)
                                                       : sdk::two_pi * rounded(value) / terms.speed.value_or(0);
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
  for (const auto& [name, value] : {std::pair("speed", terms.speed), std::pair("density", terms.density)}) {
    if (value && !(*value >= 1 / limits::magnitude && *value <= limits::magnitude))
      (root / name).fail("must be positive and finite, not {:g}", *value);
  }
  if (terms.variable == Terms::Variable::frequency && !terms.speed)
    (root / "frequency").fail("it needs the background's speed, such as speed = 343 for air in metres per second");
  if (!metres_in(terms.length_unit)) check_word(terms.length_unit, {"m", "mm", "um", "nm"}, root / "length_unit");
  check_word(terms.polarization, {"E", "H"}, root / "polarization");
  check_word(terms.bands, {"octave", "third-octave"}, root / "bands");
  if (!terms.bands.empty() && terms.variable != Terms::Variable::frequency)
    (root / "bands").fail("they are bands of frequency, so give frequency and speed");
}

}  // namespace littoral::detail
