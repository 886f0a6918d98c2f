#include <random>

#include "conformance/kit.hpp"

namespace littoral::detail {

namespace {

constexpr int all_terms = -1;

/// Trials take place within this distance of a point, or a share of it if the domain is narrow.
constexpr double trial_room = 2.5;

/// The first point of a spiral from the origin that has that room, or else the one with the most.
Vec place_in_domain(const sdk::Kernel& kernel) {
  constexpr int most_steps = 20000;  // which go out to 1e5
  constexpr double golden_angle = 2.39996322972865;
  const Vec start(0.3, 0.2);
  const auto room = [&](Vec point) { return kernel.clearance(to_point(point)); };
  Vec best = start;
  for (int step = 0; step < most_steps && !(room(best) >= trial_room); ++step) {
    const Vec candidate = start + std::polar(0.05 * std::sqrt(step) * std::exp(5e-4 * step), golden_angle * step);
    if (room(candidate) > 1.01 * std::max(room(best), 0.0)) best = candidate;
  }
  return best;
}

/// One in which the domain goes on for ever, if there is any.
double open_direction(const sdk::Kernel& kernel) {
  constexpr double usual = 1.1;
  const auto room = [&](double angle) { return kernel.clearance(to_point(std::polar(1e8, angle))); };
  return room(usual) > 1e7 ? usual : std::ranges::max(equal_angles(720), {}, room) + 1e-3;
}

/// Whether the call fails as that of a kernel which lacks the function does.
bool is_left_out(const std::function<void()>& call) {
  try {
    call();
  } catch (const std::invalid_argument& refusal) {
    return std::string_view(refusal.what()).starts_with("it has no ");
  } catch (...) {  // NOLINT(bugprone-empty-catch): the check itself reports it
  }
  return false;
}

class KernelTrial {
 public:
  explicit KernelTrial(const sdk::Kernel& kernel)
      : kernel_(kernel),
        center_(place_in_domain(kernel)),
        scale_(trial_scale(kernel, center_)),
        outwards_(open_direction(kernel)),
        x_{center_, std::polar(1.0, 0.7)},
        y_{center_ + scale_ * Vec(0.9, 0.55), std::polar(1.0, 2.4)} {}

  /// single, dipole, adjoint and hypersingular.
  [[nodiscard]] std::vector<Complex> layers(Complex k, Oriented x, Oriented y, int only = all_terms, double weight = 1,
                                            double log_weight = 0) const {
    std::vector<Complex> sum(4);
    for (int term = 0; term < kernel_.terms(); ++term) {
      if (only != all_terms && term != only) continue;
      std::ranges::transform(sum, term_layers(kernel_, k, term, x, y, weight, log_weight), sum.begin(), std::plus());
    }
    return sum;
  }

  [[nodiscard]] Vec center() const { return center_; }

  /// Batches, with and without weights and with one layer wanted at a time, against single pairs of unit weight.
  [[nodiscard]] double batches(Complex k) const {
    constexpr std::size_t n = 11;
    std::array<std::vector<double>, 6> in;
    std::vector<Oriented> sources;
    for (std::size_t j = 0; j < n; ++j) {
      const auto s = static_cast<double>(j);
      const Oriented y =
          sources.emplace_back(Oriented{center_ + scale_ * std::polar(0.3 + s / 10, s), std::polar(1.0, s * s)});
      const Vec gap = x_.point - y.point;
      const std::array values{gap.real(), gap.imag(), y.normal.real(), y.normal.imag(), std::cos(s + 1), std::sin(s)};
      for (std::size_t i = 0; i < in.size(); ++i) in[i].push_back(values[i]);
    }
    return worst_of(tabulated(std::size_t{12} * kernel_.terms()), [&](int trial) {
      const int term = trial / 12;
      const auto layer = static_cast<std::size_t>(trial % 4);
      const std::span<const double> weight = trial % 3 > 0 ? in[4] : std::span<const double>();
      const std::span<const double> log_weight = trial % 3 > 1 && term == 0 ? in[5] : std::span<const double>();
      std::array<double, n> re{};
      std::array<double, n> im{};
      std::array<sdk::SplitComplex, 4> out{};
      out[layer] = {re, im};
      kernel_.evaluate(k, term,
                       {to_point(x_.point), to_point(x_.normal), in[0], in[1], in[2], in[3], weight, log_weight},
                       {out[0], out[1], out[2], out[3]});
      std::vector<Complex> got;
      std::vector<Complex> want;
      for (std::size_t j = 0; j < n; ++j) {
        got.push_back(out[layer][j]);
        want.push_back(layers(k, x_, sources[j], term)[layer] * (weight.empty() ? 1 : weight[j]) +
                       (log_weight.empty() ? 0 : layers(k, x_, sources[j], 0, 0, 1)[layer] * log_weight[j]));
      }
      return mismatch(got, want);
    });
  }

