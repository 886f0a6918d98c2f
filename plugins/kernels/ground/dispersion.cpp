#include "kernels/ground/dispersion.hpp"

#include <algorithm>

namespace littoral::kernels {
namespace {

constexpr Complex imaginary(0, 1);
constexpr double small_phase = 0.02;  // across a layer, below which sin x / x is its series
/// Of the logarithm of the dispersion function in one step, and of that from what its slopes predict.
constexpr double longest_turn = 1.5, believable_misfit = 0.3;
constexpr double finest_step = 1e-14;  // relative; zeros that are as close cannot be told apart
constexpr int most_newton_steps = 30;
constexpr double uneven_half = 0.4713;  // so that cuts miss the real axis and round numbers
/// The imaginary part of a leaky mode over its real part. Below it, the rounding of an angle spoils its peak in the far
/// field by more than taking it for bound does.
constexpr double least_leak = 1e-9;

Complex decaying(Complex k, Complex along) {
  const Complex root = vertical(k, along);
  return root.imag() < 0 ? -root : root;
}

/// u and flux_ratio du/dy at a face, with their derivatives in the horizontal wavenumber. They are scaled.
struct Shot {
  Complex value, flux, value_rate = 0, flux_rate = 0;
  Complex log_scale = 0;

  [[nodiscard]] double size(double length) const { return std::abs(value) + std::abs(flux) * length; }
};

/// The field that only leaves on one side, at the outermost face there.
Shot launch(const StrataAt& strata, Complex along, int way) {
  const std::optional<std::size_t> outer = strata.strata().open(way);
  if (!outer) {
    const Complex wall = strata.strata().wall.value();
    return std::isinf(wall.real()) ? Shot{0, 1}
                                   : Shot{1, -imaginary * strata.k(0) * wall * strata[strata.size() - 1].flux_ratio};
  }
  const Complex across = vertical(strata.k(*outer), along);
  const Complex factor = Complex(0, way) * strata[*outer].flux_ratio;
  return {1, factor * across, 0, -factor * along / across};
}

/// Through a layer, by its transfer matrix times exp(i across thickness). If `keep_factor`, that stays part of it.
Shot cross(const StrataAt& strata, std::size_t layer, Complex along, int way, const Shot& from, bool keep_factor) {
  const double d = way * strata[layer].thickness();
  const Complex across = decaying(strata.k(layer), along);
  const Complex square = across * across;
  const Complex phase = across * std::abs(d);
  const Complex factor = std::exp(imaginary * phase);
  const Complex cosine = (1.0 + factor * factor) / 2.0;
  const Complex x = phase * phase;
  const bool thin = std::norm(phase) < small_phase * small_phase;
  const Complex sine = thin ? factor * d * (1.0 - x / 6.0 * (1.0 - x / 20.0 * (1.0 - x / 42.0)))
                            : (factor * factor - 1.0) / (Complex(0, 2 * way) * across);
  const Complex cosine_rate = along * d * sine;
  const Complex sine_rate =
      thin ? along * factor * d * d * d * (1.0 - x / 10.0) / 3.0 : along * (sine - d * cosine) / square;
  const Complex ratio = strata[layer].flux_ratio;
  Shot to{cosine * from.value + sine * from.flux / ratio, cosine * from.flux - ratio * square * sine * from.value};
  to.value_rate =
      cosine * from.value_rate + cosine_rate * from.value + (sine * from.flux_rate + sine_rate * from.flux) / ratio;
  to.flux_rate = cosine * from.flux_rate + cosine_rate * from.flux -
                 ratio * (square * (sine * from.value_rate + sine_rate * from.value) - 2.0 * along * sine * from.value);
  if (keep_factor) {
    const Complex rate = Complex(0, -std::abs(d)) * along / across;
    to.value_rate += rate * to.value;
    to.flux_rate += rate * to.flux;
  }
  int exponent = 0;
  std::frexp(
      std::abs(to.value.real()) + std::abs(to.value.imag()) + std::abs(to.flux.real()) + std::abs(to.flux.imag()),
      &exponent);
  for (Complex* part : {&to.value, &to.flux, &to.value_rate, &to.flux_rate}) *part *= std::ldexp(1.0, -exponent);
  to.log_scale = from.log_scale + exponent * std::numbers::ln2 - (keep_factor ? 0 : imaginary * phase);
  return to;
}

std::size_t layer_count(const StrataAt& strata) { return strata.size() - (strata.strata().wall ? 1 : 2); }

class ZeroFinder {
 public:
  ZeroFinder(const StrataAt& strata, const Rectangle& box) : strata_(strata), left_(box.left) {
    const std::array corners{at({box.left, box.bottom}), at({box.right, box.bottom}), at({box.right, box.top}),
                             at({box.left, box.top})};
    std::array<Edge, 4> edges;
    for (std::size_t e = 0; e < edges.size(); ++e) edges[e] = trace(corners[e], corners[(e + 1) % corners.size()]);
    search(edges);
  }

