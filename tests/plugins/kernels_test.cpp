#include <hwy/targets.h>

#include <random>

#include "kernels/free_space.hpp"
#include "kernels/ground/contour.hpp"
#include "kernels/ground/grounds.hpp"
#include "plugins/hankel_reference.hpp"
#include "support/helpers.hpp"

using namespace testing;

namespace {

template <class Check>
void on_every_simd_target(Check check) {
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    INFO(std::string(hwy::TargetName(target)));
    hwy::SetSupportedTargetsForTest(target);
    check();
  }
  hwy::SetSupportedTargetsForTest(0);
}

/// The greatest relative error of H0 and H1, and of J0 and J1 relative to their envelope.
double worst_hankel_error(std::span<const double> table) {
  double worst = 0;
  for (std::size_t row = 0; row < table.size(); row += 10) {
    const auto want = [&](std::size_t j) { return Complex(table[row + 2 * j], table[row + 2 * j + 1]); };
    const bool real = want(0).imag() == 0;
    const std::array<double, 3> r{real ? 1e-3 : 1e-3 / std::abs(want(0)), real ? want(0).real() : 1,
                                  real ? 50 : 50 / std::abs(want(0))};
    std::array<std::array<double, 3>, 8> out{};  // in a vector whose other lanes take other branches
    kernels::cylinder_functions(real ? 1 : want(0), r, {out[0], out[1]}, {out[2], out[3]}, {out[4], out[5]},
                                {out[6], out[7]});
    for (std::size_t j = 0; j < 4; ++j) {
      const double scale = j < 2 ? std::abs(want(j + 1)) : std::abs(want(3)) + std::abs(want(4));
      const double relative = std::abs(Complex(out[2 * j][1], out[2 * j + 1][1]) - want(j + 1)) / scale;
      if (!(relative <= worst)) worst = std::isnan(relative) ? HUGE_VAL : relative;
    }
  }
  return worst;
}

struct Cloud {
  std::vector<double> x, y, nx, ny;
  std::vector<Complex> charge, dipole;

  /// On an ellipse, in a square, or in a spiral that closes in on a point to 1e-9.
  Cloud(std::size_t n, int layout) {
    std::mt19937 random(n);
    std::uniform_real_distribution<double> uniform;
    for (std::size_t j = 0; j < n; ++j) {
      const double u = uniform(random);
      const Complex z = std::array{Complex(std::cos(2 * pi * u), 0.6 * std::sin(2 * pi * u)),
                                   Complex(u, uniform(random)), std::polar(std::pow(1e-9, u), 40 * u)}
                            .at(static_cast<std::size_t>(layout));
      x.push_back(z.real() + 0.3);
      y.push_back(z.imag() + 1.1);
      nx.push_back(std::cos(9 * u));
      ny.push_back(std::sin(9 * u));
      charge.push_back(std::polar(1.0, 7 * uniform(random)));
      dipole.push_back(std::polar(layout == 2 ? std::abs(z) : 0.01, 7 * uniform(random)));
    }
  }
};

template <class Kernel>
double fast_sum_error(const Kernel& kernel, Complex k, const Cloud& c, double tolerance) {
  const std::size_t n = c.x.size();
  std::array<std::vector<Complex>, 3> fast;
  fast.fill(std::vector<Complex>(n));
  kernel.plan(k, {c.x, c.y, c.nx, c.ny}, std::vector<double>(n), c.x, c.y, tolerance)
      ->apply(c.charge, c.dipole, fast[0], fast[1], fast[2]);
  std::array<std::vector<Complex>, 4> lists;  // direct and fast values, then derivatives
  std::array<std::vector<double>, 10> v;
  v.fill(std::vector<double>(n));
  for (std::size_t t = 0; t < n; t += n / 25) {
    for (std::size_t j = 0; j < n; ++j) {
      v[8][j] = c.x[t] - c.x[j];
      v[9][j] = c.y[t] - c.y[j];
    }
    std::array<Complex, 2> sums{};
    for (int term = 0; term < kernel.terms(); ++term) {
      const sdk::Layers<sdk::SplitComplex> g{{v[0], v[1]}, {v[2], v[3]}, {v[4], v[5]}, {v[6], v[7]}};
      v[8][t] = term == 0 ? 1 : 0;
      kernel.evaluate(k, term, {{c.x[t], c.y[t]}, {0.6, 0.8}, v[8], v[9], c.nx, c.ny, {}, {}}, g);
      for (std::size_t j = 0; j < n; ++j) {
        if (j == t && term == 0) continue;
        sums[0] += g.single[j] * c.charge[j] + g.dipole[j] * c.dipole[j];
        sums[1] += g.adjoint[j] * c.charge[j] + g.hypersingular[j] * c.dipole[j];
      }
    }
    const std::array values{sums[0], fast[0][t], sums[1], 0.6 * fast[1][t] + 0.8 * fast[2][t]};
    for (std::size_t j = 0; j < 4; ++j) lists[j].push_back(values[j]);
  }
  return std::max(error(lists[1], lists[0]), error(lists[3], lists[2]));
}

}  // namespace

