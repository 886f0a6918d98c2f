#include "support/lattice.hpp"

namespace littoral::detail {

Lattice::Lattice(Vec first, Vec second) : a(first), b(second) {
  constexpr int most_steps = 200;  // each at least halves the longer, until they are reduced
  for (int step = 0; step < most_steps; ++step) {
    if (std::norm(b) < std::norm(a) * (1 - 1e-12)) std::swap(a, b);
    const double share = dot(a, b) / std::norm(a);
    if (std::abs(share) <= 0.5 + 1e-12) break;
    b -= std::round(share) * a;
  }
}

Lattice Lattice::reciprocal() const {
  const Complex factor(0, two_pi / cross(a, b));
  return {-factor * b, factor * a};
}

Vec Lattice::place(int cell) const {
  if (is_row()) return static_cast<double>(cell) * a;
  const double row = std::round(static_cast<double>(cell) / cells_in_row);
  return (cell - row * cells_in_row) * a + row * b;
}

Vec Lattice::nearest_place(Vec point) const {
  if (is_row()) return std::round(point.real() / a.real()) * a;
  const double row = std::round(cross(a, point) / cross(a, b));
  const auto in_row = [&](double n) { return std::round(dot(point - n * b, a) / std::norm(a)) * a + n * b; };
  return std::ranges::min({in_row(row), in_row(row - 1), in_row(row + 1)}, {},
                          [&](Vec one) { return std::norm(point - one); });
}

int Lattice::cell_at(Vec place) const {
  if (is_row()) return static_cast<int>(std::lround(place.real() / a.real()));
  return static_cast<int>(std::lround(cross(place, b) / cross(a, b)) +
                          cells_in_row * std::lround(cross(a, place) / cross(a, b)));
}

std::vector<int> Lattice::cells_within(double radius, Vec point) const {
  const double middle_row = cross(a, point) / cross(a, b);
  const double rows = radius * length(a) / area();
  std::vector<int> cells;
  for (auto n = static_cast<int>(std::ceil(middle_row - rows)); n <= middle_row + rows; ++n) {
    const double middle = dot(point - static_cast<double>(n) * b, a) / std::norm(a);
    for (auto m = static_cast<int>(std::ceil(middle - radius / length(a))); m <= middle + radius / length(a); ++m) {
      if (length(static_cast<double>(m) * a + static_cast<double>(n) * b - point) < radius)
        cells.push_back(m + cells_in_row * n);
    }
  }
  return cells;
}

// That of the circle round the acute triangle of the basis.
double Lattice::covering_radius() const {
  return length(a) * length(b) * std::min(length(a - b), length(a + b)) / (2 * area());
}

}  // namespace littoral::detail
