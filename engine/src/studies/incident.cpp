#include "studies/incident.hpp"

#include "media/field_function.hpp"
#include "problem/validate.hpp"

namespace littoral::detail {

std::vector<Excitation> excitations_of(const Setup& setup, const Media& media) {
  const Problem& problem = setup.problem;
  std::vector<Excitation> runs(angle_count(problem));
  for (std::size_t i = 0; i < problem.incident.size(); ++i) {
    const Key key = (setup.scene->root() / "incident")[i];
    const auto* wave = std::get_if<PlaneWave>(&problem.incident[i]);
    const auto* source = std::get_if<PointSource>(&problem.incident[i]);
    if (source != nullptr && source->order > 1 && !setup.outside().green().only_images)
      (key / "order").fail("beyond a dipole, it needs free space or a rigid or soft ground");
    for (std::size_t r = 0; r < runs.size(); ++r) {
      if (source != nullptr) runs[r].sources.push_back({*source, setup.source_regions[i]});
      if (wave != nullptr)
        runs[r].waves.push_back({{{angle_in(*wave, r)}, wave->amplitude, wave->waist, wave->focus}, key});
    }
  }
  if (problem.field) check_field_function(problem.field, setup.root() / "field", setup.layout(), media);
  for (Excitation& run : runs) {
    if (problem.field)
      run.functions.emplace_back([owned = setup.owned](const Receivers& at) { add_field_function(owned->field, at); });
    if (problem.period) run.bloch.emplace(media.k().real(), run.waves.at(0).angles[0], *problem.period);
  }
  use_long_waves(setup.layout(), media, runs);
  return runs;
}

}  // namespace littoral::detail
