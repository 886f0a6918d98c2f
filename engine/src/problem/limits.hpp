// Limits on input, well above real use. docs/problem-file.md lists them.
#pragma once

#include <cstddef>

namespace littoral::detail::limits {

inline constexpr std::size_t file_bytes = std::size_t{64} << 20U;
inline constexpr std::size_t points = 2'000'000;  // in a table, of targets, or of far-field angles
inline constexpr std::size_t grid_points = 25'000'000;
inline constexpr std::size_t map_points = 250'000;
inline constexpr std::size_t contours = 100;
inline constexpr std::size_t runs = 100'000;
inline constexpr std::size_t angles = 5'000'000;  // of all plane waves together
inline constexpr std::size_t obstacles = 100'000;
inline constexpr std::size_t layers = 200;  // each pair of which has a kernel
inline constexpr std::size_t variables = 1000;
inline constexpr std::size_t nodes = 1'000'000'000;
inline constexpr std::size_t formula_length = 20'000;
inline constexpr std::size_t multipole_order = 30;
inline constexpr std::size_t poles = 2000;           // in a box, as estimated beforehand
inline constexpr std::size_t yaml_aliases = 1000;    // with their anchors
inline constexpr std::size_t yaml_tokens = 100'000;  // of which a table is one
inline constexpr int nesting = 100;
inline constexpr double magnitude = 1e30;  // of coordinates, scales and wavenumbers, and of their inverses
inline constexpr double least_tolerance = 1e-15;
inline constexpr double greatest_tolerance = 0.1;

}  // namespace littoral::detail::limits
