// The properties that SVG elements inherit, and the paint that they come to.
#pragma once

#include "curves/drawing/colours.hpp"
#include "curves/formats/css.hpp"

namespace littoral::curves {

/// A number or a percentage, from 0 to 1; 1 if it is neither.
double opacity_of(std::string_view text);

/// What an element hands down.
struct Inherited {
  std::string_view fill = "black", stroke = "none", colour = "black", stroke_width = "1";
  std::string_view fill_opacity = "1", stroke_opacity = "1", fill_rule{}, clip_rule{}, visibility{};
  double opacity = 1;  ///< the product of its own and its ancestors'
  std::shared_ptr<const std::map<std::string, std::string_view, std::less<>>> variables{};
  Complex viewport{};
  bool id_picked = false, layer_picked = false, clipping = false;

  [[nodiscard]] bool is_visible() const;
  /// As a viewer does, it passes over a paint that is misspelt.
  void take(const Declared& declared, Notes& notes);
};

/// An SVG document's elements, by their ids, and their styles.
class SvgDocument {
 public:
  SvgDocument(pugi::xml_node root, Notes& notes);

  Declared declared(pugi::xml_node node) { return sheets_.of(node); }
  /// What an element has from its ancestors and itself, where it stands in the document.
  Inherited style_at(pugi::xml_node node);
  /// From "#id" or "url(#id)". Null if there is none; links to other files are refused.
  [[nodiscard]] pugi::xml_node target_of(std::string_view link) const;
  /// That of its href.
  [[nodiscard]] pugi::xml_node linked_from(pugi::xml_node node) const;
  /// None if nothing is painted. Paint that is not one colour of sRGB has its own text in place of a colour's digits.
  std::optional<Colour> paint_of(std::string_view paint, std::string_view opacity, const Inherited& style);

 private:
  std::optional<Colour> gradient_paint(pugi::xml_node gradient);

  Notes& notes_;
  StyleSheets sheets_;
  std::map<std::string_view, pugi::xml_node> by_id_;
  std::map<pugi::xml_node, std::optional<Colour>> gradients_;
  std::map<pugi::xml_node, Inherited> styles_;
};

}  // namespace littoral::curves
