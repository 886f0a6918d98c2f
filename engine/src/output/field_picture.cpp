#include "output/field_picture.hpp"

#include "output/contour_lines.hpp"
#include "output/labels.hpp"
#include "output/plane_figure.hpp"
#include "output/ticks.hpp"
#include "problem/terms.hpp"
#include "problem/validate.hpp"

namespace littoral::detail {

namespace {

constexpr Colour chalk{190, 200, 215};  // on a scale that is mostly dark

/// Bilinear among the values that exist, at fractions of the way across the grid.
Complex interpolate(const Grid& grid, std::span<const Complex> values, double across, double up) {
  const double x = across * static_cast<double>(grid.size[0] - 1);
  const double y = up * static_cast<double>(grid.size[1] - 1);
  const auto i = static_cast<std::size_t>(x);
  const auto j = static_cast<std::size_t>(y);
  Complex sum = 0;
  double total = 0;
  for (const std::size_t b : {j, j + 1}) {
    for (const std::size_t a : {i, i + 1}) {
      const Complex value = values[b * grid.size[0] + a];
      const double weight = (1 - std::abs(x - static_cast<double>(a))) * (1 - std::abs(y - static_cast<double>(b)));
      if (!std::isfinite(value.real())) continue;
      sum += weight * value;
      total += weight;
    }
  }
  return total > 0 ? sum / total : missing;
}

/// An end is pointed if some values lie beyond it.
void draw_colour_bar(PlaneFigure& figure, Box bar, const ColourScale& scale) {
  Canvas& canvas = figure.canvas;
  constexpr double point = 22;
  const auto draw_point = [&](double base, double tip, double value) {
    const std::vector<Vec> corners{{bar.left, base}, {bar.center().real(), tip}, {bar.right, base}};
    canvas.fill({&corners, 1}, scale.colour(value));
    for (std::size_t i = 0; i < 2; ++i) canvas.stroke(corners[i], corners[i + 1], 1.5, ink);
  };
  if (scale.clips_high) draw_point(bar.bottom + point, bar.bottom, scale.high);
  if (scale.clips_low) draw_point(bar.top - point, bar.top, scale.low);
  bar.bottom += scale.clips_high ? point : 0;
  bar.top -= scale.clips_low ? point : 0;
  for (auto y = static_cast<int>(bar.bottom); y < bar.top; ++y) {
    for (auto x = static_cast<int>(bar.left); x < bar.right; ++x)
      canvas.blend(x, y, scale.colour(std::lerp(scale.high, scale.low, (y + 0.5 - bar.bottom) / bar.height())));
  }
  figure.draw_frame(bar);
  for (const Tick& tick : scale.marks(std::max(4, static_cast<int>(bar.height()) / 80))) {
    const Vec at(bar.right, std::lerp(bar.top, bar.bottom, (tick.value - scale.low) / (scale.high - scale.low)));
    canvas.stroke(at, at + 6.0, 1.5, ink);
    canvas.text(at + 11.0, tick.label, text_size, 0);
  }
}

}  // namespace

Grid grid_round(const Setup& setup, const BoundarySystem& system, double margin) {
  constexpr double points_per_radian = 2.5;

  Box box;
  for (const Chain& chain : setup.layout().chains()) box.include(chain.curve->box());
  for (const double face : setup.layout().stratification().faces) {
    if (face == 0 || box.distance({box.left, face}) < box.width()) box.include(Vec(box.left, face));
  }
  box = box.grown((is_enclosed(setup.problem) ? 0.03 : margin) * box.diagonal());
  const double shortest = greatest_of(system.media().all(), [](const Medium& medium) { return medium.k.real(); });
  const double density = std::clamp(points_per_radian * shortest * box.diagonal(), 280.0, 1000.0) / box.diagonal();
  const auto count = [&](double extent) { return static_cast<std::size_t>(extent * density) + 2; };
  return {{box.left, box.right}, {box.bottom, box.top}, {count(box.width()), count(box.height())}};
}

std::string field_picture(const Grid& grid, std::span<const Complex> values, ColourScale::Part part, const Setup& setup,
                          std::string_view title) {
  const Layout& layout = setup.layout();
  const std::array names{"field", "magnitude", "db", "phase", "intensity", "level", "insertion_loss"};
  const auto styled = setup.problem.output.styles.find(names.at(static_cast<std::size_t>(part)));
  const PictureStyle style = styled != setup.problem.output.styles.end() ? styled->second : PictureStyle();
  PlaneFigure figure({grid.x[0], grid.x[1], grid.y[0], grid.y[1]},
                     std::clamp(static_cast<double>(std::max(grid.size[0], grid.size[1])), 900.0, 2000.0), 0);
  const Box& plot = figure.plot;
  const ColourScale scale(part, values, style);
  std::vector<double> shown;
  for (auto y = static_cast<int>(plot.bottom); y < plot.top; ++y) {
    for (auto x = static_cast<int>(plot.left); x < plot.right; ++x) {
      const Complex value =
          interpolate(grid, values, (x + 0.5 - plot.left) / plot.width(), (plot.top - y - 0.5) / plot.height());
      shown.push_back(scale.shown(value));
      figure.canvas.blend(x, y, std::isnan(shown.back()) ? grey : scale.colour(shown.back()));
    }
  }
  std::vector<Tick> levels =
      style.contour_count > 0 ? scale.marks(static_cast<int>(style.contour_count) + 1) : std::vector<Tick>();
  for (const double level : style.contours)
    levels.push_back({style.logarithmic ? std::log10(level) : level, fmt::format("{:g}", level)});
  draw_contours(figure, shown, levels, scale.is_dark() ? Colour{255, 255, 255} : ink);
  figure.fill_region(layout, solid, grey);
  figure.draw_chains(layout,
                     part == ColourScale::Part::magnitude || part == ColourScale::Part::intensity ? chalk : ink);
  figure.draw_axes(title, coordinate_label("x", setup.problem.terms), coordinate_label("y", setup.problem.terms));
  draw_colour_bar(figure, {plot.right + 26, plot.right + 52, plot.bottom, plot.top}, scale);
  return figure.canvas.png_file();
}

std::string reflectance_map(const Problem& problem, std::span<const Run> runs) {
  const std::size_t angles = run_count(problem);
  const FrequencyUnit hertz(runs[0].frequency.value_or(0));
  const std::array axes{
      mapped(runs.first(angles), [](const Run& run) { return run.angle.value_or(0) * 180 / pi; }),
      mapped(problem.wavenumbers, [&](Complex k) { return value_at(problem.terms, k) / hertz.size; })};
  const Box range{std::ranges::min(axes[0]), std::ranges::max(axes[0]), std::ranges::min(axes[1]),
                  std::ranges::max(axes[1])};
  const Box view = range.grown(1e-9 * std::min(range.top, 1.0));
  PlaneFigure figure(view, 900, 0, 1.3);
  const auto values = mapped(runs, [](const Run& run) { return Complex(run.diffraction.value().reflectance); });
  ColourScale scale(ColourScale::Part::magnitude, values);
  scale.high = greatest_of(values, length, 1e-300);
  scale.clips_high = false;
  const auto nearest = [&](std::size_t axis, double value) {
    return static_cast<std::size_t>(
        std::ranges::min_element(axes[axis], {}, [&](double one) { return std::abs(one - value); }) -
        axes[axis].begin());
  };
  const Box& plot = figure.plot;
  std::vector<std::size_t> columns;
  for (auto x = static_cast<int>(plot.left); x < plot.right; ++x)
    columns.push_back(nearest(0, std::lerp(view.left, view.right, (x + 0.5 - plot.left) / plot.width())));
  for (auto y = static_cast<int>(plot.bottom); y < plot.top; ++y) {
    const std::size_t row = nearest(1, std::lerp(view.top, view.bottom, (y + 0.5 - plot.bottom) / plot.height()));
    for (std::size_t x = 0; x < columns.size(); ++x)
      figure.canvas.blend(static_cast<int>(plot.left) + static_cast<int>(x), y,
                          scale.colour(values[row * angles + columns[x]].real()));
  }
  const std::array<std::string, 4> symbols{"k", coordinate_label("\u03BB", problem.terms), std::string(hertz.name),
                                           "s"};
  figure.draw_axes("Reflectance", "direction of incidence (degrees)",
                   symbols.at(static_cast<std::size_t>(problem.terms.variable)));
  draw_colour_bar(figure, {plot.right + 26, plot.right + 52, plot.bottom, plot.top}, scale);
  return figure.canvas.png_file();
}

}  // namespace littoral::detail
