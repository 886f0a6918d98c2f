#pragma once

#include <span>

#include "littoral/sdk/component.hpp"
#include "problem/optical_constants.hpp"

namespace littoral::detail {

/// A file of optical constants, as a function of the wavelength. Failures throw std::invalid_argument.
class IndexTable {
 public:
  /// The words give what the file does not: the unit of its variable, and "index" or "permittivity".
  IndexTable(std::string_view text, std::span<const std::string> words);

  /// n + ik at a wavelength in metres. What is tabulated is linear between rows, and is never extrapolated. Flaws of
  /// the table are refused where they reach the result, and are otherwise among the notes.
  [[nodiscard]] sdk::Complex at(double wavelength) const;
  /// In metres, of all rows at which it has both parts; or for a formula, some within a range.
  [[nodiscard]] std::vector<double> wavelengths(double from, double to) const;
  [[nodiscard]] bool holds_permittivity() const { return quantity_ == OpticalQuantity::permittivity; }
  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }

 private:
  using Rows = std::vector<OpticalSample>;

  /// The real or the imaginary part.
  struct Column {
    const char* name = "";
    Rows rows{};               // in increasing order
    std::vector<Rows> runs{};  // the stretches of the file that are in order, if there are several
  };

  Column ordered(const char* name, Rows rows);
  [[nodiscard]] double interpolate(const Column& column, double place) const;
  void check_range(const char* name, double from, double to, double place) const;
  void check_overlaps(const Column& column, double place, double allowed) const;

  SpectralUnit unit_;
  OpticalQuantity quantity_;
  Column real_, imaginary_;
  std::optional<DispersionFormula> formula_;
  std::vector<std::string> notes_;
};

}  // namespace littoral::detail
