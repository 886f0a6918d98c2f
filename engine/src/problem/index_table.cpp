#include "problem/index_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include <tuple>
#include "support/suggestion.hpp"

namespace littoral::detail {

namespace {

constexpr double range_rounding = 1e-12;   // lets a wavelength that was converted reach the first or last row
constexpr double overlap_mismatch = 0.01;  // of the value's size; about the accuracy of measured constants

bool covers(double from, double to, double place) {
  return place >= from * (1 - range_rounding) && place <= to * (1 + range_rounding);
}

/// With the line of the nearer row. A row's own place takes nothing from its neighbours.
OpticalSample sample_at(std::span<const OpticalSample> rows, double place) {
  if (rows.size() == 1) return rows[0];
  const auto above = std::ranges::upper_bound(rows.begin() + 1, rows.end() - 1, place, {}, &OpticalSample::place);
  const auto below = above - 1;
  const auto nearer = place - below->place < above->place - place ? below : above;
  if (covers(nearer->place, nearer->place, place)) return *nearer;
  const double share = (place - below->place) / (above->place - below->place);
  return {place, below->value + share * (above->value - below->value), nearer->line};
}

OpticalConstants read_any_format(std::string_view text, std::optional<OpticalQuantity> stated) {
  if (auto page = read_index_database(text)) return *std::move(page);
  if (auto sopra = read_sopra(text)) return *std::move(sopra);
  return read_index_columns(text, stated);
}

}  // namespace

std::optional<SpectralUnit> spectral_unit(std::string_view word) {
  constexpr double light_speed = 299792458;
  static const std::vector<std::pair<SpectralUnit, std::vector<std::string_view>>> spellings{
      {{"nm", 1e-9}, {"nanometer", "nanometre"}},
      {{"um", 1e-6}, {"\u00B5m", "\u03BCm", "mum", "micron", "micrometer", "micrometre"}},
      {{"A", 1e-10}, {"\u00C5", "\u212B", "\u00E5", "ang", "angstrom", "\u00E5ngstr\u00F6m", "\u00C5ngstr\u00F6m"}},
      {{"mm", 1e-3}, {"millimeter", "millimetre"}},
      {{"m", 1}, {"meter", "metre"}},
      {{"eV", electronvolt_metres, true}, {}},
      {{"keV", electronvolt_metres / 1e3, true}, {}},
      {{"1/cm", 1e-2, true}, {"cm-1", "cm^-1", "cm\u207B\u00B9"}},
      {{"THz", light_speed / 1e12, true}, {}},
      {{"GHz", light_speed / 1e9, true}, {}},
      {{"Hz", light_speed, true}, {}}};
  const std::string name = lowered(word);
  const std::string singular = name.substr(0, name.size() - (name.ends_with('s') ? 1 : 0));
  for (const auto& [unit, others] : spellings) {
    if (name == lowered(unit.name) || std::ranges::count(others, singular) > 0) return unit;
  }
  return std::nullopt;
}

IndexTable::IndexTable(std::string_view text, std::span<const std::string> words) {
  std::optional<SpectralUnit> unit;
  std::optional<OpticalQuantity> stated;
  for (const std::string& word : words) {
    if (!stated && (lowered(word) == "index" || lowered(word) == "permittivity")) {
      stated = lowered(word) == "index" ? OpticalQuantity::index : OpticalQuantity::permittivity;
    } else if (!word.empty() && (std::exchange(unit, spectral_unit(word)) || !unit)) {
      throw std::invalid_argument(
          unknown_name("unit", word, {"nm", "um", "mm", "m", "A", "eV", "keV", "1/cm", "THz", "GHz", "Hz"}));
    }
  }
  OpticalConstants file = read_any_format(text, stated);
  if (!file.formula && file.real.empty())
    throw std::invalid_argument(file.imaginary.empty() ? "it has no rows of optical constants" : "it has k but no n");
  if (!unit && !file.unit)
    throw std::invalid_argument("the unit of its first column is not stated; give it as in table('file.csv', 'um')");
  if (unit && file.unit && unit->name != file.unit->name)
    throw std::invalid_argument(
        fmt::format("its first column is said to be in {} and in {}", file.unit->name, unit->name));
  if (stated && file.quantity && stated != file.quantity)
    throw std::invalid_argument("it is said to hold an index and a permittivity");
  const auto is_negative = [](const OpticalSample& row) { return row.value < 0; };
  if (const auto row = std::ranges::find_if(file.real, is_negative);
      !stated && !file.quantity && row != file.real.end())
    throw std::invalid_argument(fmt::format(
        "line {}: n is negative; if it is a permittivity, write table('file.csv', 'nm', 'permittivity')", row->line));

  unit_ = unit.value_or(file.unit.value_or(SpectralUnit()));
  quantity_ = stated.value_or(file.quantity.value_or(OpticalQuantity::index));
  notes_ = std::move(file.notes);
  formula_ = std::move(file.formula);
  if (const auto row = std::ranges::find_if(file.imaginary, is_negative); row != file.imaginary.end())
    notes_.push_back(
        fmt::format("line {}: its loss is negative at {:g} {}, which is not used", row->line, row->place, unit_.name));
  real_ = ordered(holds_permittivity() ? "real part" : "n", std::move(file.real));
  imaginary_ = ordered(holds_permittivity() ? "imaginary part" : "k", std::move(file.imaginary));
}

// Tables that were joined from several sources repeat a wavelength, or overlap, and typed ones have rows out of place.
IndexTable::Column IndexTable::ordered(const char* name, Rows rows) {
  constexpr std::size_t most_runs = 10000;  // each is searched at every wavelength
  std::ptrdiff_t rises = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (!(rows[i].place > 0))
      throw std::invalid_argument(fmt::format("line {}: its wavelength or energy must be positive", rows[i].line));
    if (i > 0 && rows[i].place != rows[i - 1].place) rises += rows[i].place > rows[i - 1].place ? 1 : -1;
  }
  if (rises < 0) std::ranges::reverse(rows);
  std::vector<Rows> runs;
  for (const OpticalSample& row : rows) {
    if (runs.empty() || row.place <= runs.back().back().place) runs.emplace_back();
    runs.back().push_back(row);
  }
  if (runs.size() < 2) return {name, std::move(rows)};
  if (runs.size() > most_runs)
    throw std::invalid_argument(fmt::format("more than the limit of {} rows are out of order", most_runs));
  const std::string note = fmt::format("line {}: {:g} {} is repeated or out of order, so the rows were sorted",
                                       runs[1][0].line, runs[1][0].place, unit_.name);
  if (std::ranges::count(notes_, note) == 0) notes_.push_back(note);
  std::ranges::stable_sort(rows, {}, &OpticalSample::place);
  return {name, std::move(rows), std::move(runs)};
}

