#pragma once

#include "layout/layout.hpp"
#include "output/canvas.hpp"

namespace littoral::detail {

inline constexpr Colour ink{34, 34, 34};
inline constexpr Colour grey{96, 100, 106};
inline constexpr int text_size = 20;

/// A picture of a part of the plane, with axes, and room to its right.
class PlaneFigure {
 public:
  /// `longer` is the length of the longer side in pixels. The ratio of the sides is by default that of the view.
  PlaneFigure(const Box& view, double longer, double room, std::optional<double> aspect = {});

  [[nodiscard]] Vec pixel(Vec point) const;
  [[nodiscard]] std::vector<Vec> pixels(std::vector<Vec> line) const;
  /// Up to the chains that bound it.
  void fill_region(const Layout& layout, std::size_t region, Colour colour);
  /// Screens are bolder than other chains, and the faces between strata are dashed.
  void draw_chains(const Layout& layout, Colour pen);
  void draw_line(std::span<const Vec> line, double thickness, Colour pen);
  /// With its copies in all periods of a grating that are in view.
  void draw_chain(const Layout& layout, const Chain& chain, double thickness, Colour pen);
  /// Until then, drawing stays within the plot.
  void draw_axes(std::string_view title, std::string_view across = "x", std::string_view up = "y");
  void draw_frame(const Box& box);

  const Box plot;  ///< in pixels, whose y runs down the picture
  Canvas canvas;

 private:
  void fill_by_rows(const Layout& layout, std::size_t region, Colour colour);

  Box view_;
};

}  // namespace littoral::detail
