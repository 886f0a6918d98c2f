#pragma once

#include "output/plane_figure.hpp"
#include "output/ticks.hpp"

namespace littoral::detail {

/// Where values, given by rows for the pixels of the plot, cross each level. Each level is labelled once.
void draw_contours(PlaneFigure& figure, std::span<const double> values, std::span<const Tick> levels, Colour pen);

}  // namespace littoral::detail
