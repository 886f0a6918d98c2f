// The records of an ASCII DXF file. Failures throw std::invalid_argument.
#pragma once

#include "curves/piece.hpp"

namespace littoral::curves {

struct DxfGroup {
  int code = 0;
  std::string_view text;

  /// In no locale, but with a decimal comma if the writer's had one.
  [[nodiscard]] double number() const;
};

/// The groups from one of code 0 to the next. They refer to the file's text.
struct DxfRecord {
  std::string_view type{}, section{};
  std::size_t line = 0;
  std::vector<DxfGroup> groups{};

  /// Of the first group that has the code.
  [[nodiscard]] std::string_view text(int code) const;
  [[nodiscard]] double number(int code, double fallback = 0) const;
  [[nodiscard]] int whole(int code, int fallback = 0) const;
  /// y has the code of x plus 10.
  [[nodiscard]] Complex point(int code) const { return {number(code), number(code + 10)}; }
  /// With the characters that are written as \U+0421.
  [[nodiscard]] std::string name(int code) const;

  /// Of every group that has the code.
  [[nodiscard]] std::vector<double> numbers(int code) const;
  /// A record for each group that has the code, with those that follow it.
  [[nodiscard]] std::vector<DxfRecord> parts(int code) const;
};

/// Those of the layers, blocks and entities, and the objects that clip blocks.
std::vector<DxfRecord> dxf_records(std::string_view text);

}  // namespace littoral::curves
