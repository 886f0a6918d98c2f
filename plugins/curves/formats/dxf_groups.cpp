#include "curves/formats/dxf_groups.hpp"

#include <fmt/format.h>

#include <set>

#include "curves/formats/words.hpp"

namespace littoral::curves {

double DxfGroup::number() const {
  std::string digits(text);
  std::ranges::replace(digits, ',', '.');
  Scanner in(digits);
  const double value = in.number();
  if (!in.done()) in.fail("the end of a number");
  return value;
}

std::string_view DxfRecord::text(int code) const {
  const auto found = std::ranges::find(groups, code, &DxfGroup::code);
  return found == groups.end() ? "" : found->text;
}

double DxfRecord::number(int code, double fallback) const {
  const DxfGroup group{code, text(code)};
  return group.text.empty() ? fallback : group.number();
}

int DxfRecord::whole(int code, int fallback) const {
  return static_cast<int>(std::clamp(number(code, fallback), -2e9, 2e9));
}

std::string DxfRecord::name(int code) const {
  constexpr std::size_t longest_name = 1024;  // bytes; AutoCAD allows 255 characters
  std::string decoded;
  for (std::string_view rest = text(code).substr(0, longest_name); !rest.empty();) {
    unsigned point = 0;
    const std::string_view hex = rest.starts_with("\\U+") ? rest.substr(3, 4) : "";
    if (hex.size() < 4 ||
        std::from_chars(hex.data(), hex.data() + hex.size(), point, 16).ptr != hex.data() + hex.size() ||
        point < 0x80) {
      decoded += rest[0];
      rest.remove_prefix(1);
      continue;
    }
    decoded += static_cast<char>(point < 0x800 ? 0xC0U | point >> 6U : 0xE0U | point >> 12U);  // as UTF-8
    if (point >= 0x800) decoded += static_cast<char>(0x80U | (point >> 6U & 0x3FU));
    decoded += static_cast<char>(0x80U | (point & 0x3FU));
    rest.remove_prefix(7);
  }
  return decoded;
}

std::vector<double> DxfRecord::numbers(int code) const {
  std::vector<double> values;
  for (const DxfGroup& group : groups) {
    if (group.code == code) values.push_back(group.number());
  }
  return values;
}

std::vector<DxfRecord> DxfRecord::parts(int code) const {
  std::vector<DxfRecord> found;
  for (const DxfGroup& group : groups) {
    if (group.code == code) found.emplace_back();
    if (!found.empty()) found.back().groups.push_back(group);
  }
  return found;
}

std::vector<DxfRecord> dxf_records(std::string_view text) {
  constexpr int embedded_object = 101;  // what follows it belongs to something else
  static const std::set<std::string_view> kept{"LAYER", "DICTIONARY", "SPATIAL_FILTER", "XRECORD"};
  std::vector<DxfRecord> records;
  DxfRecord record;
  std::string_view section;
  bool has_entities = false;
  bool embedded = false;
  Scanner in(trimmed(text), "");
  auto line = static_cast<std::size_t>(std::ranges::count(text.substr(0, text.find_first_not_of(" \t\n")), '\n')) + 1;
  for (; record.type != "EOF" && !in.done(); line += 2) {
    const std::string_view digits = trimmed(in.until("\n"));
    DxfGroup group{0, trimmed(in.until("\n"))};
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), group.code);
    if (error != std::errc() || end != digits.data() + digits.size()) {
      if (has_entities && section != "BLOCKS" && section != "TABLES") return records;  // all that is drawn is there
      throw std::invalid_argument(fmt::format("line {}: expected the code of a group at: {:.20}", line, digits));
    }
    if (group.code == 2 && record.type == "SECTION" && record.groups.empty()) section = group.text;
    embedded = group.code == embedded_object || (embedded && group.code != 0);
    if (group.code != 0) {
      if (!embedded) record.groups.push_back(group);
      continue;
    }
    if (record.type != "SECTION" && (section == "ENTITIES" || section == "BLOCKS" || kept.contains(record.type)))
      records.push_back(std::move(record));
    if (group.text == "ENDSEC") has_entities |= std::exchange(section, "") == "ENTITIES";
    record = {group.text, section, line};
  }
  if (record.type != "EOF" && (!has_entities || section == "BLOCKS"))
    throw std::invalid_argument("it ends before its EOF record, so part of it may be missing");
  return records;
}

}  // namespace littoral::curves
