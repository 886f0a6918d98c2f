#pragma once

#include <optional>
#include <string>

namespace littoral::curves {

/// A binary DXF file as an ASCII one, with a line for each code and each value; none if it is not one. Throws
/// std::invalid_argument.
std::optional<std::string> dxf_from_binary(std::string_view bytes);

}  // namespace littoral::curves
