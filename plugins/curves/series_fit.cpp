// Least squares, alternating with moves of each parameter to its point's foot on the curve.
#include "curves/series_fit.hpp"

#include <armadillo>

namespace littoral::curves {

namespace {

constexpr std::size_t most_fitted = 1200;  // points
constexpr int corrections = 5;
constexpr double slowest_share = 0.08;  // of the mean speed

/// Calls add(j, jet) for the j-th function. Between two ends they are Chebyshev's polynomials less a straight line.
template <class Add>
void for_basis(Ends ends, std::size_t count, double s, Add add) {
  if (ends == Ends::closed) {
    const Complex step = std::polar(1.0, sdk::two_pi * s);
    Complex wave = 1;
    for (std::size_t j = 0; j < count; ++j) {
      if (j % 2 == 1) wave *= step;
      const Complex rate(0, sdk::pi * (j % 2 == 1 ? static_cast<double>(j + 1) : -static_cast<double>(j)));
      const Complex value = j % 2 == 1 ? wave : std::conj(wave);
      add(j, Jet{value, rate * value, rate * rate * value});
    }
    return;
  }
  const double x = 2 * s - 1;
  std::array<double, 3> before{1, 0, 0};
  std::array<double, 3> t{x, 2, 0};
  for (std::size_t j = 0; j < count; ++j) {
    before = std::exchange(
        t, {2 * x * t[0] - before[0], 4 * t[0] + 2 * x * t[1] - before[1], 8 * t[1] + 2 * x * t[2] - before[2]});
    add(j, Jet{t[0] - (j % 2 == 0 ? 1 : x), t[1] - (j % 2 == 0 ? 0 : 2), t[2]});
  }
}

class Fitter {
 public:
  Fitter(std::span<const Complex> points, std::span<const double> guess, Ends ends) : points_(points), ends_(ends) {
    for (std::size_t i = 0; i < points.size(); i += points.size() / most_fitted + 1) chosen_.push_back(i);
    if (chosen_.back() + 1 < points.size()) chosen_.push_back(points.size() - 1);
    for (const std::size_t i : chosen_) places_.push_back(guess[i]);
  }

  Fit fit(std::size_t count, double tolerance) {
    Fit best{{}, HUGE_VAL};
    for (int step = 0; step <= corrections; ++step) {
      const std::optional<Piece> piece = solve(count);
      if (!piece) break;
      const double before = best.distance;
      best = {};
      for (std::size_t c = 0; c < chosen_.size(); ++c) measure(*piece, chosen_[c], places_[c], best);
      if (best.distance <= tolerance && is_regular(*piece)) return checked(*piece, tolerance);
      if (best.distance > 0.9 * before || best.distance > 30 * tolerance) break;
    }
    return best;
  }

 private:
  [[nodiscard]] std::optional<Piece> solve(std::size_t count) const {
    Piece base = ends_ == Ends::closed ? Piece{{points_[0]}} : line(points_.front(), points_.back());
    if (count == 0) return base;
    arma::cx_mat matrix(chosen_.size(), count);
    arma::cx_vec side(chosen_.size());
    for (std::size_t c = 0; c < chosen_.size(); ++c) {
      for_basis(ends_, count, places_[c], [&](std::size_t j, const Jet& f) { matrix.at(c, j) = f[0]; });
      side[c] = points_[chosen_[c]] - base.at(places_[c])[0];
    }
    arma::cx_vec solution;
    if (!arma::solve(solution, matrix.t() * matrix, matrix.t() * side, arma::solve_opts::no_approx) ||
        !solution.is_finite())
      return std::nullopt;
    Piece piece = from_form(
        [ends = ends_, terms = arma::conv_to<std::vector<Complex>>::from(solution)](double s) {
          Jet sum{};
          for_basis(ends, terms.size(), s, [&](std::size_t j, const Jet& f) {
            for (std::size_t d = 0; d < sum.size(); ++d) sum[d] += terms[j] * f[d];
          });
          return sum;
        },
        0, 1);
    piece.cubic = base.cubic;
    piece.end = base.end;
    piece.starts_at_corner = ends_ == Ends::open;
    return piece;
  }

  /// One step of Newton's method moves the parameter.
  void measure(const Piece& piece, std::size_t point, double& place, Fit& fit) const {
    const Jet z = piece.at(place);
    const double most = 4 / static_cast<double>(chosen_.size());
    place += std::clamp(dot(points_[point] - z[0], z[1]) / (std::norm(z[1]) + 1e-300), -10 * most, 10 * most);
    if (ends_ == Ends::open) place = std::clamp(place, 0.0, 1.0);
    const double distance = std::abs(piece.at(place)[0] - points_[point]);
    if (!(distance <= fit.distance)) fit = {{}, distance, point};
  }

  /// It neither stalls nor strays between the points.
  [[nodiscard]] bool is_regular(const Piece& piece) const {
    constexpr int samples = 600;
    double slowest = HUGE_VAL;
    double length = 0;
    for (int j = 0; j <= samples; ++j) {
      const double speed = std::abs(piece.at(static_cast<double>(j) / samples)[1]);
      slowest = std::min(slowest, speed);
      length += speed / samples;
    }
    double given = 0;
    for (std::size_t c = 1; c < chosen_.size(); ++c) given += std::abs(points_[chosen_[c]] - points_[chosen_[c - 1]]);
    return slowest > slowest_share * length && length < 1.05 * given;
  }

  [[nodiscard]] Fit checked(const Piece& piece, double tolerance) const {
    Fit fit;
    for (std::size_t c = 1; c < chosen_.size(); ++c) {
      for (std::size_t i = chosen_[c - 1]; i < chosen_[c]; ++i) {
        double place =
            std::lerp(places_[c - 1], places_[c],
                      static_cast<double>(i - chosen_[c - 1]) / static_cast<double>(chosen_[c] - chosen_[c - 1]));
        measure(piece, i, place, fit);
      }
    }
    if (fit.distance <= tolerance) fit.piece = piece;
    return fit;
  }

  std::span<const Complex> points_;
  Ends ends_;
  std::vector<std::size_t> chosen_;
  std::vector<double> places_;
};

}  // namespace

Fit fit_series(std::span<const Complex> points, std::span<const double> hints, Ends ends, double tolerance) {
  std::vector<double> lengths{0};
  for (std::size_t i = 1; i < points.size(); ++i)
    lengths.push_back(lengths.back() + std::abs(points[i] - points[i - 1]));
  const double total = lengths.back();
  for (double& length : lengths) length /= total;
  std::array fitters{Fitter(points, lengths, ends), Fitter(points, hints, ends)};
  Fit best{{}, HUGE_VAL, points.size() / 2};
  const std::size_t most = std::min<std::size_t>(ends == Ends::closed ? 200 : 40, points.size() / 3);
  for (std::size_t count = ends == Ends::closed ? 3 : 0; count <= most;
       count += ends == Ends::closed ? 2 * (count / 6 + 1) : count / 2 + 1) {
    for (Fitter& fitter : fitters) {
      Fit fit = fitter.fit(count, tolerance);
      if (fit.piece) return fit;
      if (fit.distance < best.distance) best = fit;
    }
  }
  return best;
}

}  // namespace littoral::curves
