// The one place where users' files become text. Both functions throw std::invalid_argument.
#pragma once

#include <filesystem>
#include <string>

namespace littoral::detail {

/// UTF-8 with "\n" line ends, from UTF-8, UTF-16 or UTF-32, or from Windows-1252 if it is none of those.
std::string decode_text(std::string_view bytes);

std::string read_text(const std::filesystem::path& file);

}  // namespace littoral::detail
