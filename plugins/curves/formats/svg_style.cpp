#include "curves/formats/svg_style.hpp"

#include <fmt/format.h>

#include "curves/formats/words.hpp"

namespace littoral::curves {

namespace {

constexpr int longest_chain = 20;  // of variables or gradients that refer to others

/// With var(--name, fallback) replaced by what it stands for; empty if that is nothing.
std::string_view substituted(std::string_view value, const Inherited& style) {
  for (int step = 0; value.starts_with("var("); ++step) {
    if (step == longest_chain || !value.ends_with(')')) return "";
    const std::string_view inside = value.substr(4, value.size() - 5);
    const std::size_t comma = std::min(inside.find(','), inside.size());
    const std::string name = lowered(trimmed(inside.substr(0, comma)));
    const bool known = style.variables && style.variables->contains(name);
    value = trimmed(known ? style.variables->at(name) : inside.substr(std::min(comma + 1, inside.size())));
  }
  return value;
}

/// None if it is misspelt. A colour in another space may follow the one in sRGB.
std::optional<Colour> colour_of(std::string_view text, const Inherited& style) {
  const std::string name = lowered(text.substr(0, std::min(text.find(" icc-"), text.find(" device-"))));
  std::optional<Colour> colour = parse_colour(name == "currentcolor" ? style.colour : name);
  if (colour || !name.ends_with(')')) return colour;
  // Of the other spaces, only full lightness is known: it is white.
  Scanner in(name, " (");
  const std::string space = in.letters();
  const double lightness = in.at_number() ? in.number() : 0;
  const bool white = (space.ends_with("lab") || space.ends_with("lch")) && name.find('/') == std::string::npos &&
                     lightness >= (in.take("%") || !space.starts_with("ok") ? 100 : 1);
  return Colour{white ? "#ffffff" : name};
}

}  // namespace

double opacity_of(std::string_view text) {
  Scanner in(text);
  if (!in.at_number()) return 1;
  const double value = in.number();
  return std::clamp(in.take("%") ? value / 100 : value, 0.0, 1.0);
}

bool Inherited::is_visible() const {
  return lowered(visibility) != "hidden" && lowered(visibility) != "collapse" && (opacity > 0 || clipping);
}

void Inherited::take(const Declared& declared, Notes& notes) {
  constexpr std::size_t most_variables = 1000;
  if (auto own = declared.variables(); !own.empty()) {
    if (variables) own.insert(variables->begin(), variables->end());
    if (own.size() > most_variables)
      throw std::invalid_argument(fmt::format("its styles have more than the limit of {} variables", most_variables));
    variables = std::make_shared<const decltype(own)>(std::move(own));
  }
  for (const auto& [name, value] : {std::pair("stroke-width", &stroke_width), std::pair("fill-opacity", &fill_opacity),
                                    std::pair("stroke-opacity", &stroke_opacity), std::pair("fill-rule", &fill_rule),
                                    std::pair("clip-rule", &clip_rule), std::pair("visibility", &visibility)}) {
    if (const std::string_view own = substituted(declared[name], *this); !own.empty()) *value = own;
  }
  for (const auto& [name, value] :
       {std::pair("color", &colour), std::pair("fill", &fill), std::pair("stroke", &stroke)}) {
    const std::string_view own = substituted(declared[name], *this);
    const std::string word = lowered(own.substr(0, 12));
    if (own.empty() || (value == &colour && word == "currentcolor")) continue;
    if ((value != &colour && (word == "none" || word.starts_with("url(") || word.starts_with("context-"))) ||
        colour_of(own, *this)) {
      *value = own;
    } else {
      notes.add(fmt::format("\"{:.20}\" is no colour, so the one that it would replace holds", own));
    }
  }
  opacity *= opacity_of(substituted(declared["opacity"], *this));
}

SvgDocument::SvgDocument(pugi::xml_node root, Notes& notes) : notes_(notes) {
  root.parent().find_node([&](pugi::xml_node node) {
    if (!node.attribute("id").empty()) by_id_.emplace(node.attribute("id").value(), node);
    for (const pugi::xml_node part : local_name(node) == "style" ? node.children() : pugi::xml_node().children())
      sheets_.add(part.value(), notes_);
    return false;
  });
}

Inherited SvgDocument::style_at(pugi::xml_node node) {
  std::vector<pugi::xml_node> unknown;
  for (; node.type() == pugi::node_element && !styles_.contains(node); node = node.parent()) unknown.push_back(node);
  Inherited style = styles_[node];
  for (; !unknown.empty(); unknown.pop_back()) {
    style.take(declared(unknown.back()), notes_);
    styles_[unknown.back()] = style;
  }
  return style;
}

pugi::xml_node SvgDocument::target_of(std::string_view link) const {
  if (link.starts_with("url(")) link = trimmed(link.substr(4, link.find(')') - 4), " \"'");
  if (!link.empty() && !link.starts_with('#'))
    throw std::invalid_argument("it refers to another file, which is not opened; embed what it needs");
  const auto found = by_id_.find(link.substr(link.empty() ? 0 : 1));
  return found == by_id_.end() ? pugi::xml_node() : found->second;
}

pugi::xml_node SvgDocument::linked_from(pugi::xml_node node) const {
  const auto is_link = [](pugi::xml_attribute one) { return std::string_view(one.name()).ends_with("href"); };
  return target_of(trimmed(node.find_attribute(is_link).value()));
}

/// It is as opaque as its clearest stop that can be seen at all, or half that if another cannot.
std::optional<Colour> SvgDocument::gradient_paint(pugi::xml_node gradient) {
  const auto is_stop = [](pugi::xml_node child) { return local_name(child) == "stop"; };
  const std::string link = fmt::format("url(#{})", gradient.attribute("id").value());
  for (int step = 0; step < longest_chain && gradient.find_child(is_stop).empty(); ++step)
    gradient = linked_from(gradient);
  std::optional<Colour> paint;
  bool fades = false;
  for (const pugi::xml_node stop : gradient.children()) {
    if (!is_stop(stop)) continue;
    const Inherited style = style_at(stop);
    const Declared own = declared(stop);
    Colour colour = colour_of(substituted(own["stop-color"], style), style).value_or(Colour{"#000000"});
    colour.opacity *= opacity_of(own["stop-opacity"]);
    fades |= colour.opacity == 0;
    if (colour.opacity == 0) continue;
    if (paint) colour = {colour.hex == paint->hex ? colour.hex : link, std::min(colour.opacity, paint->opacity)};
    paint = colour;
  }
  if (paint && fades) {
    notes_.add("a gradient that fades out counts as paint all over its shape");
    paint->opacity /= 2;
  }
  return paint;
}

std::optional<Colour> SvgDocument::paint_of(std::string_view paint, std::string_view opacity, const Inherited& style) {
  std::optional<Colour> colour;
  const pugi::xml_node server = paint.starts_with("url(") ? target_of(paint) : pugi::xml_node();
  if (local_name(server) == "pattern") {
    notes_.add("a pattern counts as a solid fill");
    colour = {std::string(paint)};
  } else if (local_name(server).ends_with("Gradient")) {
    if (!gradients_.contains(server)) gradients_[server] = gradient_paint(server);
    colour = gradients_[server];
  } else if (paint.starts_with("url(")) {
    notes_.add("a paint that refers to nothing gives way to its fallback, or else paints nothing");
    colour = colour_of(trimmed(paint.substr(paint.find(')') + 1)), style);
  } else {
    colour = colour_of(paint, style);
  }
  if (colour && !colour->hex.starts_with('#') && !colour->hex.starts_with("url("))
    notes_.add(fmt::format("the colour {:.40} is not in sRGB, and counts as paint", colour->hex));
  if (colour) colour->opacity *= opacity_of(opacity) * style.opacity;
  return colour && colour->opacity > 0 ? colour : std::nullopt;
}

}  // namespace littoral::curves
