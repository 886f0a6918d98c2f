// docs/mathematics.md, under "Meshes", derives each radius.
#include "mesh/survey.hpp"

namespace littoral::detail {

namespace {

/// An interval with less is halved, as it gains only a digit for three nodes.
constexpr double least_radius = 2.2;
/// A part of the same chain is across a gap if it is this many times as far away along the chain.
constexpr double gap_detour = 3;
constexpr double zone_detour = 1.5;       // the same, seen from a vertex
constexpr double zone_share = 0.3;        // a zone takes at most this much of the smooth run that it begins
constexpr double zone_clearance = 2.2;    // and everything else is this many times its size away
constexpr double zone_radius = 4;         // its arms have at least this radius, as their panels are not cut further
constexpr double zone_speed_ratio = 1.3;  // so that halving its parameter halves its length

double ellipse_radius_through(Complex u) { return ellipse_radius((std::abs(u - 1.0) + std::abs(u + 1.0)) / 2); }

double kink_at(const Curve& curve, double t) {
  std::array<Vec, 4> before;
  std::array<Vec, 4> after;
  curve.series({t}, Approach::before, before);
  curve.series({t}, Approach::after, after);
  const double jump = std::abs(dot(after[3] - before[3], normal_of(after[1])));
  constexpr double smooth_knot = 1e-50;  // which costs no node, but still shows that the knot is there
  return jump > 1e-8 * (length(after[3]) + length(after[1])) ? 6 * jump : smooth_knot;  // less is rounding
}

/// The corners and knots of a curve, with the two ends of its range.
std::vector<double> joints_of(const Curve& curve) {
  std::vector<double> joints;
  for (const Segment& segment : curve.segments()) {
    if (segment.starts_at_joint || joints.empty()) joints.push_back(segment.begin);
  }
  joints.push_back(curve.end());
  return joints;
}

/// A point of a chain, from which gaps are measured.
struct Station {
  std::size_t chain;
  double parameter;
  double along;
};

class Surveyor {
 public:
  Surveyor(const Context& context, const Layout& layout, const Surroundings& outside, std::span<const Vec> sources)
      : context_(context), layout_(layout), outside_(outside), zones_(layout.chains().size()) {
    for (const Vec source : sources) add_singular_point(source);
    for (const Vertex& vertex : layout.vertices()) add_singular_point(vertex.position);
    point_tree_ = BoxTree(mapped(points_, [](Vec point) { return Box::around(point, 0); }));
    for (std::size_t c = 0; c < zones_.size(); ++c) {
      joints_.push_back(joints_of(curve(c)));
      zones_[c].resize(joints_[c].size() - 1);
    }
    context.parallel_for(layout.vertices().size(), [&](std::size_t v) { find_zone(v); });
  }

  [[nodiscard]] Survey survey(std::size_t chain) const {
    const std::vector<double>& joints = joints_[chain];
    std::vector<Survey> parts(joints.size() - 1);
    context_.parallel_for(parts.size(), [&](std::size_t j) {
      const auto& [first, last] = zones_[chain][j];
      if (first) parts[j].push_back(*first);
      cover(chain, first ? first->end : joints[j], last ? last->begin : joints[j + 1], parts[j]);
      if (last) parts[j].push_back(*last);
      if (!first) parts[j].front().kinks[0] = kink_at(curve(chain), joints[j]);
      if (!last) parts[j].back().kinks[1] = kink_at(curve(chain), joints[j + 1]);
    });
    Survey all;
    for (const Survey& part : parts) all.insert(all.end(), part.begin(), part.end());
    return all;
  }

 private:
  [[nodiscard]] const BoundedCurve& curve(std::size_t chain) const { return layout_.curves()[chain]; }
  [[nodiscard]] Station station(std::size_t chain, double t) const { return {chain, t, curve(chain).length_to(t)}; }

