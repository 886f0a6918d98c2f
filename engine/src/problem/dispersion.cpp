#include "problem/dispersion.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "problem/terms.hpp"
#include "problem/text.hpp"
#include "support/checksum.hpp"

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

const IndexTable& IndexTables::get(const std::filesystem::path& file, const std::string& unit) {
  const std::lock_guard lock(mutex_);
  if (const auto found = tables_.find({file, unit}); found != tables_.end()) return found->second;
  const std::string text = read_text(file);
  checksums_ += checksum(text);
  return tables_.try_emplace({file, unit}, text, unit).first->second;
}

std::string IndexTables::checksums() const {
  const std::lock_guard lock(mutex_);
  return checksums_;
}

std::vector<std::string> Dispersion::names() const {
  return {"wavenumber", "wavelength", "frequency", "energy", "table", "drude", "miki"};
}

Complex Dispersion::evaluate(std::string_view name, std::span<const Argument> arguments) {
  if (name == "table") return table(arguments);
  if (name == "miki") return miki(model_parameters(arguments, 1, "miki(flow resistivity in Pa s / m^2)")[0]);
  if (name == "drude") {
    const auto p = model_parameters(arguments, 3, "drude(permittivity at high energy, plasma energy, damping), in eV");
    const double energy = electronvolt_metres / in_metres();
    return p[0] - p[1] * p[1] / (energy * Complex(energy, p[2]));
  }
  if (!arguments.empty()) throw std::invalid_argument(fmt::format("{} is no function", name));
  if (name == "energy") return electronvolt_metres / in_metres();
  return name == "wavenumber" ? k_ : name == "wavelength" ? wavelength() : frequency();
}

double Dispersion::wavelength() const {
  if (k_.imag() != 0) throw std::invalid_argument("a complex wavenumber has no wavelength, frequency or energy");
  return sdk::two_pi / k_.real();
}

double Dispersion::in_metres() const {
  const std::optional<double> unit = metres_in(terms().length_unit);
  if (!unit) throw std::invalid_argument(R"(it needs the problem's unit of length, such as length_unit = "nm")");
  return *unit * wavelength();
}

double Dispersion::frequency() const {
  const std::optional<double>& speed = terms().speed;
  if (!speed) throw std::invalid_argument("it needs the frequency, and so the background's speed, such as speed = 343");
  return *speed / wavelength();
}

Complex Dispersion::table(std::span<const Argument> arguments) {
  const auto is_text = [](const Argument& argument) { return std::holds_alternative<std::string>(argument); };
  if (arguments.empty() || arguments.size() > 2 || !std::ranges::all_of(arguments, is_text))
    throw std::invalid_argument("expected table('file.csv') or table('file.csv', 'unit')");
  const std::filesystem::path file = Key(problem_.origin).resolve(std::get<std::string>(arguments[0]));
  const double metres = in_metres();
  try {
    return tables_->get(file, arguments.size() > 1 ? std::get<std::string>(arguments[1]) : "").at(metres);
  } catch (const std::invalid_argument& error) {
    throw std::invalid_argument(fmt::format("{}: {}", file.string(), error.what()));
  }
}

// Miki's fit (1990) to Delany and Bazley's measurements, conjugated for exp(-i omega t).
Complex Dispersion::miki(double resistivity) {
  if (resistivity == 0) throw std::invalid_argument("the flow resistivity must be positive");
  const double ratio = frequency() / resistivity;
  if (ratio < 0.01 || ratio > 1) {
    warnings_.insert(fmt::format("miki({:g}) was fitted from {:g} to {:g} Hz, and is used {} that", resistivity,
                                 resistivity / 100, resistivity, ratio > 1 ? "above" : "below"));
  }
  return 1.0 / (1.0 + Complex(5.50, 8.43) * std::pow(1000 * ratio, -0.632));
}

}  // namespace littoral::detail
