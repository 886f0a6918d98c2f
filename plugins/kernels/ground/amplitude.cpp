#include "kernels/ground/amplitude.hpp"

#include <armadillo>

namespace littoral::kernels {
namespace {

/// Of the mean, for the coefficients of the highest degrees. It is what the rounding of the phases leaves in them.
constexpr double last_coefficients = 1e-15;

struct ChebyshevRule {
  static constexpr auto count = static_cast<double>(amplitude_terms);
  arma::vec angles = (arma::regspace(0, count - 1) + 0.5) * (sdk::pi / count);
  arma::vec points = (1 + arma::cos(angles)) / 2;  // of the side
  arma::cx_mat coefficients;                       // from the values there
  arma::cx_mat powers;                             // from those, in a variable from -1/2 to 1/2

  ChebyshevRule() {
    arma::mat cosines = arma::cos(arma::regspace(0, count - 1) * angles.t()) * (2 / count);
    cosines.row(0) /= 2;
    arma::mat monomials(amplitude_terms, amplitude_terms);
    monomials(0, 0) = 1;
    monomials(1, 1) = 2;
    for (arma::uword n = 2; n < amplitude_terms; ++n)
      monomials.col(n) = 4 * arma::shift(monomials.col(n - 1), 1) - monomials.col(n - 2);
    coefficients = arma::conv_to<arma::cx_mat>::from(cosines);
    powers = arma::conv_to<arma::cx_mat>::from(monomials);
  }
};

/// The distance from the origin, less that of the corner, without cancellation.
double further(sdk::Point corner, double corner_distance, sdk::Point offset, double distance) {
  return (offset.x * (2 * corner.x + offset.x) + offset.y * (2 * corner.y + offset.y)) / (distance + corner_distance);
}

Complex wave_of(Complex k, double distance) {
  return std::polar(k.imag() == 0 ? 1 : std::exp(-k.imag() * distance), k.real() * distance);
}

}  // namespace

// Each wave is a product of a function of X and one of the height, so all samples are one product of matrices.
std::optional<AmplitudeCell> AmplitudeCell::fit(const WeightedWaves& waves, Complex k, sdk::Point corner, double side) {
  static const ChebyshevRule rule;
  const WaveSet set{waves.along, waves.target_up};
  arma::cx_mat along(set.size(), amplitude_terms, arma::fill::none);
  arma::cx_mat up(arma::size(along), arma::fill::none);
  for (arma::uword j = 0; j < amplitude_terms; ++j) {
    set.evaluate({side * rule.points[j], 0}, along.colptr(j));
    set.evaluate({0, side * rule.points[j]}, up.colptr(j));
    for (arma::uword w = 0; w < set.size(); ++w) up.at(w, j) *= waves.weight[w];
  }
  arma::cx_mat samples = along.st() * up;
  const double corner_distance = std::hypot(corner.x, corner.y);
  for (arma::uword j = 0; j < amplitude_terms; ++j) {
    for (arma::uword i = 0; i < amplitude_terms; ++i) {
      const sdk::Point offset{side * rule.points[i], side * rule.points[j]};
      const double distance = std::sqrt(std::norm(Complex(corner.x + offset.x, corner.y + offset.y)));
      samples.at(i, j) *= wave_of(k, -further(corner, corner_distance, offset, distance));
    }
  }
  const Complex typical = samples(amplitude_terms / 2, amplitude_terms / 2);  // which is kept out of the sums' rounding
  arma::cx_mat chebyshev = rule.coefficients * (samples - typical) * rule.coefficients.st();
  chebyshev(0, 0) += typical;
  const double allowed = std::norm(last_coefficients * chebyshev(0, 0));
  for (arma::uword n = 0; n < amplitude_terms; ++n) {
    for (arma::uword m = 0; m < amplitude_terms; ++m) {
      if (m + n + 2 < amplitude_terms) continue;
      if (!(std::norm(chebyshev.at(m, n)) <= allowed)) return std::nullopt;
      chebyshev.at(m, n) = 0;  // its derivatives would magnify what is only rounding
    }
  }
  const arma::cx_mat monomials = rule.powers * chebyshev * rule.powers.st();
  Polynomial<amplitude_terms>::Coefficients coefficients{};
  for (arma::uword m = 0; m < amplitude_terms; ++m) {
    for (arma::uword n = 0; n < amplitude_terms; ++n) coefficients[m][n] = monomials.at(m, n);
  }
  return AmplitudeCell(coefficients, corner, side);
}

Derivatives AmplitudeCell::at(Complex k, sdk::Point offset) const {
  const Derivatives p = amplitude_.at({offset.x * per_side_ - 0.5, offset.y * per_side_ - 0.5});
  const Complex place(corner_.x + offset.x, corner_.y + offset.y);
  const double distance = std::sqrt(std::norm(place));
  const Complex direction = place / distance;
  const Complex wave = wave_of(k, further(corner_, corner_distance_, offset, distance));
  const Complex rate = Complex(0, 1) * k;
  const Complex along = rate * direction.real();  // the derivatives of the phase
  const Complex up = rate * direction.imag();
  const Complex bend = along / distance;
  return {wave * p.value, wave * (p.along + along * p.value), wave * (p.up + up * p.value),
          wave * (p.along_up + along * p.up + up * p.along + (along * up - bend * direction.imag()) * p.value),
          wave * (p.up_up + 2.0 * up * p.up + (up * up + bend * direction.real()) * p.value)};
}

}  // namespace littoral::kernels