  void add_singular_point(Vec point) {
    // In its own stratum an image is never the nearer, and in another it is no singularity.
    for (int term = 0; term < (layout_.stratified() ? 1 : outside_.green().terms); ++term)
      points_.push_back(outside_.green().singular_point(term, {point}).high);
  }

  /// From a point that the stations share, the distance to the nearest image of a chain, or part of one that cannot
  /// be reached along it from a station without a detour.
  [[nodiscard]] double gap_at(std::span<const Station> stations, double bound, double detour) const {
    const Vec point = curve(stations[0].chain).position({stations[0].parameter}).high;
    bound = across_gap(stations, bound, detour, 0).distance;
    const std::size_t stratum = layout_.stratification().stratum_at(point.imag());
    const GreenFunction& green = outside_.green(stratum);
    const auto has_images = [&](std::size_t chain) {
      return chain < layout_.chains().size() && std::ranges::count(layout_.chains()[chain].regions, stratum) > 0;
    };
    const bool seen = std::ranges::any_of(stations, has_images, &Station::chain);
    for (int term = 1; seen && term < green.terms; ++term) {
      const Vec image = green.singular_point(term, {point}).high;
      if (image == point) continue;  // a foot, from which the images are as far as the chains themselves
      bound = layout_.curves()
                  .nearest(image, bound, [&](std::size_t c, const Arc& /*arc*/) { return has_images(c); })
                  .distance;
    }
    return bound;
  }

  /// The same without images, and only to one side if `towards` is not zero.
  [[nodiscard]] Nearest across_gap(std::span<const Station> stations, double bound, double detour, Vec towards) const {
    const Vec point = curve(stations[0].chain).position({stations[0].parameter}).high;
    return layout_.curves().nearest(point, bound, [&](std::size_t chain, const Arc& arc) {
      const auto detours = [&](const Station& from) {
        if (from.chain != chain) return true;
        const double perimeter = curve(chain).perimeter();
        const double apart = std::abs(arc.length_before + arc.project(point) * length(arc.to - arc.from) - from.along);
        const double way = curve(chain).closed() ? std::min(apart, perimeter - apart) : apart;
        return (from.parameter < arc.begin || from.parameter > arc.end) &&
               way > detour * arc.chord_distance(point) + 1e-12 * perimeter;
      };
      const auto faces = [&] {
        const Vec gap = curve(chain).foot(arc, point).gap;
        return -dot(gap, towards) > length(gap) / 2;
      };
      return chain < layout_.chains().size() && std::ranges::all_of(stations, detours) && (towards == Vec() || faces());
    });
  }

  void find_neighbours(std::size_t chain, SurveyedInterval& interval) const {
    const double middle = (interval.begin + interval.end) / 2;
    const Vec normal = normal_of(curve(chain).velocity({middle}));
    for (const SideIndex side : {front, back}) {
      if (!is_wet(layout_.chains()[chain].regions[side])) continue;
      const Nearest found =
          across_gap(std::array{station(chain, middle)}, interval.fastest * (interval.end - interval.begin), gap_detour,
                     side == front ? normal : -normal);
      if (found.arc != nullptr) interval.neighbours[side] = {found.curve, found.distance};
    }
  }

