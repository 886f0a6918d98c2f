#include "curves/segment_fit.hpp"

#include <fmt/format.h>

#include "problem/limits.hpp"
#include "support/context.hpp"

namespace littoral::detail {

namespace {

constexpr std::size_t most_segments = 400'000;  // over 100 MB of them; a curve that needs more is noisy
constexpr double narrowest_segment = 1e-11;     // of the parameter, whose samples then still differ
constexpr double side_margin = 4e-15;           // keeps a sample on its own side of a corner

using Polynomial = std::array<Vec, segment_terms>;

Polynomial to_monomials(std::span<const Complex> chebyshev) {
  Polynomial sum{};
  std::array<double, segment_terms + 1> below{0, 1};
  std::array<double, segment_terms + 1> current{1};
  for (const Complex coefficient : chebyshev) {
    std::array<double, segment_terms + 1> next{-below[0]};
    for (std::size_t j = 0; j < segment_terms; ++j) {
      sum[j] += coefficient * current[j];
      next[j + 1] = 2 * current[j] - below[j + 1];
    }
    below = std::exchange(current, next);
  }
  return sum;
}

double largest(std::span<const Vec> values) { return length(*std::ranges::max_element(values, {}, length)); }

class Fitter {
 public:
  Fitter(const Context& context, const Loaded<sdk::Geometry>& geometry, Placement placement, const Key& key)
      : context_(context),
        geometry_(geometry),
        placement_(placement),
        key_(key),
        open_(geometry.ability<sdk::OpenCurve>() != nullptr) {}

  Curve fit() {
    std::map<double, bool> joints;
    for (const double t : geometry_.guard([&] { return geometry_->knots(); })) joints[checked_joint(t)] = false;
    for (const double t : geometry_.guard([&] { return geometry_->corners(); })) joints[checked_joint(t)] = true;
    const bool smooth_start = joints.emplace(0, false).second;
    measure();
    for (auto joint = joints.begin(); joint != joints.end(); ++joint) {
      const std::size_t first = segments_.size();
      cover(joint->first, std::next(joint) == joints.end() ? two_pi : std::next(joint)->first);
      segments_[first].starts_at_joint = true;
      segments_[first].starts_at_corner = joint->second;
    }
    segments_[0].starts_at_joint = !smooth_start || open_;
    segments_[0].starts_at_corner |= open_;
    mark_undeclared_corners();
    number_edges();
    if (open_) return {std::move(segments_), placement_.center, sample(std::array{two_pi}).position[0]};
    if (signed_area(segments_) < 0) reverse();
    return {std::move(segments_), placement_.center};
  }

 private:
  [[nodiscard]] double checked_joint(double t) const {
    if (!(t >= 0 && t < two_pi)) geometry_.guard.fail("a corner or knot lies outside [0, 2 pi)");
    return t;
  }

  [[nodiscard]] std::string where(Vec position) const { return describe_point(position + placement_.center, size_); }

  [[nodiscard]] CurveSamples sample(std::span<const double> t) const {
    CurveSamples samples = sample_geometry(geometry_, t, placement_.factor);
    geometry_.guard.require_finite(has_finite_sum(samples.position) && has_finite_sum(samples.first) &&
                                   has_finite_sum(samples.second));
    return samples;
  }

  void measure() {
    constexpr int count = 61;  // a prime, so that no symmetry puts all samples at one point
    const CurveSamples samples =
        sample(tabulated(count + 1, [](double j) { return j == count ? two_pi : two_pi * j / count; }));
    Box box;
    for (const Vec point : samples.position) box.include(point);
    size_ = box.diagonal();
    slack_ = 1e-9 * size_ + 1e-14 * box.magnitude();
    if (!(size_ > 1 / limits::magnitude && box.magnitude() < 10 * limits::magnitude))
      key_.fail("the curve has no size, or one beyond the limits");
    if (!open_ && length(samples.position.back() - samples.position.front()) > slack_) {
      key_.fail("the curve does not close: it runs from {} at t = 0 to {} at t = 2 pi", where(samples.position.front()),
                where(samples.position.back()));
    }
  }

  void cover(double begin, double end) {  // NOLINT(misc-no-recursion): ends at the narrowest width
    static const std::vector<long double> points = lobatto_points(segment_terms);
    context_.check_stop();
    const long double half = (static_cast<long double>(end) - begin) / 2;
    const std::vector<double> t = mapped(points, [&](long double u) {
      return std::min(std::max(static_cast<double>(begin + half * (1 + u)), begin + side_margin), end - side_margin);
    });
    CurveSamples samples = sample(t);
    for (std::size_t j = 0; j < t.size(); ++j) {
      const auto shortfall = static_cast<double>(begin + half * (1 + points[j]) - t[j]);
      samples.position[j] += shortfall * samples.first[j];
      samples.first[j] += shortfall * samples.second[j];
    }
    if (half < narrowest_segment / 2 || segments_.size() == most_segments) {
      key_.fail("the curve is not smooth near {}, and has no corner there", where(samples.position[0]));
    }
    // Evaluating a geometry rounds its parameter, so x' is noisy in proportion to x''.
    const double noise = 4 * epsilon * (largest(samples.first) + end * largest(samples.second)) + epsilon * size_;
    const std::vector<Complex> first = chebyshev_coefficients(samples.first);
    const double tail = largest(std::span(first).last(4));
    if (tail > (half > 1e-3 ? 1 : 30) * noise) {
      const auto middle = static_cast<double>(begin + half);
      cover(begin, middle);
      cover(middle, end);
    } else {
      add(begin, end, samples, first, noise / 16);
    }
  }

