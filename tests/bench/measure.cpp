// The measurements that a whole process cannot give. Each prints one JSON object.
//   measure hankel
//   measure sum POINTS WAVENUMBER TOLERANCE [LIBFMM2D]    with a wavenumber of 0 it is Laplace's, for real strengths
//   measure graph BODIES
#include <dlfcn.h>
#include <fmt/format.h>

#include <chrono>
#include <random>

#include "equations/laplace.hpp"
#include "kernels/free_space.hpp"
#include "kernels/helmholtz.hpp"
#include "littoral/solver.hpp"

namespace {

using littoral::sdk::Complex;
using littoral::sdk::two_pi;

template <class Work>
double least_seconds(int repeats, Work work) {
  double least = HUGE_VAL;
  for (int i = 0; i < repeats; ++i) {
    const auto start = std::chrono::steady_clock::now();
    work();
    least = std::min(least, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  return least;
}

struct Kite {
  std::vector<double> x, y, nx, ny;

  explicit Kite(std::size_t n) {
    for (std::size_t i = 0; i < n; ++i) {
      const double t = two_pi * static_cast<double>(i) / static_cast<double>(n);
      const Complex normal(1.5 * std::cos(t), std::sin(t) + 1.3 * std::sin(2 * t));
      x.push_back(std::cos(t) + 0.65 * (std::cos(2 * t) - 1));
      y.push_back(1.5 * std::sin(t));
      nx.push_back(normal.real() / std::abs(normal));
      ny.push_back(normal.imag() / std::abs(normal));
    }
  }
};

// On the distances in every 16th row of the matrix of the kite at k = 256 with 2400 nodes.
void measure_hankel() {
  constexpr std::size_t n = 2400;
  constexpr double k = 256;
  const Kite kite(n);
  std::vector<std::vector<double>> rows;
  for (std::size_t i = 0; i < n; i += 16) {
    std::vector<double>& row = rows.emplace_back();
    for (std::size_t j = 1; j < n; ++j)
      row.push_back(std::hypot(kite.x[i] - kite.x[(i + j) % n], kite.y[i] - kite.y[(i + j) % n]));
  }
  std::array<std::vector<double>, 4> out;
  out.fill(std::vector<double>(n - 1));
  const auto each = [&](auto evaluate) {
    return 1e9 * least_seconds(9, [&] { std::ranges::for_each(rows, evaluate); }) /
           static_cast<double>(rows.size() * (n - 1));
  };
  const auto ours = [&](Complex wavenumber) {
    return each([&](const std::vector<double>& r) {
      littoral::kernels::cylinder_functions(wavenumber, r, {out[0], out[1]}, {out[2], out[3]});
    });
  };
  const double glibc = each([&](const std::vector<double>& r) {
    for (std::size_t j = 0; j < r.size(); ++j) {
      out[0][j] = j0(k * r[j]);
      out[1][j] = y0(k * r[j]);
      out[2][j] = j1(k * r[j]);
      out[3][j] = y1(k * r[j]);
    }
  });
  fmt::print("{{\"glibc_ns\": {}, \"real_ns\": {}, \"complex_ns\": {}}}\n", glibc, ours(k), ours({k, 2}));
}

struct Sum {
  Kite kite;
  Complex k;
  double tolerance;
  std::vector<Complex> charge{}, dipole{}, value{};

  [[nodiscard]] double error() const {
    const std::size_t n = value.size();
    double worst = 0;
    double largest = 0;
    for (std::size_t i = 0; i < n; i += n / 20) {
      std::complex<long double> direct = 0;
      for (std::size_t j = 0; j < n; ++j) {
        const std::array in{kite.x[i] - kite.x[j], kite.y[i] - kite.y[j]};
        std::array<double, 4> g{};
        const littoral::sdk::Pairs pair{{}, {}, {in.data(), 1}, {&in[1], 1}, {&kite.nx[j], 1}, {&kite.ny[j], 1},
                                        {}, {}};
        const littoral::sdk::Layers<littoral::sdk::SplitComplex> out{
            {{g.data(), 1}, {&g[1], 1}}, {{&g[2], 1}, {&g[3], 1}}, {}, {}};
        if (j == i) continue;
        k == 0.0 ? littoral::equations::Laplace().evaluate(0, 0, pair, out)
                 : littoral::kernels::free_space_layers(k, pair, out);
        direct += Complex(g[0], g[1]) * charge[j] + Complex(g[2], g[3]) * dipole[j];
      }
      worst = std::max(worst, std::abs(Complex(direct) - value[i]));
      largest = std::max(largest, std::abs(value[i]));
    }
    return worst / largest;
  }
};

double time_fmm2d(Sum& sum, const char* library) {
  void* handle = dlopen(library, RTLD_NOW);
  const char* name = sum.k == 0.0 ? "rfmm2d_" : "hfmm2d_";
  auto* fmm2d = reinterpret_cast<void (*)(...)>(handle != nullptr ? dlsym(handle, name) : nullptr);
  if (fmm2d == nullptr) throw std::runtime_error(fmt::format("{} has no {}", library, name));
  std::vector<double> points;
  std::vector<double> normals;
  for (std::size_t i = 0; i < sum.value.size(); ++i) {
    points.insert(points.end(), {sum.kite.x[i], sum.kite.y[i]});
    normals.insert(normals.end(), {sum.kite.nx[i], sum.kite.ny[i]});
  }
  auto count = static_cast<int>(sum.value.size());
  int one = 1;
  int none = 0;
  int status = 0;
  std::array<Complex, 4> unused{};
  if (sum.k == 0.0) {  // its kernel is log r
    std::array<std::vector<double>, 3> real{{{}, {}, std::vector<double>(sum.value.size())}};
    for (const Complex charge : sum.charge) real[0].push_back(-charge.real() / two_pi);
    for (const Complex dipole : sum.dipole) real[1].push_back(-dipole.real() / two_pi);
    const double seconds = least_seconds(3, [&] {
      fmm2d(&one, &sum.tolerance, &count, points.data(), &one, real[0].data(), &one, real[1].data(), normals.data(),
            &none, &one, real[2].data(), unused.data(), unused.data(), &none, unused.data(), &none, unused.data(),
            unused.data(), unused.data(), &status);
    });
    std::ranges::copy(real[2], sum.value.begin());
    return seconds;
  }
  return least_seconds(count > 200000 ? 1 : 2, [&] {
    fmm2d(&one, &sum.tolerance, &sum.k, &count, points.data(), &one, sum.charge.data(), &one, sum.dipole.data(),
          normals.data(), &none, &one, sum.value.data(), unused.data(), unused.data(), &none, unused.data(), &none,
          unused.data(), unused.data(), unused.data(), &status);
  });
}

void measure_sum(std::size_t n, double k, double tolerance, const char* peer) {
  Sum sum{Kite(n), k, tolerance};
  std::mt19937 random(1);
  std::normal_distribution<double> normal;
  for (std::size_t i = 0; i < n; ++i) {
    const auto strength = [&] { return Complex{normal(random), k == 0 ? 0 : normal(random)}; };
    sum.charge.push_back(strength());
    sum.dipole.push_back(strength() / std::max(k, 1.0));
  }
  sum.value.resize(n);
  double plan_seconds = 0;
  double seconds = 0;
  if (peer != nullptr) {
    seconds = time_fmm2d(sum, peer);
  } else {
    std::unique_ptr<littoral::sdk::SummationPlan> plan;
    const std::vector<double> excluded(n);
    const littoral::kernels::Helmholtz waves;
    const littoral::equations::Laplace laplace;
    const auto& sums = k == 0 ? static_cast<const littoral::sdk::FastSummation&>(laplace) : waves;
    plan_seconds = least_seconds(1, [&] {
      plan =
          sums.plan(k, {sum.kite.x, sum.kite.y, sum.kite.nx, sum.kite.ny}, excluded, sum.kite.x, sum.kite.y, tolerance);
    });
    seconds = least_seconds(n > 200000 ? 3 : 8, [&] { plan->apply(sum.charge, sum.dipole, sum.value, {}, {}); });
  }
  fmt::print("{{\"plan\": {}, \"apply\": {}, \"error\": {}}}\n", plan_seconds, seconds, sum.error());
}

/// Checks a wall of touching bricks of several materials, which builds its graph and surveys it.
void measure_graph(std::size_t bodies) {
  littoral::Problem problem{.wavenumbers = {1}, .incident = {littoral::PlaneWave{}}};
  const auto across = static_cast<std::size_t>(std::sqrt(static_cast<double>(bodies)));
  for (std::size_t j = 0; j < bodies; ++j) {
    const std::size_t row = j / across;
    problem.obstacles.push_back(
        {.shape = {"polygon", {{"vertices", std::vector<littoral::Point>{{0, 0}, {2, 0}, {2, 1}, {0, 1}}}}},
         .boundary = {"penetrable", {{"index", 1.2 + 0.1 * static_cast<double>(j % 7)}}},
         .center = {static_cast<double>(2 * (j % across) + row % 2), static_cast<double>(row)}});
  }
  const littoral::Registry registry;
  fmt::print("{{\"graph\": {}}}\n", least_seconds(3, [&] { const littoral::Solver solver(problem, registry); }));
}

}  // namespace

int main(int argc, char** argv) try {
  const std::vector<std::string> words(argv + 1, argv + argc);
  if (words.at(0) == "hankel") {
    measure_hankel();
  } else if (words[0] == "graph") {
    measure_graph(std::stoul(words.at(1)));
  } else {
    measure_sum(std::stoul(words.at(1)), std::stod(words.at(2)), std::stod(words.at(3)), argc > 5 ? argv[5] : nullptr);
  }
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "measure: %s\n", error.what());
  return 1;
}
