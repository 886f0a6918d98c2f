#include "problem/key.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>

namespace littoral::detail {

namespace {

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t change = std::tolower(static_cast<unsigned char>(letter)) == b[j - 1] ? 0 : 1;
      diagonal = std::exchange(row[j], std::min({row[j] + 1, row[j - 1] + 1, diagonal + change}));
    }
  }
  return row.back();
}

}  // namespace

Key Key::operator/(std::string_view child) const {
  return Key(*origin_, path_.empty() ? std::string(child) : fmt::format("{}.{}", path_, child));
}

Key Key::operator[](std::size_t index) const { return Key(*origin_, fmt::format("{}[{}]", path_, index + 1)); }

std::string Key::message(std::string_view cause) const {
  std::string place = origin_->file.string();
  for (std::string key = path_; !place.empty() && !key.empty();) {
    if (const auto found = origin_->lines.find(key); found != origin_->lines.end()) {
      place += found->second > 0 ? fmt::format(":{}", found->second) : " (set on the command line)";
      break;
    }
    const std::size_t cut = key.find_last_of(".[");
    key.resize(cut == std::string::npos ? 0 : cut);
  }
  return fmt::format("{}{}{}{}{}", place, place.empty() ? "" : ": ", path_, path_.empty() ? "" : ": ", cause);
}

std::string unknown_name(std::string_view what, std::string_view given, const std::vector<std::string>& known) {
  given = given.substr(0, 100);
  const std::string start = fmt::format("unknown {} \"{}\"", what, given);
  if (known.empty()) return start + "; there are none";
  const std::string& nearest =
      *std::ranges::min_element(known, {}, [&](const std::string& name) { return edit_distance(given, name); });
  const bool plausible = 2 * edit_distance(given, nearest) <= std::max(given.size(), nearest.size());
  return fmt::format("{}; {}available: {}", start, plausible ? fmt::format("did you mean \"{}\"? Those ", nearest) : "",
                     fmt::join(known, ", "));
}

}  // namespace littoral::detail
