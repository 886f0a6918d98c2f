#include "kernels/ground/half_space.hpp"

#include "kernels/far_field.hpp"
#include "kernels/free_space.hpp"
#include "kernels/ground/butterfly.hpp"
#include "kernels/ground/wave_sum.hpp"

namespace littoral::kernels {
namespace {

constexpr double horizontal = 1e-15;          // the sine of an angle such as pi
constexpr std::size_t most_kept = 1'000'000;  // waves at points, that are held for further sets of strengths

/// The vertical wavenumber in one medium of a wave that has this one in another.
Complex refracted(Complex k, Complex other_k, Complex other_up) {
  const Complex up = std::sqrt((k - other_k) * (k + other_k) + other_up * other_up);
  return up.real() + up.imag() < 0 ? -up : up;
}

}  // namespace

HalfSpace::HalfSpace(const Interface& ground, double side)
    : ImageKernel(std::make_shared<Helmholtz>(), {sdk::Image::mirror({0, 0}, {0, 1}, ground.image_strength())}),
      ground_(ground),
      side_(side),
      rest_(ground, side, false) {}

void HalfSpace::evaluate(Complex k, int term, const sdk::Pairs& pairs,
                         const sdk::Layers<sdk::SplitComplex>& out) const {
  term < 2 ? ImageKernel::evaluate(k, term, pairs, out) : rest_.at(k)->evaluate(pairs, out);
}

std::unique_ptr<sdk::SummationPlan> HalfSpace::plan(Complex k, const sdk::OrientedPoints& sources,
                                                    std::span<const double> excluded, std::span<const double> target_x,
                                                    std::span<const double> target_y, double tolerance) const {
  return plan_waves(rest_.at(k), sources, excluded, target_x, target_y, tolerance,
                    ground_.image_strength() == 0.0
                        ? Helmholtz().plan(k, sources, excluded, target_x, target_y, tolerance)
                        : ImageKernel::plan(k, sources, excluded, target_x, target_y, tolerance));
}

Complex HalfSpace::reflection(Complex k, double sine) const {
  const Complex up = k * std::abs(sine);
  return ground_.image_strength() + ground_.excess_reflection(k, up, refracted(ground_.beyond(k), k, up));
}

PlaneWave HalfSpace::transmitted(Complex k, double cosine, double sine) const {
  const Complex other = ground_.beyond(k);
  const Complex there = other * std::max(std::abs(sine), 1e-100);
  const Complex up = refracted(k, other, there);
  return {other * cosine, up, there, 2.0 * ground_.ratio * there / (ground_.ratio * there + up)};
}

bool HalfSpace::open_beyond(Complex k) const {
  return !ground_.is_wall() && (side_ < 0 || ground_.beyond(k).imag() == 0);
}

void HalfSpace::plane_wave(Complex k, double angle, const sdk::OrientedPoints& at, std::span<Complex> value,
                           std::span<Complex> derivative) const {
  const double sine = std::sin(angle);
  const bool from_beyond = side_ * sine > 0;
  if (std::abs(sine) < horizontal || (from_beyond ? !open_beyond(k) : side_ < 0 && k.imag() != 0)) {
    throw std::invalid_argument(
        open_beyond(k) && k.imag() == 0
            ? "a plane wave cannot travel along a substrate; give it an angle downwards or upwards"
            : "over this ground a plane wave must travel downwards, at an angle between -180 and 0 degrees");
  }
  if (!from_beyond) {
    Helmholtz().plane_wave(k, -angle, at, value, derivative);
    const Complex factor = reflection(k, sine);
    for (const std::span<Complex> list : {value, derivative}) {
      for (Complex& entry : list) entry *= factor;
    }
    return add_plane_wave(k, angle, 1, at, value, derivative);
  }
  const PlaneWave wave = transmitted(k, std::cos(angle), sine);
  const Complex i(0, 1);
  for (std::size_t j = 0; j < value.size(); ++j) {
    value[j] = wave.weight * std::exp(i * (wave.along * at.x[j] + wave.target_up * side_ * at.y[j]));
    derivative[j] = value[j] * i * (wave.along * at.nx[j] + wave.target_up * side_ * at.ny[j]);
  }
}

// By reciprocity, the pattern is what the sources make of a plane wave that arrives from that direction.
void HalfSpace::far_field(Complex k, const sdk::OrientedPoints& sources, std::span<const Complex> charge,
                          std::span<const Complex> dipole, std::span<const double> angles,
                          std::span<Complex> pattern) const {
  std::ranges::fill(pattern, Complex());
  if (open_beyond(k)) far_field_beyond(k, sources, charge, dipole, angles, pattern);
  std::vector<std::size_t> chosen;
  std::vector<double> both;
  for (std::size_t a = 0; a < angles.size() && (side_ > 0 || k.imag() == 0); ++a) {
    if (side_ * (std::sin(angles[a]) + horizontal) < 0) continue;
    chosen.push_back(a);
    both.insert(both.end(), {angles[a], -angles[a]});
  }
  if (chosen.empty()) return;
  const std::size_t sets = pattern.size() / angles.size();
  std::vector<Complex> parts(sets * both.size());
  free_space_far_field(k, sources, charge, dipole, both, parts);
  for (std::size_t c = 0; c < chosen.size(); ++c) {
    const Complex factor = reflection(k, std::sin(angles[chosen[c]]));
    for (std::size_t set = 0, at = 2 * c; set < sets; ++set, at += both.size())
      pattern[set * angles.size() + chosen[c]] = parts[at] + factor * parts[at + 1];
  }
}

void HalfSpace::far_field_beyond(Complex k, const sdk::OrientedPoints& sources, std::span<const Complex> charge,
                                 std::span<const Complex> dipole, std::span<const double> angles,
                                 std::span<Complex> pattern) const {
  std::vector<std::size_t> chosen;
  for (std::size_t a = 0; a < angles.size(); ++a) {
    if (side_ * (std::sin(angles[a]) + horizontal) < 0) chosen.push_back(a);
  }
  if (chosen.empty()) return;
  std::ranges::sort(chosen, {}, [&](std::size_t a) { return std::cos(angles[a]); });
  WaveSet waves;
  std::vector<Complex> factors;
  const Complex scale = Complex(1, 1) / (std::sqrt(16 * sdk::pi * ground_.beyond(k)) * ground_.ratio);
  for (const std::size_t a : chosen) {
    const PlaneWave wave = transmitted(k, -std::cos(angles[a]), std::sin(angles[a]));
    waves.along.push_back(wave.along);
    waves.up.push_back(wave.target_up);
    factors.push_back(scale * wave.weight);
  }
  const std::size_t n = sources.x.size();
  std::vector<sdk::Point> points;
  points.reserve(n);
  for (std::size_t j = 0; j < n; ++j) points.push_back({sources.x[j], side_ * sources.y[j]});
  const Butterfly butterfly(points, waves, 4e-16, charge.size() > n && n * chosen.size() < most_kept);
  for (std::size_t c = 0; c < chosen.size(); ++c) {
    const Complex phase = waves.along[c] * butterfly.center().x + waves.up[c] * butterfly.center().y;
    factors[c] *= std::exp(Complex(0, 1) * phase + butterfly.waves().growth(c));
  }
  arma::cx_mat strengths(n, 3);
  for (std::size_t set = 0; set * n < charge.size(); ++set) {
    for (std::size_t j = 0; j < n; ++j) {
      const Complex moment = dipole[set * n + j];
      strengths.row(j) = arma::cx_rowvec{charge[set * n + j], moment * sources.nx[j], moment * side_ * sources.ny[j]};
    }
    const arma::cx_vec sums = butterfly.gather(strengths);
    for (std::size_t c = 0; c < chosen.size(); ++c) pattern[set * angles.size() + chosen[c]] = factors[c] * sums[c];
  }
}

}  // namespace littoral::kernels
