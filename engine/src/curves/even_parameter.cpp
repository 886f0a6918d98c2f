#include "curves/even_parameter.hpp"

#include <armadillo>

namespace littoral::detail {

namespace {

constexpr std::size_t stations = 64;  // sixteen for each wave of the last term
/// The norms of the speed that are made least in turn. The last is within a few per cent of the greatest value.
constexpr std::array norms{2, 4, 8, 16, 16, 32, 32};
/// Of t in u. Where it is less the map nearly folds, and singularities of the curve come closer.
constexpr double least_rate = 0.3;

}  // namespace

// A node that is out of place by a rounding error would be seen by a hypersingular kernel, so this has more digits.
Place EvenParameter::place(Place u) const {
  const WideVec turn = std::polar(1.0L, u.anchor + u.offset);
  WideVec wave = 1;
  for (const Vec coefficient : coefficients) u.offset += (WideVec(coefficient) * ((wave *= turn) - 1.0L)).real();
  return u;
}

std::array<double, 3> EvenParameter::derivatives(Place u) const {
  const Vec turn = std::polar(1.0, u.anchor + static_cast<double>(u.offset));
  std::array<double, 3> found{1, 0, 0};
  Vec wave = 1;
  for (double j = 1; const Vec coefficient : coefficients) {
    const Vec term = coefficient * (wave *= turn);
    found = {found[0] - j * term.imag(), found[1] - j * j * term.real(), found[2] + j * j * j * term.imag()};
    ++j;
  }
  return found;
}

double EvenParameter::rough_place(double u) const {
  const Vec turn = std::polar(1.0, u);
  Vec wave = 1;
  for (const Vec coefficient : coefficients) u += (coefficient * ((wave *= turn) - 1.0)).real();
  return u;
}

void EvenParameter::steps(double u, std::span<const double> offsets, std::span<double> changes,
                          std::span<double> rates) const {
  const Vec turn = std::polar(1.0, u);
  std::array<Vec, terms> there = coefficients;
  for (Vec wave = 1; Vec & term : there) term *= wave *= turn;
  for (std::size_t i = 0; i < offsets.size(); ++i) {
    const Vec half = std::polar(1.0, offsets[i] / 2);
    const Vec first = Vec(0, 2 * half.imag()) * half;  // exp(i offset) - 1
    Vec change = 0;
    changes[i] = offsets[i];
    rates[i] = 1;
    for (double j = 1; const Vec term : there) {
      const Vec moved = term * (change += first * (1.0 + change));
      changes[i] += moved.real();
      rates[i] -= j++ * (term.imag() + moved.imag());
    }
  }
}

// Newton's method on the sum of speed^p, in which the speed is taken as linear in the coefficients.
EvenParameter even_parameter(const Curve& curve) {
  const std::vector<double> places = equal_angles(stations);
  EvenParameter parameter;
  EvenParameter best;
  double least = HUGE_VAL;
  arma::vec speeds(stations);
  arma::mat slopes(stations, 2 * EvenParameter::terms);
  for (std::size_t round = 0;; ++round) {
    for (std::size_t i = 0; i < stations; ++i) {
      const double rate = parameter.derivatives({places[i]})[0];
      if (rate < least_rate) return best;
      std::array<Vec, 3> series;
      curve.series({parameter.rough_place(places[i])}, Approach::after, series);
      const double speed = length(series[1]);
      const double growth = 2 * dot(series[1], series[2]) / speed * rate;
      const Vec turn = std::polar(1.0, places[i]);
      speeds[i] = speed * rate;
      Vec wave = 1;
      for (std::size_t j = 0; j < EvenParameter::terms; ++j) {
        wave *= turn;
        const Vec slope = growth * (wave - 1.0) + Vec(0, speed * static_cast<double>(j + 1)) * wave;
        slopes(i, 2 * j) = slope.real();
        slopes(i, 2 * j + 1) = -slope.imag();
      }
    }
    if (speeds.max() < least) std::tie(best, least) = std::pair(parameter, speeds.max());
    if (round == norms.size()) return best;
    const arma::vec weights = arma::pow(speeds / speeds.max(), norms[round] - 2);
    const arma::mat weighted = (slopes.each_col() % weights).t();
    arma::vec change;
    if (!arma::solve(change, weighted * slopes, weighted * speeds / (1.0 - norms[round]), arma::solve_opts::no_approx))
      return best;
    for (std::size_t j = 0; j < EvenParameter::terms; ++j)
      parameter.coefficients[j] += Vec(change[2 * j], change[2 * j + 1]);
  }
}

}  // namespace littoral::detail
