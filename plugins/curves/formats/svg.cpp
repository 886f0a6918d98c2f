#include "curves/formats/svg.hpp"

#include <fmt/format.h>

#include "curves/formats/svg_paint.hpp"
#include "curves/formats/svg_path.hpp"
#include "curves/formats/svg_shapes.hpp"
#include "curves/formats/svg_style.hpp"
#include "curves/formats/words.hpp"

namespace littoral::curves {

namespace {

constexpr std::size_t deepest_nesting = 200;
constexpr std::size_t most_characters = 300'000'000;  // with every <use> expanded

/// Illustrator declares its styles as entities. Their values are taken as they stand.
std::string with_entities(const std::string& text) {
  std::map<std::string_view, std::string_view> entities;
  Scanner in(text, " \t\n");
  for (in.until("<!ENTITY"); !in.done(); in.until("<!ENTITY")) {
    const std::string_view name = trimmed(in.until(" "));
    if (in.take("\"")) entities[name] = in.until("\"");
  }
  std::string whole;
  for (Scanner rest(text, ""); !entities.empty() && !rest.done();) {
    const std::string_view plain = rest.until("&");
    whole += plain;
    const auto found = entities.find(rest.rest().substr(0, rest.rest().substr(0, 64).find(';')));
    if (found != entities.end()) rest.until(";");
    whole += found != entities.end() ? found->second : rest.done() ? "" : "&";
    if (whole.size() > most_characters / 4)
      throw std::invalid_argument("its entities expand beyond the limit of 75 million characters");
  }
  return entities.empty() ? text : whole;
}

bool is_zero(std::string_view text) { return Scanner(text).at_number() && Scanner(text).number() < 1e-12; }

/// No extension is known, and the reader's language is English.
bool is_usable(pugi::xml_node node) {
  const pugi::xml_attribute language = node.attribute("systemLanguage");
  return node.type() == pugi::node_element && node.attribute("requiredExtensions").empty() &&
         (language.empty() || std::ranges::any_of(split(language.value(), ","),
                                                  [](std::string_view tag) { return tag.starts_with("en"); }));
}

// NOLINTBEGIN(misc-no-recursion): the depth is limited
class SvgReader {
 public:
  SvgReader(std::string_view text, pugi::xml_node root, Selection& selection, Notes& notes)
      : text_(text), root_(root), selection_(selection), notes_(notes), document_(root, notes) {}

  std::vector<Mark> read() {
    const std::optional<Bounds> view = view_box(root_);
    const Declared declared = document_.declared(root_);
    const Complex size(extent_of(declared["width"]), extent_of(declared["height"]));
    const bool sized = size.real() > 0 && size.imag() > 0;
    std::optional<Bounds> page = view || !sized ? view : Bounds{0, size};
    visit(root_, {.viewport = page ? page->high - page->low : 0});
    if (view && sized) page = show(*view, size);
    return marks_of(std::move(painted_), page, selection_.restricts(Selection::colour), notes_);
  }

 private:
  /// 0 unless it is absolute.
  static double extent_of(std::string_view text) {
    return text.empty() || text == "auto" || text.ends_with("em") || text.ends_with("ex") ? 0 : parse_length(text, 0);
  }

  /// Stretches the drawing as its viewport does, keeping its units along x. Returns the page, which may be cropped.
  Bounds show(const Bounds& view, Complex size) {
    const Affine fit = fit_view(root_, view, {0, size});
    const Complex scale(fit.along_x.real(), fit.along_y.imag());
    const Affine stretch{1, {0, scale.imag() / scale.real()}};
    const auto unfit = [&](Complex p) {
      return Complex((p - fit.shift).real() / scale.real(), (p - fit.shift).imag() / scale.imag());
    };
    if (std::abs(stretch.along_y.imag() - 1) > 1e-12) {
      notes_.add(fmt::format("y is stretched by {:g}, as preserveAspectRatio is none", stretch.along_y.imag()));
      for (Painted& element : painted_) element.transform(stretch);
      return {stretch.point(view.low), stretch.point(view.high)};
    }
    const Bounds seen{unfit(0), unfit(size)};
    return seen.grown(1e-9 * view.size()).holds(view) ? view : seen;
  }

  void count(pugi::xml_node node) {
    if (std::ranges::count(path_, node) > 0) throw std::invalid_argument("it refers to itself");
    if (path_.size() > deepest_nesting)
      throw std::invalid_argument(fmt::format("nested beyond the limit of {}", deepest_nesting));
    for (const pugi::xml_attribute attribute : node.attributes())
      characters_ += 20 + std::string_view(attribute.value()).size();
    ++elements_;
    check_size();
  }

  void check_size() const {
    if (elements_ > most_elements || characters_ > most_characters || pieces_ > most_pieces)
      throw std::invalid_argument(
          fmt::format("the drawing expands beyond the limit of {} pieces, {} elements or {} characters", most_pieces,
                      most_elements, most_characters));
  }

