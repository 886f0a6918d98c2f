#include "mesh/scene.hpp"

namespace littoral::detail {

Scene::Scene(const Context& context, const Drawing& drawing, const Materials& materials, const Registry& registry,
             std::shared_ptr<const Origin> file)
    : origin(std::move(file)),
      layout(context, fit_outlines(context, drawing, materials, registry, root(), notes, provenance), drawing.sources,
             materials.outside.stratification, drawing.lattice),
      ports(find_ports(layout, materials.conditions, drawing.sources, root())),
      surveys(survey_chains(context, layout, materials.outside, drawing.sources)) {
  if (materials.outside.is_free_space() && materials.outside.green().fast_summation != nullptr)
    bodies = separate_bodies(layout);
}

}  // namespace littoral::detail
