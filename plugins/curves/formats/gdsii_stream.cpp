#include "curves/formats/gdsii_stream.hpp"

#include <fmt/format.h>
#include <boost/endian/conversion.hpp>

namespace littoral::curves {

namespace {

/// A record has two bytes of length, one of this type and one for the type of its data.
enum class GdsType : unsigned char {
  units = 0x03,
  end_library = 0x04,
  cell_name = 0x06,
  end_cell = 0x07,
  boundary = 0x08,
  path = 0x09,
  reference = 0x0A,
  array = 0x0B,
  text = 0x0C,
  layer = 0x0D,
  datatype = 0x0E,
  width = 0x0F,
  points = 0x10,
  end_element = 0x11,
  referred_name = 0x12,
  columns_and_rows = 0x13,
  node = 0x15,
  transformation = 0x1A,
  magnification = 0x1B,
  angle = 0x1C,
  path_type = 0x21,
  box = 0x2D,
  box_type = 0x2E,
  begin_extension = 0x30,
  end_extension = 0x31,
};

struct GdsData {
  std::string_view bytes;

  [[nodiscard]] const unsigned char* at(std::size_t index, std::size_t size) const {
    if ((index + 1) * size > bytes.size()) throw std::invalid_argument("a record is too short for its type");
    return reinterpret_cast<const unsigned char*>(bytes.data()) + index * size;
  }
  [[nodiscard]] int word(std::size_t index = 0) const { return boost::endian::load_big_u16(at(index, 2)); }
  [[nodiscard]] double length(std::size_t index = 0) const { return boost::endian::load_big_s32(at(index, 4)); }
  /// A sign, a power of 16 in excess 64, and a fraction of 56 bits.
  [[nodiscard]] double real(std::size_t index = 0) const {
    const unsigned char* first = at(index, 8);
    const double size =
        std::ldexp(static_cast<double>(boost::endian::load_big_u56(first + 1)), 4 * (*first % 128 - 64) - 56);
    return *first < 128 ? size : -size;
  }
  /// Bytes beyond ASCII have no stated encoding, and become %E9 and the like.
  [[nodiscard]] std::string name() const {
    std::string text;
    for (const unsigned char byte : bytes.substr(0, bytes.find('\0')))
      text += byte >= ' ' && byte <= '~' ? std::string(1, static_cast<char>(byte)) : fmt::format("%{:02X}", byte);
    return text;
  }
};

void describe(GdsElement& element, GdsType type, const GdsData& data) {
  constexpr int reflection = 0x8000;
  constexpr int absolute_size_or_angle = 0x0006;
  switch (type) {
    case GdsType::layer:
      element.layer = data.word();
      break;
    case GdsType::datatype:
    case GdsType::box_type:
      element.datatype = data.word();
      break;
    case GdsType::width:
      element.width = data.length();
      break;
    case GdsType::points:  // a long list may take several records
      for (std::size_t i = 0; 4 * i < data.bytes.size(); i += 2)
        element.points.emplace_back(data.length(i), data.length(i + 1));
      break;
    case GdsType::referred_name:
      element.cell = data.name();
      break;
    case GdsType::columns_and_rows:
      element.columns = data.word(0);
      element.rows = data.word(1);
      break;
    case GdsType::transformation:
      element.reflected = (data.word() & reflection) != 0;
      element.absolute = (data.word() & absolute_size_or_angle) != 0;
      break;
    case GdsType::magnification:
      element.magnification = data.real();
      break;
    case GdsType::angle:
      element.angle = data.real();
      break;
    case GdsType::path_type:
      element.path_type = data.word();
      break;
    case GdsType::begin_extension:
    case GdsType::end_extension:
      element.extensions[type == GdsType::end_extension ? 1 : 0] = data.length();
      break;
    default:
      break;
  }
}

class StreamReader {
 public:
  GdsLibrary library;

  void read(GdsType type, const GdsData& data) {
    using Kind = GdsElement::Kind;
    static const std::map<GdsType, Kind> kinds{
        {GdsType::boundary, Kind::polygon},    {GdsType::box, Kind::polygon}, {GdsType::path, Kind::path},
        {GdsType::reference, Kind::reference}, {GdsType::array, Kind::array}, {GdsType::text, Kind::other},
        {GdsType::node, Kind::other}};
    const auto kind = kinds.find(type);
    if (element_ && (kind != kinds.end() || type == GdsType::end_cell || type == GdsType::end_library))
      throw std::invalid_argument("an element does not end");
    if (type == GdsType::units) {
      library.user_units = data.real(0);
      library.metres = data.real(1);
    } else if (type == GdsType::cell_name) {
      const auto [cell, added] = library.cells.try_emplace(data.name());
      if (!added) throw std::invalid_argument(fmt::format("the cell \"{:.40}\" is defined twice", data.name()));
      cell_ = &cell->second;
    } else if (type == GdsType::end_cell) {
      cell_ = nullptr;
    } else if (kind != kinds.end()) {
      element_ = {kind->second};
    } else if (type == GdsType::end_element) {
      finish_element();
    } else if (element_) {
      describe(*element_, type, data);
    }
  }

 private:
  void finish_element() {
    using Kind = GdsElement::Kind;
    if (!element_ || cell_ == nullptr) throw std::invalid_argument("an element ends that did not begin in a cell");
    const Kind kind = element_->kind;
    if (kind != Kind::other && element_->points.size() < (kind == Kind::array ? 3U : 1U))
      throw std::invalid_argument("an element lacks its coordinates");
    if (kind != Kind::other) cell_->push_back(*std::move(element_));
    element_.reset();
  }

  std::vector<GdsElement>* cell_ = nullptr;
  std::optional<GdsElement> element_;
};

}  // namespace

GdsLibrary gdsii_library(std::string_view bytes) {
  constexpr std::size_t head = 4;
  StreamReader reader;
  for (std::size_t at = 0;;) {
    const std::size_t size =
        at + head <= bytes.size() ? static_cast<std::size_t>(GdsData{bytes.substr(at)}.word()) : head;
    if (at + size > bytes.size())
      throw std::invalid_argument("it ends before its ENDLIB record, so part of it may be missing");
    const auto type = static_cast<GdsType>(bytes[at + 2]);
    try {
      if (size < head) throw std::invalid_argument("a record has no length");
      reader.read(type, {bytes.substr(at + head, size - head)});
    } catch (const std::invalid_argument& error) {
      throw std::invalid_argument(fmt::format("byte {}: {}", at, error.what()));
    }
    if (type == GdsType::end_library) break;
    at += size;
  }
  if (!(reader.library.user_units > 0 && reader.library.metres > 0))
    throw std::invalid_argument("it does not state its units");
  return std::move(reader.library);
}

}  // namespace littoral::curves
