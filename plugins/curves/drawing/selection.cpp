#include <fmt/format.h>

#include "curves/drawing/colours.hpp"
#include "curves/drawing/drawing.hpp"
#include "curves/formats/words.hpp"

namespace littoral::curves {

namespace {

constexpr std::array<const char*, 3> kinds{"id", "layer", "colour"};
constexpr std::size_t most_listed = 30;

std::string key_of(Selection::By by, std::string_view name) {
  const std::optional<Colour> colour = by == Selection::colour ? parse_colour(name) : std::nullopt;
  return colour ? colour->hex : lowered(name);
}

}  // namespace

Selection::Selection(std::string_view ids, std::string_view layers, std::string_view colours) {
  for (const auto& [by, list] : {std::pair(id, ids), std::pair(layer, layers), std::pair(colour, colours)}) {
    for (const std::string_view name : split(list, ",")) wanted_[by][key_of(by, name)] = false;
  }
}

bool Selection::names(By by, std::string_view name) {
  if (!restricts(by) || name.empty()) return false;
  if (offered_[by].size() < most_listed) offered_[by].emplace(name.substr(0, 40));
  const auto found = wanted_[by].find(key_of(by, name));
  if (found != wanted_[by].end()) found->second = true;
  return found != wanted_[by].end();
}

void Selection::check_found() const {
  for (const By by : {id, layer, colour}) {
    for (const auto& [name, found] : wanted_[by]) {
      if (found) continue;
      throw std::invalid_argument(fmt::format("nothing that is drawn has the {} \"{}\"; {}{}", kinds[by], name,
                                              offered_[by].empty() ? "it has none" : "it has ",
                                              fmt::join(offered_[by], ", ")));
    }
  }
}

}  // namespace littoral::curves
