#include "media/incident.hpp"

#include <fmt/format.h>

#include "media/field_function.hpp"
#include "problem/validate.hpp"

namespace littoral::detail {

Illumination::Illumination(const Problem& problem, const Layout& layout, const Surroundings& outside)
    : problem_(problem), layout_(layout), regions_(problem.incident.size(), background) {
  for (std::size_t i = 0; i < regions_.size(); ++i) {
    const auto* source = std::get_if<PointSource>(&problem.incident[i]);
    if (source == nullptr) continue;
    const Key key = (Key(problem.origin) / "incident")[i] / "position";
    const Vec point = to_vec(source->position);
    if (!outside.contains(point))
      key.fail(fmt::format("it lies below the ground, outside the domain of the kernel {}",
                           outside.green().kernel.description));
    if (layout.chains().empty()) continue;
    const Nearest found = layout.curves().nearest(point, HUGE_VAL, [&](std::size_t c, const Arc& /*arc*/) {
      return !layout.is_ground(layout.drawn_chains()[c]);
    });
    const std::size_t outline = layout.drawn_chains()[found.curve].outline;
    if (found.distance <= layout.outlines().tolerance(outline, outline, point))
      key.fail(fmt::format("it lies on the boundary of obstacle {}", layout.outlines()[outline].obstacle + 1));
    regions_[i] = layout.locate(point).region;
  }
}

bool Illumination::lights(std::size_t region) const {
  return layout_.is_outside(region) || std::ranges::count(regions_, region) > 0;
}

void Illumination::evaluate(const Context& context, const Media& media, std::size_t region, std::size_t column,
                            const Nodes& at, std::span<Complex> value, std::span<Complex> derivative) const {
  const std::size_t runs = angle_count(problem_);
  context.parallel_ranges(at.size(), 1024, [&](std::size_t first, std::size_t last) {
    std::fill(&value[first], &value[first] + (last - first), Complex());
    std::fill(&derivative[first], &derivative[first] + (last - first), Complex());
    while (first < last && column < runs) {  // over stretches that lie on one side of any substrate
      const Medium& half = media.at_height(region, at.y[first]);
      std::size_t count = media.outside().stratified() ? 1 : last - first;
      while (first + count < last && &media.at_height(region, at.y[first + count]) == &half) ++count;
      add_all(column, {media, half, at, first, value.subspan(first, count), derivative.subspan(first, count)});
      first += count;
    }
  });
}

void Illumination::add_all(std::size_t column, const Receivers& at) const {
  const bool outside = layout_.is_outside(at.medium.region);
  for (std::size_t i = 0; i < regions_.size(); ++i) {
    if (outside || at.medium.region == regions_[i]) add_one(i, column, at);
  }
  if (outside && problem_.field) add_field_function(problem_, at);
}

void Illumination::add_one(std::size_t incident, std::size_t column, const Receivers& at) const {
  const auto key = [&] { return (Key(problem_.origin) / "incident")[incident]; };
  if (const auto* wave = std::get_if<PlaneWave>(&problem_.incident[incident]))
    return add_plane_wave(*wave, angle_in(*wave, column), key(), at);
  const auto& source = std::get<PointSource>(problem_.incident[incident]);
  if (source.order > 1 && !at.medium.green->only_images)
    (key() / "order").fail("beyond a dipole, it needs free space or a rigid or soft ground");
  if (source.amplitude != 0.0) add_point_source(source, at);
}

bool Illumination::all_outside() const { return std::ranges::count(regions_, background) == std::ssize(regions_); }

bool Illumination::all_hidden() const {
  for (std::size_t i = 0; i < regions_.size(); ++i) {
    if (is_wet(regions_[i]) && std::visit([](const auto& one) { return one.amplitude != 0.0; }, problem_.incident[i]))
      return false;
  }
  return !problem_.field;
}

std::vector<Vec> source_positions(const Problem& problem) {
  std::vector<Vec> positions;
  for (const Incident& incident : problem.incident) {
    if (const auto* source = std::get_if<PointSource>(&incident)) positions.push_back(to_vec(source->position));
  }
  return positions;
}

std::optional<double> incident_angle(const Problem& problem, std::size_t column) {
  std::optional<double> angle;
  for (const Incident& incident : problem.incident) {
    const auto* wave = std::get_if<PlaneWave>(&incident);
    if (wave != nullptr && wave->angles.size() > 1) return wave->angles[column];
    if (wave != nullptr && !angle) angle = wave->angles[0];
  }
  return angle;
}

}  // namespace littoral::detail
