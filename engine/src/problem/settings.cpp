#include "problem/settings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <span>

#include "littoral/error.hpp"
#include "problem/item.hpp"
#include "problem/limits.hpp"
#include "problem/toml_text.hpp"

namespace littoral::detail {

namespace {

// NOLINTNEXTLINE(misc-no-recursion): the depth is limited
void assign(toml::node& node, std::span<const std::string> path, const toml::node& value) {
  if (toml::array* list = node.as_array()) {
    std::size_t index = 0;
    if (std::from_chars(path[0].data(), path[0].data() + path[0].size(), index).ec != std::errc()) {
      for (toml::node& item : *list) assign(item, path, value);
    } else if (index < 1 || index > list->size() || path.size() == 1) {
      throw std::invalid_argument(fmt::format("expected a position from 1 to {} and then a key", list->size()));
    } else {
      assign((*list)[index - 1], path.subspan(1), value);
    }
    return;
  }
  toml::table* table = node.as_table();
  if (table == nullptr) throw std::invalid_argument(fmt::format("\"{}\" is not inside a table", path[0]));
  if (path.size() == 1) {
    table->insert_or_assign(path[0], value);
    return;
  }
  if (const auto name = (*table)[path[0]].value<std::string>())
    table->insert_or_assign(path[0], toml::table{{"name", *name}});
  assign(table->insert(path[0], toml::table()).first->second, path.subspan(1), value);
}

toml::table parse_value(std::string_view text) {
  try {
    return parse_toml(fmt::format("value = {}", text));
  } catch (const toml::parse_error&) {
    return toml::table{{"value", text}};
  }
}

}  // namespace

void apply_setting(toml::table& root, std::string_view setting) {
  try {
    const std::size_t equals = setting.find('=');
    std::vector<std::string> path(1);
    for (const char c : setting.substr(0, equals)) {
      if (c == '.' || c == '[') {
        path.emplace_back();
      } else if (c != ']' && c != ' ') {
        path.back() += c;
      }
    }
    if (equals == std::string_view::npos || path.size() > limits::nesting ||
        std::ranges::find(path, "") != path.end()) {
      throw std::invalid_argument("expected KEY=VALUE");
    }
    assign(root, path, *parse_value(setting.substr(equals + 1)).get("value"));
  } catch (const std::invalid_argument& error) {
    throw InputError(fmt::format("setting \"{}\": {}", setting.substr(0, 200), error.what()));
  }
}

Value read_parameter(const std::string& name, std::string_view text) {
  Origin origin;
  Reading reading{origin};
  return Item(*parse_value(text).get("value"), Key(origin, name), reading).parameter();
}

}  // namespace littoral::detail
