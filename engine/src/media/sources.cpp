#include "media/sources.hpp"

#include "media/directions.hpp"
#include "media/layers.hpp"

namespace littoral::detail {

namespace {

constexpr double gaussian_reach = 6.1;   // beyond which it is below rounding error
constexpr double gaussian_phase = 80;    // radians that take as many points as it does
constexpr double most_beam_phase = 1e6;  // radians, each of which costs a plane wave at every point

void add_waves(const AngleRule& rule, std::span<const Complex> amplitudes, const Receivers& at) {
  const std::size_t n = at.size();
  const auto part = [&](const std::vector<double>& values) { return std::span(values).subspan(at.first, n); };
  const sdk::OrientedPoints points{part(at.nodes.x), part(at.nodes.y), part(at.nodes.nx), part(at.nodes.ny)};
  const Loaded<sdk::Kernel>& kernel = at.medium.green->kernel;
  std::vector<Complex> unit(2 * n);
  for (std::size_t w = 0; w < amplitudes.size(); ++w) {
    kernel.guard([&] {
      kernel->plane_wave(at.medium.k, rule.angles[w], points, std::span(unit).first(n), std::span(unit).last(n));
    });
    for (std::size_t i = 0; i < n; ++i) {
      at.value[i] += amplitudes[w] * unit[i];
      at.derivative[i] += amplitudes[w] * unit[n + i];
    }
  }
}

// The plane waves within a right angle of the axis, whose amplitudes are a Gaussian in the transverse wavenumber.
// Over a ground, those that travel away from it are left out.
void add_beam(const PlaneWave& beam, double axis, const Key& key, const Receivers& at) {
  axis = std::remainder(axis, two_pi);
  const Medium& origin = at.media.towards(-axis);
  const Vec focus = to_vec(beam.focus);
  const double tightness = origin.k.real() * beam.waist / 2;
  const double spread = std::asin(std::min(gaussian_reach / tightness, 1.0));
  const bool grounded = at.media.outside().has_ground();
  if (grounded) add_waves({{axis}, {}}, std::array{Complex()}, at);  // the kernel refuses an axis that cannot be
  const double from = std::max(axis - spread, !grounded ? -HUGE_VAL : axis < 0 ? -pi : 0);
  const double to = std::min(axis + spread, !grounded ? HUGE_VAL : axis < 0 ? 0 : pi);
  double distance = 0;
  for (std::size_t i = at.first; i < at.first + at.size(); ++i) {
    for (int term = 0; term < origin.green->terms; ++term)
      distance = std::max(distance, length(origin.green->singular_point(term, at.nodes.position(i)).high - focus));
  }
  const double rate = std::max(length(origin.k), length(at.medium.k)) *
                      (distance + (at.media.outside().has_layers() ? length(focus) : 0));
  if (rate * (to - from) > most_beam_phase) key.fail("a point is too many wavelengths from the beam's focus");
  if (to <= from) (key / "angle").fail("a beam must travel towards the ground");
  const AngleRule rule = rule_between(from, to, rate + gaussian_phase / (2 * spread), at.media);
  const std::vector<Complex> amplitudes = tabulated(rule.angles.size(), [&](std::size_t w) {
    const double turn = rule.angles[w] - axis;
    const Complex exponent = -std::pow(tightness * std::sin(turn), 2) -
                             Complex(0, 1) * origin.k * dot(std::polar(1.0, rule.angles[w]), focus);
    return beam.amplitude * std::exp(exponent) *
           (rule.weights[w] * std::cos(turn) * tightness * std::numbers::inv_sqrtpi / std::erf(tightness));
  });
  add_waves(rule, amplitudes, at);
}

// Each term is plus or minus the cylindrical wave of order 0 about an image. Its slope is that of order 1, and Bessel's
// recurrence, which is stable upwards for outgoing waves, gives the rest.
void add_multipole(const PointSource& source, int term, const Receivers& at) {
  const Position center = at.medium.green->singular_point(term, {to_vec(source.position)});
  const Mirror& map = at.medium.green->maps[static_cast<std::size_t>(term)];
  const Complex k = at.medium.k;
  Samples samples;
  samples.take_nodes(at.nodes, at.first, at.size(), {to_vec(source.position)});
  std::ranges::fill(samples.weight, 1);
  samples.drop_coincident();
  for (std::size_t i = 0; i < at.size(); ++i) {
    const Vec gap = samples.weight[i] == 0 ? 1 : at.nodes.position(at.first + i) - center;
    samples.nx[i] = gap.real() / length(gap);
    samples.ny[i] = gap.imag() / length(gap);
  }
  KernelEvaluator evaluator;
  const Response response =
      evaluator.respond(at.medium, term, {to_vec(source.position)}, 1, {source.amplitude, 0}, samples);
  const auto order = static_cast<double>(source.order);
  for (std::size_t i = 0; i < at.size(); ++i) {
    const double r = samples.weight[i] == 0 ? missing : length(at.nodes.position(at.first + i) - center);
    Complex lower = response.charge[i];
    Complex wave = -response.dipole[i] / k;
    for (std::size_t m = 1; m < source.order; ++m)
      lower = std::exchange(wave, 2 * static_cast<double>(m) / (k * r) * wave - lower);
    const Vec radial = map.undo({samples.nx[i], samples.ny[i]});
    const Vec normal = map.undo(at.nodes.normal(at.first + i));
    const Vec turn = std::polar(1.0, order * (std::arg(radial) - source.axis));
    at.value[i] += wave * turn.real();
    at.derivative[i] += (k * lower - order / r * wave) * (turn.real() * dot(radial, normal)) -
                        wave * (order / r * turn.imag() * cross(radial, normal));
  }
}

// By reciprocity the source plays the target, so that one call serves many points.
void add_terms(const PointSource& source, bool direct, const Receivers& at) {
  const Position position{to_vec(source.position)};
  const Medium& home = at.media.at_height(at.medium.region < at.media.strata().size() ? background : at.medium.region,
                                          source.position.y);
  const Medium& medium = *at.media.between(home.region, at.medium.region);
  const Complex strength = source.amplitude * (home.flux_ratio / at.medium.flux_ratio);
  Samples samples;
  samples.take_nodes(at.nodes, at.first, at.size(), position);
  std::ranges::fill(samples.weight, 1);
  if (direct) samples.drop_coincident();
  KernelEvaluator evaluator;
  for (int term = direct || medium.transmitted ? 0 : 1; term < medium.green->terms; ++term) {
    const Response response =
        evaluator.respond(medium, term, position, std::polar(1.0, source.axis),
                          source.order == 0 ? Functional{strength, 0} : Functional{0, strength / home.k}, samples);
    for (std::size_t i = 0; i < at.size(); ++i) {
      at.value[i] += samples.weight[i] == 0 ? missing : response.charge[i];
      at.derivative[i] += samples.weight[i] == 0 ? missing : response.dipole[i];
    }
  }
}

}  // namespace

void add_plane_wave(const PlaneWave& wave, const Key& key, const Receivers& at) {
  const double angle = wave.angles[0];
  wave.waist > 0 ? add_beam(wave, angle, key, at) : add_waves({{angle}, {}}, {&wave.amplitude, 1}, at);
}

void add_point_source(const PointSource& source, const Receivers& at) {
  if (source.order <= 1) return add_terms(source, true, at);
  for (int term = 0; term < at.medium.green->terms; ++term) add_multipole(source, term, at);
}

void add_reflection(const PointSource& source, const Receivers& at) { add_terms(source, false, at); }

}  // namespace littoral::detail
