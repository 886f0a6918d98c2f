#include "mesh/data_survey.hpp"

namespace littoral::detail {

namespace {

constexpr std::size_t sampled_degree = 48;
constexpr std::size_t resolved_degree = 40;  // beyond which the coefficients must have died
/// A piece is judged with this share of its length more at each end, so that a kink is seen even where two pieces meet.
constexpr double overhang = 0.25;
/// Evenly along a chain, to find a peak that lies between the samples of a piece. They take about half a millisecond.
constexpr double scanned_points = 1024;
constexpr double scan_margin = 30;  // on the noise of one coefficient, for that of their sum

constexpr double data_margin = 1e-3;             // of the tolerance, as the finer meshes have more digits than it
constexpr double least_accuracy = 2e-15;         // below which coefficients are rounding
constexpr double narrowest_piece = 1e-11;        // of the parameter; its nodes would then lose their places
constexpr std::size_t most_data_pieces = 20000;  // of one chain, which is about a million nodes
constexpr double even_data = 1.5;  // pieces are joined if that wastes no more than this factor of the phase

/// The least phase at which exp(phase (r - 1/r) / 2) r^-n bounds the n-th size for every ellipse r within the radius.
/// A rule of panels reckons with that bound.
double phase_for(std::span<const double> sizes, double radius) {
  constexpr int ellipses = 6;
  double phase = 0;
  for (std::size_t n = 1; n < sizes.size(); ++n) {
    const double log_size = std::log(sizes[n]);
    for (int j = 1; j <= ellipses && sizes[n] > 0; ++j) {
      const double log_r = std::log(radius) * j / ellipses;
      const double exponent = log_size + static_cast<double>(n) * log_r;
      if (exponent > phase * log_r) phase = std::max(phase, exponent / std::sinh(log_r));
    }
  }
  return phase;
}

/// By Clenshaw's recurrence, at u from -1 to 1.
Complex chebyshev_sum(std::span<const Complex> coefficients, double u) {
  Complex next = 0;
  Complex after = 0;
  for (std::size_t n = coefficients.size() - 1; n > 0; --n)
    after = std::exchange(next, coefficients[n] + 2 * u * next - after);
  return coefficients[0] + u * next - after;
}

}  // namespace

bool DataSurvey::is_needed(const Condition* wall) {
  return wall != nullptr && (wall->varying_admittance || (wall->data && !wall->data->uniform()));
}

DataSurvey::DataSurvey(const Scene& scene, const Media& media, std::size_t chain, double tolerance)
    : media_(media),
      chain_(scene.layout.chains()[chain]),
      wall_(*media.wall(chain_)),
      lattice_(scene.layout.period() ? std::optional(scene.layout.period()->lattice) : std::nullopt),
      accuracy_(std::max(data_margin * tolerance, least_accuracy)) {
  for (const SideIndex side : {front, back}) {
    for (const WallProfile* profile : {wall_.data.get(), wall_.varying_admittance.get()}) {
      if (profile != nullptr && !profile->uniform() && is_wet(chain_.regions[side]))
        functions_.push_back({profile, side == front ? 1.0 : -1.0, chain_.regions[side]});
    }
  }
  for (const SurveyedInterval& interval : scene.surveys[chain]) {
    const Nodes at = samples(interval.begin, interval.end);
    for (Function& function : functions_)
      values(function, at, interval.fastest * (interval.end - interval.begin) / chain_.curve->perimeter());
    check_faces(at);
  }
  scan(scene.surveys[chain]);
}

void DataSurvey::scan(std::span<const SurveyedInterval> intervals) {
  const BoundedCurve& curve = *chain_.curve;
  for (const SurveyedInterval& interval : intervals) {
    const double width = interval.end - interval.begin;
    const double count = std::ceil(scanned_points * std::min(interval.fastest * width / curve.perimeter(), 1.0));
    for (int j = 0; j < count; ++j) scanned_.push_back(interval.begin + width * (j + 0.5) / count);
  }
  Nodes at;
  at.resize(scanned_.size());
  for (std::size_t j = 0; j < scanned_.size(); ++j)
    at.set(j, curve.position({scanned_[j]}), normal_of(curve.velocity({scanned_[j]})), 1);
  for (Function& function : functions_) function.scanned = values(function, at, 0);
}

Nodes DataSurvey::samples(double begin, double end) const {
  static const std::vector<long double> points = lobatto_points(sampled_degree);
  Nodes at;
  at.resize(points.size());
  for (std::size_t j = 0; j < points.size(); ++j) {
    const Place place = j == sampled_degree ? Place{end} : Place{begin, (end - begin) * (1 + points[j]) / 2};
    at.set(j, chain_.curve->position(place),
           normal_of(chain_.curve->velocity(place, j == sampled_degree ? Approach::before : Approach::after)), 1);
  }
  return at;
}

std::vector<Complex> DataSurvey::values(Function& function, const Nodes& at, double share) const {
  std::vector<Complex> found = function.profile == wall_.data.get()
                                   ? function.profile->at(media_.k(), at, function.facing)
                                   : wall_.admittance_at(media_.k(), at, function.facing);
  function.peak = greatest_of(found, length, function.peak);
  // The median, as one sample beside a pole would make all else look negligible.
  std::vector<double> sizes = mapped(found, length);
  const auto median = sizes.begin() + std::ssize(sizes) / 2;
  std::ranges::nth_element(sizes, median);
  function.mean = std::max(function.mean, share * *median);
  return found;
}

void DataSurvey::check_faces(const Nodes& at) const {
  const auto differ = [](std::span<const Complex> one, std::span<const Complex> other) {
    return relative_difference(one, other, 1e-300) > 1e-9;
  };
  const Complex k = media_.k();
  if (wall_.type == Condition::Type::dirichlet && chain_.regions[front] == chain_.regions[back] &&
      differ(wall_.data->at(k, at, 1), wall_.data->at(k, at, -1)))
    wall_.data->key().fail("on a dirichlet screen it must be the same on both faces; give the screen some thickness");
  if (!lattice_ || !wall_.varying_admittance) return;
  Nodes next = at;
  // One step along both vectors of a crystal shows a change along either.
  const Vec step = lattice_->a + 2.0 * lattice_->b;
  for (double& x : next.x) x += step.real();
  for (double& y : next.y) y += step.imag();
  for (const Function& function : functions_) {
    if (relative_difference(wall_.admittance_at(k, at, function.facing), wall_.admittance_at(k, next, function.facing),
                            function.peak + 1e-300) > 1e-11)
      wall_.varying_admittance->key().fail("in a grating it must repeat with the period");
  }
}

// A coefficient does not matter if, over the length of the piece, it is negligible beside the function's integral.
std::optional<double> DataSurvey::phase_on(const SurveyedInterval& whole, double begin, double end) {
  const BoundedCurve& curve = *chain_.curve;
  const double width = end - begin;
  double from = begin - overhang * width;
  double to = end + overhang * width;
  for (const sdk::Corner& corner : curve.corners()) {
    for (const double t : {corner.parameter, curve.closed() ? corner.parameter + two_pi : corner.parameter}) {
      if (t <= begin + width / 2) from = std::max(from, t);
      if (t > begin + width / 2) to = std::min(to, t);
    }
  }
  const double share = whole.fastest * width / curve.perimeter();
  const double radius = width < whole.end - whole.begin ? greatest_radius : whole.radius;
  const Nodes own = samples(begin, end);
  const Nodes wider = samples(from, to);
  double phase = 0;
  for (Function& function : functions_) {
    const std::vector<Complex> found = values(function, own, share);
    const std::vector<Complex> around = chebyshev_coefficients(values(function, wider, share));
    const double noise = std::max(accuracy_ * function.mean / share, least_accuracy * function.peak);
    unresolved_ = function.profile;
    if (greatest_of(std::span(around).subspan(resolved_degree), length) > noise) return std::nullopt;
    for (auto t = std::ranges::lower_bound(scanned_, begin); t != scanned_.end() && *t < end; ++t) {
      const Complex seen = function.scanned[static_cast<std::size_t>(t - scanned_.begin())];
      if (length(chebyshev_sum(around, (2 * *t - from - to) / (to - from)) - seen) > scan_margin * noise)
        return std::nullopt;
    }
    const auto sizes = mapped(chebyshev_coefficients(found),
                              [&](Complex c) { return length(c) > noise ? length(c) / (2 * function.peak) : 0; });
    phase = std::max(phase, phase_for(sizes, radius));
    for (std::size_t j = 0; function.profile != wall_.data.get() && j < found.size(); ++j) {
      const Complex gamma = Complex(0, 1) * media_.k() * found[j];  // which binds a surface wave
      const Complex guided = std::sqrt(std::pow(media_.of(function.region).k, 2) + gamma * gamma);
      if (gamma.real() > 0 && guided.real() > std::abs(guided.imag()))
        phase = std::max(phase, length(guided) * whole.fastest * width / 2);
    }
  }
  return phase;
}

void DataSurvey::refuse(double t) const {
  unresolved_->key().fail(
      "it cannot be resolved near {}, where it jumps, is unbounded or has too fine detail; at a jump, put a vertex "
      "and give each edge its own condition",
      describe_point(chain_.curve->position({t}).high, chain_.curve->size()));
}

// NOLINTNEXTLINE(misc-no-recursion): down to the narrowest piece
void DataSurvey::add_pieces(const SurveyedInterval& whole, double begin, double end, std::vector<DataPiece>& found) {
  if (++count_ > 2 * most_data_pieces || (end - begin < narrowest_piece && end - begin < whole.end - whole.begin))
    refuse(begin);
  if (const std::optional<double> phase = phase_on(whole, begin, end))
    return found.push_back({begin, end, 2 * *phase / (whole.fastest * (end - begin))});
  add_pieces(whole, begin, (begin + end) / 2, found);
  add_pieces(whole, (begin + end) / 2, end, found);
}

std::vector<DataPiece> DataSurvey::pieces(const SurveyedInterval& interval, double wavenumber) {
  std::vector<DataPiece> found;
  add_pieces(interval, interval.begin, interval.end, found);
  const auto width = [](const DataPiece& piece) { return piece.end - piece.begin; };
  const auto [narrowest, widest] = std::ranges::minmax(mapped(found, width));
  const double greatest = greatest_of(found, &DataPiece::wavenumber, wavenumber);
  const double phase =
      sum_of(found, [&](const DataPiece& one) { return std::max(one.wavenumber, wavenumber) * width(one); });
  greatest_ = greatest_of(found, &DataPiece::wavenumber, greatest_);
  if (widest < 3 * narrowest && greatest * (interval.end - interval.begin) <= even_data * phase &&
      (found.size() == 1 || greatest * interval.fastest * narrowest > 2))
    return {{interval.begin, interval.end, greatest}};
  for (DataPiece& piece : found) piece.graded = true;
  greatest_ = std::max(greatest_, resolved_degree / (interval.fastest * narrowest));
  return found;
}

int DataSurvey::halvings(const SurveyedInterval& zone, double phase) {
  const bool at_begin = zone.vertices[0] != none;
  for (int level = 0;; ++level) {
    const double width = std::ldexp(zone.end - zone.begin, -level);
    if (level > 0 && width < narrowest_piece) refuse(at_begin ? zone.begin : zone.end);
    const std::optional<double> own =
        at_begin ? phase_on(zone, zone.begin, zone.begin + width) : phase_on(zone, zone.end - width, zone.end);
    if (own && *own <= phase) return level;
  }
}

}  // namespace littoral::detail