void IndexTable::check_range(const char* name, double from, double to, double place) const {
  if (covers(from, to, place)) return;
  throw std::invalid_argument(
      fmt::format("its {} runs from {:g} to {:g} {}, and {:g} is needed; it is never extrapolated", name, from, to,
                  unit_.name, place));
}

double IndexTable::interpolate(const Column& column, double place) const {
  if (column.rows.empty()) return 0;
  check_range(column.name, column.rows.front().place, column.rows.back().place, place);
  const OpticalSample sample = sample_at(column.rows, place);
  if (std::isnan(sample.value))
    throw std::invalid_argument(fmt::format("near line {}: its {} is left out, and is needed at {:g} {}", sample.line,
                                            column.name, place, unit_.name));
  if (sample.value < 0 && (&column == &imaginary_ || !holds_permittivity()))
    throw std::invalid_argument(fmt::format("near line {}: its {} is negative at {:g} {}{}", sample.line, column.name,
                                            place, unit_.name, &column == &imaginary_ ? ", which is gain" : ""));
  return sample.value;
}

void IndexTable::check_overlaps(const Column& column, double place, double allowed) const {
  for (const Rows& run : column.runs) {
    if (!covers(run.front().place, run.back().place, place)) continue;
    const OpticalSample own = sample_at(run, place);
    const OpticalSample sorted = sample_at(column.rows, place);
    if (std::abs(own.value - sorted.value) <= allowed) continue;
    throw std::invalid_argument(fmt::format(
        "near lines {} and {}: rows that are repeated or out of order give its {} as both {:g} and {:g} at {:g} {}",
        own.line, sorted.line, column.name, own.value, sorted.value, place, unit_.name));
  }
}

std::vector<double> IndexTable::wavelengths(double from, double to) const {
  constexpr int formula_points = 60;
  std::vector<double> found;
  const auto add = [&](double wavelength) {
    try {
      std::ignore = at(wavelength);
      found.push_back(wavelength);
    } catch (const std::invalid_argument&) {  // NOLINT(bugprone-empty-catch): it has no value there
    }
  };
  for (int j = 0; formula_ && j <= formula_points; ++j)
    add(std::lerp(from, to, static_cast<double>(j) / formula_points));
  for (const OpticalSample& row : real_.rows) add(unit_.inverse ? unit_.metres / row.place : row.place * unit_.metres);
  return found;
}

sdk::Complex IndexTable::at(double wavelength) const {
  const double place = unit_.of(wavelength);
  if (formula_) check_range("formula", formula_->from, formula_->to, place);
  sdk::Complex value = formula_ ? std::sqrt(sdk::Complex(formula_->index_squared(place))) : interpolate(real_, place);
  if (!std::isfinite(std::abs(value)))
    throw std::invalid_argument(fmt::format("its formula has no finite value at {:g} {}", place, unit_.name));
  value += sdk::Complex(0, interpolate(imaginary_, place));
  for (const Column* column : {&real_, &imaginary_}) check_overlaps(*column, place, overlap_mismatch * std::abs(value));
  return holds_permittivity() ? std::sqrt(value) : value;
}

}  // namespace littoral::detail