  [[nodiscard]] double equation(Complex k) const {
    return helmholtz_residual([&](Vec x) { return layers(k, {x, 1}, y_)[0]; }, x_.point, k, scale_);
  }

  // Both the kernel and the coefficient of its logarithm.
  [[nodiscard]] double derivatives(Complex k) const {
    const double step = 0.01 * scale_;
    return worst_of(std::array{1.0, 0.0}, [&](double w) {
      const auto at = [&](Oriented x, Oriented y) { return layers(k, x, y, w == 1 ? all_terms : 0, w, 1 - w); };
      const std::vector<Complex> given = at(x_, y_);
      const std::vector<Complex> found{given[0], differentiate([&](double d) { return at(x_, y_.moved(d))[0]; }, step),
                                       differentiate([&](double d) { return at(x_.moved(d), y_)[0]; }, step),
                                       differentiate([&](double d) { return at(x_.moved(d), y_)[1]; }, step)};
      return mismatch(given, found);
    });
  }

  [[nodiscard]] double reciprocity(Complex k) const {
    return worst_of(tabulated(kernel_.terms()), [&](int term) {
      std::vector<Complex> swapped = layers(k, y_, x_, inverse_of(term));
      std::swap(swapped[1], swapped[2]);
      return mismatch(swapped, layers(k, x_, y_, term));
    });
  }

  // What is left of G without its logarithm must be analytic through the target, and the source of unit strength.
  [[nodiscard]] double split(Complex k) const {
    const auto rest = [&](double d) {
      return layers(k, x_, {x_.point + scale_ * d * y_.normal, 1}, 0, 1, -std::log(std::abs(d)))[0];
    };
    const std::vector<Complex> series = chebyshev_coefficients(mapped(lobatto_points(31), rest));
    const Complex strength = layers(k, x_, x_.moved(1e-7), 0, 0, 1)[0];
    return (std::abs(series[30]) + std::abs(series[31])) / std::abs(series[0]) + std::abs(two_pi * strength + 1.0);
  }

  [[nodiscard]] double singularity(Complex k) const {
    const std::array c{scale_ * Vec(1.1, 0.6), scale_ * Vec(-0.5, 0.9), scale_ * Vec(0.7, -1.2)};
    const auto velocity = [&](double d) { return c[0] + d * (c[1] + d * c[2] / 2.0); };
    const auto on_curve = [&](double d) {
      return Oriented{center_ + d * (c[0] + d * (c[1] / 2.0 + d * c[2] / 6.0)),
                      Vec(0, -1) * velocity(d) / std::abs(velocity(d))};
    };
    const auto given = kernel_.singularity(k, {to_point(center_), to_point(c[0]), to_point(c[1]), to_point(c[2])});
    const std::array parts{given.single, given.dipole, given.adjoint, given.hypersingular};
    const std::vector<double> steps{-0.07, -0.05, -0.03, -0.01, 0.01, 0.03, 0.05, 0.07};
    const std::vector<double> weights = derivative_weights(steps, 0);
    return worst_of(tabulated(parts.size()), [&](std::size_t i) {
      Complex regular = -parts[i].regular;
      Complex log = -parts[i].log;
      for (std::size_t j = 0; j < steps.size(); ++j) {
        const double d = steps[j];
        const double speed = std::abs(velocity(d));
        regular += weights[j] * (layers(k, on_curve(0), on_curve(d), 0, speed, -speed * std::log(std::abs(d)))[i] -
                                 parts[i].pole / (d * d));
        log += weights[j] * layers(k, on_curve(0), on_curve(d), 0, 0, speed)[i];
      }
      return std::abs(regular) + std::abs(log);
    });
  }

