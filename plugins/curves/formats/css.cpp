#include "curves/formats/css.hpp"

#include "curves/formats/words.hpp"

namespace littoral::curves {

namespace {

constexpr std::size_t most_steps = 500'000'000;
constexpr std::size_t longest_selector = 100;

std::string without_comments(std::string_view text) {
  std::string kept;
  for (Scanner in(text, ""); !in.done(); in.until("*/")) kept += in.until("/*");
  return kept;
}

/// Takes the text up to the brace that matches one just passed.
std::string_view take_block(std::string_view& text) {
  std::size_t end = 0;
  for (int depth = 1; end < text.size() && (depth += text[end] == '{' ? 1 : text[end] == '}' ? -1 : 0) > 0;) ++end;
  const std::string_view block = text.substr(0, end);
  text.remove_prefix(std::min(end + 1, text.size()));
  return block;
}

}  // namespace

std::string_view local_name(pugi::xml_node node) {
  const std::string_view name = node.name();
  return name.substr(name.find(':') + 1);
}

std::string_view Declared::operator[](const char* property) const {
  const auto found = styles_.find(property);
  const std::string_view value =
      trimmed(found != styles_.end() ? found->second.first : node_.attribute(property).value());
  return value == "inherit" ? "" : value;
}

std::map<std::string, std::string_view, std::less<>> Declared::variables() const {
  std::map<std::string, std::string_view, std::less<>> found;
  for (const auto& [name, value] : styles_) {
    if (name.starts_with("--")) found[name] = value.first;
  }
  return found;
}

void Declared::declare(std::string_view declarations) {
  for (std::string_view declaration : split(declarations, ";")) {
    while (declaration.starts_with("/*") && declaration.find("*/") != std::string_view::npos)
      declaration = trimmed(declaration.substr(declaration.find("*/") + 2));
    const std::size_t colon = declaration.find(':');
    if (colon == std::string_view::npos) continue;
    const std::string_view value = declaration.substr(colon + 1);
    const bool important = value.find('!') != std::string_view::npos;
    auto& held = styles_[lowered(trimmed(declaration.substr(0, colon)))];
    if (important || !held.second) held = {value.substr(0, std::min(value.find('!'), value.find("/*"))), important};
  }
}

void StyleSheets::add(std::string_view sheet, Notes& notes) {
  for (std::string_view rest = texts_.emplace_back(without_comments(sheet)); !trimmed(rest).empty();) {
    const std::size_t end = std::min(rest.find_first_of("{;"), rest.size() - 1);
    const std::string_view head = trimmed(rest.substr(0, end));
    const bool has_block = rest[end] == '{';
    rest.remove_prefix(end + 1);
    const std::string_view block = has_block ? take_block(rest) : "";
    if (head.starts_with("@import") || head.starts_with("@media") || head.starts_with("@supports") ||
        head.starts_with("@layer"))
      notes.add("the style sheet's " + std::string(split(head, " (")[0].substr(0, 9)) + " is ignored");
    for (const std::string_view selector : split(head.starts_with('@') || !has_block ? "" : head, ","))
      add_rule(selector, block, notes);
  }
}

void StyleSheets::add_rule(std::string_view selector, std::string_view declarations, Notes& notes) {
  Rule rule{{{}}, {0, rules_.size()}, declarations};
  std::string key;
  for (std::string_view rest = selector; !rest.empty();) {
    const char kind = rest[0];
    const std::size_t end = kind == '[' ? rest.find(']') + 1 : rest.find_first_of(" \t\n>.#[:+~", 1);
    const std::string_view token = rest.substr(0, end);
    const std::size_t equals = token.find('=');
    Compound& last = rule.selector.back();
    if ((kind == ':' && token != ":root") || kind == '+' || kind == '~' || end == 0 ||
        token.find_first_of("~^$|") != std::string_view::npos || token.find("*=") != std::string_view::npos ||
        rule.selector.size() > longest_selector) {
      if (token != ":hover" && token != ":focus" && token != ":active")
        notes.add("the style sheet's selector \"" + std::string(selector.substr(0, 40)) + "\" is ignored");
      return;
    }
    if (const std::size_t gap = std::min(rest.find_first_not_of(" \t\n>"), rest.size()); gap > 0) {
      last.parent = rest.substr(0, gap).find('>') != std::string_view::npos;
      rule.selector.emplace_back();
      key.clear();
      rest.remove_prefix(gap);
      continue;
    }
    if (kind == '.') last.classes.push_back(token.substr(1));
    if (kind == '#') last.attributes.emplace_back("id", token.substr(1));
    if (kind == '[')
      last.attributes.emplace_back(
          trimmed(token.substr(0, equals), "[] "),
          equals == std::string_view::npos ? std::nullopt : std::optional(trimmed(token.substr(equals + 1), "]\"' ")));
    last.root |= kind == ':';
    const bool is_type = std::string_view(".#[*:").find(kind) == std::string_view::npos;
    if (is_type) last.type = token;
    if (kind != '[' && kind != '*' && kind != ':') key = token;
    rule.rank.first += kind == '#' ? 10000 : is_type ? 1 : kind == '*' ? 0 : 100;
    rest.remove_prefix(token.size());
  }
  rules_.emplace(std::move(key), std::move(rule));
}

void StyleSheets::spend(std::size_t steps) {
  if ((steps_ += steps) > most_steps) throw std::invalid_argument("its styles take too long to apply");
}

// NOLINTNEXTLINE(misc-no-recursion): selectors are short
bool StyleSheets::matches(std::span<const Compound> selector, pugi::xml_node node) {
  const Compound& last = selector.back();
  const std::string_view listed = node.attribute("class").value();
  spend(20 + listed.size() * (1 + last.classes.size()) + last.attributes.size());
  if (node.type() != pugi::node_element || (!last.type.empty() && last.type != local_name(node))) return false;
  if (last.root && node.parent().type() != pugi::node_document) return false;
  const std::vector<std::string_view> classes = split(listed, " \t\n");
  if (std::ranges::any_of(last.classes, [&](std::string_view name) { return std::ranges::count(classes, name) == 0; }))
    return false;
  for (const auto& [name, value] : last.attributes) {
    const pugi::xml_attribute attribute = node.attribute(name.c_str());
    if (attribute.empty() || (value && *value != attribute.value())) return false;
  }
  selector = selector.first(selector.size() - 1);
  for (node = node.parent(); !selector.empty() && !matches(selector, node); node = node.parent()) {
    if (selector.back().parent || node.empty()) return false;
  }
  return true;
}

Declared StyleSheets::of(pugi::xml_node node) {
  std::vector<std::string> keys{"", std::string(local_name(node)),
                                std::string("#").append(node.attribute("id").value())};
  for (const std::string_view name : split(node.attribute("class").value(), " \t\n"))
    keys.push_back(std::string(".").append(name));
  std::map<std::pair<int, std::size_t>, std::string_view> matched;
  for (const std::string& key : keys) {
    const auto [first, last] = rules_.equal_range(key);
    for (auto rule = first; rule != last; ++rule) {
      if (matches(rule->second.selector, node)) matched[rule->second.rank] = rule->second.declarations;
    }
  }
  matched[{std::numeric_limits<int>::max(), 0}] = node.attribute("style").value();
  Declared declared(node);
  for (const auto& entry : matched) {
    spend(entry.second.size());
    declared.declare(entry.second);
  }
  return declared;
}

}  // namespace littoral::curves
