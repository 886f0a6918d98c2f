#include "kernels/ground/distant.hpp"

#include "kernels/far_field.hpp"
#include "kernels/free_space.hpp"
#include "kernels/ground/butterfly.hpp"

namespace littoral::kernels {
namespace {

constexpr double horizontal = 1e-15;          // the sine of an angle such as pi
constexpr std::size_t most_kept = 1'000'000;  // waves at points, that are held for further sets of strengths

/// weight exp(i (along x + across h)), where h is the distance from the face that it leaves.
struct Inner {
  Complex along, across, weight;
  int way;
};

/// The half-space from which waves can come that travel that way.
std::optional<std::size_t> origin_of(const StrataAt& strata, int way) {
  const std::optional<std::size_t> outer = strata.strata().open(-way);
  return outer && (way < 0 || strata.k(*outer).imag() == 0) ? outer : std::nullopt;
}

/// In a stratum, all but the unit wave itself that travels that way from a half-space. The sine is not negative.
std::vector<Inner> waves_in(const StrataAt& strata, std::size_t stratum, int way, double cosine, double sine) {
  const std::size_t origin = origin_of(strata, way).value();
  const Complex k = strata.k(origin);
  const Complex up = k * std::max(sine, 1e-100);
  std::vector<Complex> refracted;
  for (std::size_t j = 0; j < strata.size(); ++j) {
    const Complex root = std::sqrt((strata.k(j) - k) * (strata.k(j) + k) + up * up);
    refracted.push_back(j == origin ? up : root.real() + root.imag() < 0 ? -root : root);
  }
  const std::vector<std::vector<Complex>> all = strata.clear_of_grazing(std::move(refracted));
  const Complex arriving = std::exp(Complex(0, way * strata[origin].face(way)) * up) / static_cast<double>(all.size());
  std::vector<Inner> waves;
  for (const std::vector<Complex>& across : all) {
    const Passage passage = strata.passage(across, origin, way, stratum);
    const Complex own = across[stratum];
    if (stratum == origin) {
      waves.push_back({k * cosine, own, arriving * passage.reflected, -way});
      continue;
    }
    waves.push_back({k * cosine, own, arriving * passage.transmitted, way});
    if (strata[stratum].is_layer())
      waves.push_back({k * cosine, own,
                       waves.back().weight * passage.returned * std::exp(Complex(0, strata[stratum].thickness()) * own),
                       -way});
  }
  return waves;
}

/// In its own half-space, the reflection of a wave is that of the opposite angle times this.
Complex reflection_of(const StrataAt& strata, std::size_t stratum, int way, double sine) {
  Complex sum = 0;
  for (const Inner& wave : waves_in(strata, stratum, way, 0, sine))
    sum += wave.weight * std::exp(Complex(0, way * strata[stratum].face(way)) * wave.across);
  return sum;
}

struct Radiating {
  const sdk::OrientedPoints& points;
  std::span<const Complex> charge, dipole;
  std::span<const double> angles;
  std::span<Complex> pattern;
};

void far_field_at_home(const StrataAt& strata, std::size_t stratum, int way, std::span<const std::size_t> chosen,
                       const Radiating& job) {
  std::vector<double> both;
  for (const std::size_t a : chosen) both.insert(both.end(), {job.angles[a], -job.angles[a]});
  const std::size_t sets = job.pattern.size() / job.angles.size();
  std::vector<Complex> parts(sets * both.size());
  free_space_far_field(strata.k(stratum), job.points, job.charge, job.dipole, both, parts);
  for (std::size_t c = 0; c < chosen.size(); ++c) {
    const Complex factor = reflection_of(strata, stratum, -way, std::abs(std::sin(job.angles[chosen[c]])));
    for (std::size_t set = 0, at = 2 * c; set < sets; ++set, at += both.size())
      job.pattern[set * job.angles.size() + chosen[c]] = parts[at] + factor * parts[at + 1];
  }
}

/// Adds what the sources make of waves that all go one way, each of which belongs to an angle.
void gather(const Stratum& medium, std::span<const std::pair<std::size_t, Inner>> waves, const Radiating& job) {
  if (waves.empty()) return;
  const int way = waves[0].second.way;
  WaveSet set;
  for (const auto& [angle, wave] : waves) {
    set.along.push_back(wave.along);
    set.up.push_back(wave.across);
  }
  const std::size_t n = job.points.x.size();
  std::vector<sdk::Point> points;
  points.reserve(n);
  for (std::size_t j = 0; j < n; ++j) points.push_back({job.points.x[j], way * (job.points.y[j] - medium.face(-way))});
  const Butterfly butterfly(points, std::move(set), 4e-16, job.charge.size() > n && n * waves.size() < most_kept);
  std::vector<Complex> factors;
  for (const auto& [angle, wave] : waves) {
    const Complex phase = wave.along * butterfly.center().x + wave.across * butterfly.center().y;
    factors.push_back(wave.weight * std::exp(Complex(0, 1) * phase + butterfly.waves().growth(factors.size())));
  }
  arma::cx_mat strengths(n, 3);
  for (std::size_t first = 0; first < job.charge.size(); first += n) {
    for (std::size_t j = 0; j < n; ++j) {
      const Complex moment = job.dipole[first + j];
      strengths.row(j) =
          arma::cx_rowvec{job.charge[first + j], moment * job.points.nx[j], moment * (way * job.points.ny[j])};
    }
    const arma::cx_vec sums = butterfly.gather(strengths);
    for (std::size_t w = 0; w < waves.size(); ++w)
      job.pattern[first / n * job.angles.size() + waves[w].first] += factors[w] * sums[w];
  }
}

}  // namespace

void plane_wave_in(const StrataAt& strata, std::size_t stratum, double angle, const sdk::OrientedPoints& at,
                   std::span<Complex> value, std::span<Complex> derivative) {
  const double sine = std::abs(std::sin(angle));
  const int way = std::sin(angle) > 0 ? 1 : -1;
  if (sine < horizontal || !origin_of(strata, way)) {
    throw std::invalid_argument(
        origin_of(strata, 1)
            ? "a plane wave cannot travel along a substrate; give it an angle downwards or upwards"
            : "over this ground a plane wave must travel downwards, at an angle between -180 and 0 degrees");
  }
  std::ranges::fill(value, Complex());
  std::ranges::fill(derivative, Complex());
  if (origin_of(strata, way) == stratum) {
    add_plane_wave(strata.k(stratum), -angle, 1, at, value, derivative);
    const Complex factor = reflection_of(strata, stratum, way, sine);
    for (const std::span<Complex> list : {value, derivative}) {
      for (Complex& entry : list) entry *= factor;
    }
    return add_plane_wave(strata.k(stratum), angle, 1, at, value, derivative);
  }
  for (const auto& [along, across, weight, going] : waves_in(strata, stratum, way, std::cos(angle), sine)) {
    const Complex up = across * static_cast<double>(going);
    const double face = strata[stratum].face(-going);
    for (std::size_t j = 0; j < value.size(); ++j) {
      const Complex wave = weight * std::exp(Complex(0, 1) * (along * at.x[j] + up * (at.y[j] - face)));
      value[j] += wave;
      derivative[j] += wave * Complex(0, 1) * (along * at.nx[j] + up * at.ny[j]);
    }
  }
}

// The pattern is what the sources make of a plane wave that arrives from that direction.
void far_field_from(const StrataAt& strata, std::size_t stratum, const sdk::OrientedPoints& sources,
                    std::span<const Complex> charge, std::span<const Complex> dipole, std::span<const double> angles,
                    std::span<Complex> pattern) {
  const Radiating job{sources, charge, dipole, angles, pattern};
  std::ranges::fill(pattern, Complex());
  for (const int way : {1, -1}) {
    const std::optional<std::size_t> outer = origin_of(strata, -way);
    std::vector<std::size_t> chosen;
    for (std::size_t a = 0; outer && a < angles.size(); ++a) {
      if ((std::sin(angles[a]) + horizontal >= 0) == (way > 0)) chosen.push_back(a);
    }
    if (!outer || chosen.empty()) continue;
    if (outer == stratum) {
      far_field_at_home(strata, stratum, way, chosen, job);
      continue;
    }
    std::ranges::sort(chosen, {}, [&](std::size_t a) { return std::cos(angles[a]); });
    const Complex scale = Complex(1, 1) * strata[stratum].flux_ratio /
                          (std::sqrt(16 * sdk::pi * strata.k(*outer)) * strata[*outer].flux_ratio);
    std::array<std::vector<std::pair<std::size_t, Inner>>, 2> waves;  // downwards and upwards
    for (const std::size_t a : chosen) {
      for (Inner wave : waves_in(strata, stratum, -way, -std::cos(angles[a]), std::abs(std::sin(angles[a])))) {
        wave.weight *= scale;
        waves[wave.way > 0 ? 1 : 0].emplace_back(a, wave);
      }
    }
    for (const auto& one_way : waves) gather(strata[stratum], one_way, job);
  }
}

}  // namespace littoral::kernels
