#include "curves/formats/dxf_binary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <utility>

namespace littoral::curves {

namespace {

enum class DxfType { text, chunk, real, byte, short_integer, integer, long_integer };

/// By the DXF Reference's table of group codes.
DxfType type_of_group(std::uint64_t code) {
  using enum DxfType;
  static constexpr std::array<std::pair<std::uint64_t, DxfType>, 27> firsts{
      {{0, text},      {10, real},           {60, short_integer},  {90, integer},  {100, text},
       {110, real},    {160, long_integer},  {170, short_integer}, {210, real},    {270, short_integer},
       {290, byte},    {300, text},          {310, chunk},         {320, text},    {370, short_integer},
       {390, text},    {400, short_integer}, {410, text},          {420, integer}, {430, text},
       {440, integer}, {460, real},          {470, text},          {1004, chunk},  {1005, text},
       {1010, real},   {1060, short_integer}}};
  constexpr std::uint64_t last_code = 1071;
  if (code == last_code) return integer;
  return (std::ranges::upper_bound(firsts, code, {}, &std::pair<std::uint64_t, DxfType>::first) - 1)->second;
}

}  // namespace

std::optional<std::string> dxf_from_binary(std::string_view bytes) {
  using namespace std::string_view_literals;
  constexpr std::string_view sentinel = "AutoCAD Binary DXF\r\n\x1A\0"sv;
  if (!bytes.starts_with(sentinel)) return std::nullopt;
  bytes.remove_prefix(sentinel.size());
  const auto take = [&](std::size_t count) {
    if (count > bytes.size())
      throw std::invalid_argument("it ends before its EOF record, so part of it may be missing");
    return std::exchange(bytes, bytes.substr(count)).substr(0, count);
  };
  const auto little_endian = [&](std::size_t size) {
    std::uint64_t value = 0;
    const std::string_view digits = take(size);
    for (std::size_t i = size; i > 0; --i) value = value << 8U | static_cast<unsigned char>(digits[i - 1]);
    return value;
  };
  const bool narrow =
      !bytes.starts_with("\0\0"sv) && !bytes.starts_with("\xE7\3"sv);  // codes of one byte, up to release 12
  std::string text;
  for (std::string value; !text.ends_with("\n0\nEOF\n");) {
    std::uint64_t code = little_endian(narrow ? 1 : 2);
    if (narrow && code == 255) code = little_endian(2);
    switch (type_of_group(code)) {
      case DxfType::text:
        value = take(bytes.find('\0'));
        take(1);
        std::ranges::replace_if(
            value, [](char c) { return c == '\n' || static_cast<unsigned char>(c) >= 0x80; }, '?');
        break;
      case DxfType::chunk:
        value = take(little_endian(1)).substr(0, 0);
        break;
      case DxfType::real:
        value = fmt::format("{}", std::bit_cast<double>(little_endian(8)));
        break;
      case DxfType::byte:
        value = std::to_string(little_endian(1));
        break;
      case DxfType::short_integer:
        value = std::to_string(static_cast<std::int16_t>(little_endian(2)));
        break;
      case DxfType::integer:
        value = std::to_string(static_cast<std::int32_t>(little_endian(4)));
        break;
      case DxfType::long_integer:
        value = std::to_string(little_endian(8));
    }
    text += fmt::format("{}\n{}\n", code, value);
  }
  return text;
}

}  // namespace littoral::curves
