#include "media/sheet.hpp"

#include "support/numerics.hpp"

namespace littoral::detail {

namespace {

/// a - b, which is 0 if they agree to rounding error.
Complex clean_difference(Complex a, Complex b) {
  return std::abs(a - b) <= 8 * epsilon * (std::abs(a) + std::abs(b)) ? 0 : a - b;
}

/// The coefficients of [u], {u}, {q} and [q].
struct JumpsAndMeans {
  explicit JumpsAndMeans(const sdk::Traces& t)
      : jump(clean_difference(t.front_value, t.back_value) / 2.0),
        mean(clean_difference(t.front_value, -t.back_value)),
        mean_flux(clean_difference(t.front_flux, -t.back_flux)),
        flux_jump(clean_difference(t.front_flux, t.back_flux) / 2.0) {}

  Complex jump, mean, mean_flux, flux_jump;
};

}  // namespace

bool Sheet::is_lossless() const {
  const auto adjoint = [](Complex a, Complex b) { return clean_difference(a, std::conj(b)) == 0.0; };
  return adjoint(series, series) && adjoint(shunt, shunt) && adjoint(lean, skew);
}

// The jump of conj(u) q is conj([u]) {q} + conj({u}) [q].
double Sheet::loss(Complex front, Complex back) const {
  const Complex jump = front - back;
  const Complex mean = (front + back) / 2.0;
  return -series.imag() * std::norm(jump) - shunt.imag() * std::norm(mean) -
         ((lean - std::conj(skew)) * std::conj(jump) * mean).imag();
}

// With q = -gamma rho u in front and gamma rho u behind, the determinant of the two equations is a quadratic.
Complex Sheet::binding(Complex front, Complex back) const {
  const Complex sum = front + back;
  if (continuous) return -shunt / sum;
  const Complex half = (sum * (series + shunt / 4.0) + (back - front) * (lean + skew) / 2.0) / (2.0 * front * back);
  const Complex root = std::sqrt(half * half - (series * shunt - lean * skew) / (front * back));
  return root - half;
}

Sheet SheetModel::at(Complex k) const {
  const std::array<sdk::Traces, 2> given = plugin.guard([&] { return plugin->equations(k, polarization); });
  for (const sdk::Traces& t : given)
    plugin.guard.require_finite(has_finite_sum(std::array{t.front_value, t.front_flux, t.back_value, t.back_flux}));
  const JumpsAndMeans a(given[0]);
  const JumpsAndMeans b(given[1]);
  const auto minor = [&](Complex JumpsAndMeans::*one, Complex JumpsAndMeans::*other) {
    return clean_difference(a.*one * b.*other, b.*one * a.*other);
  };
  using Of = JumpsAndMeans;
  if (const Complex fluxes = minor(&Of::mean_flux, &Of::flux_jump); fluxes != 0.0) {  // by Cramer's rule
    return {false, minor(&Of::flux_jump, &Of::jump) / fluxes, minor(&Of::flux_jump, &Of::mean) / fluxes,
            minor(&Of::jump, &Of::mean_flux) / fluxes, minor(&Of::mean, &Of::mean_flux) / fluxes};
  }
  const Complex jumps = minor(&Of::jump, &Of::flux_jump);
  if (jumps == 0.0 || a.mean_flux != 0.0 || b.mean_flux != 0.0 || minor(&Of::mean, &Of::flux_jump) != 0.0)
    plugin.guard.fail(
        "its equations must give both fluxes from the values, or keep the value continuous and give the jump of the "
        "flux");
  return {.shunt = minor(&Of::mean, &Of::jump) / jumps};
}

}  // namespace littoral::detail
