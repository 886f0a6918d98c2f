#include "output/scene_picture.hpp"

#include <fmt/format.h>

#include "output/labels.hpp"
#include "output/plane_figure.hpp"

namespace littoral::detail {

namespace {

constexpr double longer_side = 900;  // pixels, as is the next
constexpr double legend_room = 400;
constexpr double farthest_shown = 5;  // of sources and targets, in sizes of the obstacles
constexpr Colour red{213, 45, 30};
constexpr Colour green{0, 140, 95};
constexpr Colour solid_grey{190, 193, 198};
constexpr Colour sealed_grey{236, 236, 238};
constexpr std::array<Colour, 6> fills{
    {{168, 214, 244}, {250, 208, 140}, {170, 226, 200}, {236, 190, 218}, {245, 238, 160}, {200, 192, 240}}};
constexpr std::array<Colour, 5> pens{{ink, {0, 114, 178}, {213, 94, 0}, {170, 60, 150}, {0, 158, 115}}};

/// With a margin, and no more than twice as long as it is wide.
Box view_of(Box box) {
  box = box.grown(0.08 * box.diagonal());
  const double least = box.longer_edge() / 4;
  box.include(box.center(), least > 0 ? least : 1);
  return box;
}

std::string describe(const Condition& c, Complex host = 1) {
  if (c.sheet) return name_in(c.sheet->plugin.description);
  if (c.type == Condition::Type::port) return "port";
  if (c.penetrable())
    return fmt::format("n = {}, \u03C1 = {}", describe_number(c.index * host, 3), describe_number(c.flux_ratio, 3));
  const std::string wall = c.varying_admittance                   ? "varying admittance"
                           : c.type == Condition::Type::impedance ? "admittance " + describe_number(c.admittance, 3)
                           : c.type == Condition::Type::neumann   ? "Neumann"
                                                                  : "Dirichlet";
  return c.data ? wall + ", driven" : wall;
}

enum class Symbol { area, line, dot, ring, cross };

void draw_symbol(PlaneFigure& figure, Symbol symbol, Vec at, Colour colour, double radius) {
  const int steps = symbol == Symbol::area ? 4 : 32;
  const auto round =
      tabulated(steps + 1, [&](double j) { return at + std::polar(radius, two_pi * (j + 0.5) / steps); });
  if (symbol == Symbol::area || symbol == Symbol::dot) figure.canvas.fill({&round, 1}, colour);
  if (symbol == Symbol::ring) figure.draw_line(round, 3, colour);
  if (symbol == Symbol::line || symbol == Symbol::cross)
    figure.canvas.stroke(at - radius, at + radius, symbol == Symbol::line ? 3.5 : 2, colour);
  if (symbol == Symbol::cross) figure.canvas.stroke(at - Vec(0, radius), at + Vec(0, radius), 2, colour);
}

class ScenePicture {
 public:
  explicit ScenePicture(const Setup& setup)
      : setup_(setup), layout_(setup.layout()), figure_(view_of(extent()), longer_side, legend_room) {}

  std::string draw() {
    draw_regions();
    figure_.draw_chains(layout_, ink);
    for (const Chain& chain : layout_.chains()) {
      if (chain.condition != none)
        figure_.draw_chain(layout_, chain, 3.2,
                           enter(Symbol::line, describe(setup_.materials->conditions[chain.condition])));
    }
    std::vector<Vec> corners;
    for (const Vertex& vertex : layout_.vertices()) {
      const auto& period = layout_.period();
      if (!period || period->lattice.nearest_place(vertex.position - period->box.center() +
                                                   1e-3 * (period->lattice.a + 0.7 * period->lattice.b)) == Vec())
        corners.push_back(vertex.position);
    }
    for (const Vec corner : corners) mark(Symbol::dot, corner, red, 3.5, fmt::format("corners: {}", corners.size()));
    for (const Point point : setup_.problem.output.points) mark(Symbol::cross, to_vec(point), green, 7, "targets");
    for (const Incident& incident : setup_.problem.incident) {
      const auto* wave = std::get_if<PlaneWave>(&incident);
      wave != nullptr ? draw_arrow(wave->angles[0])
                      : mark(Symbol::ring, to_vec(std::get<PointSource>(incident).position), red, 8, "sources");
    }
    figure_.draw_axes("The scene", coordinate_label("x", setup_.problem.terms),
                      coordinate_label("y", setup_.problem.terms));
    draw_legend();
    return figure_.canvas.png_file();
  }

 private:
  struct Entry {
    Symbol symbol;
    Colour colour;
    std::string text;
  };

  [[nodiscard]] Box extent() const {
    Box box;
    for (const Outline& outline : layout_.outlines().all()) {
      if (!outline.ground) box.include(outline.curve->box());
    }
    if (const auto& period = layout_.period())
      box = period->lattice.is_row() ? Box{period->box.left - period->length(), period->box.right + period->length(),
                                           period->box.bottom, period->box.top}
                                     : period->box.grown(length(period->lattice.b));
    const Box obstacles = box;
    std::vector<Vec> points = source_positions(setup_.problem);
    std::ranges::transform(setup_.problem.output.points, std::back_inserter(points), to_vec);
    if (const auto& grid = setup_.problem.output.grid)
      points.insert(points.end(), {{grid->x[0], grid->y[0]}, {grid->x[1], grid->y[1]}});
    for (const double face : layout_.stratification().faces)
      points.emplace_back(layout_.chains().empty() ? points[0].real() : box.center().real(), face);
    for (const Vec point : points) {
      if (layout_.chains().empty() || obstacles.distance(point) < farthest_shown * obstacles.diagonal())
        box.include(point);
    }
    return box;
  }

