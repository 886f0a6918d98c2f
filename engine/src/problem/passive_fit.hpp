// A permittivity as a constant and a sum of Drude's and Lorentz's terms. None is negative, so it is causal and passive,
// and it is rational, so it continues below the real axis.
#pragma once

#include "problem/index_table.hpp"

namespace littoral::detail {

class PassiveFit {
 public:
  /// To a table between two wavelengths in metres, and a little beyond. If it can, it keeps its own poles further below
  /// the real axis than `depth` times the frequency. Throws std::invalid_argument if no such sum fits.
  PassiveFit(const IndexTable& table, double shortest, double longest, double depth);

  [[nodiscard]] sdk::Complex permittivity(sdk::Complex wavelength) const;
  /// Of its terms, its range and its error.
  [[nodiscard]] const std::string& note() const { return note_; }

  /// In frequencies over that of the middle wavelength.
  struct Oscillator {
    double resonance, damping, strength = 1;

    [[nodiscard]] sdk::Complex at(sdk::Complex x) const {
      return std::isinf(resonance) ? strength : strength / (resonance * resonance - x * (x + sdk::Complex(0, damping)));
    }
  };

 private:
  double middle_;
  std::vector<Oscillator> terms_;
  std::string note_;
};

}  // namespace littoral::detail
