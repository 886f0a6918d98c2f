#include "kernels/helmholtz.hpp"

#include "kernels/far_field.hpp"
#include "kernels/fmm/multipole.hpp"
#include "kernels/free_space.hpp"

namespace littoral::kernels {

void Helmholtz::evaluate(Complex k, int /*term*/, const sdk::Pairs& pairs,
                         const sdk::Layers<sdk::SplitComplex>& out) const {
  free_space_layers(k, pairs, out);
}

sdk::Layers<sdk::Singularity> Helmholtz::singularity(Complex k, const sdk::CurveJet& at) const {
  using sdk::pi;
  const Complex first(at.first.x, at.first.y);
  const double speed = std::abs(first);
  const Complex bend = Complex(at.second.x, at.second.y) / first;
  const double schwarzian = (Complex(at.third.x, at.third.y) / first - 1.5 * bend * bend).real();
  const Complex constant = Complex(0, 0.25) - (std::log(k * speed / 2.0) + std::numbers::egamma) / (2 * pi);
  const sdk::Singularity curvature{0, 0, -bend.imag() / (4 * pi)};
  const double pole = 1 / (2 * pi * speed);
  return {.single = {0, -speed / (2 * pi), speed * constant},
          .dipole = curvature,
          .adjoint = curvature,
          .hypersingular = {pole, -k * k * speed / (4 * pi),
                            pole * schwarzian / 6 + k * k * speed * (constant / 2.0 + 1 / (8 * pi))}};
}

void Helmholtz::far_field(Complex k, const sdk::OrientedPoints& sources, std::span<const Complex> charge,
                          std::span<const Complex> dipole, std::span<const double> angles,
                          std::span<Complex> pattern) const {
  free_space_far_field(k, sources, charge, dipole, angles, pattern);
}

void Helmholtz::plane_wave(Complex k, double angle, const sdk::OrientedPoints& at, std::span<Complex> value,
                           std::span<Complex> derivative) const {
  std::ranges::fill(value, Complex());
  std::ranges::fill(derivative, Complex());
  add_plane_wave(k, angle, 1, at, value, derivative);
}

std::unique_ptr<sdk::SummationPlan> Helmholtz::plan(Complex k, const sdk::OrientedPoints& sources,
                                                    std::span<const double> excluded, std::span<const double> target_x,
                                                    std::span<const double> target_y, double tolerance) const {
  return std::make_unique<fmm::Multipole>(k, sources, excluded, fmm::Cloud{target_x, target_y}, tolerance);
}

}  // namespace littoral::kernels
