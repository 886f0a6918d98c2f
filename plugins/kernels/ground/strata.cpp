#include "kernels/ground/strata.hpp"

namespace littoral::kernels {

namespace {

/// Of the circle, in radians across the layer. Four points leave its eighth power, and cancellation its square.
constexpr double grazing_circle = 0.03;

Complex quotient(Complex a, Complex b) { return a * std::conj(b) / std::norm(b); }

}  // namespace

Complex vertical(Complex k, Complex along) {
  const auto root = [](Complex z) {
    // std::sqrt takes five times as long, to guard against squares that overflow.
    const double larger = std::sqrt((std::sqrt(std::norm(z)) + std::abs(z.real())) / 2);
    const double smaller = larger == 0 ? 0 : z.imag() / (2 * larger);
    const Complex either = z.real() >= 0 ? Complex(larger, smaller) : Complex(smaller, larger);
    return either.real() + either.imag() < 0 ? -either : either;
  };
  return root(k - along) * root(k + along);
}

Complex outgoing(Complex wavenumber) {
  if (wavenumber.real() + wavenumber.imag() < 0) wavenumber = -wavenumber;
  const auto cleaned = [&](double part) { return std::abs(part) < 1e-15 * std::abs(wavenumber) ? 0 : part; };
  return {cleaned(wavenumber.real()), cleaned(wavenumber.imag())};
}

Strata::Strata(std::span<const sdk::FlatLayer> layers, const Stratum& ground, std::optional<Complex> admittance)
    : media{{.bottom = 0}}, wall(admittance) {
  for (const auto& [bottom, index, flux_ratio] : layers)
    media.push_back({index, flux_ratio, media.back().bottom, bottom});
  if (!wall) media.push_back({ground.index, ground.flux_ratio, media.back().bottom});
  for (std::size_t j = 1; j < media.size(); ++j) {
    if (std::abs(media[j].flux_ratio / media[j - 1].flux_ratio + 1.0) < 1e-6)
      throw std::invalid_argument("a flux ratio must not be -1 times that of the material above it");
  }
}

Complex Strata::image_strength(std::size_t stratum, int way) const {
  if (way < 0 && stratum + 1 == media.size()) return std::isinf(wall.value_or(0).real()) ? -1 : 1;
  const Complex near = media[stratum].flux_ratio;
  const Complex far = media[way > 0 ? stratum - 1 : stratum + 1].flux_ratio;
  return near.imag() == 0 && far.imag() == 0 ? (near.real() - far.real()) / (near.real() + far.real())
                                             : quotient(near - far, near + far);
}

StrataAt::StrataAt(std::shared_ptr<const Strata> strata, Complex k) : strata_(std::move(strata)) {
  for (const Stratum& medium : strata_->media) {
    k_.push_back(outgoing(medium.index * k));
    thickness_.push_back(medium.is_layer() ? medium.thickness() : 0);
  }
}

// Airy's recursion, from the far end of the stack.
Passage StrataAt::passage(std::span<const Complex> across, std::size_t from, int way, std::size_t to,
                          std::span<const Complex> crossings) const {
  std::size_t next = way > 0 ? 0 : size() - 1;
  Passage found;
  if (const std::optional<Complex>& wall = strata_->wall; wall && way < 0) {
    if (!std::isinf(wall->real()) && *wall != 0.0) found.excess = -2.0 * k_[0] * *wall / (across[next] + k_[0] * *wall);
    found.reflected = strata_->image_strength(next, way) + found.excess;
  }
  const auto step = [&](std::size_t stratum) { return way > 0 ? stratum + 1 : stratum - 1; };
  // Faces that only reflect keep the coefficient as a fraction, so that no step waits for a division.
  Complex denominator = 1;
  for (; !crossings.empty() && next != from && next != to && step(next) != from; next = step(next)) {
    const Complex near = (*this)[step(next)].flux_ratio * across[step(next)];
    const Complex far = (*this)[next].flux_ratio * across[next];
    const double scale =
        1 / (std::abs(near.real()) + std::abs(near.imag()) + std::abs(far.real()) + std::abs(far.imag()));
    const Complex sum = (near + far) * scale;
    const Complex difference = (near - far) * scale;
    const Complex echo = found.reflected * (crossings[next] * crossings[next]);
    found.reflected = difference * denominator + echo * sum;
    denominator = sum * denominator + echo * difference;
  }
  if (denominator != 1.0) found.reflected = quotient(found.reflected, denominator);
  for (bool entered = false; next != from;) {
    const std::size_t here = step(next);
    const Stratum& near = (*this)[here];
    const Stratum& far = (*this)[next];
    const Complex crossing = !far.is_layer()     ? 0
                             : crossings.empty() ? std::exp(Complex(0, far.thickness()) * across[next])
                                                 : crossings[next];
    const Complex echo = found.reflected * crossing * crossing;
    const Complex sum = near.flux_ratio * across[here] + far.flux_ratio * across[next];
    const Complex difference = near.flux_ratio * across[here] - far.flux_ratio * across[next];
    const Complex inverse = quotient(1, sum + echo * difference);
    if (next == to) found.returned = found.reflected;
    if (entered) found.transmitted *= crossing;
    if (entered |= next == to; entered) found.transmitted *= 2.0 * near.flux_ratio * across[here] * inverse;
    found.reflected = (difference + echo * sum) * inverse;
    if (here == from) {
      const Complex gap = std::norm(across[here] + across[next]) > std::norm(across[here] - across[next])
                              ? quotient((k_[here] - k_[next]) * (k_[here] + k_[next]), across[here] + across[next])
                              : across[here] - across[next];
      found.excess = (2.0 * gap * quotient(near.flux_ratio * far.flux_ratio, near.flux_ratio + far.flux_ratio) +
                      echo * (sum - strata_->image_strength(here, way) * difference)) *
                     inverse;
    }
    next = here;
  }
  return found;
}

std::vector<std::vector<Complex>> StrataAt::clear_of_grazing(std::vector<Complex> across) const {
  std::vector<std::vector<Complex>> all{std::move(across)};
  for (std::size_t j = 1; j < size(); ++j) {
    const double radius = grazing_circle * std::min(1 / (*this)[j].thickness(), std::abs(k_[j]));
    if (!(std::abs(all[0][j]) < radius / 2)) continue;
    all.resize(4, std::vector(all[0]));
    for (Complex turn(0.6, 0.8); std::vector<Complex> & one : all)
      one[j] = outgoing(std::sqrt(one[j] * one[j] + radius * radius * (turn *= Complex(0, 1))));
  }
  return all;
}

}  // namespace littoral::kernels