  [[nodiscard]] double far_field() const {
    const Complex k = trial_wavenumbers[0];
    const double angle = outwards_;
    const double far = 1e8 * std::max(length(center_) / 4, 1.0);  // Fresnel's term balances rounding in the phase
    const std::array<double, 4> at{y_.point.real(), y_.point.imag(), y_.normal.real(), y_.normal.imag()};
    const std::vector<Complex> charge{1, 0};
    const std::vector<Complex> dipole{0, 1};
    std::vector<Complex> pattern(2);
    kernel_.far_field(k, one_point(at), charge, dipole, {&angle, 1}, pattern);
    for (Complex& value : pattern) value *= std::exp(Complex(0, far) * k) / std::sqrt(far);
    std::vector<Complex> distant = layers(k, {std::polar(far, angle), 1}, y_);
    distant.resize(2);
    return mismatch(pattern, distant);
  }

  [[nodiscard]] double plane_wave(Complex k) const {
    const auto wave = [&](Oriented p) {
      const std::array<double, 4> at{p.point.real(), p.point.imag(), p.normal.real(), p.normal.imag()};
      std::array<Complex, 2> out;
      kernel_.plane_wave(k, std::remainder(outwards_ + pi, two_pi), one_point(at), {out.data(), 1}, {&out[1], 1});
      return out;
    };
    return helmholtz_residual(
               [&](Vec p) {
                 return wave({p, 1})[0];
               },
               y_.point, k, scale_) +
           std::abs(differentiate([&](double d) { return wave(y_.moved(d))[0]; }, 0.01 * scale_) / wave(y_)[1] - 1.0);
  }

  [[nodiscard]] double fast_sum(const sdk::FastSummation& summation, Complex k) const {
    constexpr std::size_t n = 1500;
    const double excluded = 0.04 * scale_;
    std::minstd_rand random(1);  // NOLINT(cert-msc*): results must repeat
    std::uniform_real_distribution<double> uniform(-1, 1);
    std::array<std::vector<double>, 4> p;
    std::array<std::vector<Complex>, 5> v;
    for (std::size_t i = 0; i < n; ++i) {
      const Vec normal = std::polar(1.0, 3 * uniform(random));
      const std::array values{center_.real() + scale_ * uniform(random), center_.imag() + scale_ * uniform(random),
                              normal.real(), normal.imag()};
      for (std::size_t j = 0; j < 4; ++j) p[j].push_back(values[j]);
      for (std::vector<Complex>& list : v) list.push_back(std::polar(1.0, 3 * uniform(random)));
    }
    summation.plan(k, {p[0], p[1], p[2], p[3]}, std::vector<double>(n, excluded), p[0], p[1], 1e-10)
        ->apply(v[0], v[1], v[2], v[3], v[4]);
    const auto point = [&](std::size_t i) { return Oriented{{p[0][i], p[1][i]}, {p[2][i], p[3][i]}}; };
    double error = 0;
    for (std::size_t i = 0; i < n; i += 300) {
      std::vector<Complex> direct(2);
      for (std::size_t j = 0; j < n; ++j) {
        for (int term = length(point(i).point - point(j).point) <= excluded ? 1 : 0; term < kernel_.terms(); ++term) {
          const std::vector<Complex> g = layers(k, point(i), point(j), term);
          direct = {direct[0] + g[0] * v[0][j] + g[1] * v[1][j], direct[1] + g[2] * v[0][j] + g[3] * v[1][j]};
        }
      }
      error = worse(error,
                    mismatch({v[2][i]}, {direct[0]}) + mismatch({v[3][i] * p[2][i] + v[4][i] * p[3][i]}, {direct[1]}));
    }
    return error;
  }

  [[nodiscard]] std::vector<Complex> variant(int number) const { return layers(1 + 0.3 * number, x_, y_); }

 private:
  /// The term whose map undoes this one's; of several, the term itself.
  [[nodiscard]] int inverse_of(int term) const {
    const Point image = kernel_.singular_point(term, to_point(center_));
    const auto undoes = [&](int other) {
      return length(to_vec(kernel_.singular_point(other, image)) - center_) < 1e-9 * (1 + length(to_vec(image)));
    };
    for (int other = 0; other < kernel_.terms() && !undoes(term); ++other) {
      if (undoes(other)) return other;
    }
    return term;
  }

  static sdk::OrientedPoints one_point(std::span<const double, 4> at) {
    return {at.subspan(0, 1), at.subspan(1, 1), at.subspan(2, 1), at.subspan(3, 1)};
  }

  static double mismatch(const std::vector<Complex>& got, const std::vector<Complex>& want) {
    return std::isnan(std::abs(std::accumulate(got.begin(), got.end(), want[0]))) ? missing
                                                                                  : relative_difference(got, want);
  }