  /// Appends what it paints, in its parent's coordinates. `user` is the <use> that shows it.
  void visit(pugi::xml_node node, Inherited style, const Declared* user = nullptr) {
    const std::size_t first = painted_.size();
    const std::size_t depth = path_.size();
    try {
      count(node);
      if (!is_usable(node)) return;
      const Declared declared = document_.declared(node);
      if (lowered(declared["display"]) == "none") return;
      const Complex viewport = style.viewport;
      style.take(declared, notes_);
      pick(node, style);
      path_.push_back(node);
      draw(node, declared, style, user);
      if (painted_.size() > first) {
        const Lengths lengths{declared, viewport};
        finish(first, declared, viewport, local_name(node) == "use" ? Complex(lengths.x("x"), lengths.y("y")) : 0);
      }
      path_.pop_back();
    } catch (const Located&) {
      throw;
    } catch (const std::invalid_argument& error) {
      if (!style.is_visible() && local_name(node) != "g") {  // it is read only for the bounding box of its group
        painted_.resize(first);
        path_.resize(depth);
        return check_size();
      }
      throw Located(fmt::format("{}<{}>: {}", line_at(text_, static_cast<std::size_t>(node.offset_debug())),
                                local_name(node), error.what()));
    }
  }

  void pick(pugi::xml_node node, Inherited& style) {
    style.id_picked |= selection_.names(Selection::id, node.attribute("id").value());
    if (local_name(node) != "g") return;
    for (const char* name : {"inkscape:label", "data-name", "id"})
      style.layer_picked |= selection_.names(Selection::layer, node.attribute(name).value());
  }

  void draw(pugi::xml_node node, const Declared& declared, const Inherited& style, const Declared* user) {
    const std::string_view name = local_name(node);
    const Lengths lengths{declared, style.viewport};
    if (name == "use") {
      const pugi::xml_node target = document_.linked_from(node);
      if (target.empty()) return notes_.add("a <use> refers to nothing");
      visit(target, style, &declared);
    } else if ((name == "svg" && path_.size() > 1) || (name == "symbol" && user != nullptr)) {
      draw_viewport(node, lengths, style, user);
    } else if (name == "switch") {
      const pugi::xml_node chosen = node.find_child([](pugi::xml_node child) {
        const std::string_view kind = local_name(child);
        return is_usable(child) && kind != "title" && kind != "desc" && kind != "metadata" && kind != "defs";
      });
      if (!chosen.empty()) visit(chosen, style);
    } else if (name == "g" || name == "a" || name == "svg") {
      for (const pugi::xml_node child : node.children()) visit(child, style);
    } else if (name == "text" || name == "flowRoot" || name == "image" || name == "foreignObject") {
      notes_.add(fmt::format("<{}> is ignored; convert it to paths if it belongs to the obstacle", name));
    } else {
      add(shape_of(name, lengths, notes_), style);
    }
    if (!node.find_child([](pugi::xml_node child) {
               return local_name(child).starts_with("animate") || local_name(child) == "set";
             })
             .empty())
      notes_.add("animation is ignored");
  }

  void draw_viewport(pugi::xml_node node, const Lengths& own, Inherited style, const Declared* user) {
    const Complex corner(own.x("x"), own.y("y"));
    const Lengths given{user != nullptr ? *user : own.declared, own.viewport};
    const Complex size(given.x("width", own.x("width", own.viewport.real())),
                       given.y("height", own.y("height", own.viewport.imag())));
    const std::optional<Bounds> view = view_box(node);
    const bool sized = size.real() > 0 && size.imag() > 0;
    if (!sized && own.viewport != 0.0) return;
    style.viewport = view ? view->high - view->low : size;
    const std::size_t first = painted_.size();
    for (const pugi::xml_node child : node.children()) visit(child, style);
    const Bounds port{corner, corner + size};
    const bool clips = sized && own.declared["overflow"] != "visible" && own.declared["overflow"] != "auto";
    const auto window = std::make_shared<const std::vector<Area>>(1, Area{{rectangle(port)}});
    for (Painted& element : since(first)) {
      element.transform(view && sized ? fit_view(node, *view, port) : Affine{.shift = corner});
      if (clips) element.clips.push_back({window});
    }
  }

