#pragma once

#include "curves/drawing/drawing.hpp"

namespace littoral::curves {

/// Cuts the marks that are lines where they leave their clips.
void clip_lines(std::span<Mark> marks, Notes& notes);

}  // namespace littoral::curves
