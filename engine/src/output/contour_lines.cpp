#include "output/contour_lines.hpp"

namespace littoral::detail {

namespace {

constexpr int label_size = 15;
constexpr double label_room = 40;  // pixels, from the edge of the plot and from other labels

}  // namespace

// By marching squares. Values vary little over a pixel, so a saddle may be joined either way.
void draw_contours(PlaneFigure& figure, std::span<const double> values, std::span<const Tick> levels, Colour pen) {
  const Box& plot = figure.plot;
  const auto width = static_cast<std::size_t>(plot.width());
  std::vector<std::vector<Vec>> found(levels.size());
  for (std::size_t first = 0; first + width + 1 < values.size() && !levels.empty(); ++first) {
    const std::array corners{first, first + 1, first + width + 1, first + width};
    const auto [least, most] =
        std::ranges::minmax({values[corners[0]], values[corners[1]], values[corners[2]], values[corners[3]]});
    if ((first + 1) % width == 0 || !std::isfinite(sum_of(corners, [&](std::size_t i) { return values[i]; }))) continue;
    const auto pixel = [&](std::size_t i) {
      const std::size_t row = i / width;
      return Vec(plot.left + 0.5 + static_cast<double>(i % width), plot.bottom + 0.5 + static_cast<double>(row));
    };
    for (std::size_t l = 0; l < levels.size(); ++l) {
      const double level = levels[l].value;
      for (std::size_t c = 0; c < corners.size() && least < level && level <= most; ++c) {
        const std::size_t from = corners[c];
        const std::size_t to = corners[(c + 1) % corners.size()];
        if ((values[from] < level) != (values[to] < level))
          found[l].push_back(pixel(from) +
                             (pixel(to) - pixel(from)) * ((level - values[from]) / (values[to] - values[from])));
      }
    }
  }
  for (const std::vector<Vec>& ends : found) {
    for (std::size_t i = 0; i + 1 < ends.size(); i += 2) figure.canvas.stroke(ends[i], ends[i + 1], 1, pen);
  }
  std::vector<Vec> labelled;
  for (std::size_t l = 0; l < levels.size(); ++l) {
    const auto has_room = [&](Vec at) {
      return plot.grown(-label_room).distance(at) == 0 &&
             std::ranges::none_of(labelled, [&](Vec other) { return length(at - other) < label_room; });
    };
    const auto at = std::find_if(found[l].begin() + std::ssize(found[l]) / 2, found[l].end(), has_room);
    if (at == found[l].end()) continue;
    const Vec half(0.32 * label_size * static_cast<double>(levels[l].label.size()) + 3, 0.6 * label_size);
    const std::vector<Vec> box{*at - half, *at + std::conj(half), *at + half, *at - std::conj(half), *at - half};
    figure.canvas.fill({&box, 1}, {255, 255, 255});
    figure.canvas.text(labelled.emplace_back(*at), levels[l].label, label_size, 0.5);
  }
}

}  // namespace littoral::detail
