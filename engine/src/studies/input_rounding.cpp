#include "studies/input_rounding.hpp"

#include "fields/levels.hpp"
#include "fields/near_field.hpp"
#include "fields/observe.hpp"

namespace littoral::detail {

namespace {

constexpr double term_rounding = 2;     // in units of epsilon, apart from that of its phase
constexpr double square_rounding = 10;  // of a vertical wavenumber's square: a sine, three products and their sum
constexpr double near_critical = 0.5;   // the sine of the refracted wave's angle with the surface

/// Roughly |H_m(z)| / 4, from its limits for small and large z.
double wave_size(std::size_t order, Complex z) {
  const double x = std::abs(z);
  const auto m = static_cast<double>(order);
  const double near =
      order == 0 ? 1 + 2 / pi * std::log(std::max(1 / x, 1.0)) : std::tgamma(m) * std::pow(2 / x, m) / pi;
  const double far = std::sqrt(2 / (pi * x));
  return std::exp(-z.imag()) * (order == 0 ? (x < 1 ? near : far) : std::max(x < m ? near : 0, far)) / 4;
}

}  // namespace

InputRounding::InputRounding(const Context& context, const Setup& setup, Complex k, const Output& output)
    : setup_(setup), media_(setup.media(k)) {
  if (setup.problem.period) return;
  points_ = locate_points(context, setup, output.points);
  if (output.grid) grid_ = locate_points(context, setup, grid_points(*output.grid));
  if (!setup.layout().chains().empty()) {
    for (const double y : {setup.layout().curves().box().top, setup.layout().curves().box().bottom}) lit_.add(y);
  }
  radiating_ = lit_;
  for (const Incident& incident : setup.problem.incident) {
    if (const auto* source = std::get_if<PointSource>(&incident)) radiating_.add(source->position.y);
  }
  for (const auto* locations : {&points_, &grid_}) {
    for (const Location& location : *locations) lit_.add(location.position.high.imag());
  }
}

InputRounding::Terms InputRounding::terms_at(const Location& location, std::size_t column) const {
  Terms terms;
  if (!is_wet(location.region)) return terms;
  const Vec point = location.position.high;
  const bool outside = setup_.layout().is_outside(location.region);
  const Medium& medium = media_->of(location.region);
  const auto add = [&](double size, double distance, double rate) {
    size *= medium.green->terms;
    terms = {terms.size + size, terms.error + size * epsilon * (term_rounding + std::abs(medium.k) * distance),
             std::max({terms.rate, std::abs(medium.k), rate})};
  };
  // A wave that has crossed into the other half has no image there.
  const auto is_here = [&](double height) { return &media_->at_height(medium.region, height) == &medium; };
  for (std::size_t i = 0; i < setup_.problem.incident.size(); ++i) {
    if (const auto* wave = std::get_if<PlaneWave>(&setup_.problem.incident[i])) {
      const Vec direction = std::polar(1.0, angle_in(*wave, column));
      if (outside && is_here(-direction.imag()))
        add(std::abs(wave->amplitude) * std::exp(-medium.k.imag() * dot(direction, point - to_vec(wave->focus))),
            length(point), 0);
      continue;
    }
    const auto& source = std::get<PointSource>(setup_.problem.incident[i]);
    const double distance = length(point - to_vec(source.position));
    if (distance > 0 && (outside ? is_here(source.position.y) : setup_.source_regions[i] == location.region))
      add(std::abs(source.amplitude) * wave_size(source.order, medium.k * distance), distance,
          static_cast<double>(source.order + 1) / distance);
  }
  return terms;
}

// A source may all but cancel its image or another source, while each keeps the rounding of its own phase.
void InputRounding::count_cancellation(const Run& run, std::size_t column, OutputErrors& errors) const {
  const auto count = [&](const std::string& name, double error, double size) {
    if (const auto output = std::ranges::find(errors, name, &OutputError::name); output != errors.end())
      output->count_unavoidable(error, size);
  };
  for (const auto& [name, locations] : {std::pair("points", &points_), std::pair("grid", &grid_)}) {
    Terms values;
    Terms slopes;
    for (std::size_t i = 0; i < locations->size(); ++i) {
      const Terms at = terms_at((*locations)[i], column);
      values = {std::max(values.size, at.size), std::max(values.error, at.error)};
      slopes = {std::max(slopes.size, at.size * at.rate), std::max(slopes.error, at.error * at.rate)};
      if (locations != &points_ || run.level.empty() || std::isnan(run.level[i])) continue;
      const double scale = decibels_per_neper / std::abs(run.field.total[i]);
      count("points.level", scale * at.error, scale * at.size);
    }
    count(std::string(name) + ".total", values.error, values.size);
    count(std::string(name) + ".total_gradient", slopes.error, slopes.size);
  }
}

// The wavenumber across the surface, on the other side, is the square root of a difference that vanishes at the
// critical angle. It enters Fresnel's coefficients and the refracted wave's phase.
double InputRounding::critical_error(double direction, const Reach& reach) const {
  const Medium& half = media_->at_height(background, std::sin(direction));
  const Medium& other = media_->of(media_->reaching(half.region).back().region);
  const Complex along = half.k * std::cos(direction);
  const Complex beyond = std::sqrt((other.k - along) * (other.k + along));
  if (half.k == other.k || std::abs(beyond) > near_critical * std::abs(other.k)) return 0;
  // The root moves most if rounding takes the difference towards zero, or past it.
  const double rounding = square_rounding * epsilon * std::max(std::norm(half.k), std::norm(other.k));
  const double shift =
      std::norm(beyond) > rounding ? std::abs(beyond) - std::sqrt(std::norm(beyond) - rounding) : std::sqrt(rounding);
  const Complex sum = half.flux_ratio * half.k * std::abs(std::sin(direction)) + other.flux_ratio * beyond;
  return shift * (2 * std::abs(other.flux_ratio / sum) + (std::sin(direction) > 0 ? reach.below : reach.above));
}

void InputRounding::count_critical_angles(const Run& run, std::size_t column, OutputErrors& errors) const {
  double incoming = 0;
  for (const Incident& incident : setup_.problem.incident) {
    if (const auto* wave = std::get_if<PlaneWave>(&incident); wave != nullptr && wave->waist == 0)
      incoming = std::max(incoming, critical_error(angle_in(*wave, column) + pi, lit_));
  }
  double outgoing = 0;
  for (std::size_t j = 0; j < run.angles.size(); ++j) {
    if (is_finite(run.far_field[j])) outgoing = std::max(outgoing, critical_error(run.angles[j], radiating_));
  }
  for (OutputError& output : errors)
    output.error = std::max(output.error, (incoming + (output.name == "far_field" ? outgoing : 0)) * output.size);
}

std::string InputRounding::count(const Judge& judge, const Run& run, std::size_t column, OutputErrors& errors) const {
  if (setup_.problem.period) return "";
  std::string reason;
  double estimate = std::max(judge.estimate(errors), judge.tolerance);
  const auto blame = [&](const char* cause) {
    const double before = std::exchange(estimate, std::max(estimate, judge.estimate(errors)));
    if (estimate > before) reason = cause;
  };
  count_cancellation(run, column, errors);
  blame(
      "it comes from the rounding of the incident waves, which are far larger than the field there or far from their "
      "source");
  if (setup_.outside().stratified()) count_critical_angles(run, column, errors);
  blame(
      "a wave comes or leaves near the substrate's critical angle, at which the rounding of the input moves the result "
      "by its square root");
  return reason;
}

}  // namespace littoral::detail
