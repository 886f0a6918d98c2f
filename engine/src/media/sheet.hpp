// A Condition plugin's equations, solved for the fluxes.
#pragma once

#include "littoral/sdk/condition.hpp"
#include "registry/loaded.hpp"

namespace littoral::detail {

/// With [f] for the jump from back to front, {f} for the mean, and q for the flux:
///   {q} = series [u] + lean {u},   [q] = skew [u] + shunt {u}.
/// If it is continuous, [u] = 0 stands in place of the first.
struct Sheet {
  bool continuous = true;
  Complex series{}, lean{}, skew{}, shunt{};

  bool operator==(const Sheet&) const = default;
  /// With its faces exchanged.
  [[nodiscard]] Sheet reversed() const { return {continuous, series, -lean, -skew, shunt}; }
  /// Whether the flux is continuous.
  [[nodiscard]] bool keeps_flux() const { return skew == 0.0 && shunt == 0.0; }
  [[nodiscard]] bool is_lossless() const;
  /// What it absorbs on a unit of length, times k.
  [[nodiscard]] double loss(Complex front, Complex back) const;
  /// The greatest rate at which a short wave that it guides decays on both faces, whose media have these flux ratios.
  [[nodiscard]] Complex binding(Complex front, Complex back) const;
};

struct SheetModel {
  Loaded<sdk::Condition> plugin;
  std::string polarization;

  /// Throws InputError for equations of any other form.
  [[nodiscard]] Sheet at(Complex k) const;
};

}  // namespace littoral::detail
