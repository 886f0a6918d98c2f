// SOPRA's two layouts of optical constants.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "problem/delimited.hpp"
#include "problem/optical_constants.hpp"

namespace littoral::detail {

namespace {

void add_index(OpticalConstants& file, double place, double n, double k, std::size_t line) {
  file.real.push_back({place, n, line});
  file.imaginary.push_back({place, k, line});
}

/// Records such as DATA1*row*nm*n*k*, after POINTS*count*.
OpticalConstants read_starred(std::string_view text) {
  OpticalConstants file{spectral_unit("nm"), OpticalQuantity::index};
  NumberStyle numbers("", '*');
  double count = 0;
  for_each_line(text, [&](const Line& line) {
    const Fields fields = split_fields(line.text, '*');
    const auto number = [&](std::size_t i) { return numbers.read(line, i < fields.size() ? fields[i] : ""); };
    if (line.comment || fields.empty()) return true;
    if (fields[0] == "FORMAT" && number(1) != 1) fail_at(line, "only SOPRA's format 1, of n and k, is read");
    if (fields[0] == "POINTS") count = number(1);
    if (fields[0] == "DATA1") add_index(file, number(2), number(3), number(4), line.number);
    if (fields[0] == "DATA2") fail_at(line, "it holds a second index, as an anisotropic material does");
    return !fields[0].starts_with("EOF");
  });
  if (count != static_cast<double>(file.real.size()))
    throw std::invalid_argument(fmt::format("it counts {:g} points, and has {}", count, file.real.size()));
  return file;
}

/// A row of the unit's code, the first and last place and the number of equal steps; then n and k at each place.
std::optional<OpticalConstants> read_evenly_spaced(std::string_view text) {
  static constexpr std::array units{"eV", "um", "1/cm", "nm"};
  const char delimiter = choose_delimiter(text);
  NumberStyle numbers(text, delimiter);
  OpticalConstants file{.quantity = OpticalQuantity::index};
  std::vector<double> head;
  for_each_line(text, [&](const Line& line) {
    const Fields fields = split_fields(line.text, delimiter);
    if (line.comment || count_numbers(fields) == 0 || (delimiter != ';' && line.text.starts_with(';'))) return true;
    const bool fits = count_numbers(fields) == fields.size() && fields.size() == (head.empty() ? 4 : 2);
    if (!fits && !file.real.empty()) fail_at(line, "expected n and k, as it starts like SOPRA's layout");
    if (fits && head.empty()) {
      for (const std::string& field : fields) head.push_back(numbers.read(line, field));
    } else if (fits) {
      add_index(file, 0, numbers.read(line, fields[0]), numbers.read(line, fields[1]), line.number);
    }
    return fits ? head[0] >= 1 && head[0] <= 4 && head[0] == std::round(head[0])
                : head.empty() && !read_number(fields[0]);
  });
  if (file.real.empty()) return std::nullopt;
  const auto steps = static_cast<double>(file.real.size() - 1);
  if (head[3] != steps || steps == 0)
    throw std::invalid_argument(fmt::format("SOPRA's first row counts {:g} steps, which take {:g} rows, and {} follow",
                                            head[3], head[3] + 1, file.real.size()));
  file.unit = spectral_unit(units[static_cast<std::size_t>(head[0]) - 1]);
  for (std::size_t i = 0; i < file.real.size(); ++i)
    file.real[i].place = file.imaginary[i].place = std::lerp(head[1], head[2], static_cast<double>(i) / steps);
  return file;
}

}  // namespace

std::optional<OpticalConstants> read_sopra(std::string_view text) {
  return text.find("\nDATA1*") != std::string_view::npos ? read_starred(text) : read_evenly_spaced(text);
}

}  // namespace littoral::detail
