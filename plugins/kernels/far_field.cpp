#include "kernels/far_field.hpp"

#include <algorithm>
#include <armadillo>

#include "kernels/fmm/multipole.hpp"
#include "kernels/free_space.hpp"
#include "littoral/sdk/periodic_mesh.hpp"

namespace littoral::kernels {

namespace {

using sdk::Complex;

/// H0(k|x - y|) ~ this * exp(ikr) / sqrt(r) * exp(-ik y . x/r)
Complex hankel_amplitude(Complex k) { return Complex(1, -1) / std::sqrt(sdk::pi * k); }

void sum_directly(Complex k, const sdk::OrientedPoints& at, std::span<const Complex> charge,
                  std::span<const Complex> dipole, std::span<const double> angles, std::span<Complex> pattern) {
  const std::size_t n = at.x.size();
  std::vector<double> cosine;
  std::vector<double> sine;
  for (const double angle : angles) {
    cosine.push_back(std::cos(angle));
    sine.push_back(std::sin(angle));
  }
  std::vector<double> strengths(6 * n);
  const auto column = [&](std::size_t j) { return std::span(strengths).subspan(j * n, n); };
  const fmm::Sources sources{at.x, at.y, {column(0), column(1)}, {column(2), column(3)}, {column(4), column(5)}};
  const Complex scale = Complex(0, 0.25) * hankel_amplitude(k);
  constexpr std::size_t batch = 16;
  for (std::size_t set = 0; set * n < charge.size(); ++set) {
    for (std::size_t i = 0; i < n; ++i) {
      sources.charge.set(i, scale * charge[set * n + i]);
      sources.moment_x.set(i, scale * k * dipole[set * n + i] * at.nx[i]);
      sources.moment_y.set(i, scale * k * dipole[set * n + i] * at.ny[i]);
    }
#pragma omp parallel for if (n * angles.size() > 20000)
    for (std::size_t first = 0; first < angles.size(); first += batch) {
      const std::size_t count = std::min(batch, angles.size() - first);
      fmm::form_signature({k, {}}, {std::span(cosine).subspan(first, count), std::span(sine).subspan(first, count)},
                          sources, pattern.subspan(set * angles.size() + first, count));
    }
  }
}

// By reciprocity, the pattern is what the sources make of a plane wave that arrives from that direction. Many sets
// share it.
void sum_by_products(Complex k, const sdk::OrientedPoints& at, std::span<const Complex> charge,
                     std::span<const Complex> dipole, std::span<const double> angles, std::span<Complex> pattern) {
  constexpr std::size_t batch = 64;  // angles, which bound the memory
  const std::size_t n = at.x.size();
  const auto columns = [&](std::span<const Complex> all) {
    return arma::cx_mat(const_cast<Complex*>(all.data()), n, all.size() / n, false, true);
  };
  arma::cx_mat patterns(pattern.data(), angles.size(), charge.size() / n, false, true);
  for (std::size_t first = 0; first < angles.size(); first += batch) {
    arma::cx_mat values(n, std::min(batch, angles.size() - first));
    arma::cx_mat slopes(arma::size(values));
    for (std::size_t a = 0; a < values.n_cols; ++a)
      add_plane_wave(-k, angles[first + a], 1, at, {values.colptr(a), n}, {slopes.colptr(a), n});
    patterns.rows(first, first + values.n_cols - 1) =
        Complex(0, 0.25) * hankel_amplitude(k) * (values.st() * columns(charge) + slopes.st() * columns(dipole));
  }
}

/// The weights at u of the polynomial through the values at 0, 1, ... count - 1, by the barycentric formula.
void append_lagrange_weights(double u, std::size_t count, std::vector<double>& rows) {
  double binomial = 1;
  double sum = 0;
  for (std::size_t j = 0; j < count; ++j) {
    sum += rows.emplace_back(binomial / ((u - static_cast<double>(j)) + 1e-200));  // never exactly on a node
    binomial *= -static_cast<double>(count - 1 - j) / static_cast<double>(j + 1);
  }
  for (double& weight : std::span(rows).last(count)) weight /= sum;
}

// The signature of all sources is gathered up a tree, oversampled, and interpolated to the angles.
void sum_by_tree(Complex k, const sdk::OrientedPoints& at, std::span<const Complex> charge,
                 std::span<const Complex> dipole, std::span<const double> angles, std::span<Complex> pattern) {
  constexpr std::size_t stencil = 36;
  const std::size_t n = at.x.size();
  const fmm::Multipole multipole(k, at, {}, {}, 1e-15);
  const std::size_t size = fmm::quick_size(8 * multipole.root_order() + stencil);
  const fmm::Fourier fourier(size);
  const fmm::Buffer buffer(2 * size + stencil);
  const std::span<Complex> samples = buffer.part(size, size + stencil);

  std::vector<double> rows;
  std::vector<std::size_t> starts;
  std::vector<Complex> factors;
  for (const double angle : angles) {
    const long double turns = angle / (2 * std::numbers::pi_v<long double>);
    const long double place = (turns - std::floor(turns)) * size;
    const auto cell = static_cast<std::size_t>(place);
    constexpr std::size_t before = stencil / 2 - 1;
    starts.push_back((cell + size - before) % size);
    append_lagrange_weights(static_cast<double>(place - cell + before), stencil, rows);
    const double depth = multipole.center().x * std::cos(angle) + multipole.center().y * std::sin(angle);
    factors.push_back(hankel_amplitude(k) * std::exp(Complex(0, -depth) * k));
  }
  for (std::size_t set = 0; set * n < charge.size(); ++set) {
    multipole.gather_spectrum(charge.subspan(set * n, n), dipole.subspan(set * n, n), buffer.part(0, size));
    fourier.synthesise(buffer.part(0, size), samples.first(size));
    std::ranges::copy(samples.first(stencil), samples.last(stencil).begin());
    for (std::size_t a = 0; a < angles.size(); ++a) {
      Complex sum = 0;
      for (std::size_t j = 0; j < stencil; ++j) sum += rows[a * stencil + j] * samples[starts[a] + j];
      pattern[set * angles.size() + a] = sum * factors[a];
    }
  }
}

}  // namespace

void free_space_far_field(Complex k, const sdk::OrientedPoints& sources, std::span<const Complex> charge,
                          std::span<const Complex> dipole, std::span<const double> angles, std::span<Complex> pattern) {
  const auto [left, right] = std::ranges::minmax(sources.x);
  const auto [bottom, top] = std::ranges::minmax(sources.y);
  const double extent = std::max(right - left, top - bottom);
  const auto count = static_cast<double>(angles.size());
  const auto points = static_cast<double>(sources.x.size());
  const double sets = static_cast<double>(charge.size()) / points;
  // In units of one term of the direct sum. With strong loss the tree would spread the rounding
  // errors of exponentially large terms over all angles.
  const double tree_cost = 3e6 + sets * (300 * points + 1000 * std::abs(k) * extent + 30 * count);
  const double direct_cost = sets * points * count;
  const double product_cost = (3 + sets / 8) * points * count;
  const bool by_tree = tree_cost < std::min(direct_cost, product_cost) && k.imag() >= 0 && k.imag() * extent < 6;
  (by_tree                      ? sum_by_tree
   : product_cost < direct_cost ? sum_by_products
                                : sum_directly)(k, sources, charge, dipole, angles, pattern);
}

}  // namespace littoral::kernels
