#include "output/plane_figure.hpp"

#include "output/ticks.hpp"

namespace littoral::detail {

namespace {

constexpr int dash = 12;  // pixels

Box plot_for(double aspect, double longer) {
  const double width = std::round(longer * std::min(aspect, 1.0));
  const double margin = std::max(125.0, std::round((600 - width) / 2 + 125));
  return {margin, margin + width, 64, 64 + std::round(longer / std::max(aspect, 1.0))};
}

}  // namespace

PlaneFigure::PlaneFigure(const Box& view, double longer, double room, std::optional<double> aspect)
    : plot(plot_for(aspect.value_or(std::clamp(view.width() / view.height(), 0.2, 5.0)), longer)),
      canvas(static_cast<int>(plot.right + std::max(plot.left + 45, room)), static_cast<int>(plot.top + 80)),
      view_(view) {
  canvas.clip(plot);
}

Vec PlaneFigure::pixel(Vec point) const {
  return {plot.left + plot.width() * (point.real() - view_.left) / view_.width(),
          plot.top - plot.height() * (point.imag() - view_.bottom) / view_.height()};
}

std::vector<Vec> PlaneFigure::pixels(std::vector<Vec> line) const {
  for (Vec& point : line) point = pixel(point);
  return line;
}

// A grating's chains do not close up. Each point that is located holds as far as the nearest chain.
void PlaneFigure::fill_by_rows(const Layout& layout, std::size_t region, Colour colour) {
  const Vec step(view_.width() / plot.width(), view_.height() / plot.height());
  for (auto y = static_cast<int>(plot.bottom); y < plot.top; ++y) {
    for (auto x = static_cast<int>(plot.left); x < plot.right;) {
      const Location found = layout.locate(
          {view_.left + (x + 0.5 - plot.left) * step.real(), view_.top - (y + 0.5 - plot.bottom) * step.imag()});
      const double clear = std::min(layout.curves().nearest(found.position.high, HUGE_VAL).distance,
                                    length(layout.period().value().lattice.a) / 4);
      const double last = std::min(x + std::max(clear / step.real(), 1.0), plot.right);
      for (; x < last; ++x) {
        if (found.region == region) canvas.blend(x, y, colour);
      }
    }
  }
}

void PlaneFigure::fill_region(const Layout& layout, std::size_t region, Colour colour) {
  if (layout.period()) return fill_by_rows(layout, region, colour);
  std::vector<std::vector<Vec>> walls;
  if (layout.outermost() == region)
    walls = {{{-1e9, plot.bottom}, {-1e9, plot.top}}, {{1e9, plot.bottom}, {1e9, plot.top}}};
  const auto add = [&](const Chain& chain) {
    if (std::ranges::count(chain.regions, region) == 1) walls.push_back(pixels(chain.curve->polyline()));
  };
  if (is_wet(region)) {
    for (const std::size_t c : layout.regions()[region].chains) add(layout.chains()[c]);
  } else {
    std::ranges::for_each(layout.drawn_chains(), add);
  }
  canvas.fill(walls, colour);
}

void PlaneFigure::draw_line(std::span<const Vec> line, double thickness, Colour pen) {
  for (std::size_t i = 1; i < line.size(); ++i) canvas.stroke(line[i - 1], line[i], thickness, pen);
}

void PlaneFigure::draw_chain(const Layout& layout, const Chain& chain, double thickness, Colour pen) {
  constexpr double most_periods = 500;
  const std::vector<Vec> line = chain.curve->polyline();
  if (!layout.period()) return draw_line(pixels(line), thickness, pen);
  const Period& period = layout.period().value();
  const Lattice& lattice = period.lattice;
  const double reach = (view_.diagonal() + chain.curve->box().diagonal()) / 2;
  if (&chain >= layout.chains().data() + period.chains ||
      2 * reach > most_periods * length(lattice.a) / (lattice.is_row() ? 1 : 10))
    return;
  const Vec middle = lattice.nearest_place(view_.center() - chain.curve->box().center());
  const int in_row = static_cast<int>(reach / length(lattice.a)) + 1;
  for (const int cell : lattice.is_row() ? tabulated(2 * in_row + 1, [&](int m) { return m - in_row; })
                                         : lattice.cells_within(reach + length(lattice.b))) {
    std::vector<Vec> moved = line;
    for (Vec& point : moved) point += middle + lattice.place(cell);
    draw_line(pixels(moved), thickness, pen);
  }
}

void PlaneFigure::draw_chains(const Layout& layout, Colour pen) {
  const Stratification& flat = layout.stratification();
  for (std::size_t face = 0; face + 1 < flat.strata; ++face) {
    for (int x = 0; plot.left + x < plot.right; x += dash) {
      const Vec from(plot.left + x, pixel({0, flat.faces[face]}).imag());
      canvas.stroke(from, from + 0.6 * dash, 1.2, pen);
    }
  }
  for (const Chain& chain : layout.drawn_chains()) {
    const bool screen = layout.outlines()[chain.outline].kind == Outline::Kind::screen;
    if (!layout.is_ground(chain)) draw_chain(layout, chain, screen ? 3.2 : 1.6, pen);
  }
}

void PlaneFigure::draw_frame(const Box& box) {
  draw_line(std::array<Vec, 5>{{{box.left, box.bottom},
                                {box.right, box.bottom},
                                {box.right, box.top},
                                {box.left, box.top},
                                {box.left, box.bottom}}},
            1.5, ink);
}

void PlaneFigure::draw_axes(std::string_view title, std::string_view across, std::string_view up) {
  canvas.unclip();
  draw_frame(plot);
  for (const Tick& tick : ticks(view_.left, view_.right, std::max(2, static_cast<int>(plot.width()) / 105))) {
    const Vec at(pixel(tick.value).real(), plot.top);
    canvas.stroke(at, at + Vec(0, 7), 1.5, ink);
    canvas.text(at + Vec(0, 24), tick.label, text_size, 0.5);
  }
  double widest = 0;
  for (const Tick& tick : ticks(view_.bottom, view_.top, std::max(3, static_cast<int>(plot.height()) / 80))) {
    const Vec at(plot.left, pixel({0, tick.value}).imag());
    canvas.stroke(at, at - 7.0, 1.5, ink);
    widest = std::max(widest, canvas.text(at - 13.0, tick.label, text_size, 1));
  }
  canvas.text({plot.center().real(), plot.top + 56}, across, text_size + 2, 0.5);
  const std::size_t unit = std::min(up.find('('), up.size());  // which goes on a line of its own
  const Vec beside(std::max(plot.left - widest - (unit < up.size() ? 44 : 34), unit < up.size() ? 24.0 : 12.0),
                   plot.center().imag());
  canvas.text(beside, up.substr(0, unit), text_size + 2, 0.5);
  canvas.text(beside + Vec(0, 26), up.substr(unit), text_size - 2, 0.5);
  constexpr double letter_width = 0.55;  // of the size
  const double fitting = 2 * plot.center().real() / (letter_width * static_cast<double>(title.size() + 1));
  canvas.text({plot.center().real(), 32}, title, static_cast<int>(std::clamp(fitting, 10.0, text_size + 4.0)), 0.5);
}

}  // namespace littoral::detail
