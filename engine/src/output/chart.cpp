#include "output/chart.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "output/ticks.hpp"
#include "problem/text.hpp"
#include "support/box_tree.hpp"
#include "support/lists.hpp"

namespace littoral::detail {

namespace {

constexpr double page_width = 900;
constexpr double page_height = 560;
constexpr double left = 105;
constexpr double right = 870;
constexpr double bottom = 490;
constexpr std::size_t most_legend_columns = 3;
constexpr std::size_t legend_letters = 105;  // across the page, where each entry's line takes five

/// Okabe and Ito's palette, which readers with colour blindness can tell apart.
constexpr std::array<std::string_view, 6> colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"};

std::string escaped(std::string text) {
  std::ranges::replace_if(
      text, [](char c) { return static_cast<unsigned char>(c) < ' '; }, ' ');
  std::string result;
  for (const char c : decode_text(" " + text).substr(1))
    result += c == '<' ? "&lt;" : c == '>' ? "&gt;" : c == '&' ? "&amp;" : std::string(1, c);
  return result;
}

struct Axis : Extent {
  Chart::Scale scale;
  double from, to;  // pixels

  void finish(double margin, bool from_zero) {
    if (low > high) low = high = 0;
    const double size = std::max(-low, high);
    const double pad = high - low <= 1e-9 * size ? (size > 0 ? size / 10 : 1) : margin * (high - low);
    low = from_zero && low >= 0 && scale == Chart::Scale::linear && low < high / 2 ? 0 : low - pad;
    high += pad;
  }

  [[nodiscard]] double pixel(double value) const {
    return from + (to - from) * (std::max(value, low) - low) / (high - low);
  }

  [[nodiscard]] std::vector<Tick> marks() const {
    if (scale != Chart::Scale::logarithmic)
      return ticks(low, high, 8, scale == Chart::Scale::degrees && high - low > 150 && high - low < 400 ? 45 : 0);
    if (high - low < 2.5) return logarithmic_ticks(low, high, 8);
    std::vector<Tick> result = ticks(low, high, 8, std::ceil((high - low) / 8));
    for (Tick& tick : result) tick.label = fmt::format(R"(10<tspan dy="-7" font-size="12">{}</tspan>)", tick.label);
    return result;
  }
};

std::string label(double x, double y, std::string_view anchor, std::string_view markup, std::string_view style = "") {
  return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" text-anchor=\"{}\"{}>{}</text>\n", x, y, anchor, style, markup);
}

std::string dot_at(sdk::Point at, std::string_view colour) {
  return fmt::format("<circle cx=\"{:.2f}\" cy=\"{:.2f}\" r=\"4\" fill=\"{}\"/>\n", at.x, at.y, colour);
}

template <class ToPixel>
std::string curve(const Series& series, ToPixel to_pixel, std::string_view colour, std::string_view dashes) {
  std::string path;
  std::string dots;
  bool drawing = false;
  for (const sdk::Point point : series.points) {
    const bool exists = std::isfinite(point.x + point.y);
    const sdk::Point at = to_pixel(point);
    if (exists && series.style != Series::Style::dots)
      path += fmt::format("{}{:.2f} {:.2f}", drawing ? 'L' : 'M', at.x, at.y);
    if (exists &&
        (series.style == Series::Style::dots || (series.style == Series::Style::graph && series.points.size() <= 32))) {
      dots += dot_at(at, colour);
    }
    drawing = exists;
  }
  if (series.style == Series::Style::shade)
    return fmt::format("<path d=\"{}\" fill=\"{}\" fill-opacity=\"0.25\"/>\n", path, colour);
  return fmt::format(
      "<path d=\"{}\" fill=\"none\" stroke=\"{}\" stroke-width=\"2.2\" stroke-linejoin=\"round\"{}/>\n{}", path, colour,
      dashes, dots);
}

std::string rectangular_grid(const Axis& x, const Axis& y, std::span<const std::pair<double, std::string>> x_marks) {
  const double top = y.to;
  std::string svg;
  const std::vector<Tick> named = mapped(x_marks, [](const auto& mark) {
    return Tick{mark.first, escaped(mark.second)};
  });
  for (const Tick& tick : named.empty() ? x.marks() : named) {
    svg += fmt::format("<path d=\"M{:.1f} {}V{}\" stroke=\"#ddd\"/>\n", x.pixel(tick.value), top, bottom) +
           label(x.pixel(tick.value), bottom + 25, "middle", tick.label);
  }
  for (const Tick& tick : y.marks()) {
    svg += fmt::format("<path d=\"M{} {:.1f}H{}\" stroke=\"#ddd\"/>\n", left, y.pixel(tick.value), right) +
           label(left - 9, y.pixel(tick.value) + 6, "end", tick.label);
  }
  svg += fmt::format("<path d=\"M{0} {1}H{2}V{3}H{0}Z\" fill=\"none\" stroke=\"#444\"/>\n", left, top, right, bottom);
  return svg;
}

/// The axes of a polar chart.
struct Dial {
  sdk::Point center;
  double radius;           // pixels
  double least, greatest;  // values

