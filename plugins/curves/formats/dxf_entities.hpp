// The geometry of single DXF entities, after Autodesk's DXF Reference. Failures throw std::invalid_argument.
#pragma once

#include "curves/drawing/drawing.hpp"
#include "curves/formats/dxf_groups.hpp"

namespace littoral::curves {

/// What the first record draws; any others are its vertices. None if it is of a type that has no curve.
std::optional<Mark> dxf_mark(std::span<const DxfRecord> records, Notes& notes);

/// What AutoCAD's XCLIP leaves to be seen of a block, in the block's coordinates.
Contour dxf_clip_boundary(const DxfRecord& filter);

/// From an entity's own plane, which is mirrored if it faces down, to that of x and y.
Affine dxf_plane(const DxfRecord& entity);

}  // namespace littoral::curves
