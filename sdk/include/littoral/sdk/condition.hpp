#pragma once

#include <array>

#include "littoral/sdk/component.hpp"

namespace littoral::sdk {

/// The coefficients of a linear equation, with 0 on its right, in the traces on the two faces of a curve. The front is
/// outside a closed curve, and to the right of an open one. On both faces the flux is flux_ratio du/dn, with the normal
/// pointing to the front.
struct Traces {
  Complex front_value, front_flux, back_value, back_flux;
};

/// A sheet of no thickness, whose faces are coupled by two equations. They must either give both fluxes from the
/// values, or keep the value continuous and give the jump of the flux. With the ability Continuation they are analytic
/// in k, and resonances can be found.
class Condition : public Component {
 public:
  static constexpr Kind kind = Kind::condition;

  /// For the background's wavenumber, and the problem's polarization: "E", "H" or empty.
  [[nodiscard]] virtual std::array<Traces, 2> equations(Complex k, std::string_view polarization) const = 0;
};

}  // namespace littoral::sdk