  void add(double begin, double end, const CurveSamples& samples, std::span<const Complex> first, double negligible) {
    const double half = (end - begin) / 2;
    Segment segment{begin, end, segment_terms};
    while (segment.terms > 1 && length(first[segment.terms - 1]) <= negligible) --segment.terms;
    const std::vector<Complex> second = chebyshev_coefficients(samples.second);
    segment.shape = to_monomials(first.first(segment.terms));
    segment.bend = to_monomials(std::span(second).first(segment.terms));
    Vec speed_change = 0;
    for (std::size_t j = 0; j < segment.terms; ++j) {
      segment.shape[j] *= half / static_cast<double>(j + 1);
      if (j % 2 == 0) speed_change += segment.bend[j] * (2 * half / static_cast<double>(j + 1));
      segment.bend[j] *= half * half;
    }
    segment.start = sample(std::array{begin}).position[0];  // exactly a vertex, if the geometry has one there
    if (length(samples.position.back() - segment.start - Vec(segment.chord())) > slack_ ||
        length(samples.first.back() - samples.first.front() - speed_change) > 1e-7 * (largest(samples.first) + size_)) {
      geometry_.guard.fail(
          fmt::format("its derivatives do not agree with its positions near {}", where(segment.start)));
    }
    if (const auto slowest = std::ranges::min_element(samples.first, {}, length); length(*slowest) < 1e-9 * size_) {
      key_.fail("the curve stops or has a cusp at {}, where its speed is zero",
                where(samples.position[static_cast<std::size_t>(slowest - samples.first.begin())]));
    }
    if (!segments_.empty() &&
        length(segments_.back().start + Vec(segments_.back().chord()) - segment.start) > 2 * slack_) {
      key_.fail("the curve does not close: it jumps at {}", where(segment.start));
    }
    segments_.push_back(segment);
  }

  void mark_undeclared_corners() {
    const Segment* before = &segments_.back();
    for (Segment& segment : segments_) {
      const Vec velocity = segment.velocity(-1);
      if (length(velocity - before->velocity(1)) > 1e-7 * length(velocity))
        segment.starts_at_corner = segment.starts_at_joint = true;
      before = &segment;
    }
  }

  // Before the first corner, a closed curve is still on its last edge.
  void number_edges() {
    const auto edges = std::max<std::size_t>(std::ranges::count_if(segments_, &Segment::starts_at_corner), 1);
    std::size_t edge = edges - 1;
    for (Segment& segment : segments_) segment.edge = edge = segment.starts_at_corner ? (edge + 1) % edges : edge;
  }

  // t becomes 2 pi - t.
  void reverse() {
    std::vector<Segment> reversed;
    for (std::size_t i = segments_.size(); i-- > 0;) {
      const Segment& next = segments_[(i + 1) % segments_.size()];
      Segment& segment = reversed.emplace_back(segments_[i]);
      segment.begin = two_pi - segments_[i].end;
      segment.end = two_pi - segments_[i].begin;
      for (std::size_t j = 0; j < segment.terms; ++j) (j % 2 == 0 ? segment.shape : segment.bend)[j] *= -1;
      segment.start = next.start;
      segment.starts_at_corner = next.starts_at_corner;
      segment.starts_at_joint = next.starts_at_joint;
    }
    segments_ = std::move(reversed);
  }

  const Context& context_;
  const Loaded<sdk::Geometry>& geometry_;
  Placement placement_;
  const Key& key_;
  bool open_;
  double size_ = 0, slack_ = 0;
  std::vector<Segment> segments_;
};

}  // namespace

CurveSamples sample_geometry(const Loaded<sdk::Geometry>& geometry, std::span<const double> t, Vec factor) {
  std::vector<double> values(6 * t.size(), missing);
  const auto column = [&](std::size_t j) { return std::span(values).subspan(j * t.size(), t.size()); };
  geometry.guard([&] { geometry->evaluate(t, {column(0), column(1), column(2), column(3), column(4), column(5)}); });
  const auto points = [&](std::size_t j) {
    return tabulated(t.size(), [&](std::size_t i) { return factor * Vec(column(j)[i], column(j + 1)[i]); });
  };
  return {points(0), points(2), points(4)};
}

std::vector<double> breaks_of(const Loaded<sdk::Geometry>& geometry) {
  std::set<double> breaks{0, two_pi};
  for (const auto list : {&sdk::Geometry::corners, &sdk::Geometry::knots})
    std::ranges::copy(geometry.guard([&] { return std::invoke(list, geometry.object); }),
                      std::inserter(breaks, breaks.end()));
  return {breaks.begin(), breaks.end()};
}

std::vector<Loaded<sdk::Geometry>> curves_of(const Loaded<sdk::Geometry>& shape) {
  std::vector curves{shape};
  if (const auto* further = shape.ability<sdk::FurtherCurves>()) {
    for (const auto& curve : shape.guard([&] { return further->curves(); })) {
      if (!curve) shape.guard.fail("one of its curves is null");
      curves.push_back(shape.part(curve.get()));
    }
  }
  return curves;
}

std::string describe_point(Vec point, double scale) {
  const auto clean = [&](double value) { return std::abs(value) < 1e-9 * scale ? 0.0 : value; };
  return fmt::format("({:.6g}, {:.6g})", clean(point.real()), clean(point.imag()));
}

Curve fit_curve(const Context& context, const Loaded<sdk::Geometry>& geometry, Placement placement, const Key& key) {
  return Fitter(context, geometry, placement, key).fit();
}

}  // namespace littoral::detail
