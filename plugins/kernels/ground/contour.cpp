#include "kernels/ground/contour.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "littoral/sdk/panel_weights.hpp"

namespace littoral::kernels {
namespace {

constexpr std::size_t most_points = 32;  // on one panel
constexpr std::size_t most_waves = 4e6;
constexpr std::size_t usual_waves = 1000;
constexpr int samples_per_gap = 8;     // between branch points, in the search for saddles
constexpr double tail_folds = 8;       // the extra length that second derivatives need
constexpr double harmless_growth = 4;  // e-folds
constexpr double dying_margin = 2;     // as three points stand for a panel
constexpr double roof_folds = 2;       // of growth under a segment, whose points fall in proportion

const sdk::PanelWeights& gauss(std::size_t count) {
  static const auto rules = [] {
    std::array<sdk::PanelWeights, most_points + 1> all;
    for (std::size_t n = 1; n < all.size(); ++n) all[n] = sdk::PanelWeights::gauss(n);
    return all;
  }();
  return rules.at(count);
}

double least(Span range, double factor) { return std::min(range[0] * factor, range[1] * factor); }

/// A stretch of the real axis from which every wave decays upwards (side 1) or downwards (-1).
struct Slope {
  double from, to;
  int side;
};

class Contour {
 public:
  Contour(const Spectrum& spectrum, const Reach& reach, double folds)
      : spectrum_(spectrum), reach_(reach), folds_(folds) {
    for (const Singularity& one : spectrum.singularities()) {
      notches_.push_back({one.left, one.right, one.height - depth_below(one)});
      const double far = std::max(one.right, -one.left);
      last_ = std::max(last_, far + std::hypot(far, one.height) / 2);
    }
    const double nearest = reach.nearest() + spectrum.gap();
    end_ = last_ + (folds + tail_folds) / nearest;
    scale_ = std::abs(spectrum.k()) + 1 / nearest;
  }

  std::vector<PlaneWave> rule(std::span<const Complex> corners, const Comb& poles) {
    comb_ = poles;
    for (std::size_t i = 1; i < corners.size(); ++i) cover(at(corners[i - 1]), at(corners[i]));
    return std::move(waves_);
  }

  std::vector<PlaneWave> rule() {
    find_slopes();
    std::vector<Point> path = corners();
    if (peak_ > harmless_growth) {  // heavy loss can mislead the slopes, and the real axis is always safe
      std::erase_if(slopes_, [&](const Slope& slope) { return slope.from > -end_ && slope.to < end_; });
      for (Slope& slope : slopes_) (slope.to < end_ ? slope.to : slope.from) = slope.to < end_ ? -last_ : last_;
      path = corners();
    }
    waves_.reserve(usual_waves);
    for (std::size_t i = 1; i < path.size(); ++i) cover(path[i - 1], path[i]);
    return std::move(waves_);
  }

 private:
  struct Point {
    Complex along;
    double level;                        // the logarithm of the largest wave, or of its second derivative
    Complex target_slope, source_slope;  // along / vertical
    Complex target_up, source_up;
  };

  /// As deep as the waves' growth allows, and clear of every negative of a singularity.
  [[nodiscard]] double depth_below(const Singularity& one) const {
    const double harmless = 1 / (reach_.widest() + 1e-300);
    double depth = one.right > one.left ? std::max(roof_folds * harmless, one.height / 2)
                                        : std::min(harmless, std::hypot(one.left, one.height) / 2);
    for (const Singularity& other : spectrum_.singularities()) {
      const double apart = std::max({one.left + other.left, -one.right - other.right, 0.0});
      depth = std::min(depth, (one.height + other.height + apart) / 3);
    }
    if (!(depth > 0)) throw std::invalid_argument("the ground's Green function has a branch point at this wavenumber");
    return depth;
  }

  [[nodiscard]] Point at(Complex along) const {
    const Complex up = vertical(spectrum_.k(), along);
    const Complex other = spectrum_.across() ? vertical(spectrum_.source_k(), along) : up;
    const double decay = least(reach_.along, along.imag()) + least(reach_.target, up.imag()) +
                         least(reach_.source, other.imag()) + spectrum_.decay_between(along);
    return {along, std::log1p(std::norm(along / scale_)) - decay, along / up, along / other, up, other};
  }

  /// By the sign of the phase's derivative; 0 if the waves disagree.
  [[nodiscard]] int side_at(double along) const {
    const Point p = at(along);
    const auto turn = [&](double sign) {
      return least(reach_.along, sign) + least(reach_.target, -sign * p.target_slope.real()) +
             least(reach_.source, -sign * p.source_slope.real());
    };
    const double rounding = 1e-14 * reach_.nearest();
    return turn(1) >= -rounding ? 1 : turn(-1) >= -rounding ? -1 : 0;
  }

