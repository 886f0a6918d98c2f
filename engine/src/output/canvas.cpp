#include "output/canvas.hpp"

#include <ft2build.h>
#include FT_FREETYPE_H
#include <png.h>
#include <boost/locale/encoding_utf.hpp>

#include <stdexcept>

// The font is part of the library, so that no picture depends on what the machine has installed.
asm(".pushsection .rodata\n"
    ".hidden littoral_font, littoral_font_end\n"
    "littoral_font: .incbin \"" LITTORAL_FONT
    "\"\n"
    "littoral_font_end: .popsection");
extern "C" __attribute__((visibility("hidden"))) const FT_Byte littoral_font[], littoral_font_end[];

namespace littoral::detail {

namespace {

int within(double value, double low, double high) { return static_cast<int>(std::clamp(value, low, high)); }

}  // namespace

Canvas::Canvas(int width, int height)
    : width_(width),
      height_(height),
      clip_{0, 1.0 * width, 0, 1.0 * height},
      pixels_(3 * static_cast<std::size_t>(width) * static_cast<std::size_t>(height), 255) {
  FT_Library library = nullptr;
  if (FT_Init_FreeType(&library) == 0) library_.reset(library, FT_Done_FreeType);
  if (!library_ ||
      FT_New_Memory_Face(library, littoral_font, &littoral_font_end[0] - &littoral_font[0], 0, &face_) != 0)
    throw std::runtime_error("FreeType cannot read the font for pictures");
}

void Canvas::blend(int x, int y, const Colour& colour, double cover) {
  if (x < clip_.left || x >= clip_.right || y < clip_.bottom || y >= clip_.top) return;
  std::uint8_t* pixel =
      &pixels_[3 * (static_cast<std::size_t>(y) * static_cast<std::size_t>(width_) + static_cast<std::size_t>(x))];
  for (std::size_t c = 0; c < 3; ++c)
    pixel[c] = static_cast<std::uint8_t>(std::lround(pixel[c] + (colour[c] - pixel[c]) * cover));
}

void Canvas::stroke(Vec from, Vec to, double thickness, const Colour& colour) {
  Box box;
  for (const Vec end : {from, to}) box.include(end, thickness + 1);
  for (int y = within(box.bottom, clip_.bottom, clip_.top); y < within(box.top, clip_.bottom, clip_.top); ++y) {
    for (int x = within(box.left, clip_.left, clip_.right); x < within(box.right, clip_.left, clip_.right); ++x) {
      const Vec pixel = Vec(x + 0.5, y + 0.5) - from;
      const double along = std::clamp(dot(pixel, to - from) / (dot(to - from, to - from) + 1e-30), 0.0, 1.0);
      const double cover = thickness / 2 + 0.5 - length(pixel - along * (to - from));
      if (cover > 0) blend(x, y, colour, std::min(cover, 1.0));
    }
  }
}

// Edges are left hard, for a stroke to cover.
void Canvas::fill(std::span<const std::vector<Vec>> lines, const Colour& colour) {
  std::vector<std::vector<double>> crossings(static_cast<std::size_t>(height_));
  for (const std::vector<Vec>& line : lines) {
    for (std::size_t i = 1; i < line.size(); ++i) {
      const Vec from = line[i - 1];
      const Vec to = line[i];
      const auto [low, high] = std::minmax({std::ceil(from.imag() - 0.5), std::ceil(to.imag() - 0.5)});
      for (int y = within(low, 0, height_); y < within(high, 0, height_); ++y) {
        crossings[static_cast<std::size_t>(y)].push_back(
            std::lerp(from.real(), to.real(), (y + 0.5 - from.imag()) / (to.imag() - from.imag())));
      }
    }
  }
  for (int y = 0; y < height_; ++y) {
    std::vector<double>& row = crossings[static_cast<std::size_t>(y)];
    std::ranges::sort(row);
    for (std::size_t i = 1; i < row.size(); i += 2) {
      for (int x = within(row[i - 1] + 0.5, 0, width_); x < within(row[i] + 0.5, 0, width_); ++x) blend(x, y, colour);
    }
  }
}

double Canvas::text(Vec at, std::string_view utf8, int size, double align) {
  FT_Set_Pixel_Sizes(face_, 0, static_cast<FT_UInt>(size));
  const std::u32string letters = boost::locale::conv::utf_to_utf<char32_t>(utf8.data(), utf8.data() + utf8.size());
  const FT_GlyphSlotRec& glyph = *face_->glyph;
  double advance = 0;
  for (const char32_t letter : letters) {
    if (FT_Load_Char(face_, letter, FT_LOAD_TARGET_LIGHT) == 0) advance += static_cast<double>(glyph.advance.x) / 64;
  }
  auto pen = static_cast<int>(at.real() - align * advance);
  const auto baseline = static_cast<int>(at.imag() + 0.36 * size);
  for (const char32_t letter : letters) {
    if (FT_Load_Char(face_, letter, FT_LOAD_RENDER | FT_LOAD_TARGET_LIGHT) != 0) continue;
    for (int y = 0; y < static_cast<int>(glyph.bitmap.rows); ++y) {
      for (int x = 0; x < static_cast<int>(glyph.bitmap.width); ++x) {
        blend(pen + glyph.bitmap_left + x, baseline - glyph.bitmap_top + y, {34, 34, 34},
              glyph.bitmap.buffer[y * glyph.bitmap.pitch + x] / 255.0);
      }
    }
    pen += static_cast<int>(glyph.advance.x / 64);
  }
  return advance;
}

std::string Canvas::png_file() const {
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = static_cast<png_uint_32>(width_);
  image.height = static_cast<png_uint_32>(height_);
  image.format = PNG_FORMAT_RGB;
  image.flags = PNG_IMAGE_FLAG_FAST;  // for a fifth more bytes
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  std::string bytes(size, '\0');
  if (png_image_write_to_memory(&image, bytes.data(), &size, 0, pixels_.data(), 0, nullptr) == 0)
    throw std::runtime_error(image.message);
  bytes.resize(size);
  return bytes;
}

}  // namespace littoral::detail
