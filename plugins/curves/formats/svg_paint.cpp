#include "curves/formats/svg_paint.hpp"

#include "curves/formats/svg_shapes.hpp"

namespace littoral::curves {

namespace {

constexpr double page_slack = 0.01;    // of its size
constexpr double thick_stroke = 0.01;  // of the drawing's size

double drawn_width(const Painted& element) {
  return element.stroke == "none"
             ? 0
             : element.stroke_width * std::sqrt(std::abs(cross(element.map.along_x, element.map.along_y)));
}

bool is_background(const Painted& element, const Bounds& page) {
  const Contours& contours = element.area.contours;
  if (element.fill == "none" || contours.size() != 1 || !std::ranges::all_of(contours[0].pieces, &Piece::straight))
    return false;
  Contour outline = contours[0];
  outline.transform(element.map);
  double area = cross(outline.last(), outline.first());
  for (const Piece& piece : outline.pieces) area += cross(piece.at(0)[0], piece.at(1)[0]);
  const Bounds box = bounds_of({&element, 1});
  const Complex size = box.high - box.low;
  return box.grown(page_slack * page.size()).holds(page) &&
         std::abs(area) / 2 > (1 - page_slack / 10) * size.real() * size.imag();
}

/// Whether it lies along one line, so that a fill shows nothing.
bool is_flat(const Contour& contour) {
  const Complex along = contour.pieces[0].at(0)[1];
  return std::ranges::all_of(contour.pieces, [&](const Piece& piece) {
    return piece.straight() &&
           std::abs(cross(along, piece.cubic[1])) <= 1e-12 * std::abs(along) * std::abs(piece.cubic[1]);
  });
}

/// False if every clip is an upright rectangle that holds it.
bool is_cut(const Painted& element) {
  const Bounds own = bounds_of({&element, 1});
  return std::ranges::any_of(element.clips, [&](const Clip& clip) {
    if (clip.areas->size() != 1 || clip.areas->front().contours.size() != 1 ||
        clip.areas->front().contours[0].pieces.size() > 4)
      return true;
    Contour outline = clip.areas->front().contours[0];
    outline.transform(clip.map);
    Bounds bounds;
    bounds.include(outline);
    const auto is_level = [](const Piece& piece) {
      return piece.straight() && piece.cubic[1].real() * piece.cubic[1].imag() == 0;
    };
    return outline.pieces.size() < 4 || !std::ranges::all_of(outline.pieces, is_level) ||
           !bounds.grown(1e-6 * bounds.size()).holds(own);
  });
}

void add_marks(Painted element, Mark::Kind kind, std::vector<Mark>& marks) {
  if (!is_cut(element)) element.clips.clear();
  element.transform({1, {0, -1}});
  Mark fill{kind, {{}, element.area.even_odd}, element.clips};
  Mark lines{Mark::Kind::lines, {}, std::move(element.clips)};
  for (Contour& contour : element.area.contours) {
    contour.transform(element.map);
    const bool flat = is_flat(contour);
    if (flat && (element.stroke == "none" || kind == Mark::Kind::erasure) && kind != Mark::Kind::lines) continue;
    if (flat && contour.ends == Ends::closed) {
      contour.pieces.pop_back();
      contour.ends = Ends::open;
    }
    if (!contour.pieces.empty())
      (flat || kind == Mark::Kind::lines ? lines : fill).area.contours.push_back(std::move(contour));
  }
  for (Mark* mark : {&fill, &lines}) {
    if (!mark->area.contours.empty()) marks.push_back(std::move(*mark));
  }
}

}  // namespace

void Painted::transform(const Affine& outer) {
  map = outer.after(map);
  for (Clip& clip : clips) clip.map = outer.after(clip.map);
}

Bounds bounds_of(std::span<const Painted> elements, bool with_strokes) {
  Bounds bounds;
  for (const Painted& element : elements) {
    Bounds own;
    for (Contour contour : element.area.contours) {
      contour.transform(element.map);
      own.include(contour);
    }
    if (with_strokes) own = own.grown(drawn_width(element) / 2);
    for (const Complex corner : {own.low, own.high}) bounds.include(corner);
  }
  return bounds;
}

std::vector<Mark> marks_of(std::vector<Painted> elements, const std::optional<Bounds>& page, bool by_colour,
                           Notes& notes) {
  const auto is_unpainted = [](const Painted& element) { return element.fill == "none" && element.stroke == "none"; };
  std::erase_if(elements, [](const Painted& element) { return !element.picked; });
  if (!std::ranges::all_of(elements, is_unpainted)) {
    std::erase_if(elements, is_unpainted);
  } else if (!elements.empty()) {
    notes.add("nothing in it has a fill or a stroke, so its bare paths are used");
  }
  std::string paper = "#ffffff";
  if (page && elements.size() > 1 && !by_colour && is_background(elements[0], *page)) {
    notes.add("the rectangle that fills the page is taken as its background");
    paper = elements[0].fill;
    elements.erase(elements.begin());
  }
  const auto is_paper = [&](const Painted& element) {
    return (element.fill == paper || element.fill == "none") && (element.stroke == "none" || element.stroke == paper);
  };
  const bool erasing = !by_colour && !std::ranges::all_of(elements, is_paper);
  const double size = bounds_of(elements).size();
  const auto window = page ? std::make_shared<const std::vector<Area>>(1, Area{{rectangle(*page)}}) : nullptr;
  std::vector<Mark> marks;
  for (Painted& element : elements) {
    const bool erases = erasing && is_paper(element);
    if (erases && !element.opaque) {
      notes.add("translucent shapes in the colour of the page are ignored");
      continue;
    }
    if (erases)
      notes.add(element.fill == "none" ? "lines in the colour of the page are ignored"
                                       : "shapes in the colour of the page, " + paper + ", erase what they cover");
    if (erases && element.fill == "none") continue;
    if (drawn_width(element) > thick_stroke * size)
      notes.add("strokes are thick, but count as lines of no width; convert them to paths to give them one");
    if (page && !page->grown(page_slack * page->size()).holds(bounds_of({&element, 1}))) {
      notes.add("what lies off the page is left out, but lines that are partly on it are kept whole");
      if (element.fill != "none") element.clips.push_back({window});
      const Bounds own = bounds_of({&element, 1});
      if (own.low.real() > page->high.real() || own.low.imag() > page->high.imag() ||
          own.high.real() < page->low.real() || own.high.imag() < page->low.imag())
        continue;
    }
    const auto kind = erases ? Mark::Kind::erasure : element.fill == "none" ? Mark::Kind::lines : Mark::Kind::fill;
    add_marks(std::move(element), kind, marks);
  }
  return marks;
}

}  // namespace littoral::curves