  /// Points of the real axis, which crowd towards the branch points.
  [[nodiscard]] std::vector<double> samples() const {
    const double width = reach_.widest() + reach_.target[1] + reach_.source[1];
    std::vector<double> points{0, end_};
    for (const double branch : {std::abs(spectrum_.k().real()), std::abs(spectrum_.source_k().real())}) {
      if (branch == 0) continue;
      const double close = std::clamp(0.01 / width, 1e-13 * branch, 0.01 * branch);
      points.insert(points.end(), {branch - close, branch + close});
      for (int j = 1; j < samples_per_gap; ++j)
        points.insert(points.end(), {branch * (j - 0.01) / samples_per_gap, branch * (1 + std::ldexp(1.01, j - 5))});
    }
    std::erase_if(points, [&](double t) { return t > end_; });
    for (std::size_t i = points.size(); i-- > 1;) points.push_back(-points[i]);
    std::ranges::sort(points);
    points.erase(std::unique(points.begin(), points.end()), points.end());
    return points;
  }

  void find_slopes() {
    const double width = reach_.widest() + reach_.target[1] + reach_.source[1];
    const auto edge = [&](double inside, double outside, int side) {
      for (int step = 0; step < 60 && std::abs(outside - inside) * width > 0.5; ++step) {
        const double middle = (inside + outside) / 2;
        (side_at(middle) == side ? inside : outside) = middle;
      }
      return inside;
    };
    const std::vector<double> points = samples();
    int before = 0;
    for (std::size_t i = 0; i < points.size(); ++i) {
      const int side = side_at(points[i]);
      if (side != before && before != 0) slopes_.back().to = edge(points[i - 1], points[i], before);
      if (side != before && side != 0)
        slopes_.push_back({i == 0 ? -HUGE_VAL : edge(points[i], points[i - 1], side), HUGE_VAL, side});
      before = side;
    }
  }

  /// Tents over the slopes, with a notch round each singularity.
  [[nodiscard]] double height(double t) const {
    double h = 0;
    for (const Slope& slope : slopes_) {
      if (t > slope.from && t < slope.to) h = slope.side * std::min({t - slope.from, slope.to - t, 4 * end_});
    }
    for (const Singularity& notch : notches_) {
      h = std::min(h, notch.height + std::max({notch.left - t, t - notch.right, 0.0}));
      h = std::max(h, -notch.height - std::max({notch.left + t, -t - notch.right, 0.0}));
    }
    return h;
  }

  /// The height is made of lines of slope 0, 1 and -1, so it can bend only where two of them meet.
  std::vector<Point> corners() {
    std::vector<Complex> anchors;
    std::vector<double> levels{0};
    for (const Slope& slope : slopes_) anchors.insert(anchors.end(), {slope.from, slope.to});
    for (const Singularity& notch : notches_) {
      for (const double sign : {1.0, -1.0}) {
        // A notch that the path passes clear of has no part in it.
        const bool wide = notch.right > notch.left;
        if (!wide && sign * height(sign * notch.left) < notch.height) continue;
        anchors.push_back(sign * Complex(notch.left, notch.height));
        if (!wide) continue;
        anchors.push_back(sign * Complex(notch.right, notch.height));
        levels.push_back(sign * notch.height);
      }
    }
    std::vector<double> places{-end_, end_};
    const auto consider = [&](double t, double h) {
      if (std::abs(t) <= end_ && std::abs(height(t) - h) <= 1e-12 * (std::abs(t) + std::abs(h)) + 1e-15 * scale_)
        places.push_back(t);
    };
    for (const Complex a : anchors) {
      if (!std::isfinite(a.real())) continue;
      for (const double h : levels) {
        for (const double way : {1.0, -1.0}) consider(a.real() + way * (h - a.imag()), h);
      }
      for (const Complex b : anchors) {
        const double t = (a.real() - a.imag() + b.real() + b.imag()) / 2;
        consider(t, a.imag() + (t - a.real()));
      }
    }
    std::erase_if(places, [&](double t) { return !(std::abs(t) <= end_); });
    std::ranges::sort(places);
    places.erase(
        std::unique(places.begin(), places.end(), [](double a, double b) { return b - a <= 1e-14 * std::abs(a); }),
        places.end());
    std::vector<Point> path;
    double before = HUGE_VAL;
    peak_ = -HUGE_VAL;
    for (std::size_t i = 0; i < places.size(); ++i) {
      const double h = height(places[i]);
      const double slope =
          i + 1 < places.size() ? std::round((height(places[i + 1]) - h) / (places[i + 1] - places[i])) : HUGE_VAL;
      if (slope == std::exchange(before, slope)) continue;
      path.push_back(at({places[i], h}));
      if (path.size() > 1) peak_ = std::max(peak_, at((path.end()[-2].along + path.back().along) / 2.0).level);
      peak_ = std::max(peak_, path.back().level);
    }
    return path;
  }

