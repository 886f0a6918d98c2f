// The one place where users' files become text. Failures throw std::invalid_argument.
#pragma once

#include <filesystem>
#include <string>

namespace littoral::detail {

std::string read_file(const std::filesystem::path& file);

/// UTF-8 with "\n" line ends, from UTF-8, UTF-16 or UTF-32. If it is none of those, it is in the encoding that it
/// declares as XML or DXF, or else in Windows-1252.
std::string decode_text(std::string_view bytes);

inline std::string read_text(const std::filesystem::path& file) { return decode_text(read_file(file)); }

/// With plain characters for the minus signs, spaces and full-width forms that come with text pasted from a document.
std::string typed(std::string_view text);

}  // namespace littoral::detail
