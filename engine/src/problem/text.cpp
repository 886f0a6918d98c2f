#include "problem/text.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <fstream>
#include <optional>
#include <vector>

#include "problem/limits.hpp"

namespace littoral::detail {

namespace {

using namespace std::literals;

std::optional<std::string> convert(std::string_view bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text(3 * bytes.size(), '\0');
  char* in = const_cast<char*>(bytes.data());
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  if (in_left > 0) iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  text.resize(text.size() - out_left);
  return in_left == 0 ? std::optional(std::move(text)) : std::nullopt;
}

void refuse_known_format(std::string_view bytes) {
  const auto holds = [&](std::string_view part) { return bytes.find(part) != std::string_view::npos; };
  const char* workbook = "a workbook; save the sheet as CSV";
  const char* picture = "a picture in pixels; trace it, and save the outline as SVG or CSV";
  const std::vector<std::pair<std::string_view, const char*>> known{
      {"PK\3\4"sv, holds("xl/") || holds("opendocument.spreadsheet")
                       ? workbook
                       : "a zip archive; unpack it, or export SVG, DXF or CSV"},
      {"\xD0\xCF\x11\xE0"sv, "an old Office file, such as an Excel workbook; save the sheet as CSV"},
      {"\x89PNG"sv, picture},
      {"\xFF\xD8\xFF"sv, picture},
      {"GIF8"sv, picture},
      {"II*\0"sv, picture},
      {"MM\0*"sv, picture},
      {"%PDF"sv, "a PDF or Illustrator document; export it as SVG"},
      {"AC10"sv, holds("\0"sv) ? "a DWG drawing; export it as ASCII DXF" : nullptr},
      {"AutoCAD Binary DXF"sv, "a binary DXF drawing, which can only be a shape"},
      {"\0\6\0\2"sv, "a GDSII layout, which can only be a shape"},
      {"%SEMI-OASIS"sv, "an OASIS layout; export it as GDSII"},
      {"\x1F\x8B"sv, "compressed by gzip, as .svgz is; unpack it"},
      {"\0\0\x27\x0A"sv, "a shapefile; export it as GeoJSON"},
      {"SQLite format"sv, "a database, such as a GeoPackage; export it as GeoJSON"},
      {"\x93NUMPY"sv, "a NumPy array; write it as text with numpy.savetxt"},
      {"MATLAB "sv, holds("\0"sv) ? "a MAT file; write it as CSV with writematrix" : nullptr},
      {"\x89HDF"sv, "an HDF5 file; export the outline as CSV"},
      {"$MeshFormat"sv, holds("\0"sv) ? "a binary Gmsh mesh; save it as ASCII" : nullptr}};
  for (const auto& [mark, advice] : known) {
    if (advice != nullptr && bytes.starts_with(mark))
      throw std::invalid_argument(fmt::format("it is not a text file but {}", advice));
  }
}

/// As iconv names it.
std::string declared_encoding(std::string_view bytes) {
  const auto after = [](std::string_view text, std::string_view mark) {
    return text.substr(std::min(text.find(mark), text.size())).substr(0, 100);
  };
  std::string_view name;
  if (bytes.starts_with("<?xml")) {
    name = after(bytes.substr(0, bytes.find('>')), "encoding");
    name.remove_prefix(std::min(name.find_first_not_of(" =\"'", "encoding"sv.size()), name.size()));
    return std::string(name.substr(0, name.find_first_of("\"'/")));
  }
  name = after(bytes, "$DWGCODEPAGE");
  name.remove_prefix(std::min(name.find_first_of("ADad", "$DWGCODEPAGE"sv.size()), name.size()));  // ANSI_ or DOS
  name = name.substr(0, name.find_first_of("\r\n "));
  return "CP" + std::string(name.substr(std::min(name.find_first_of("0123456789"), name.size())));
}

std::string to_utf8(std::string_view bytes) {
  static constexpr std::array<std::pair<std::string_view, const char*>, 4> marks{{{"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                                                                  {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                                                                  {"\xFF\xFE"sv, "UTF-16LE"},
                                                                                  {"\xFE\xFF"sv, "UTF-16BE"}}};
  const char* wide = nullptr;
  for (const auto& [mark, encoding] : marks) {
    if (wide == nullptr && bytes.starts_with(mark)) wide = encoding;
  }
  if (const std::size_t zero = bytes.substr(0, 200).find('\0'); wide == nullptr && zero != std::string_view::npos) {
    wide = zero % 2 == 1 ? "UTF-16LE" : "UTF-16BE";
  }
  if (auto text = convert(bytes, wide != nullptr ? wide : "UTF-8")) return std::move(*text);
  for (const std::string& encoding : {declared_encoding(bytes), "WINDOWS-1252"s, "LATIN1"s}) {
    if (auto text = wide != nullptr || encoding.empty() ? std::nullopt : convert(bytes, encoding.c_str()))
      return std::move(*text);
  }
  throw std::invalid_argument("it is not a text file");
}

}  // namespace

std::string decode_text(std::string_view bytes) {
  constexpr std::string_view mark = "\xEF\xBB\xBF";
  if (bytes.starts_with(mark)) bytes.remove_prefix(mark.size());
  refuse_known_format(bytes);
  const std::string raw = to_utf8(bytes);
  std::string text;
  text.reserve(raw.size());
  for (std::size_t i = 0; i < raw.size(); ++i) {
    if (raw[i] == mark[0] && raw.compare(i, mark.size(), mark) == 0) {
      i += mark.size() - 1;
    } else if (raw[i] != '\r') {
      text += raw[i];
    } else if (const std::size_t next = raw[i + 1] == '\r' ? i + 2 : i + 1; raw[next] != '\n') {
      text += '\n';
    }
  }
  if (text.ends_with('\x1A')) text.pop_back();  // the end-of-file mark of DOS
  if (text.find('\0') != std::string::npos) throw std::invalid_argument("it is not a text file");
  return text;
}

std::string read_file(const std::filesystem::path& file) {
  std::error_code error;
  if (std::filesystem::is_directory(file, error)) throw std::invalid_argument("it is a folder, not a file");
  std::ifstream in(file, std::ios::binary);
  if (!in) throw std::invalid_argument(fmt::format("cannot be opened: {}", std::generic_category().message(errno)));
  std::string bytes;
  std::array<char, 65536> buffer{};
  while (in.read(buffer.data(), buffer.size()) || in.gcount() > 0) {
    bytes.append(buffer.data(), static_cast<std::size_t>(in.gcount()));
    if (bytes.size() > limits::file_bytes) {
      throw std::invalid_argument(fmt::format("it is larger than the limit of {} MiB", limits::file_bytes >> 20U));
    }
  }
  if (in.bad()) throw std::invalid_argument("cannot be read");
  return bytes;
}

std::string typed(std::string_view text) {
  static const std::vector<std::pair<std::string_view, std::string_view>> classes{
      {"\u2212\u2010\u2011\u2012\u2013\u2014\uFE63", "-"},
      {"\u00A0\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200A\u202F\u205F\u3000", " "},
      {"\u00AD\u200B\u200C\u200D\u200E\u200F\u2060\u2061\u2062\uFEFF", ""}};
  std::string plain;
  while (!text.empty()) {
    const auto lead = static_cast<unsigned char>(text[0]);
    std::string_view character = text.substr(0, lead >= 0xE0 ? 3 : lead >= 0xC0 ? 2 : 1);
    text.remove_prefix(character.size());
    if (character.size() == 3 && character >= "\uFF01" && character <= "\uFF5E") {  // ASCII at full width
      plain +=
          static_cast<char>((character[1] == '\xBC' ? 0x20 : 0x60) + static_cast<unsigned char>(character[2]) - 0x80);
      continue;
    }
    for (const auto& [typeset, replacement] : classes) {
      if (character.size() > 1 && typeset.find(character) != std::string_view::npos) character = replacement;
    }
    plain += character;
  }
  return plain;
}

}  // namespace littoral::detail