  // A gap that is nearly constant is harmless however narrow. Otherwise the zeros of the parabola through
  // its widths stand for the singularities. Like the next, it also sets the clearance.
  [[nodiscard]] double gap_radius(std::size_t chain, SurveyedInterval& interval) const {
    constexpr std::size_t samples = 5;    // three for the parabola, and two to test it
    constexpr double most_variation = 6;  // beyond which, as beyond this misfit, the parabola says nothing
    constexpr double most_misfit = 0.1;
    const double size = interval.fastest * (interval.end - interval.begin);
    std::array<double, samples> gaps{};
    for (std::size_t i = 0; i < samples; ++i) {
      const double t = std::lerp(interval.begin, interval.end, static_cast<double>(i) / (samples - 1));
      gaps[i] = gap_at(std::array{station(chain, t)}, 2 * size, gap_detour);
    }
    const auto [least, most] = std::ranges::minmax(gaps);
    const double by_distance = ellipse_radius_through({0, 2 * least / size});
    if (least >= 2 * size) return greatest_radius;
    interval.clearance = std::min(interval.clearance, least);
    if (most > most_variation * least) return by_distance;
    const double middle = gaps[samples / 2];
    const double slope = (gaps.back() - gaps.front()) / 2;
    const double bend = (gaps.back() + gaps.front()) / 2 - middle;
    const Complex root = std::sqrt(Complex(slope * slope - 4 * bend * middle));
    const Complex divisor = slope + (slope < 0 ? -root : root);
    const double by_shape =
        std::abs(divisor) < 1e-3 * middle ? greatest_radius : ellipse_radius_through(-2 * middle / divisor);
    const double misfit = std::max(std::abs(gaps[1] - (middle - slope / 2 + bend / 4)),
                                   std::abs(gaps[3] - (middle + slope / 2 + bend / 4)));
    return std::max(by_distance, misfit > most_misfit * least ? 1 : by_shape);
  }

  /// Of the least ellipse, with the interval's ends as foci, through a source or vertex or an image of one.
  [[nodiscard]] double point_radius(const Curve& on, SurveyedInterval& interval) const {
    const Vec from = on.position({interval.begin}).high;
    const Vec to = on.position({interval.end}).high;
    const double size = (interval.fastest * (interval.end - interval.begin) + length(to - from)) / 2;
    constexpr double widest = (greatest_radius + 1 / greatest_radius) / 2;
    double half_axis = widest;
    double bound = half_axis * size / 2;
    point_tree_.within((from + to) / 2.0, bound, [&](std::size_t i) {
      half_axis = std::min(half_axis, (length(points_[i] - from) + length(points_[i] - to)) / size);
      bound = half_axis <= 1 ? -1 : half_axis * size / 2;
    });
    if (half_axis < widest) interval.clearance = std::sqrt(std::max(half_axis * half_axis - 1, 0.0)) * size / 2;
    return ellipse_radius(half_axis);
  }

  // NOLINTNEXTLINE(misc-no-recursion): ends at the narrowest width
  void cover(std::size_t chain, double begin, double end, Survey& out) const {
    context_.check_stop();
    SurveyedInterval interval = measure_interval(curve(chain), begin, end);
    if (interval.radius >= least_radius)
      interval.radius = std::min(interval.radius, point_radius(curve(chain), interval));
    if (interval.radius >= least_radius) interval.radius = std::min(interval.radius, gap_radius(chain, interval));
    if (interval.radius >= least_radius || end - begin < narrowest_interval) {
      interval.radius = std::max(interval.radius, least_radius);
      find_neighbours(chain, interval);
      out.push_back(interval);
      return;
    }
    cover(chain, begin, (begin + end) / 2, out);
    cover(chain, (begin + end) / 2, end, out);
  }

  /// A vertex's zone is an interval of one length on each arm, nearly straight and clear of everything else.
  void find_zone(std::size_t v) {
    const Vertex& vertex = layout_.vertices()[v];
    std::vector<Station> stations;
    std::vector<double> speeds;
    std::vector<std::optional<SurveyedInterval>*> places;
    double room = HUGE_VAL;
    for (const Arm& arm : vertex.arms) {
      const double t = arm.parameter(curve(arm.curve));
      const std::vector<double>& joints = joints_[arm.curve];
      const auto run =
          static_cast<std::size_t>(std::ranges::lower_bound(joints, t) - joints.begin()) - (arm.forward ? 0 : 1);
      stations.push_back(station(arm.curve, t));
      speeds.push_back(length(curve(arm.curve).velocity({t}, arm.forward ? Approach::after : Approach::before)));
      places.push_back(&zones_[arm.curve][run][arm.forward ? 0 : 1]);
      room = std::min(room, zone_share * (joints[run + 1] - joints[run]) * speeds.back());
    }
    double clear = gap_at(stations, zone_clearance * room, zone_detour);
    point_tree_.within(vertex.position, clear, [&](std::size_t i) {
      if (points_[i] != vertex.position) clear = std::min(clear, length(points_[i] - vertex.position));
    });
    for (double size = clear / zone_clearance;; size /= 2) {
      bool plain = true;
      for (std::size_t a = 0; a < places.size(); ++a) {
        const Arm& arm = vertex.arms[a];
        const double t = stations[a].parameter;
        const double width = std::max(size / speeds[a], narrowest_interval);
        SurveyedInterval& part = places[a]->emplace(
            measure_interval(curve(arm.curve), arm.forward ? t : t - width, arm.forward ? t + width : t));
        part.vertices[arm.forward ? 0 : 1] = v;
        plain = plain && part.radius > zone_radius && part.fastest < zone_speed_ratio * part.slowest;
      }
      if (plain || !(size > narrowest_interval * std::ranges::min(speeds))) return;
    }
  }

