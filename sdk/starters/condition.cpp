// A barrier that is hard behind and absorbs in front. Replace the two equations with your own.
#include <littoral/sdk.hpp>

namespace sdk = littoral::sdk;

class OneSided : public sdk::Condition {
 public:
  explicit OneSided(sdk::Complex admittance) : admittance_(admittance) {}
  explicit OneSided(const sdk::Arguments& arguments) : OneSided(arguments.complex("admittance")) {}

  [[nodiscard]] std::array<sdk::Traces, 2> equations(sdk::Complex k, std::string_view /*polarization*/) const override {
    // The coefficients of u and of the flux in front, and then of those behind.
    return {{{sdk::Complex(0, 1) * k * admittance_, 1, 0, 0}, {0, 0, 0, 1}}};
  }

 private:
  sdk::Complex admittance_;
};

LITTORAL_PLUGIN(sdk::entry<OneSided>("@NAME@", "A barrier that absorbs on its front alone",
                                     {{"admittance", sdk::Type::complex, "of the front", "0.5", 0, 1e6}}))