  std::vector<Complex> zeros;

 private:
  struct Sample {
    Complex along;
    double phase;
    Complex slope;  // of the logarithm
  };
  /// From one corner to the next, counter-clockwise, in steps over which the phase is sure.
  using Edge = std::vector<Sample>;

  // Wholly to the right of its wavenumber a layer's exponential has no cut, and without it the phase is slow.
  [[nodiscard]] Sample at(Complex along) const {
    Shot shot = launch(strata_, along, -1);
    for (std::size_t j = layer_count(strata_); j > 0; --j)
      shot = cross(strata_, j, along, 1, shot, left_ > std::abs(strata_.k(j).real()));
    const Shot above = launch(strata_, along, 1);
    const Complex value = shot.flux - above.flux * shot.value;
    const Complex rate = shot.flux_rate - above.flux * shot.value_rate - above.flux_rate * shot.value;
    return {along, std::arg(value) + shot.log_scale.imag(), value == 0.0 ? HUGE_VAL : rate / value};
  }

  static double turn(const Sample& from, const Sample& to) {
    return std::remainder(to.phase - from.phase, sdk::two_pi);
  }

  [[nodiscard]] Edge trace(const Sample& from, const Sample& to) const {
    Edge edge{from};
    for (std::vector<Sample> ahead{to}; !ahead.empty();) {
      const Sample& last = edge.back();
      const Sample& next = ahead.back();
      const Complex step = next.along - last.along;
      const bool sure =
          std::norm(step) * std::max(std::norm(last.slope), std::norm(next.slope)) < longest_turn * longest_turn &&
          std::abs(turn(last, next) - (step * (last.slope + next.slope)).imag() / 2) < believable_misfit;
      if (sure || std::abs(step) <= finest_step * std::abs(last.along)) {
        edge.push_back(next);
        ahead.pop_back();
      } else {
        if (!std::isfinite(last.phase + next.phase)) throw std::invalid_argument("the layers' modes cannot be found");
        ahead.push_back(at(last.along + step / 2.0));
      }
    }
    return edge;
  }

  /// The parts before and after a point of it.
  [[nodiscard]] std::array<Edge, 2> cut(const Edge& edge, const Sample& point) const {
    const auto after = std::ranges::partition_point(edge.begin() + 1, edge.end() - 1, [&](const Sample& one) {
      return std::norm(one.along - edge[0].along) < std::norm(point.along - edge[0].along);
    });
    std::array<Edge, 2> parts{Edge(edge.begin(), after - 1), trace(point, *after)};
    std::ranges::copy(trace(after[-1], point), std::back_inserter(parts[0]));
    parts[1].insert(parts[1].end(), after + 1, edge.end());
    return parts;
  }

  [[nodiscard]] std::optional<Complex> newton(Complex z, Complex corner, Complex opposite) const {
    const auto between = [](double x, double a, double b) { return x >= std::min(a, b) && x <= std::max(a, b); };
    double last = HUGE_VAL;
    for (int i = 0; i < most_newton_steps; ++i) {
      if (!between(z.real(), corner.real(), opposite.real()) || !between(z.imag(), corner.imag(), opposite.imag()))
        break;
      const Complex slope = at(z).slope;
      const Complex step = std::isinf(slope.real()) ? 0 : 1.0 / slope;
      z -= step;
      const double size = std::abs(step) / std::abs(z);
      if (size < 1e-15 || (size < 1e-11 && size > last / 2)) return z;
      last = size;
    }
    return std::nullopt;
  }