TEST_CASE("Hankel functions match mpmath on every SIMD target") {
  on_every_simd_target([] {
    CHECK(worst_hankel_error(hankel_reference::real_arguments) < 5e-15);
    CHECK(worst_hankel_error(hankel_reference::complex_arguments) < 5e-14);
  });
}

TEST_CASE("the kernel has no finite value at its source, whatever lies beside it in a vector") {
  on_every_simd_target([] {
    const std::array<double, 3> dx{1e-3, 0, 50};
    const std::array<double, 3> zeros{};
    sdk::Pairs pairs;
    pairs.dx = dx;
    pairs.dy = pairs.nx = pairs.ny = zeros;
    for (const Complex k : {Complex(1), Complex(1, 0.3), Complex(1, -0.3)}) {
      std::array<double, 3> re{};
      std::array<double, 3> im{};
      sdk::Layers<sdk::SplitComplex> out;
      out.single = {re, im};
      kernels::free_space_layers(k, pairs, out);
      CHECK(std::isfinite(re[0] + re[2]));
      CHECK_FALSE(std::isfinite(re[1]));
    }
  });
}

TEST_CASE("fast sums and smoothed solves agree on every SIMD target") {
  const Run truth = solved(scattering({"kite"}, {"neumann"}, 4, 1e-12));
  on_every_simd_target([&] {
    CHECK(fast_sum_error(kernels::Helmholtz(), 300, Cloud(1500, 0), 1e-9) < 1e-9);
    CHECK(far_field_error(as_published({"kite"}, "neumann", 4, 100, {"mk"}), truth) < 1e-11);
  });
}

TEST_CASE("fast sums meet their tolerance at any frequency, loss and clustering" * doctest::test_suite("slow")) {
  for (const int layout : {0, 1, 2}) {
    const Cloud cloud(6000, layout);
    for (const Complex k :
         {Complex(1e-8), Complex(3), Complex(90), Complex(2000), Complex(40, 10), Complex(900, 3), Complex(5, 300)}) {
      for (const double tolerance : {1e-3, 1e-7, 1e-12}) {
        INFO(layout, " ", k, " ", tolerance);
        CHECK(fast_sum_error(kernels::Helmholtz(), k, cloud, tolerance) < tolerance + 1e-15 * std::abs(k));
      }
    }
    CHECK(fast_sum_error(kernels::HalfPlane(-1), 200, cloud, 1e-10) < 1e-10);
  }
}

TEST_CASE("a Sommerfeld rule for heights of very different sizes is short, and serves each of them") {
  const kernels::Spectrum spectrum(kernels::StackCache(kernels::Strata({}, {{2.4, 0.3}, 1})).at(1), {});
  const auto sum = [](const std::vector<kernels::PlaneWave>& rule, double height) {
    Complex total = 0;
    for (const kernels::PlaneWave& wave : rule) total += wave.weight * std::exp(Complex(0, height) * wave.target_up);
    return total;
  };
  const std::vector<kernels::PlaneWave> wide = kernels::sommerfeld_rule(spectrum, {{0, 0}, {1e-9, 0.1}, {0, 0}}, 25);
  CHECK(wide.size() < 5000);
  for (const double height : {1e-9, 1e-6, 1e-3, 0.1}) {
    const kernels::Reach own{{0, 0}, {height, height}, {0, 0}};
    CHECK(std::abs(sum(wide, height) - sum(kernels::sommerfeld_rule(spectrum, own, 32), height)) < 1e-10);
  }
}

TEST_CASE("far fields at many angles agree with the direct sum") {
  const Cloud c(5000, 0);
  std::vector<double> angles(5000);
  for (std::size_t j = 0; j < angles.size(); ++j) angles[j] = 0.0037 * static_cast<double>(j) - 7;
  for (const Complex k : {Complex(0.01), Complex(500), Complex(80, 1)}) {
    std::vector<Complex> pattern(angles.size());
    kernels::Helmholtz().far_field(k, {c.x, c.y, c.nx, c.ny}, c.charge, c.dipole, angles, pattern);
    std::vector<Complex> some;
    std::vector<Complex> direct;
    for (std::size_t a = 0; a < angles.size(); a += 499) {
      const Complex d = std::polar(1.0, angles[a]);
      Complex sum = 0;
      for (std::size_t j = 0; j < c.x.size(); ++j) {
        sum += (c.charge[j] - i * k * c.dipole[j] * (d.real() * c.nx[j] + d.imag() * c.ny[j])) *
               std::exp(-i * k * (d.real() * c.x[j] + d.imag() * c.y[j]));
      }
      direct.push_back(sum * std::polar(1.0, pi / 4) / std::sqrt(8 * pi * k));
      some.push_back(pattern[a]);
    }
    CHECK(error(some, direct) < 1e-12);
  }
}
