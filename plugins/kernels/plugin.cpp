#include "equations/laplace.hpp"
#include "equations/maxwell.hpp"
#include "equations/stokes.hpp"
#include "kernels/ground/grounds.hpp"

namespace littoral::kernels {
namespace {

std::unique_ptr<sdk::Component> make_half_plane(const sdk::Arguments& arguments) {
  const std::string ground = arguments.word("ground");
  const Complex admittance = arguments.complex("admittance");
  if (admittance == 0.0) {
    if (ground == "impedance") arguments.note("its admittance is 0, so the ground is rigid");
    return std::make_unique<HalfPlane>(ground == "dirichlet" ? -1 : 1);
  }
  if (ground != "impedance") throw std::invalid_argument("an admittance needs ground = \"impedance\"");
  if (std::abs(admittance) > 1e6 || std::abs(admittance) < 1e-30)
    throw std::invalid_argument("the admittance's size must be from 1e-30 to 1e6, or 0");
  if (admittance.imag() > 0) {
    arguments.note(
        "with time as exp(-i omega t) the admittance of a porous ground has a negative imaginary part; if this one "
        "was written for exp(+j omega t), conjugate it");
  }
  return std::make_unique<ImpedanceGround>(admittance);
}

std::unique_ptr<sdk::Component> make_substrate(const sdk::Arguments& arguments) {
  const Complex index = arguments.complex("index");
  const Complex flux_ratio = arguments.complex("flux_ratio");
  if (std::abs(index) < 1e-6 || std::abs(index) > 1e7)
    throw std::invalid_argument("the index's size must be from 1e-6 to 1e7");
  if (std::abs(flux_ratio) < 1e-14 || std::abs(flux_ratio + 1.0) < 1e-6)
    throw std::invalid_argument("the flux ratio must be neither 0 nor -1");
  return std::make_unique<Substrate>(index, flux_ratio);
}

sdk::Entry half_plane() {
  return {sdk::Kind::kernel,
          "half-plane",
          "The half-plane above a flat ground at y = 0",
          {{.name = "ground",
            .type = sdk::Type::word,
            .help = "the condition on the ground",
            .fallback = "neumann",
            .choices = {"neumann", "dirichlet", "impedance"}},
           {"admittance", sdk::Type::complex, "beta in du/dy + ik beta u = 0", "0", 0, 1e6}},
          make_half_plane};
}

sdk::Entry substrate() {
  return {sdk::Kind::kernel,
          "substrate",
          "A second medium below y = 0, which obstacles may stand on or lie in",
          {{"index", sdk::Type::complex, "the wavenumber below, divided by k", "1.5", -1e7, 1e7},
           {"flux_ratio", sdk::Type::complex, "du/dy above over du/dy below", "1", -1e12, 1e12}},
          make_substrate};
}

}  // namespace
}  // namespace littoral::kernels

LITTORAL_PLUGIN(
    littoral::sdk::entry<littoral::kernels::FreeSpace>("helmholtz",
                                                       "Free space: (i/4) H0(kr), with fast multipole summation"),
    littoral::kernels::half_plane(), littoral::kernels::substrate(),
    littoral::sdk::entry<littoral::equations::Laplace>("laplace", "-log(r) / 2 pi, with fast multipole summation"),
    littoral::sdk::entry<littoral::equations::Maxwell>("maxwell", "Light that varies along z: E_z and H_z",
                                                       littoral::equations::Maxwell::parameters()),
    littoral::sdk::entry<littoral::equations::Stokes>("stokes", "Slow viscous flow: velocity and traction",
                                                      {{"viscosity", littoral::sdk::Type::real, "the dynamic one", "1",
                                                        1e-30, 1e30}}))
