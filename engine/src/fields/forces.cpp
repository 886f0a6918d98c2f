#include "fields/forces.hpp"

#include "fields/contour.hpp"
#include "fields/near_field.hpp"
#include "operators/vertex_compression.hpp"
#include "operators/vertex_recursion.hpp"

namespace littoral::detail {

// A region presses on the walls round it. What fills it is pressed by all that bounds it.
void Forces::evaluate(const Context& context, const Solved& solved, std::span<Run> runs) const {
  const BoundarySystem& system = *solved.system;
  const Layout& layout = system.layout();
  const auto filling = [&](std::size_t region) {
    return is_wet(region) && !layout.is_outside(region) ? layout.outlines()[layout.regions()[region].outline].obstacle
                                                        : none;
  };
  const auto wall_of = [&](const Chain& chain) {
    const Outline& outline = system.scene().outline_of(chain);
    const bool is_wall = chain.condition != none && outline.kind != Outline::Kind::penetrable &&
                         system.media().wall(chain)->type != Condition::Type::port;
    return is_wall ? outline.obstacle : none;
  };
  const auto plan = [&](const Vertex& vertex) -> std::optional<VertexPlan> {
    if (!is_compressed(system.equations(), vertex)) return std::nullopt;
    return VertexPlan{.depth = system.digits() / (1 + std::min(field_exponent(layout, system.media(), vertex), 1.0)),
                      .fading = 1,
                      .tail = true};
  };
  const Contour contour = contour_of(system, {.vertex = plan, .own_sides = [&](const Chain& chain, SideIndex side) {
                                                return wall_of(chain) != none || filling(chain.regions[side]) != none;
                                              }});
  const std::vector<Field> fields = near_fields(context, solved, 0, runs.size(), contour.locations, false);
  for (std::size_t c = 0; c < runs.size(); ++c) {
    runs[c].forces.assign(obstacles_, {});
    for (const ContourPoint& point : contour.points) {
      const auto press = [&](std::size_t obstacle, Vec along) {
        if (obstacle == none) return;
        const Complex push = factor_ * point.weight * fields[c].total[point.location];
        runs[c].forces[obstacle][0] += push * along.real();
        runs[c].forces[obstacle][1] += push * along.imag();
      };
      press(wall_of(layout.chains()[contour.carriers[point.carrier].chain]), point.normal);
      press(filling(point.region), -point.normal);
    }
  }
}

void Forces::compare(Comparison& comparison) const {
  const double longest = greatest_of(comparison.solved.system->layout().chains(),
                                     [](const Chain& chain) { return chain.curve->perimeter(); });
  comparison.add_linear(
      {Site::forces}, [](const Run& run) { return flat(run.forces); }, length(factor_) * comparison.incident * longest,
      true);
}

}  // namespace littoral::detail
