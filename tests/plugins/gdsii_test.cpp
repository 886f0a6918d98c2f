// GDSII layouts, against the areas and places that they are drawn with.
#include <fmt/format.h>

#include "support/drawings.hpp"

using namespace testing;

namespace {

std::string big_endian(std::uint64_t value, int size) {
  std::string bytes;
  while (size-- > 0) bytes += static_cast<char>(value >> (8U * static_cast<unsigned>(size)));
  return bytes;
}

std::string record(unsigned type, const std::string& data = "") {
  return big_endian(4 + data.size(), 2) + big_endian(type, 2) + data;
}

std::string word(unsigned type, std::uint64_t value) { return record(type, big_endian(value, 2)); }

std::string real(double value) {
  const int power = static_cast<int>(std::floor(std::log2(value) / 4)) + 1;
  return static_cast<char>(64 + power) + big_endian(static_cast<std::uint64_t>(std::ldexp(value, 56 - 4 * power)), 7);
}

/// In user units, each of which is a thousand of the database's.
std::string lengths(unsigned type, const std::vector<double>& values) {
  std::string data;
  for (const double value : values) data += big_endian(static_cast<std::uint64_t>(std::llround(1000 * value)), 4);
  return record(type, data);
}

std::string element(unsigned type, const std::string& properties, const std::vector<double>& points) {
  return record(type) + properties + lengths(0x1003, points) + record(0x1100);
}

std::string block(double width, double height, unsigned layer = 1, unsigned datatype = 0) {
  return element(0x0800, word(0x0D02, layer) + word(0x0E02, datatype),
                 {0, 0, width, 0, width, height, 0, height, 0, 0});
}

std::string wire(unsigned type, double width, const std::vector<double>& points, const std::string& more = "") {
  return element(0x0900, word(0x2102, type) + lengths(0x0F03, {width}) + more, points);
}

std::string copy_of(const std::string& name, const std::string& transformation = "", Point at = {}) {
  return element(0x0A00, record(0x1206, name) + transformation, {at.x, at.y});
}

std::string array_of(const std::string& name, unsigned columns, unsigned rows, const std::vector<double>& points) {
  return element(0x0B00, record(0x1206, name) + record(0x1302, big_endian(columns, 2) + big_endian(rows, 2)), points);
}

std::string cell(const std::string& name, const std::string& elements) {
  return record(0x0606, name) + elements + record(0x0700);
}

std::string library(const std::string& cells) {
  return word(0x0002, 600) + record(0x0305, real(1e-3) + real(1e-9)) + cells + record(0x0400) + std::string(8, '\0');
}

}  // namespace

TEST_CASE("GDSII paths have their widths, ends and mitres, and a boundary its keyhole") {
  const std::vector<double> bend{0, 0, 5, 0, 5, 3};
  const std::vector<std::pair<std::string, double>> elements{
      {wire(0, 2, bend), 16},
      {wire(1, 2, bend), 16 + pi},
      {wire(2, 2, bend), 20},
      {wire(4, 2, bend, lengths(0x3003, {3}) + lengths(0x3103, {-1})), 20},
      {wire(0, 2, {0, 0, 5, 0, 8, 4}), 20},
      {wire(0, 2, {0, 0, 5, 0, 5, 0.5, 10, 0.5}), 21},
      {wire(1, 2, {1, 1}), pi},
      {element(0x0800, "", {0, 0, 4, 0, 4, 4, 0, 4, 0, 1, 1, 1, 1, 3, 3, 3, 3, 1, 0, 1, 0, 0}), 12}};
  for (std::size_t j = 0; j < elements.size(); ++j) {
    INFO(j);
    CHECK(drawn(library(cell("A", elements[j].first))).area == about(elements[j].second));
  }
  CHECK(drawn(library(cell("A", wire(0, 0, bend)))).screens == about(8));
}

TEST_CASE("a GDSII reference is reflected, magnified and turned, in that order") {
  const std::string moved = word(0x1A01, 0x8000) + record(0x1B05, real(2)) + record(0x1C05, real(90));
  const Drawn one = drawn(library(cell("TOP", copy_of("A", moved, {10, 20})) + cell("A", block(3, 1))));
  CHECK(one.bounds.low == Complex(10, 20));
  CHECK(one.bounds.high == Complex(12, 26));
  CHECK_CONTAINS(one.notes, "units of 1e-06 m");
  CHECK(drawn(library(cell("TOP", copy_of("A", moved)) + cell("A", wire(0, -1, {0, 0, 4, 0})))).area == about(8));

  const Drawn slanted = drawn(library(cell("A", block(1, 1)) + cell("TOP", array_of("A", 3, 2, {0, 0, 6, 3, 0, 10}))));
  CHECK(slanted.outlines == 6);
  CHECK(slanted.bounds.high == Complex(5, 8));
  CHECK(drawn(library(cell("A", block(1, 1)) + cell("TOP", array_of("A", 9, 2, {0, 0, 9, 0, 0, 2})))).corners == 4);
}

TEST_CASE("a GDSII layout is picked by layer and cell, and keeps its narrow gaps") {
  const std::string two = library(cell("A", block(1, 1) + block(2, 2, 2) + block(3, 3, 2, 7)) + cell("B", block(5, 5)));
  CHECK(drawn(two, {"", "1", ""}, "A").area == about(1));
  CHECK(drawn(two, {"", "2/0", ""}, "A").area == about(4));
  CHECK(drawn(two, {"", "2", ""}, "A").area == about(9));
  CHECK_CONTAINS(drawn(two, {}, "A").notes, "layers 1/0, 2/0, 2/7 are united");
  check_unread(two, "several top cells; set cell to one of A, B");
  // Two that touch at a corner are welded, and a third stays 20 nm away.
  const std::string coupler = copy_of("A") + copy_of("A", "", {500, 1}) + copy_of("A", "", {0, -1.02});
  CHECK(drawn(library(cell("A", block(500, 1)) + cell("TOP", coupler))).outlines == 2);
}

TEST_CASE("GDSII that is damaged, or expands for ever, is refused before it is expanded") {
  check_unread(library(cell("A", copy_of("B")) + cell("B", copy_of("A"))), "contains itself");
  check_unread(library(cell("TOP", copy_of("A")) + cell("A", copy_of("A") + block(1, 1))), "contains itself");
  check_unread(library(cell("A", copy_of("B"))), "\"B\", which it does not hold");
  const auto nested = [](int levels, const std::string& innermost) {
    std::string cells = cell("0", innermost);
    for (int j = 1; j < levels; ++j)
      cells += cell(std::to_string(j), array_of(std::to_string(j - 1), 30000, 30000, {0, 0, 9, 0, 0, 9}));
    return library(cells);
  };
  check_unread(nested(90, block(1, 1)), "limit of 200000 pieces");
  check_unread(nested(90, ""), "draws no outline");
  check_unread(nested(5000, ""), "nested beyond the limit of 100");
  const std::string whole = library(cell("A", block(1, 1)));
  for (std::size_t size = 4; size + 8 < whole.size(); ++size)
    check_unread(whole.substr(0, size), "part of it may be missing");
}