  const sdk::Kernel& kernel_;
  Vec center_;
  double scale_, outwards_;
  Oriented x_, y_;
};

/// By Cauchy's formula, from a circle that crosses the axis to a point well below it.
double cauchy_error(const sdk::Kernel& kernel, Vec inside, Complex center, double radius) {
  constexpr int count = 128;
  const Complex k = center + radius * Complex(0.15, -0.4);
  const Oriented x{inside, std::polar(1.0, 0.4)};
  const Oriented y{inside + std::polar(std::min(kernel.clearance(to_point(inside)) / 2, 0.7), 1.1),
                   std::polar(1.0, 1.9)};
  return worst_of(tabulated(kernel.terms()), [&](int term) {
    std::vector<Complex> sums(4);
    double largest = 0;
    for (int j = 0; j < count; ++j) {
      const Complex step = std::polar(radius, two_pi * j / count);
      const std::vector<Complex> layers = term_layers(kernel, center + step, term, x, y);
      for (std::size_t i = 0; i < sums.size(); ++i) {
        sums[i] += layers[i] * step / ((center + step - k) * static_cast<double>(count));
        largest = worse(std::abs(layers[i]), largest);
      }
    }
    return has_finite_sum(sums) ? relative_difference(sums, term_layers(kernel, k, term, x, y), largest) : missing;
  });
}

/// The second circle stays within the 35 degrees that no kernel may refuse.
double continuation_error(const sdk::Kernel& kernel, Vec inside) {
  try {
    return cauchy_error(kernel, inside, {3, -1}, 2);
  } catch (const std::invalid_argument&) {
    return cauchy_error(kernel, inside, {3, -0.6}, 1.2);
  }
}

}  // namespace

double trial_scale(const sdk::Kernel& kernel, Vec inside) {
  const double room = kernel.clearance(to_point(inside));
  if (!(room > 0)) throw std::runtime_error("no point of its domain was found; its clearance must be positive there");
  return std::min(room / trial_room, 1.0);
}

std::vector<Complex> term_layers(const sdk::Kernel& kernel, Complex k, int term, Oriented x, Oriented y, double weight,
                                 double log_weight) {
  return pair_layers(x, y, {true, true, true, true}, [&](sdk::Pairs pair, const sdk::Layers<sdk::SplitComplex>& out) {
    pair.weight = {&weight, 1};
    pair.log_weight = {&log_weight, 1};
    kernel.evaluate(k, term, pair, out);
  });
}

void check_kernel(const Loaded<sdk::Kernel>& kernel, Checks& checks) {
  const KernelTrial trial(*kernel.object);
  const auto check = [&](const char* name, double limit, auto figure) {
    checks.at_most(name, limit, [&] { return worst_of(trial_wavenumbers, std::bind_front(figure, trial)); });
  };
  check("satisfies the Helmholtz equation", 1e-8, &KernelTrial::equation);
  check("normal derivatives agree with values", 1e-8, &KernelTrial::derivatives);
  check("each term is reciprocal", 1e-12, &KernelTrial::reciprocity);
  check("every term applies the weights of a batch", 1e-11, &KernelTrial::batches);
  if (kernel->terms() > 1) check_images(*kernel.object, trial.center(), checks);
  check_ground(*kernel.object, checks);
  check("its logarithm splits off an analytic rest", 1e-10, &KernelTrial::split);
  check("its singular parts are its limits on a curve", 1e-7, &KernelTrial::singularity);
  if (!is_left_out([&] { std::ignore = trial.far_field(); }))
    checks.at_most("its far field is its limit far away", 1e-5, [&] { return trial.far_field(); });
  if (!is_left_out([&] { std::ignore = trial.plane_wave(trial_wavenumbers[0]); }))
    check("its plane wave is a solution", 1e-8, &KernelTrial::plane_wave);
  if (const auto* summation = sdk::ability_of<sdk::FastSummation>(*kernel.object)) {
    check("fast sums agree with direct ones", 1e-9,
          [&](const KernelTrial& t, Complex k) { return t.fast_sum(*summation, 10.0 * k); });
  }
  if (kernel.ability<sdk::Continuation>() != nullptr)
    checks.at_most("it is analytic across the real axis and below it", 1e-12,
                   [&] { return continuation_error(*kernel.object, trial.center()); });
  checks.same_on_threads([&](int variant) { return trial.variant(variant); });
}

}  // namespace littoral::detail
