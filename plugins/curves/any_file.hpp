#pragma once

#include "curves/drawing/drawing.hpp"

namespace littoral::curves {

/// The marks of a drawing in any format that is known by its content; none if it is no drawing, and so may be a table.
/// Throws std::invalid_argument, also for a format that is known but not read.
std::optional<std::vector<Mark>> read_drawing(const std::string& text, Selection& selection, Notes& notes);

/// The same for the formats that are not text. Only GDSII has cells.
std::optional<std::vector<Mark>> read_binary_drawing(std::string_view bytes, std::string_view cell,
                                                     Selection& selection, Notes& notes);

/// With open ends, every contour is a screen as it is drawn.
Contours contours_from_marks(std::vector<Mark> marks, Ends ends, Notes& notes);

}  // namespace littoral::curves
