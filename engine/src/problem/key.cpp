#include "problem/key.hpp"

#include <fmt/format.h>
#include <algorithm>

namespace littoral::detail {

Key Key::operator/(std::string_view child) const {
  return Key(*origin_, path_.empty() ? std::string(child) : fmt::format("{}.{}", path_, child));
}

Key Key::operator[](std::size_t index) const { return Key(*origin_, fmt::format("{}[{}]", path_, index + 1)); }

std::filesystem::path Key::resolve(std::string file) const {
  const std::filesystem::path folder = origin_->file.parent_path();
  if (std::ranges::any_of(file, [](char c) { return static_cast<unsigned char>(c) < ' '; }))
    fail("the path has a backslash in double quotes, where it means something else; use / or single quotes");
  if (std::error_code ignored; std::filesystem::exists(folder / file, ignored)) return folder / file;
  std::ranges::replace(file, '\\', '/');
  if (file.size() > 2 && file[1] == ':' && file[2] == '/')
    fail("there are no drive letters here; give the path relative to the problem file");
  return folder / file;
}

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

std::size_t Key::choose(std::string_view what, std::string_view name, const std::vector<std::string>& known) const {
  const auto found = std::ranges::find(known, name);
  if (found == known.end()) fail(unknown_name(what, name, known));
  return static_cast<std::size_t>(found - known.begin());
}

}  // namespace littoral::detail
