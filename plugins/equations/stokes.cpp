#include "equations/stokes.hpp"

#include "equations/laplace.hpp"
#include "equations/laplace_points.hpp"

namespace littoral::equations {

namespace {

/// The single layer comes with Laplace's in it. With m and n for the normals at the target and the source, the
/// hypersingular kernel is the traction of the stresslet and its pressure:
///   viscosity / (pi r^2) times
///   m_i n_j + (e.m)(e.n) (delta_ij - 8 e_i e_j) + (m.n) e_i e_j + (e.m) n_i e_j + (e.n) e_i m_j.
LITTORAL_VECTORISED void stokes_layers(std::size_t row, std::size_t column, double viscosity, const sdk::Pairs& pairs,
                                       const sdk::Layers<sdk::SplitComplex>& out) {
  const std::span<const double> d_i = row == 0 ? pairs.dx : pairs.dy;
  const std::span<const double> d_j = column == 0 ? pairs.dx : pairs.dy;
  const std::span<const double> n_i = row == 0 ? pairs.nx : pairs.ny;
  const std::span<const double> n_j = column == 0 ? pairs.nx : pairs.ny;
  const sdk::Point m = pairs.target_normal;
  const double m_i = row == 0 ? m.x : m.y;
  const double m_j = column == 0 ? m.x : m.y;
  const double delta = row == column ? 1 : 0;
  const auto inverse_square = [&](std::size_t s) {
    return 1 / (pairs.dx[s] * pairs.dx[s] + pairs.dy[s] * pairs.dy[s]);
  };
  const auto dyad = [&](std::size_t s) { return d_i[s] * d_j[s] * inverse_square(s); };
  const auto at_source = [&](std::size_t s) {
    return (pairs.dx[s] * pairs.nx[s] + pairs.dy[s] * pairs.ny[s]) * inverse_square(s);
  };
  const auto at_target = [&](std::size_t s) { return (pairs.dx[s] * m.x + pairs.dy[s] * m.y) * inverse_square(s); };
#pragma omp simd
  for (std::size_t s = 0; s < out.single.re.size(); ++s)
    out.single.re[s] = (out.single.re[s] + dyad(s) / sdk::two_pi) * (0.5 / viscosity);
#pragma omp simd
  for (std::size_t s = 0; s < out.dipole.re.size(); ++s)
    out.dipole.re[s] = dyad(s) * at_source(s) * std::numbers::inv_pi;
#pragma omp simd
  for (std::size_t s = 0; s < out.adjoint.re.size(); ++s)
    out.adjoint.re[s] = dyad(s) * at_target(s) * -std::numbers::inv_pi;
#pragma omp simd
  for (std::size_t s = 0; s < out.hypersingular.re.size(); ++s) {
    const double rest = m_i * n_j[s] + (m.x * pairs.nx[s] + m.y * pairs.ny[s]) * dyad(s) +
                        at_target(s) * n_i[s] * d_j[s] + at_source(s) * d_i[s] * m_j;
    out.hypersingular.re[s] =
        (rest * inverse_square(s) + at_target(s) * at_source(s) * (delta - 8 * dyad(s))) * (viscosity / sdk::pi);
  }
}

}  // namespace

void Stokes::evaluate(std::size_t row, std::size_t column, const sdk::Pairs& pairs,
                      const sdk::Layers<sdk::SplitComplex>& out) const {
  fill_constant(0, out);
  if (row == column && out.single.wanted()) laplace_layers(pairs, {out.single, {}, {}, {}});
  stokes_layers(row, column, viscosity_, pairs, out);
}

void Stokes::logarithm(std::size_t row, std::size_t column, const sdk::Pairs& /*pairs*/,
                       const sdk::Layers<sdk::SplitComplex>& out) const {
  fill_constant(row == column ? -1 / (4 * sdk::pi * viscosity_) : 0, out);
}

}  // namespace littoral::equations