  void add(Contours contours, const Inherited& style) {
    if (contours.empty()) return;
    for (const Contour& contour : contours) pieces_ += contour.pieces.size();
    if (pieces_ > most_pieces)
      throw std::invalid_argument(fmt::format("more than the limit of {} pieces", most_pieces));
    Painted element{{std::move(contours), lowered(style.clipping ? style.clip_rule : style.fill_rule) == "evenodd"}};
    const auto fill = document_.paint_of(style.fill, style.fill_opacity, style);
    const auto stroke = document_.paint_of(style.stroke, style.stroke_opacity, style);
    if (fill) element.fill = fill->hex;
    if (stroke) element.stroke = stroke->hex;
    element.opaque = !fill || fill->opacity == 1;
    element.visible = style.is_visible();
    if (is_zero(style.stroke_width)) element.stroke = "none";
    if (element.stroke != "none" && !style.stroke_width.ends_with("em"))
      element.stroke_width = parse_length(style.stroke_width, std::abs(style.viewport) / std::sqrt(2));
    const bool by_colour =
        element.visible && selection_.allows(Selection::colour, element.fill != "none" ? element.fill : element.stroke);
    element.picked = by_colour && (style.id_picked || !selection_.restricts(Selection::id)) &&
                     (style.layer_picked || !selection_.restricts(Selection::layer));
    painted_.push_back(std::move(element));
  }

  /// Clips and transforms what an element has painted. The offset of a <use> is the first of its transforms.
  void finish(std::size_t first, const Declared& declared, Complex viewport, Complex offset) {
    for (const char* effect :
         {"mask", "filter", "marker", "marker-start", "marker-mid", "marker-end", "stroke-dasharray"}) {
      if (!declared[effect].empty() && declared[effect] != "none") notes_.add(fmt::format("{} is ignored", effect));
    }
    apply_clip(first, declared["clip-path"], viewport);
    for (Painted& element : since(first)) element.transform({.shift = offset});
    const std::string_view box = declared["transform-box"];
    const bool stroked = box == "stroke-box" || box == "border-box";
    const bool own_box = stroked || box == "fill-box" || box == "content-box";
    const Affine map = transform_of(declared, own_box ? bounds_of(since(first), stroked) : Bounds{0, viewport});
    for (Painted& element : since(first)) element.transform(map);
    if (cross(map.along_x, map.along_y) == 0) painted_.resize(first);
  }

  void apply_clip(std::size_t first, std::string_view link, Complex viewport) {
    if (link.empty() || link == "none") return;
    if (!link.starts_with("url("))
      throw std::invalid_argument(
          "clip-path must refer to a <clipPath>; shapes written in its place are not supported");
    const pugi::xml_node node = document_.target_of(link);
    if (local_name(node) != "clipPath") return;
    count(node);
    path_.push_back(node);
    const Declared declared = document_.declared(node);
    Inherited style = document_.style_at(node);
    style.viewport = viewport;
    style.clipping = true;
    const std::size_t last = painted_.size();
    for (const pugi::xml_node child : node.children()) visit(child, style);
    Affine map = transform_of(declared, {0, viewport});
    if (declared["clipPathUnits"] == "objectBoundingBox") {
      const Bounds box = bounds_of(since(first).first(last - first));
      map = map.after({(box.high - box.low).real(), {0, (box.high - box.low).imag()}, box.low});
    }
    auto areas = std::make_shared<std::vector<Area>>();
    std::vector<Clip> clips{{areas, map}};
    for (Painted& element : since(last)) {
      if (!element.visible) continue;
      if (!element.clips.empty() && painted_.size() > last + 1) {
        notes_.add("the clipping of one of several parts of a clipping path is ignored");
        element.clips.clear();
      }
      for (const Clip& inner : element.clips) clips.push_back({inner.areas, map.after(inner.map)});
      for (Contour& contour : element.area.contours) contour.transform(element.map);
      areas->push_back(std::move(element.area));
    }
    painted_.resize(last);
    for (Painted& element : since(first)) {
      elements_ += clips.size();
      check_size();
      element.clips.insert(element.clips.end(), clips.begin(), clips.end());
    }
    apply_clip(first, declared["clip-path"], viewport);
    path_.pop_back();
  }

  std::span<Painted> since(std::size_t first) { return std::span(painted_).subspan(first); }

  std::string_view text_;
  pugi::xml_node root_;
  Selection& selection_;
  Notes& notes_;
  SvgDocument document_;
  std::vector<pugi::xml_node> path_;
  std::vector<Painted> painted_;
  std::size_t elements_ = 0, characters_ = 0, pieces_ = 0;
};
// NOLINTEND(misc-no-recursion)

}  // namespace

std::vector<Mark> read_svg(const std::string& text, Selection& selection, Notes& notes) {
  const std::string whole = with_entities(text);
  pugi::xml_document xml;
  const auto result =
      xml.load_buffer(whole.data(), whole.size(), pugi::parse_default | pugi::parse_pi, pugi::encoding_utf8);
  if (!result)
    throw std::invalid_argument(line_at(whole, static_cast<std::size_t>(result.offset)) + result.description());
  const pugi::xml_node root = xml.document_element();
  if (local_name(root) != "svg")
    throw std::invalid_argument(fmt::format("it is XML with the root <{}>, not SVG; export it as SVG, DXF or GeoJSON",
                                            local_name(root).substr(0, 20)));
  if (!xml.child("xml-stylesheet").empty()) notes.add("its linked style sheet is not opened");
  return SvgReader(whole, root, selection, notes).read();
}

}  // namespace littoral::curves
