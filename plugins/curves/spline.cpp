#include "curves/spline.hpp"

#include <gsl/gsl_linalg.h>

#include <stdexcept>

#include "gsl/errors.hpp"

namespace littoral::curves {

namespace {

struct Tridiagonal {
  std::vector<double> below, diagonal, above;  // by rows
  std::vector<Complex> side;

  void add(double left, double middle, double right, Complex value) {
    below.push_back(left);
    diagonal.push_back(middle);
    above.push_back(right);
    side.push_back(value);
  }

  std::vector<Complex> solve(bool cyclic) {
    const QuietGsl quiet;
    const std::size_t n = side.size();
    std::rotate(below.begin(), below.begin() + 1, below.end());
    std::vector<Complex> solution(n);
    const gsl_vector d = gsl_vector_view_array(diagonal.data(), n).vector;
    const gsl_vector e = gsl_vector_view_array(above.data(), cyclic ? n : n - 1).vector;
    const gsl_vector f = gsl_vector_view_array(below.data(), cyclic ? n : n - 1).vector;
    for (std::size_t part = 0; part < 2; ++part) {
      const gsl_vector b =
          gsl_vector_view_array_with_stride(reinterpret_cast<double*>(side.data()) + part, 2, n).vector;
      gsl_vector x = gsl_vector_view_array_with_stride(reinterpret_cast<double*>(solution.data()) + part, 2, n).vector;
      const int status = (cyclic ? gsl_linalg_solve_cyc_tridiag : gsl_linalg_solve_tridiag)(&d, &e, &f, &b, &x);
      if (status == GSL_ENOMEM) throw std::bad_alloc();
      if (status != GSL_SUCCESS) throw std::invalid_argument("its points are too close together to join by a spline");
    }
    return solution;
  }
};

using Tangents = std::optional<std::array<Complex, 2>>;

/// The derivative at each point of a run: periodic, or with ends as for clamped_spline, or else not-a-knot.
std::vector<Complex> slopes(const std::vector<double>& h, const std::vector<Complex>& chord, bool cyclic,
                            const Tangents& tangents) {
  const std::size_t n = h.size();
  if (n == 1 && !tangents) return {chord[0], chord[0]};
  Tridiagonal system;
  const auto add_end = [&](std::size_t outer, std::size_t inner, bool first) {
    if (tangents) {
      const Complex tangent = (*tangents)[first ? 0 : 1];
      if (tangent != 0.0) return system.add(0, 1, 0, tangent / std::abs(tangent));
      return system.add(first ? 0 : 1, 2, first ? 1 : 0, 3.0 * chord[outer]);
    }
    const double both = h[outer] + h[inner];
    const double neighbour = n == 2 ? h[inner] : both;  // three points make a parabola
    const Complex value =
        n == 2 ? 2 * h[inner] * chord[outer]
               : ((h[outer] + 2 * both) * h[inner] * chord[outer] + h[outer] * h[outer] * chord[inner]) / both;
    system.add(first ? 0 : neighbour, h[inner], first ? neighbour : 0, value);
  };
  if (!cyclic) add_end(0, 1, true);
  for (std::size_t i = cyclic ? 0 : 1; i < n; ++i) {
    const std::size_t before = (i + n - 1) % n;
    system.add(h[i], 2 * (h[before] + h[i]), h[before], 3.0 * (h[i] * chord[before] + h[before] * chord[i]));
  }
  if (!cyclic) add_end(n - 1, n - 2, false);
  return system.solve(cyclic);
}

void append_run(std::span<const Complex> points, std::size_t first, std::size_t count, bool cyclic,
                std::vector<Piece>& pieces, const Tangents& tangents = {}) {
  const auto point = [&](std::size_t i) { return points[(first + i) % points.size()]; };
  std::vector<double> h;
  std::vector<Complex> chord;
  for (std::size_t i = 0; i < count; ++i) {
    h.push_back(std::abs(point(i + 1) - point(i)));
    chord.push_back((point(i + 1) - point(i)) / h.back());
  }
  const std::vector<Complex> m = slopes(h, chord, cyclic, tangents);
  for (std::size_t i = 0; i < count; ++i) {
    const Complex from = m[i] - chord[i];
    const Complex to = m[(i + 1) % m.size()] - chord[i];
    pieces.push_back({.cubic = {point(i), h[i] * m[i], -h[i] * (2.0 * from + to), h[i] * (from + to)},
                      .width = h[i],
                      .starts_at_corner = i == 0 && !cyclic,
                      .end = point(i + 1)});
  }
}

}  // namespace

std::vector<double> turning_angles(std::span<const Complex> points, Ends ends) {
  const std::size_t n = points.size();
  std::vector<double> turn(n);
  for (std::size_t i = 0; i < n; ++i) {
    turn[i] = std::abs(std::arg((points[(i + 1) % n] - points[i]) / (points[i] - points[(i + n - 1) % n])));
  }
  if (ends == Ends::open) turn.front() = turn.back() = sdk::pi;
  return turn;
}

std::vector<bool> sharp_vertices(std::span<const Complex> points, Ends ends) {
  const std::vector<double> turn = turning_angles(points, ends);
  const std::size_t n = turn.size();
  std::vector<bool> sharp(n);
  for (std::size_t i = 0; i < n; ++i) {
    const double neighbour = std::min(turn[(i + n - 1) % n], turn[(i + 1) % n]);
    sharp[i] = turn[i] > 75 * degree || (turn[i] > 20 * degree && turn[i] > 6 * neighbour);
  }
  return sharp;
}

void mark_straight_sides(std::span<const Complex> points, std::vector<bool>& corners) {
  constexpr double long_side = 5;
  constexpr double in_line = 1e-5;       // radians; what six decimals leave of a straight angle
  constexpr double arc_mismatch = 0.03;  // of the turn at each point of an arc
  const std::size_t n = points.size();
  const std::vector<bool> sharp = corners;
  const auto edge = [&](std::size_t i) { return points[(i + 1) % n] - points[i % n]; };
  const auto turn = [&](std::size_t i) { return std::arg(edge(i) / edge(i + n - 1)); };
  // Whether a side's own edge is far longer than the next one, at the joint between them.
  const auto stands_out = [&](std::size_t joint, std::size_t own, std::size_t next) {
    return sharp[joint % n] || std::abs(edge(own)) > long_side * std::abs(edge(next));
  };
  // Or whether it is the tangent of an evenly sampled arc, whose points turn by twice as much as the joint does.
  const auto is_tangent = [&](std::size_t joint, std::size_t near, std::size_t far) {
    const double half = turn(joint);
    return std::abs(half) > 1000 * in_line && std::abs(turn(near) / half - 2) < 2 * arc_mismatch &&
           std::abs(turn(far) / half - 2) < 2 * arc_mismatch;
  };
  const auto starts = [&](std::size_t i) { return stands_out(i, i, i - 1) || is_tangent(i, i - 1, i - 2); };
  const auto ends = [&](std::size_t i) { return stands_out(i, i - 1, i) || is_tangent(i, i + 1, i + 2); };
  for (std::size_t first = n; first < 2 * n; ++first) {
    if (!starts(first) || std::abs(turn(first)) < in_line) continue;
    std::size_t last = first + 1;
    while (last < first + n && std::abs(turn(last)) < in_line && !ends(last)) ++last;
    if (ends(last)) {
      corners[first % n] = corners[last % n] = true;
    } else if (!sharp[first % n] && !sharp[(last + 1) % n] && stands_out(first, first, first - 1) &&
               stands_out(last + 1, last, last + 1)) {
      corners[first % n] = corners[last % n] = corners[(last + 1) % n] = true;  // two sides, at a blunt corner
    }
  }
}

std::vector<Piece> clamped_spline(std::span<const Complex> points, const std::array<Complex, 2>& tangents) {
  std::vector<Piece> pieces;
  append_run(points, 0, points.size() - 1, false, pieces, tangents);
  return pieces;
}

std::vector<Piece> spline(std::span<const Complex> points, Ends ends, const std::vector<bool>& corners) {
  std::vector<std::size_t> sharp;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if ((i < corners.size() && corners[i]) || (ends == Ends::open && (i == 0 || i + 1 == points.size())))
      sharp.push_back(i);
  }
  std::vector<Piece> pieces;
  if (sharp.empty()) append_run(points, 0, points.size(), true, pieces);
  for (std::size_t c = 0; c + (ends == Ends::open ? 1 : 0) < sharp.size(); ++c) {
    const std::size_t end = c + 1 < sharp.size() ? sharp[c + 1] : sharp[0] + points.size();
    append_run(points, sharp[c], end - sharp[c], false, pieces);
  }
  return pieces;
}

}  // namespace littoral::curves