  /// Without the waves that have died out all along a panel. They would set its rule, as they oscillate the fastest.
  [[nodiscard]] Reach alive_on(const std::array<Point, 3>& p, double folds) const {
    const auto trim = [&](Span& range, Complex Point::*wavenumber) {
      const auto [slowest, fastest] =
          std::minmax({(p[0].*wavenumber).imag(), (p[1].*wavenumber).imag(), (p[2].*wavenumber).imag()});
      if (slowest > 0) range[1] = std::min(range[1], range[0] + dying_margin * folds / slowest);
      if (fastest < 0) range[0] = std::max(range[0], range[1] + dying_margin * folds / fastest);
    };
    Reach alive = reach_;
    trim(alive.along, &Point::along);
    trim(alive.target, &Point::target_up);
    trim(alive.source, &Point::source_up);
    return alive;
  }

  /// Gauss's error is the integrand's size on a Bernstein ellipse, over that ellipse's radius to the power 2n.
  [[nodiscard]] double points_for(const std::array<Point, 3>& p, double folds) const {
    const Complex half = (p[2].along - p[0].along) / 2.0;
    const double size = std::sqrt(std::norm(half));
    double half_axis = 20;
    const auto keep_clear = [&](Complex place) {
      if (std::norm(place - p[1].along) > half_axis * half_axis * size * size) return;
      half_axis =
          std::min(half_axis,
                   (std::sqrt(std::norm(place - p[0].along)) + std::sqrt(std::norm(place - p[2].along))) / (2 * size));
    };
    for (const Singularity& one : spectrum_.singularities()) {
      for (const Point& point : one.shades ? std::span<const Point>(p) : std::span<const Point>(p).first(1)) {
        keep_clear(one.beside(point.along));
        keep_clear(-one.beside(-point.along));
      }
    }
    for (std::size_t i = 0; comb_.step > 0 && i < p.size(); ++i)
      keep_clear(p[i].along.real() - std::remainder(p[i].along.real() - comb_.first, comb_.step));
    const double free = std::pow(half_axis + std::sqrt(std::max(half_axis * half_axis - 1, 1e-9)), 0.93);
    const Reach alive = alive_on(p, folds_);
    double rate = 0;
    for (const Point& point : p) {
      for (const std::size_t corner : {0, 1, 2, 3, 4, 5, 6, 7}) {
        rate =
            std::max(rate, std::norm(alive.along[corner & 1U] - alive.target[corner >> 1U & 1U] * point.target_slope -
                                     alive.source[corner >> 2U] * point.source_slope));
      }
    }
    const double phase = size * (std::sqrt(rate) + (spectrum_.decay_between(p[1].along) > 0 ? spectrum_.gap() : 0));
    const double bend = size / 4 *
                        (alive.target[1] * std::abs(p[2].target_slope - p[0].target_slope) +
                         alive.source[1] * std::abs(p[2].source_slope - p[0].source_slope));
    double fewest = HUGE_VAL;
    for (const double trial : {1.7, 2.3, 3.2, 5.0, 9.0, 20.0}) {
      const double radius = std::min(trial, free);
      const double growth = phase * (radius - 1 / radius) / 2 + bend * radius * radius / 4;
      fewest = std::min(fewest, (folds + growth) / (2 * std::log(radius)));
    }
    return fewest;
  }

  // NOLINTNEXTLINE(misc-no-recursion): the singularities are clear of the path
  void cover(const Point& from, const Point& to) {
    const Point middle = at((from.along + to.along) / 2.0);
    const double folds = folds_ + std::max({from.level, middle.level, to.level}) - peak_;
    if (folds <= 0) return;
    const double needed = points_for({from, middle, to}, folds) + 1;
    const Complex half = (to.along - from.along) / 2.0;
    if (waves_.size() > most_waves || std::isnan(needed) || (needed > most_points && middle.along == from.along))
      throw std::invalid_argument("points are too many wavelengths apart, or from the ground, for its Green function");
    if (needed > most_points) {
      cover(from, middle);
      cover(middle, to);
      return;
    }
    const sdk::PanelWeights& rule = gauss(static_cast<std::size_t>(std::ceil(needed)));
    for (std::size_t j = 0; j < rule.nodes.size(); ++j) {
      const Complex along = middle.along + half * static_cast<double>(rule.nodes[j]);
      const Complex up = vertical(spectrum_.k(), along);
      waves_.push_back({along, up, spectrum_.across() ? vertical(spectrum_.source_k(), along) : up,
                        half * rule.weights[j] * spectrum_.weight(along, up)});
    }
  }

  const Spectrum& spectrum_;
  Reach reach_;
  double folds_;
  std::vector<Singularity> notches_;
  Comb comb_;
  double last_ = 0;  // beyond every singularity
  double end_, scale_, peak_ = 0;
  std::vector<Slope> slopes_;
  std::vector<PlaneWave> waves_;
};

}  // namespace

std::vector<PlaneWave> sommerfeld_rule(const Spectrum& spectrum, const Reach& reach, double folds) {
  return Contour(spectrum, reach, folds).rule();
}

std::vector<PlaneWave> rule_along(const Spectrum& spectrum, const Reach& reach, double folds,
                                  std::span<const Complex> corners, const Comb& poles) {
  return Contour(spectrum, reach, folds).rule(corners, poles);
}

}  // namespace littoral::kernels