  // NOLINTNEXTLINE(misc-no-recursion): the rectangle is halved until it is lost in rounding
  void search(std::array<Edge, 4> edges) {
    double turns = 0;
    Complex moment = 0;  // the sum of the zeros, less the corner, by the trapezoidal rule (Delves and Lyness, 1967)
    const Complex corner = edges[0][0].along;
    const Complex opposite = edges[2][0].along;
    for (const Edge& edge : edges) {
      for (std::size_t i = 1; i < edge.size(); ++i) {
        const Sample& a = edge[i - 1];
        const Sample& b = edge[i];
        turns += turn(a, b) / sdk::two_pi;
        moment += (b.along - a.along) * ((a.along - corner) * a.slope + (b.along - corner) * b.slope) /
                  Complex(0, 4 * sdk::pi);
      }
    }
    const long count = std::lround(turns);
    if (count <= 0) return;
    const Complex middle = (corner + opposite) / 2.0;
    if (count == 1) {
      for (const Complex start : {corner + moment, middle, Complex(middle.real())}) {
        if (const std::optional<Complex> zero = newton(start, corner, opposite)) return zeros.push_back(*zero);
      }
    }
    if (std::abs(opposite - corner) < 100 * finest_step * std::abs(middle))
      return zeros.resize(zeros.size() + static_cast<std::size_t>(count), middle);
    if (std::norm(edges[1][0].along - corner) < std::norm(opposite - edges[1][0].along))
      std::ranges::rotate(edges, edges.begin() + 1);
    const Complex shift = uneven_half * (edges[1][0].along - edges[0][0].along);
    const Edge divider = trace(at(edges[0][0].along + shift), at(edges[3][0].along + shift));
    auto [first_before, first_after] = cut(edges[0], divider.front());
    auto [second_before, second_after] = cut(edges[2], divider.back());
    search({std::move(first_before), divider, std::move(second_after), std::move(edges[3])});
    search({std::move(first_after), std::move(edges[1]), std::move(second_before),
            Edge(divider.rbegin(), divider.rend())});
  }

