#include "problem/dispersion.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "problem/text.hpp"
#include "problem/validate.hpp"
#include "support/checksum.hpp"
#include "support/numerics.hpp"

namespace littoral::detail {

namespace {

/// Real, and not negative.
std::vector<double> model_parameters(std::span<const Vocabulary::Argument> arguments, std::size_t count,
                                     const char* usage) {
  std::vector<double> values;
  for (const Vocabulary::Argument& argument : arguments) {
    const auto* number = std::get_if<Complex>(&argument);
    if (number != nullptr && number->imag() == 0 && number->real() >= 0) values.push_back(number->real());
  }
  if (values.size() != count || arguments.size() != count)
    throw std::invalid_argument(fmt::format("expected {}, with numbers that are real and not negative", usage));
  return values;
}

}  // namespace

const IndexTable& IndexTables::get(const std::filesystem::path& file, const std::vector<std::string>& words) {
  const std::lock_guard lock(mutex_);
  if (const auto found = tables_.find({file, words}); found != tables_.end()) return found->second;
  const std::string text = read_text(file);
  checksums_ += checksum(text);
  return tables_.try_emplace({file, words}, text, words).first->second;
}

const PassiveFit& IndexTables::fit(const std::filesystem::path& file, const IndexTable& table,
                                   const std::array<double, 3>& box) {
  const std::lock_guard lock(mutex_);
  return fits_.try_emplace({file, &table, box}, table, box[0], box[1], box[2]).first->second;
}

std::shared_ptr<const CubicSpline> IndexTables::spline(const std::filesystem::path& file) {
  const std::lock_guard lock(mutex_);
  if (const auto found = splines_.find(file); found != splines_.end()) return found->second;
  const std::string text = read_text(file);
  checksums_ += checksum(text);
  return splines_[file] = std::make_shared<const CubicSpline>(parse_samples(text));
}

std::vector<std::string> IndexTables::notes() const {
  const std::lock_guard lock(mutex_);
  std::vector<std::string> all;
  for (const auto& [source, table] : tables_) {
    for (const std::string& note : table.notes()) all.push_back(fmt::format("{}: {}", source.first.string(), note));
  }
  for (const auto& [source, fit] : fits_)
    all.push_back(fmt::format("{}: {}", std::get<0>(source).string(), fit.note()));
  return all;
}

std::string IndexTables::checksums() const {
  const std::lock_guard lock(mutex_);
  return checksums_;
}

const std::vector<std::string>& Dispersion::own_names() {
  static const std::vector<std::string> names{"wavenumber", "wavelength", "frequency", "energy", "table",
                                              "drude",      "lorentz",    "sellmeier", "miki"};
  return names;
}

std::vector<std::string> Dispersion::names() const {
  std::vector<std::string> all = own_names();
  std::ranges::copy(Constants::names(), std::back_inserter(all));
  return all;
}

std::function<Complex(double)> Dispersion::interpolant(const std::string& file) {
  const std::filesystem::path path = Key(problem_.origin).resolve(file);
  try {
    return [spline = tables_->spline(path)](double x) { return (*spline)(x); };
  } catch (const std::invalid_argument& error) {
    throw std::invalid_argument(fmt::format("{}: {}", path.string(), error.what()));
  }
}

Complex Dispersion::evaluate(std::string_view name, std::span<const Argument> arguments) {
  if (!host_ && terms().variable == Terms::Variable::wavenumber)
    throw std::invalid_argument(
        "a background that varies needs the problem's wavelength or frequency, which are those in vacuum");
  if (!host_ && name == "wavenumber")
    throw std::invalid_argument("the wavenumber is the background's own, so it cannot follow that; use wavelength");
  if (name == "table") return table(arguments);
  if (name == "lorentz") return lorentz(arguments);
  if (name == "sellmeier") return sellmeier(arguments);
  if (name == "miki") return miki(arguments);
  if (name == "drude") {
    const auto p = model_parameters(arguments, 3, "drude(permittivity at high energy, plasma energy, damping), in eV");
    const Complex energy = electronvolt_metres / in_metres();
    return p[0] - p[1] * p[1] / (energy * (energy + Complex(0, p[2])));
  }
  if (!arguments.empty()) throw std::invalid_argument(fmt::format("{} is no function", name));
  if (name == "energy") return electronvolt_metres / in_metres();
  return name == "wavenumber" ? k_ * scale() : name == "wavelength" ? wavelength() : frequency();
}

Complex Dispersion::wavelength() const {
  const Complex k = in_vacuum();
  if (k.imag() == 0) return sdk::two_pi / k.real();
  if (!problem_.pulse && !continued())
    throw std::invalid_argument("a complex wavenumber has no wavelength, frequency or energy");
  return sdk::two_pi / k;
}

Complex Dispersion::in_metres() const {
  const std::optional<double> unit = metres_in(terms().length_unit);
  if (!unit) throw std::invalid_argument(R"(it needs the problem's unit of length, such as length_unit = "nm")");
  return *unit * wavelength();
}

Complex Dispersion::frequency() const {
  const std::optional<double> hertz = frequency_at(terms(), in_vacuum().real());
  if (!hertz) throw std::invalid_argument("it needs the frequency, and so the background's speed, such as speed = 343");
  return wavelength().imag() != 0 ? terms().speed.value() / wavelength() : *hertz;
}

Complex Dispersion::table(std::span<const Argument> arguments) {
  const auto is_text = [](const Argument& argument) { return std::holds_alternative<std::string>(argument); };
  if (arguments.empty() || arguments.size() > 3 || !std::ranges::all_of(arguments, is_text))
    throw std::invalid_argument(
        "expected table('file.csv'), table('file.csv', 'unit') or table('file.csv', 'unit', 'permittivity')");
  const std::filesystem::path file = Key(problem_.origin).resolve(std::get<std::string>(arguments[0]));
  if (problem_.pulse)
    throw std::invalid_argument("a pulse needs a material that is analytic in the frequency, which a table is not");
  const Complex metres = in_metres();
  try {
    const IndexTable& table = tables_->get(
        file, mapped(arguments.subspan(1), [](const Argument& word) { return std::get<std::string>(word); }));
    const auto fitted = [&] {
      const ResonanceBox box = box_of(problem_);
      const double product = (metres * k_).real();  // which is the same at every wavenumber, but for rounding
      const auto end = [&](double k) { return static_cast<double>(static_cast<float>(product / k)); };
      const double slack = 1e-7;  // so that rounding keeps both ends within the table
      if (box.re[0] == 0) throw std::invalid_argument("it does not reach a frequency of 0, where the box begins");
      return root_cut_down(
          tables_
              ->fit(file, table, {end(box.re[1]) * (1 + slack), end(box.re[0]) * (1 - slack), -box.im[0] / box.re[0]})
              .permittivity(metres));
    };
    const Complex index = continued() ? fitted() : table.at(metres.real());
    if (permittivity_ && table.holds_permittivity()) return index * index;
    if (permittivity_)
      warn(permittivity_->message(
          R"~(a table gives n + ik, which is taken here for the permittivity; write index = "table(...)", or square it)~"));
    return index;
  } catch (const std::invalid_argument& error) {
    throw std::invalid_argument(fmt::format("{}: {}", file.string(), error.what()));
  }
}

Complex Dispersion::lorentz(std::span<const Argument> arguments) const {
  const std::size_t oscillators = std::max<std::size_t>(arguments.size() / 3, 1);
  const auto p = model_parameters(arguments, 1 + 3 * oscillators,
                                  "lorentz(permittivity at high energy, strength, resonance, damping, ...), in eV");
  const Complex energy = electronvolt_metres / in_metres();
  Complex permittivity = p[0];
  for (std::size_t i = 1; i < p.size(); i += 3)
    permittivity += p[i] * p[i + 1] * p[i + 1] / (p[i + 1] * p[i + 1] - energy * (energy + Complex(0, p[i + 2])));
  return permittivity;
}

Complex Dispersion::sellmeier(std::span<const Argument> arguments) const {
  const std::size_t terms = std::max<std::size_t>(arguments.size() / 2, 1);
  const auto p = model_parameters(arguments, 2 * terms, "sellmeier(B1, C1, B2, C2, ...), with each C in um^2");
  const Complex squared = in_metres() * in_metres() / 1e-12;
  Complex permittivity = 1;
  for (std::size_t i = 0; i < p.size(); i += 2) permittivity += p[i] * squared / (squared - p[i + 1]);
  return permittivity_ ? permittivity : std::sqrt(permittivity);
}

// Miki's fit (1990) to Delany and Bazley's measurements, conjugated for exp(-i omega t).
std::array<Complex, 2> Dispersion::porous(double flow_resistivity) {
  const Complex ratio = frequency() / flow_resistivity;
  if (std::abs(ratio) < 0.01 || std::abs(ratio) > 1) {
    warnings_.insert(fmt::format("miki({:g}) was fitted from {:g} to {:g} Hz, and is used {} that", flow_resistivity,
                                 flow_resistivity / 100, flow_resistivity, std::abs(ratio) > 1 ? "above" : "below"));
  }
  return {values_.emplace_back(1.0 + Complex(5.50, 8.43) * std::pow(1000.0 * ratio, -0.632)),
          1.0 + Complex(7.81, 11.41) * std::pow(1000.0 * ratio, -0.618)};
}

// A layer on a hard backing reacts locally, as a line of that impedance and wavenumber that is closed at its far end.
Complex Dispersion::miki(std::span<const Argument> arguments) {
  const auto p = model_parameters(arguments, arguments.size() == 2 ? 2 : 1,
                                  "miki(flow resistivity in Pa s / m^2) or miki(flow resistivity, thickness)");
  const double resistivity = p[0];
  if (resistivity == 0) throw std::invalid_argument("the flow resistivity must be positive");
  const auto [impedance, index] = porous(resistivity);
  if (p.size() == 1) return 1.0 / impedance;
  const Complex layer = Complex(0, -1) / impedance * std::tan(k_ * scale() * index * p[1]);
  if (layer.real() >= 0 || k_.imag() != 0 || continued()) return layer;
  warnings_.insert(fmt::format(
      "miki({:g}, {:g}) would give gain at the lowest frequencies, and is lossless there instead", resistivity, p[1]));
  return {0, layer.imag()};
}

}  // namespace littoral::detail
