#include "mesh/intervals.hpp"

namespace littoral::detail {

namespace {

constexpr double dyadic_radius = 5.83;  // a singularity one length beyond the end
constexpr double zone_phase = 2.5;      // a zone's arms span less than a wavelength
constexpr double zone_decay = 2;        // e-folds, over which the split of a kernel loses under a digit
/// An interval is halved if a rule for its greatest speed would waste this much phase, unless the speed is even.
constexpr double wasted_phase = 10;
constexpr double even_speed = 1.03;

double phase_of(const SurveyedInterval& part, const Waves& waves) {
  return waves.wavenumber * part.fastest * (part.end - part.begin) / 2;
}

class Cutter {
 public:
  Cutter(const Layout& layout, std::size_t chain, const WaveFinder& waves, std::optional<DataSurvey>& data)
      : curve_(*layout.chains()[chain].curve),
        size_(layout.outlines()[layout.chains()[chain].outline].curve->size()),
        chain_(chain),
        waves_(waves),
        data_(data) {}

  void add(const SurveyedInterval& whole) {  // NOLINT(misc-no-recursion): the speeds even out
    if (phase_of(whole, waves_.on(chain_, whole)) * (1 - whole.slowest / whole.fastest) < wasted_phase ||
        whole.fastest < even_speed * whole.slowest)
      return append(whole);
    const double middle = (whole.begin + whole.end) / 2;
    add(part(whole, whole.begin, middle));
    add(part(whole, middle, whole.end));
  }

  void add_zone(const SurveyedInterval& zone, int halvings) {
    std::vector<double> cuts{zone.begin, zone.end};
    for (int level = 1; level <= halvings; ++level) {
      const double width = std::ldexp(zone.end - zone.begin, -level);
      cuts.push_back(zone.vertices[0] != none ? zone.begin + width : zone.end - width);
    }
    std::ranges::sort(cuts);
    for (std::size_t i = 1; i < cuts.size(); ++i) {
      SurveyedInterval piece = zone;
      piece.begin = cuts[i - 1];
      piece.end = cuts[i];
      if (halvings > 0) piece.radius = dyadic_radius;
      if (i != (zone.vertices[0] != none ? 1 : cuts.size() - 1)) piece.vertices = {none, none};
      append(piece);
    }
  }

  std::vector<sdk::Interval> take() { return std::move(intervals_); }

 private:
  [[nodiscard]] SurveyedInterval part(const SurveyedInterval& whole, double begin, double end) const {
    SurveyedInterval half = measure_interval(curve_, begin, end);
    half.radius = std::min(greatest_radius, ellipse_radius(whole.radius + 1 / whole.radius - 1));
    half.neighbours = whole.neighbours;
    half.kinks = {begin == whole.begin ? whole.kinks[0] : 0, end == whole.end ? whole.kinks[1] : 0};
    return half;
  }

  void append(const SurveyedInterval& whole) {
    const Waves waves = waves_.on(chain_, whole);
    if (!data_) return append(whole, waves);
    const std::vector<DataPiece> pieces = data_->pieces(whole, waves.wavenumber);
    if (pieces.size() > 1 && std::ranges::min(whole.vertices) != none)  // a zone stays whole
      return append(whole, {greatest_of(pieces, &DataPiece::wavenumber, waves.wavenumber), waves.loss});
    for (const DataPiece& piece : pieces) {
      SurveyedInterval s = whole;
      s.begin = piece.begin;
      s.end = piece.end;
      s.kinks = {s.begin == whole.begin ? s.kinks[0] : 0, s.end == whole.end ? s.kinks[1] : 0};
      if (piece.graded) s.radius = std::min(s.radius, DataPiece::graded_radius);
      append(s, {std::max(waves.wavenumber, piece.wavenumber), waves.loss});
    }
  }

  void append(const SurveyedInterval& s, const Waves& waves) {
    const double phase = phase_of(s, waves);
    const double roughness =
        std::max(s.kinks[0], s.kinks[1]) * std::pow((s.end - s.begin) / 2, 3) * std::max(waves.wavenumber, 1 / size_);
    intervals_.push_back({s.begin, s.end, phase, 2 * phase * waves.loss / waves.wavenumber, s.radius, roughness});
  }

  const Curve& curve_;
  double size_;
  std::size_t chain_;
  const WaveFinder& waves_;
  std::optional<DataSurvey>& data_;
  std::vector<sdk::Interval> intervals_;
};

/// How often each vertex's zone must be halved.
std::vector<int> zone_halvings(const Layout& layout, std::span<const Survey> surveys, const WaveFinder& waves,
                               std::span<std::optional<DataSurvey>> data) {
  std::vector<double> excess(layout.vertices().size(), 1);
  std::vector<double> room(excess.size(), HUGE_VAL);
  for (std::size_t c = 0; c < surveys.size(); ++c) {
    for (const SurveyedInterval& zone : surveys[c]) {
      const std::size_t v = std::ranges::min(zone.vertices);
      if (v == none) continue;
      const Waves own = waves.on(c, zone);
      excess[v] =
          std::max(excess[v], phase_of(zone, own) * std::max(1 / zone_phase, own.loss / own.wavenumber / zone_decay));
      if (data[c]) excess[v] = std::max(excess[v], std::exp2(data[c]->halvings(zone, zone_phase)));
      room[v] = std::min(room[v], (zone.end - zone.begin) / narrowest_interval);
    }
  }
  return tabulated(excess.size(), [&](std::size_t v) {
    return static_cast<int>(std::max(0.0, std::ceil(std::log2(std::min(excess[v], room[v])))));
  });
}

}  // namespace

std::vector<std::vector<sdk::Interval>> cut_intervals(const Context& context, const Layout& layout,
                                                      std::span<const Survey> surveys, const WaveFinder& waves,
                                                      std::span<std::optional<DataSurvey>> data) {
  const std::vector<int> halvings = zone_halvings(layout, surveys, waves, data);
  std::vector<std::vector<sdk::Interval>> intervals(surveys.size());
  context.parallel_for(surveys.size(), [&](std::size_t c) {
    Cutter cutter(layout, c, waves, data[c]);
    for (const SurveyedInterval& part : surveys[c]) {
      const std::size_t v = std::ranges::min(part.vertices);
      v == none ? cutter.add(part) : cutter.add_zone(part, halvings[v]);
    }
    intervals[c] = cutter.take();
  });
  return intervals;
}

}  // namespace littoral::detail
