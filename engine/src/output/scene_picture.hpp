// PNG pictures of a problem as it was understood.
#pragma once

#include "studies/setup.hpp"

namespace littoral::detail {

/// Regions and conditions by colour, with corners, sources and targets.
std::string scene_picture(const Setup& setup);

/// The outlines, with the place marked.
std::string refusal_picture(const GeometryError& error);

}  // namespace littoral::detail