  const StrataAt& strata_;
  double left_;
};

/// At each face from the top, scaled to be about 1 where it is greatest. A field is shot from both sides, as each is
/// right only while it grows, and they are joined where their product is greatest.
std::vector<Shot> faces_of(const StrataAt& strata, Complex along) {
  const std::size_t layers = layer_count(strata);
  std::vector<Shot> down{launch(strata, along, 1)};
  std::vector<Shot> up(layers + 1, launch(strata, along, -1));
  for (std::size_t j = 1; j <= layers; ++j) down.push_back(cross(strata, j, along, -1, down.back(), false));
  for (std::size_t j = layers; j > 0; --j) up[j - 1] = cross(strata, j, along, 1, up[j], false);
  const double length = 1 / std::abs(along);
  const auto height = [&](std::size_t j) {
    return std::log(down[j].size(length) * up[j].size(length)) + (down[j].log_scale + up[j].log_scale).real();
  };
  std::size_t joint = 0;
  for (std::size_t j = 1; j <= layers; ++j) joint = height(j) > height(joint) ? j : joint;
  const auto product = [&](const Shot& a, const Shot& b) {
    return std::conj(a.value) * b.value + std::conj(a.flux) * b.flux * length * length;
  };
  const Complex match = product(up[joint], down[joint]) / product(up[joint], up[joint]);
  std::vector<Shot> faces;
  for (std::size_t j = 0; j <= layers; ++j) {
    const std::vector<Shot>& side = j <= joint ? down : up;
    const Complex factor = std::exp(side[j].log_scale - side[joint].log_scale) * (j <= joint ? 1 : match);
    faces.push_back({factor * side[j].value, factor * side[j].flux});
  }
  return faces;
}

/// The integral of exp(rate t) from 0 to the length.
Complex integral_of(Complex rate, double length) {
  const Complex x = rate * length;
  return std::abs(x) < 1e-4 ? length * (1.0 + x / 2.0 * (1.0 + x / 3.0 * (1.0 + x / 4.0))) : (std::exp(x) - 1.0) / rate;
}

}  // namespace

std::vector<Complex> zeros_in(const StrataAt& strata, const Rectangle& box) { return ZeroFinder(strata, box).zeros; }

bool is_ordinary(const Strata& strata) {
  return (!strata.wall || *strata.wall == 0.0 || std::isinf(strata.wall->real())) &&
         std::ranges::all_of(
             strata.media, [](const Stratum& one) { return one.flux_ratio.imag() == 0 && one.flux_ratio.real() > 0; });
}

Complex surface_wave(const StrataAt& strata, std::size_t upper) {
  const Complex k = strata.k(upper);
  if (upper + 1 == strata.size()) {
    const Complex wall = strata.k(0) * strata.strata().wall.value();
    return std::isfinite(std::abs(wall)) && wall != 0.0 ? outgoing(std::sqrt((k - wall) * (k + wall))) : 0;
  }
  const Complex ratio = strata[upper + 1].flux_ratio / strata[upper].flux_ratio;
  const Complex beyond = ratio * strata.k(upper + 1);
  return ratio == 1.0 ? 0 : outgoing(std::sqrt((k - beyond) * (k + beyond) / ((1.0 - ratio) * (1.0 + ratio))));
}

// Three times beyond every wavenumber and surface wave, each face reflects about as its image does. No round trip may
// then come back as strong as it left.
double last_zero(const StrataAt& strata) {
  constexpr double static_margin = 1.5;  // on the strength of an image
  constexpr double safe_echo = 0.5;
  double last = 0;
  for (std::size_t j = 0; j < strata.size(); ++j) last = std::max(last, std::abs(strata.k(j).real()));
  if (is_ordinary(strata.strata())) return last;
  const std::size_t layers = layer_count(strata);
  for (std::size_t j = 0; j < strata.size(); ++j)
    last = std::max({last, 3 * std::abs(strata.k(j)), j <= layers ? 3 * std::abs(surface_wave(strata, j)) : 0});
  const auto strength = [&](std::size_t j) {
    return static_margin * std::abs(strata.strata().image_strength(j, -1)) + 0.1;
  };
  const auto dies_out = [&] {
    double reflected = strength(layers);
    for (std::size_t j = layers; j > 0; --j) {
      const double echo = reflected * std::exp(-last * strata[j].thickness());
      if (strength(j - 1) * echo > safe_echo) return false;
      reflected = (strength(j - 1) + echo) / (1 - strength(j - 1) * echo);
    }
    return true;
  };
  while (!dies_out() && last < 1e100) last *= 2;
  return last;
}

sdk::StackMode mode_at(const StrataAt& strata, Complex along) {
  const auto leaks = [&](int way) {
    const std::optional<std::size_t> outer = strata.strata().open(way);
    if (!outer) return false;
    const Complex across = vertical(strata.k(*outer), along);
    return !(across.imag() > least_leak * std::abs(across.real()));
  };
  if ((leaks(1) || leaks(-1)) && std::abs(along.imag()) > least_leak * along.real()) return {along};
  struct Waves {
    Complex across, rising, falling;  // from the bottom and from the top
    Stratum medium;
  };
  const std::vector<Shot> faces = faces_of(strata, along);
  std::vector<Waves> waves;
  Complex square = 0;
  Complex power = 0;
  for (std::size_t j = 0; j < strata.size(); ++j) {
    const Stratum& medium = strata[j];
    if (!medium.is_layer()) {
      const Complex across = vertical(strata.k(j), along);
      const Complex value = j == 0 ? faces.front().value : faces.back().value;
      waves.push_back({across, j == 0 ? value : 0, j == 0 ? 0 : value, medium});
      square += medium.flux_ratio * value * value * imaginary / (2.0 * across);
      if (!leaks(j == 0 ? 1 : -1)) power += medium.flux_ratio * std::norm(value) / (2 * across.imag());
      continue;
    }
    const double d = medium.thickness();
    Complex across = decaying(strata.k(j), along);
    if (across == 0.0) across = 1e-8 * std::abs(along);
    const Complex admittance = imaginary * medium.flux_ratio * across;
    const Complex rising = (faces[j].value + faces[j].flux / admittance) / 2.0;
    const Complex falling = (faces[j - 1].value - faces[j - 1].flux / admittance) / 2.0;
    const Complex crossing = std::exp(Complex(0, d) * across);
    waves.push_back({across, rising, falling, medium});
    square += medium.flux_ratio * ((rising * rising + falling * falling) * integral_of(2.0 * imaginary * across, d) +
                                   2 * d * rising * falling * crossing);
    power += medium.flux_ratio *
             ((std::norm(rising) + std::norm(falling)) * integral_of(-2 * across.imag(), d).real() +
              2 * (rising * std::conj(falling * crossing) * integral_of({0, 2 * across.real()}, d)).real());
  }
  const auto profile = [waves, scale = 1.0 / std::sqrt(square)](std::size_t stratum, double y) {
    const auto& [across, rising, falling, medium] = waves.at(stratum);
    const Complex up = rising == 0.0 ? 0 : rising * std::exp(imaginary * across * (y - medium.bottom));
    const Complex down = falling == 0.0 ? 0 : falling * std::exp(imaginary * across * (medium.top - y));
    return std::array{scale * (up + down), scale * imaginary * across * (up - down)};
  };
  return {along, profile, (along * power).real() / std::abs(square)};
}

}  // namespace littoral::kernels
