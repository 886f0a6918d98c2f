// The flat faces that the kernel stands for. Face j has stratum j above it, and below it either stratum j + 1 or a
// wall.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

namespace littoral::detail {

struct Stratification {
  std::vector<double> faces{};  ///< their heights, from the top down
  std::size_t strata = 1;

  [[nodiscard]] bool is_wall(std::size_t face) const { return face + 1 == strata; }
  /// On a face it is the one above, and below a wall the last.
  [[nodiscard]] std::size_t stratum_at(double y) const {
    const auto above = std::ranges::partition_point(faces, [y](double face) { return face > y; }) - faces.begin();
    return std::min(static_cast<std::size_t>(above), strata - 1);
  }
  [[nodiscard]] std::optional<std::size_t> face_at(double y) const {
    const std::size_t face = stratum_at(y);
    return face < faces.size() && faces[face] == y ? std::optional(face) : std::nullopt;
  }
  [[nodiscard]] double top_of(std::size_t stratum) const { return stratum > 0 ? faces.at(stratum - 1) : HUGE_VAL; }
  [[nodiscard]] double bottom_of(std::size_t stratum) const {
    return stratum < faces.size() ? faces[stratum] : -HUGE_VAL;
  }
  [[nodiscard]] bool has_layers() const { return faces.size() > 1; }
};

}  // namespace littoral::detail
