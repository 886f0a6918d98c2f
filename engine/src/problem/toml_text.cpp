#include "problem/toml_text.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "problem/limits.hpp"
#include "problem/text.hpp"
#include "support/suggestion.hpp"

namespace littoral::detail {

namespace {

/// The place of the last character of the string that opens here, of any of TOML's four kinds.
std::size_t string_end(std::string_view text, std::size_t start) {
  const char quote = text[start];
  const std::string triple(3, quote);
  const std::string_view mark = std::string_view(triple).substr(0, text.substr(start, 3) == triple ? 3 : 1);
  for (std::size_t at = start + mark.size(); at < text.size(); at += text[at] == '\\' && quote == '"' ? 2 : 1) {
    if (text.substr(at, mark.size()) != mark) continue;
    return mark.size() == 1 ? at : std::min({text.find_first_not_of(quote, at), text.size(), at + 5}) - 1;
  }
  return text.size();
}

// toml++ limits the nesting of values but not of dotted keys, which would exhaust the stack. Outside strings and
// comments, a dot is part of a key or is a number's only one.
void refuse_deep_keys(std::string_view text) {
  std::vector<int> outer{0};  // the depth at each open bracket
  int depth = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (c == '"' || c == '\'') at = string_end(text, at);
    if (c == '#') at = std::min(text.find('\n', at), text.size()) - 1;
    if (c == '{' || c == '[') outer.push_back(++depth);
    if ((c == '}' || c == ']') && outer.size() > 1) outer.pop_back();
    if (c == '\n' || c == ',') depth = outer.back();
    if ((c == '.' ? ++depth : depth) <= limits::nesting) continue;
    const auto line = static_cast<toml::source_index>(std::ranges::count(text.substr(0, at), '\n') + 1);
    throw toml::parse_error(fmt::format("it is nested beyond the limit of {}", limits::nesting).c_str(),
                            toml::source_position{line, 1});
  }
}

/// TOML allows no typeset minus sign or space outside its strings and comments, where they can mean only one thing.
std::string typed_outside_strings(std::string_view text) {
  std::string plain;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t opening = std::min(text.find_first_of("\"'#", at), text.size());
    plain += typed(text.substr(at, opening - at));
    if (opening == text.size()) break;
    at = std::min(text[opening] == '#' ? text.find('\n', opening) : string_end(text, opening), text.size()) + 1;
    plain += text.substr(opening, at - opening);
  }
  return plain;
}

}  // namespace

std::string advice_on(std::string_view text, const toml::parse_error& error) {
  for (toml::source_index line = 1; line < error.source().begin.line && !text.empty(); ++line)
    text.remove_prefix(std::min(text.find('\n'), text.size() - 1) + 1);
  const std::string_view line = text.substr(0, text.find('\n'));
  const auto has = [&](std::initializer_list<std::string_view> marks) {
    return std::ranges::any_of(marks, [&](std::string_view mark) { return line.find(mark) != std::string_view::npos; });
  };
  if (has({"\u201C", "\u201D", "\u2018", "\u2019", "\u201E"}))
    return R"(; it has curly quotes, so type " in their place)";
  if (has({"\\"}) && has({"\""}))
    return "; a backslash in double quotes means something else, so write a path with / or in single quotes";
  const std::size_t equals = line.rfind('=', error.source().begin.column);
  if (equals == std::string_view::npos) return "";
  std::string_view value = line.substr(equals + 1);
  value.remove_prefix(std::min(value.find_first_not_of(" \t"), value.size()));
  value = value.substr(0, value.find_first_of(has({"{"}) ? ",}#" : "#"));
  value = value.substr(0, value.find_last_not_of(" \t") + 1);
  if (value.empty() || value.find_first_of("\"'") != std::string_view::npos) return "";
  if (lowered(value) == "true" || lowered(value) == "false") return "; write true or false in lower case";
  if (value.find_first_of("[{") != std::string_view::npos)
    return R"(; names and expressions need quotes, as in [1, "pi/2"])";
  if (value.find_first_not_of("0123456789,-") == std::string_view::npos && has({","}))
    return "; decimals take a point, and lists brackets";
  return fmt::format(R"(; names and expressions need quotes, as in "{}")", value.substr(0, 60));
}

toml::table parse_toml(std::string_view text) {
  refuse_deep_keys(text);
  return toml::parse(typed_outside_strings(text));
}

}  // namespace littoral::detail
