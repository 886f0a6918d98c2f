// What a file of optical constants says, in any of its formats. Failures throw std::invalid_argument.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace littoral::detail {

/// A photon's energy in eV, times its wavelength in metres.
inline constexpr double electronvolt_metres = 6.62607015e-34 * 299792458 / 1.602176634e-19;

/// A unit of the wavelength in vacuum, or of an energy or frequency.
struct SpectralUnit {
  std::string_view name;
  double metres = 1;  ///< the wavelength at one unit
  bool inverse = false;

  [[nodiscard]] double of(double wavelength) const { return inverse ? metres / wavelength : wavelength / metres; }
};

/// From any usual spelling, in any case.
std::optional<SpectralUnit> spectral_unit(std::string_view word);

enum class OpticalQuantity { index, permittivity };

struct OpticalSample {
  double place = 0;  ///< in the file's unit
  double value = 0;  ///< NaN if the row leaves it out
  std::size_t line = 0;
};

struct DispersionFormula {
  double from = 0, to = 0;
  std::function<double(double)> index_squared;
};

struct OpticalConstants {
  std::optional<SpectralUnit> unit{};
  std::optional<OpticalQuantity> quantity{};       ///< none if the file does not name it
  std::vector<OpticalSample> real{}, imaginary{};  ///< in the file's order
  std::optional<DispersionFormula> formula{};      ///< in place of `real`
  std::vector<std::string> notes{};
};

/// A page of the refractiveindex.info database; none if the text is not one.
std::optional<OpticalConstants> read_index_database(std::string_view text);

/// Either of SOPRA's layouts; none if the text is in neither.
std::optional<OpticalConstants> read_sopra(std::string_view text);

/// Rows of numbers, under any header. What is `stated` settles what the header leaves in doubt.
OpticalConstants read_index_columns(std::string_view text, std::optional<OpticalQuantity> stated);

}  // namespace littoral::detail
