// A thin sheet: a jump in the field that follows its flux, and a jump in the flux that follows the field.
#include "littoral/sdk/condition.hpp"
#include "littoral/sdk/kernel.hpp"
#include "littoral/sdk/plugin.hpp"

namespace littoral::conditions {
namespace {

using sdk::Complex;

class Sheet final : public sdk::Condition, public sdk::Continuation {
 public:
  explicit Sheet(const sdk::Arguments& arguments)
      : impedance_(arguments.complex("impedance")),
        admittance_(arguments.complex("admittance")),
        conductivity_(arguments.complex("conductivity")) {
    if (impedance_ == 0.0 && admittance_ == 0.0 && conductivity_ == 0.0)
      arguments.note("it has no impedance, admittance or conductivity, so waves pass it unchanged");
  }

  // A current along the axis makes the flux jump, and one across it the field.
  [[nodiscard]] std::array<sdk::Traces, 2> equations(Complex k, std::string_view polarization) const override {
    if (conductivity_ != 0.0 && polarization.empty())
      throw std::invalid_argument(
          R"(a conductivity needs the field that lies along the axis: polarization = "E" or "H")");
    const Complex ik = Complex(0, 1) * k;
    const Complex series = (impedance_ + (polarization == "H" ? conductivity_ : 0)) / (2.0 * ik);
    const Complex shunt = (admittance_ + (polarization == "E" ? conductivity_ : 0)) * ik / 2.0;
    return {{{1, series, -1, series}, {shunt, 1, shunt, -1}}};
  }

  [[nodiscard]] const void* ability(std::string_view name) const override {
    return name == Continuation::id ? static_cast<const Continuation*>(this) : nullptr;
  }

 private:
  Complex impedance_, admittance_, conductivity_;
};

}  // namespace
}  // namespace littoral::conditions

using littoral::sdk::Type;

LITTORAL_PLUGIN(littoral::sdk::entry<littoral::conditions::Sheet>(
    "sheet", "A sheet of no thickness: graphene, or a perforated or limp panel",
    {{"impedance", Type::complex, "z in jump of u = (iz/k) flux; for sound, the transfer impedance over rho c", "0", 0,
      1e15},
     {"admittance", Type::complex, "y in jump of flux = -iky u", "0", 0, 1e15},
     {"conductivity", Type::complex, "for light, that of the surface times the background's wave impedance", "0", 0,
      1e15}}))
