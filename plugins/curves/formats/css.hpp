// The cascade of an SVG document's style sheets, styles and attributes.
#pragma once

#include <list>
#include <map>
#include <pugixml.hpp>

#include "curves/piece.hpp"

namespace littoral::curves {

/// Without any prefix.
std::string_view local_name(pugi::xml_node node);

/// What is declared for one element itself.
class Declared {
 public:
  explicit Declared(pugi::xml_node node) : node_(node) {}

  /// From a style, or else an attribute; empty if neither has it, or it is to be inherited.
  [[nodiscard]] std::string_view operator[](const char* property) const;
  /// Its custom properties, whose names start with two hyphens.
  [[nodiscard]] std::map<std::string, std::string_view, std::less<>> variables() const;
  /// A later call overrides an earlier one, unless only that was important.
  void declare(std::string_view declarations);

 private:
  pugi::xml_node node_;
  std::map<std::string, std::pair<std::string_view, bool>, std::less<>> styles_;
};

class StyleSheets {
 public:
  /// What it cannot honour goes into the notes.
  void add(std::string_view sheet, Notes& notes);
  /// It refers to this object. Throws std::invalid_argument once matching has taken absurdly long.
  Declared of(pugi::xml_node node);

 private:
  /// Such as rect.a[fill="red"], and whether it must be the parent of the next.
  struct Compound {
    std::string_view type{};
    std::vector<std::string_view> classes{};
    std::vector<std::pair<std::string, std::optional<std::string_view>>> attributes{};
    bool parent = false, root = false;
  };
  struct Rule {
    std::vector<Compound> selector;
    std::pair<int, std::size_t> rank;  // its specificity and order
    std::string_view declarations;
  };

  void add_rule(std::string_view selector, std::string_view declarations, Notes& notes);
  bool matches(std::span<const Compound> selector, pugi::xml_node node);
  void spend(std::size_t steps);

  std::list<std::string> texts_;
  std::multimap<std::string, Rule, std::less<>>
      rules_;  // by something that the element must have: #id, .class, type or nothing
  std::size_t steps_ = 0;
};

}  // namespace littoral::curves
