#pragma once

#include "curves/drawing/drawing.hpp"

namespace littoral::curves {

bool is_gdsii(std::string_view bytes);

/// The polygons and paths of a layout's cell, with its references expanded, in the layout's user units. With no name
/// it is the only cell that no other refers to. Throws std::invalid_argument.
std::vector<Mark> read_gdsii(std::string_view bytes, std::string_view cell, Selection& selection, Notes& notes);

}  // namespace littoral::curves