  [[nodiscard]] sdk::Point pixel(sdk::Point p) const {
    const sdk::Complex step =
        std::polar(radius, p.x * sdk::pi / 180) * ((std::max(p.y, least) - least) / (greatest - least));
    return {center.x + step.real(), center.y - step.imag()};
  }

  [[nodiscard]] std::string grid() const {
    const auto ring = [&](double value, std::string_view colour) {
      return fmt::format("<circle cx=\"{}\" cy=\"{}\" r=\"{:.1f}\" fill=\"none\" stroke=\"{}\"/>\n", center.x, center.y,
                         radius * (value - least) / (greatest - least), colour);
    };
    std::string svg;
    for (int angle = 0; angle < 360; angle += 30) {
      const sdk::Point end = pixel({1.0 * angle, greatest});
      const sdk::Point beyond = pixel({1.0 * angle, greatest + (greatest - least) * 22 / radius});
      svg += fmt::format("<path d=\"M{} {}L{:.1f} {:.1f}\" stroke=\"#ddd\"/>\n", center.x, center.y, end.x, end.y) +
             label(beyond.x, beyond.y + 6, "middle", std::to_string(angle));
    }
    for (const Tick& tick : ticks(least, greatest, 5)) {
      const sdk::Point at = pixel({-105, tick.value});
      if (tick.value > least)
        svg += ring(tick.value, "#ddd") + label(at.x, at.y - 3, "middle", tick.label, R"( font-size="14")");
    }
    return svg + ring(greatest, "#444");
  }
};

}  // namespace

std::string svg_file(Chart chart) {
  std::size_t longest = 0;
  for (const Series& series : chart.series) longest = std::max(longest, series.name.size());
  const std::size_t legend_columns = std::clamp<std::size_t>(legend_letters / (longest + 5), 1, most_legend_columns);
  const std::size_t legend_rows = chart.series.size() > 1 ? (chart.series.size() - 1) / legend_columns + 1 : 0;
  const double top = 56 + 24 * static_cast<double>(legend_rows);
  const bool polar = chart.x_scale == Chart::Scale::polar;
  Axis x{{}, chart.x_scale, left, right};
  Axis y{{}, chart.y_scale, bottom, top};
  for (Series& series : chart.series) {
    for (sdk::Point& point : series.points) {
      if (x.scale == Chart::Scale::logarithmic) point.x = std::log10(point.x);
      if (y.scale == Chart::Scale::logarithmic) point.y = std::log10(point.y);
      if (!std::isfinite(point.x + point.y)) continue;
      x.include(point.x);
      y.include(point.y);
    }
    if (series.style == Series::Style::graph) std::ranges::stable_sort(series.points, {}, &sdk::Point::x);
  }
  y.low = std::max(y.low, y.high - chart.y_depth);
  const bool framed = std::ranges::count(chart.series, Series::Style::outline, &Series::style) > 0;
  x.finish(x.scale == Chart::Scale::logarithmic || framed ? 0.04 : 0, false);
  y.finish(0.05, !framed);
  std::string svg = fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0}\" height=\"{1}\" viewBox=\"0 0 {0} {1}\" "
      "font-family=\"Helvetica, Arial, sans-serif\" "
      "font-size=\"17\" fill=\"#222\">\n<rect width=\"{0}\" height=\"{1}\" fill=\"white\"/>\n",
      page_width, page_height);
  const Dial dial{{(left + right) / 2, (top + bottom) / 2 + 14},
                  (bottom - top) / 2 - 10,
                  chart.y_depth < Chart().y_depth ? y.high - chart.y_depth : 0,
                  y.high};
  const auto to_pixel = [&](sdk::Point p) { return polar ? dial.pixel(p) : sdk::Point{x.pixel(p.x), y.pixel(p.y)}; };
  svg += polar ? dial.grid() : rectangular_grid(x, y, chart.x_marks);
  for (std::size_t i = 0; i < chart.series.size(); ++i) {
    const std::string_view colour = colours[i % colours.size()];
    const std::string_view dashes = i / colours.size() % 2 == 1 ? R"( stroke-dasharray="6 3")" : "";
    svg += curve(chart.series[i], to_pixel, colour, dashes);
    if (legend_rows == 0) continue;
    const std::size_t row = i / legend_columns;
    const double at_x =
        left + (right - left) * static_cast<double>(i % legend_columns) / static_cast<double>(legend_columns);
    const double at_y = 60 + 24 * static_cast<double>(row);
    svg += (chart.series[i].style == Series::Style::dots
                ? dot_at({at_x + 16, at_y}, colour)
                : fmt::format("<path d=\"M{} {}h24\" stroke=\"{}\" stroke-width=\"3\"{}/>\n", at_x, at_y, colour,
                              dashes)) +
           label(at_x + 31, at_y + 5, "start", escaped(chart.series[i].name), R"( font-size="15")");
  }
  return svg + label((left + right) / 2, 34, "middle", escaped(chart.title), R"( font-size="21")") +
         label((left + right) / 2, page_height - 14, "middle", escaped(chart.x_label)) +
         label(-(top + bottom) / 2, 26, "middle", escaped(chart.y_label), " transform=\"rotate(-90)\"") + "</svg>\n";
}

}  // namespace littoral::detail