  const Context& context_;
  const Layout& layout_;
  const Surroundings& outside_;
  std::vector<Vec> points_;
  BoxTree point_tree_;
  std::vector<std::vector<double>> joints_;
  /// By chain and run between joints: the zones at its two ends.
  std::vector<std::vector<std::array<std::optional<SurveyedInterval>, 2>>> zones_;
};

}  // namespace

SurveyedInterval measure_interval(const Curve& curve, double begin, double end) {
  constexpr std::size_t degree = 24;         // at the least radius its last coefficient is 6e-9, well above rounding
  constexpr std::size_t first_in_tail = 10;  // the lower coefficients do not yet show the rate
  constexpr double turning_reach = 2.2;      // over the angle that is turned: how far away the curve meets itself again
  static const std::vector<long double> points = lobatto_points(degree);
  std::array<double, degree + 1> offsets{};
  for (std::size_t j = 0; j <= degree; ++j)
    offsets[j] = (end - begin) / 2 * (1 - 1e-13) * static_cast<double>(points[j]);
  Chords chords;
  curve.chords({begin, (static_cast<long double>(end) - begin) / 2}, offsets, chords);
  SurveyedInterval interval{begin, end, greatest_radius, HUGE_VAL};
  std::array<Vec, degree + 1> tangents;
  double turning = 0;
  for (std::size_t j = 0; j <= degree; ++j) {
    const Vec velocity(chords.dx[j], chords.dy[j]);
    interval.slowest = std::min(interval.slowest, length(velocity));
    interval.fastest = std::max(interval.fastest, length(velocity));
    tangents[j] = velocity / length(velocity);
    if (j > 0) turning += length(tangents[j] - tangents[j - 1]);
  }
  const std::vector<Complex> coefficients = chebyshev_coefficients(tangents);
  for (std::size_t n = first_in_tail; n <= degree; ++n) {
    const double size = length(coefficients[n]);
    if (size > 1e-13) interval.radius = std::min(interval.radius, std::pow(size, -1 / static_cast<double>(n)));
  }
  // The speed, continued as a straight line, has a zero beyond the slower end.
  const double zero_of_speed =
      (interval.fastest + interval.slowest) / (interval.fastest - interval.slowest + 1e-3 * interval.slowest);
  interval.radius = std::min(
      {interval.radius, ellipse_radius_through({0, turning_reach / (turning + 1e-3)}), ellipse_radius(zero_of_speed)});
  return interval;
}

std::vector<Survey> survey_chains(const Context& context, const Layout& layout, const Surroundings& outside,
                                  std::span<const Vec> sources) {
  const Surveyor surveyor(context, layout, outside, sources);
  std::vector<Survey> surveys(layout.period() ? layout.period()->chains : layout.chains().size());
  context.parallel_for("surveying", surveys.size(),
                       [&](std::size_t chain) { surveys[chain] = surveyor.survey(chain); });
  while (surveys.size() < layout.chains().size()) surveys.push_back(Survey(surveys[layout.original(surveys.size())]));
  return surveys;
}

}  // namespace littoral::detail
