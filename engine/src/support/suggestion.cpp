#include "support/suggestion.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

namespace littoral::detail {

namespace {

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row = tabulated(b.size() + 1);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t change = std::tolower(static_cast<unsigned char>(letter)) == b[j - 1] ? 0 : 1;
      diagonal = std::exchange(row[j], std::min({row[j] + 1, row[j - 1] + 1, diagonal + change}));
    }
  }
  return row.back();
}

}  // namespace

std::string lowered(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

std::string spelt_as(std::string_view given, const std::vector<std::string>& known) {
  const auto found = std::ranges::find(known, lowered(given), lowered);
  return found == known.end() || std::ranges::count(known, given) > 0 ? std::string(given) : *found;
}

std::string unknown_name(std::string_view what, std::string_view given, const std::vector<std::string>& known) {
  given = given.substr(0, 100);
  const std::string start = fmt::format("unknown {} \"{}\"", what, given);
  if (known.empty()) return start + "; there are none";
  static const std::map<std::string, std::string> usual{
      {"k", "wavenumber"},         {"k0", "wavenumber"},   {"lambda", "wavelength"},
      {"f", "frequency"},          {"freq", "frequency"},  {"c", "speed"},
      {"tol", "tolerance"},        {"n", "index"},         {"eps", "permittivity"},
      {"epsilon", "permittivity"}, {"r", "radius"},        {"bc", "boundary"},
      {"theta", "angle"},          {"source", "incident"}, {"geometry", "shape"},
      {"soft", "dirichlet"},       {"hard", "neumann"},    {"z", "impedance"},
      {"mu", "permeability"},      {"pec", "conductor"},   {"metal", "conductor"}};
  const auto meant = usual.find(lowered(given));
  const bool is_usual = meant != usual.end() && std::ranges::count(known, meant->second) > 0;
  const std::string& nearest =
      is_usual
          ? meant->second
          : *std::ranges::min_element(known, {}, [&](const std::string& name) { return edit_distance(given, name); });
  // A slip of the hand, or a name that was cut short or run on. A word that differs by more is another word.
  const std::size_t longer = std::max(given.size(), nearest.size());
  const bool shares_start = nearest.starts_with(lowered(given)) || lowered(given).starts_with(nearest);
  const bool plausible =
      is_usual || edit_distance(given, nearest) <= std::min(longer / 2, shares_start ? longer : 2 + longer / 13);
  return fmt::format("{}; {}available: {}", start, plausible ? fmt::format("did you mean \"{}\"? Those ", nearest) : "",
                     fmt::join(known, ", "));
}

}  // namespace littoral::detail
