#include "curves/formats/gdsii.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "curves/formats/gdsii_stream.hpp"

namespace littoral::curves {

namespace {

/// The right side of a path, whose unit normals times half its width are the offsets. Corners are mitred; one that
/// turns by over a right angle is cut off square, as layout editors draw it. Where an inner mitre would overrun an
/// edge, the side goes round by the spine, which leaves the winding positive all over the path.
void append_side(std::span<const Complex> spine, double half, std::vector<Complex>& side) {
  const auto along = [&](std::size_t i) { return (spine[i + 1] - spine[i]) / std::abs(spine[i + 1] - spine[i]); };
  const Complex right(0, -half);
  side.push_back(spine.front() + right * along(0));
  for (std::size_t i = 1; i + 1 < spine.size(); ++i) {
    const Complex in = along(i - 1);
    const Complex out = along(i);
    const double overrun = half * std::abs(std::tan(std::arg(out / in) / 2));
    const bool outer = cross(in, out) > 0 || in == -out;
    const double room = std::min(std::abs(spine[i] - spine[i - 1]), std::abs(spine[i + 1] - spine[i])) / 2;
    if (overrun <= (outer ? half * (1 + 1e-9) : room)) {
      side.push_back(spine[i] + right * (in + out) / (1 + dot(in, out)));
    } else if (outer) {
      side.insert(side.end(), {spine[i] + (right + half) * in, spine[i] + (right - half) * out});
    } else {
      side.insert(side.end(), {spine[i] + right * in, spine[i], spine[i] + right * out});
    }
  }
  side.push_back(spine.back() + right * along(spine.size() - 2));
}

Contour path_outline(std::vector<Complex> spine, double half, const GdsElement& path) {
  enum Type { flush = 0, round = 1, square = 2, extended = 4 };
  const int type = path.path_type;
  if (type != flush && type != round && type != square && type != extended)
    throw std::invalid_argument(fmt::format("a path has the unknown type {}", type));
  const std::array beyond{type == extended ? path.extensions[0]
                          : type == square ? half
                                           : 0,
                          type == extended ? path.extensions[1]
                          : type == square ? half
                                           : 0};
  std::array<Complex, 2> outwards{-1, 1};
  if (spine.size() == 1) {
    spine.push_back(spine[0]);
  } else {
    outwards = {spine[0] - spine[1], spine.back() - spine[spine.size() - 2]};
    for (Complex& direction : outwards) direction /= std::abs(direction);
  }
  spine.front() += beyond[0] * outwards[0];
  spine.back() += beyond[1] * outwards[1];
  spine.erase(std::unique(spine.begin(), spine.end()), spine.end());
  if (spine.size() == 1 && type != round) return {};
  std::array<std::vector<Complex>, 2> sides;
  for (std::size_t s = 0; s < 2; ++s, std::ranges::reverse(spine)) {
    spine.size() > 1 ? append_side(spine, half, sides[s])
                     : sides[s].push_back(spine[0] + Complex(0, -half) * outwards[1 - s]);
  }
  Contour outline;
  for (std::size_t s = 0; s < 2; ++s) {
    std::ranges::move(polygon(sides[s], Ends::open), std::back_inserter(outline.pieces));
    const Complex from = sides[s].back();
    const Complex to = sides[1 - s].front();
    const Complex radius = (from - to) / 2.0;
    outline.pieces.push_back(type == round ? Piece{.cubic = {from - radius},
                                                   .cosine = radius,
                                                   .sine = radius * Complex(0, 1),
                                                   .sweep = sdk::pi,
                                                   .end = to}
                                           : line(from, to));
  }
  return outline;
}

std::string some_of(const auto& names) {
  constexpr std::size_t most_named = 20;
  std::string list;
  std::size_t count = 0;
  for (const auto& name : names) {
    if (++count > most_named) return fmt::format("{} and {} more", list, names.size() - most_named);
    list += fmt::format("{}{:.60}", list.empty() ? "" : ", ", name);
  }
  return list;
}

// NOLINTBEGIN(misc-no-recursion): the depth is limited
class LayoutReader {
 public:
  LayoutReader(std::string_view bytes, Selection& selection, Notes& notes)
      : library_(gdsii_library(bytes)), selection_(selection), notes_(notes) {}

  std::vector<Mark> read(std::string_view wanted) {
    const std::string_view cell = top_cell(wanted);
    if (survey(cell, 0).pieces > static_cast<double>(most_pieces))
      throw std::invalid_argument(
          fmt::format("the cell \"{:.40}\" expands beyond the limit of {} pieces; pick a smaller cell, or layers", cell,
                      most_pieces));
    place(cell, {});
    for (Mark& mark : marks_) {
      mark.area.contours[0].transform({library_.user_units, {0, library_.user_units}});
      mark.grid = library_.user_units;
    }
    notes_.add(
        fmt::format("the cell \"{:.40}\" is read in units of {:g} m", cell, library_.metres / library_.user_units));
    if (layers_.size() > 1 && !selection_.restricts(Selection::layer))
      notes_.add(fmt::format("its layers {} are united; set layer to pick", some_of(layers_)));
    return std::move(marks_);
  }

 private:
  /// Of a cell with its references expanded.
  struct Extent {
    double pieces = 0;
    std::size_t depth = 0;
    bool finished = false;
  };

  static bool refers(const GdsElement& element) {
    return element.kind == GdsElement::Kind::reference || element.kind == GdsElement::Kind::array;
  }