  /// The colour of the legend's entry, which is added if it is new.
  Colour enter(Symbol symbol, const std::string& text, std::optional<Colour> colour = {}) {
    const auto found = std::ranges::find(legend_, text, &Entry::text);
    if (found != legend_.end()) return found->colour;
    const std::size_t count = counts_[symbol == Symbol::area ? 0 : 1];
    if (!colour) ++counts_[symbol == Symbol::area ? 0 : 1];
    const Colour chosen =
        colour.value_or(symbol == Symbol::area ? fills[count % fills.size()] : pens[count % pens.size()]);
    if (static_cast<double>(legend_.size()) < figure_.plot.height() / line_height)
      legend_.push_back({symbol, chosen, text});
    return chosen;
  }

  void draw_regions() {
    const Box& plot = figure_.plot;
    const Stratification& flat = layout_.stratification();
    const auto fill_below = [&](double face, Colour colour) {
      const double y = std::clamp(figure_.pixel({0, face}).imag(), plot.bottom, plot.top);
      const std::vector<Vec> below{
          {plot.left, y}, {plot.left, plot.top}, {plot.right, plot.top}, {plot.right, y}, {plot.left, y}};
      figure_.canvas.fill({&below, 1}, colour);
    };
    for (std::size_t j = 1; j < flat.strata; ++j)
      fill_below(flat.top_of(j),
                 enter(Symbol::area, describe(setup_.outside().strata[j], setup_.materials->host.index)));
    for (std::size_t r = 0; r < layout_.regions().size(); ++r) {
      if (!layout_.is_outside(r) && !layout_.regions()[r].chains.empty())
        figure_.fill_region(layout_, r,
                            enter(Symbol::area, describe(setup_.media(1)->material(r), setup_.materials->host.index)));
    }
    for (const auto& [region, text, colour] :
         {std::tuple(solid, "solid", solid_grey), std::tuple(dark, "sealed off", sealed_grey)}) {
      const auto faces = [own = region](const Chain& chain) { return std::ranges::count(chain.regions, own) > 0; };
      if (std::ranges::any_of(layout_.drawn_chains(), faces))
        figure_.fill_region(layout_, region, enter(Symbol::area, text, colour));
    }
    if (setup_.outside().wall)
      fill_below(flat.faces.back(), enter(Symbol::area, "ground: " + describe(wall_of(*setup_.outside().wall)), grey));
  }

  void mark(Symbol symbol, Vec point, Colour colour, double radius, const std::string& text) {
    const bool shown = figure_.plot.distance(figure_.pixel(point)) == 0;
    enter(symbol, shown ? text : text + " out of view", colour);
    if (shown) draw_symbol(figure_, symbol, figure_.pixel(point), colour, radius);
  }

  /// At the edge that the wave comes from.
  void draw_arrow(double angle) {
    const Box& plot = figure_.plot;
    const Vec along = std::polar(1.0, -angle);
    const double room = std::min(plot.width() / std::abs(along.real()), plot.height() / std::abs(along.imag())) / 2;
    const Vec tip = plot.center() - along * (room - 55);
    for (const Vec back : {Vec(48), std::polar(15.0, 0.45), std::polar(15.0, -0.45)})
      figure_.canvas.stroke(tip - along * back, tip, 3, enter(Symbol::line, "incident wave", red));
  }

  void draw_legend() {
    Vec at(figure_.plot.right + 36, figure_.plot.bottom + line_height / 2);
    for (const auto& [symbol, colour, text] : legend_) {
      draw_symbol(figure_, symbol, at, colour, symbol == Symbol::area ? 15 : symbol == Symbol::dot ? 4 : 9);
      figure_.canvas.text(at + 22.0, text, text_size - 2, 0);
      at += Vec(0, line_height);
    }
  }

  static constexpr double line_height = 30;
  const Setup& setup_;
  const Layout& layout_;
  PlaneFigure figure_;
  std::vector<Entry> legend_;
  std::array<std::size_t, 2> counts_{};  // of the fills and pens that have been used
};

}  // namespace

std::string scene_picture(const Setup& setup) { return ScenePicture(setup).draw(); }

std::string refusal_picture(const GeometryError& error) {
  Box box;
  for (const SharedCurve& curve : error.curves) box.include(curve->box());
  PlaneFigure figure(view_of(box), longer_side, 0);
  for (const SharedCurve& curve : error.curves) figure.draw_line(figure.pixels(curve->polyline()), 1.6, ink);
  draw_symbol(figure, Symbol::ring, figure.pixel(error.place), red, 18);
  figure.draw_axes("Refused at " + describe_point(error.place, box.diagonal()));
  return figure.canvas.png_file();
}

}  // namespace littoral::detail
