// In a sector f is a cos(lambda theta) + b sin(lambda theta), so a 2 x 2 matrix carries (f, rho f' / lambda) across
// it. The exponents are the zeros of one entry of the product from wall to wall or, with no wall, of its trace less 2.
#include "media/exponent.hpp"

#include "support/numerics.hpp"

namespace littoral::detail {

namespace {

using Type = Condition::Type;

/// Sectors that waves pass between, and the arm that ends them.
struct Fan {
  std::vector<Sector> sectors;
  Type last_arm = Type::penetrable;

  /// With the zero at lambda = 0, which is the constant's or no solution, divided out.
  [[nodiscard]] Complex determinant(Complex lambda) const {
    std::array<std::array<Complex, 2>, 2> columns{{{1, 0}, {0, 1}}};
    for (const Sector& sector : sectors) {
      const Complex rho = sector.flux_ratio.value_or(1);
      const Complex cosine = std::cos(lambda * sector.angle);
      const Complex sine = std::sin(lambda * sector.angle);
      for (std::array<Complex, 2>& v : columns)
        v = {cosine * v[0] + sine / rho * v[1], cosine * v[1] - sine * rho * v[0]};
    }
    if (last_arm == Type::penetrable) return (columns[0][0] + columns[1][1] - 2.0) / (lambda * lambda);
    const bool soft_start = sectors[0].first_arm == Type::dirichlet;
    const bool soft_end = last_arm == Type::dirichlet;
    return columns[soft_start ? 1 : 0][soft_end ? 0 : 1] / (soft_start == soft_end ? lambda : 1);
  }

  /// By the secant method. Zeros come in pairs, lambda and -lambda.
  [[nodiscard]] std::optional<Complex> zero_from(Complex lambda) const {
    Complex before = lambda * 1.01;
    Complex value_before = determinant(before);
    for (int step = 0; step < 60 && std::abs(lambda.real()) < 3 && std::abs(lambda.imag()) < 100; ++step) {
      const Complex value = determinant(lambda);
      const Complex change = value * (lambda - before) / (value - value_before);
      value_before = value;
      if (std::abs(change) < 1e-7 * std::abs(lambda) && std::abs(lambda - before) < 1e-3 * std::abs(lambda))
        return lambda - change;
      before = std::exchange(lambda, lambda - change);
    }
    return std::nullopt;
  }

  [[nodiscard]] double least_exponent() const {
    double least = 1;
    if (sectors.size() == 1) {
      const bool alike = (sectors[0].first_arm == Type::dirichlet) == (last_arm == Type::dirichlet);
      return std::min(least, (alike ? pi : pi / 2) / sectors[0].angle);
    }
    // With flux ratios of one sign the problem is self-adjoint, and the exponents are real.
    const bool real = std::ranges::all_of(sectors, [&](const Sector& sector) {
      const Complex ratio = sector.flux_ratio.value_or(1) / sectors[0].flux_ratio.value_or(1);
      return ratio.imag() == 0 && ratio.real() > 0;
    });
    for (const double x : {0.01, 0.15, 0.35, 0.55, 0.75, 0.95}) {
      for (const double y : {0.0, 0.1, -0.1, 0.4, -0.4, 1.0, -1.0, 2.5, -2.5, 7.0, -7.0, 20.0, -20.0}) {
        if (real && y != 0) break;
        if (const auto zero = zero_from({x, y})) least = std::min(least, std::abs(zero->real()));
      }
    }
    return least;
  }
};

}  // namespace

double leading_exponent(std::span<const Sector> sectors) {
  const auto is_wall = [](const Sector& sector) { return sector.first_arm != Type::penetrable; };
  const auto first_wall = static_cast<std::size_t>(std::ranges::find_if(sectors, is_wall) - sectors.begin());
  double least = 1;
  Fan fan;
  for (std::size_t i = 0; i < sectors.size(); ++i) {
    const Sector& sector = sectors[(first_wall + i) % sectors.size()];
    const Sector& next = sectors[(first_wall + i + 1) % sectors.size()];
    if (!sector.flux_ratio) continue;
    fan.sectors.push_back(sector);
    if (!is_wall(next) && i + 1 < sectors.size()) continue;
    fan.last_arm = next.first_arm;
    least = std::min(least, std::exchange(fan, {}).least_exponent());
  }
  return least;
}

}  // namespace littoral::detail