  std::string_view top_cell(std::string_view wanted) {
    if (const auto found = library_.cells.find(wanted); found != library_.cells.end()) return found->first;
    library_.cells.erase("$$$CONTEXT_INFO$$$");  // KLayout's own, which refers to library cells
    std::set<std::string_view> tops;
    for (const auto& cell : library_.cells) tops.insert(cell.first);
    if (!wanted.empty())
      throw std::invalid_argument(fmt::format("it has no cell \"{:.40}\"; it has {}", wanted, some_of(tops)));
    for (const auto& cell : library_.cells) {
      for (const GdsElement& element : cell.second) tops.erase(element.cell);
    }
    if (library_.cells.empty()) throw std::invalid_argument("it has no cell");
    if (tops.size() > 1)
      std::erase_if(tops, [&](std::string_view name) { return library_.cells.find(name)->second.empty(); });
    if (tops.size() > 1) throw std::invalid_argument("it has several top cells; set cell to one of " + some_of(tops));
    return tops.empty() ? std::string_view(library_.cells.begin()->first) : *tops.begin();
  }

  bool is_picked(const GdsElement& element) {
    const std::string name = fmt::format("{}/{}", element.layer, element.datatype);
    const bool by_number = selection_.names(Selection::layer, std::to_string(element.layer));
    layers_.insert(name);
    return selection_.allows(Selection::layer, name) || by_number;
  }

  /// Visits each cell once, and drops from it what draws nothing that is picked.
  Extent survey(std::string_view cell, std::size_t level) {
    const auto [known, added] = extents_.try_emplace(std::string(cell));
    if (!added && !known->second.finished)
      throw std::invalid_argument(fmt::format("the cell \"{:.40}\" contains itself", cell));
    if (level + known->second.depth > deepest_references)
      throw std::invalid_argument(fmt::format("cells are nested beyond the limit of {}", deepest_references));
    if (!added) return known->second;
    const auto elements = library_.cells.find(cell);
    if (elements == library_.cells.end())
      throw std::invalid_argument(fmt::format("it refers to the cell \"{:.40}\", which it does not hold", cell));
    Extent extent{.finished = true};
    std::erase_if(elements->second, [&](const GdsElement& element) {
      const Extent inner = refers(element)
                               ? survey(element.cell, level + 1)
                               : Extent{is_picked(element) ? static_cast<double>(element.points.size()) : 0};
      const double pieces =
          inner.pieces * (element.kind == GdsElement::Kind::array ? 1.0 * element.columns * element.rows : 1);
      extent.pieces = std::min(extent.pieces + pieces, 2.0 * most_pieces);
      extent.depth = std::max(extent.depth, refers(element) ? inner.depth + 1 : 0);
      return pieces == 0;
    });
    return known->second = extent;
  }

  void place(std::string_view cell, const Affine& map) {
    for (const GdsElement& element : library_.cells.find(cell)->second)
      refers(element) ? place_copies(element, map) : add(element, map);
  }

  /// An array's three points are its origin and the far ends of its two axes, already turned and reflected.
  void place_copies(const GdsElement& element, const Affine& map) {
    if (element.absolute || !(element.magnification > 0))
      throw std::invalid_argument(
          fmt::format("a reference to \"{:.40}\" has an absolute angle or size, or no size; flatten it", element.cell));
    const Complex turn = element.magnification * turned_by(element.angle);
    const Complex origin = element.points[0];
    Affine own{turn, turn * Complex(0, element.reflected ? -1 : 1), origin};
    if (element.kind == GdsElement::Kind::reference) return place(element.cell, map.after(own));
    for (int row = 0; row < element.rows; ++row) {
      for (int column = 0; column < element.columns; ++column) {
        own.shift = origin + (element.points[1] - origin) * (1.0 * column) / (1.0 * element.columns) +
                    (element.points[2] - origin) * (1.0 * row) / (1.0 * element.rows);
        place(element.cell, map.after(own));
      }
    }
  }

  void add(const GdsElement& element, const Affine& map) {
    std::vector<Complex> points = element.points;
    points.erase(std::unique(points.begin(), points.end()), points.end());
    const bool is_path = element.kind == GdsElement::Kind::path;
    if (!is_path && points.back() == points.front()) points.pop_back();
    if (!is_path && points.size() < 3) return;
    const double width = element.width < 0 ? -element.width / std::abs(map.along_x) : element.width;
    Contour contour = !is_path     ? Contour{polygon(points)}
                      : width == 0 ? Contour{polygon(points, Ends::open), Ends::open}
                                   : path_outline(std::move(points), width / 2, element);
    if (contour.pieces.empty()) return;
    contour.transform(map);
    marks_.push_back({contour.ends == Ends::open ? Mark::Kind::lines : Mark::Kind::fill, {{std::move(contour)}}});
  }

  GdsLibrary library_;
  Selection& selection_;
  Notes& notes_;
  std::map<std::string, Extent> extents_;
  std::set<std::string> layers_;
  std::vector<Mark> marks_;
};
// NOLINTEND(misc-no-recursion)

}  // namespace

bool is_gdsii(std::string_view bytes) { return bytes.starts_with(std::string_view("\0\6\0\2", 4)); }

std::vector<Mark> read_gdsii(std::string_view bytes, std::string_view cell, Selection& selection, Notes& notes) {
  return LayoutReader(bytes, selection, notes).read(cell);
}

}  // namespace littoral::curves
