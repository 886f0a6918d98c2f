#include "problem/index_header.hpp"

#include <boost/algorithm/string/replace.hpp>

#include <algorithm>
#include <utility>

#include "support/suggestion.hpp"

namespace littoral::detail {

namespace {

using Words = std::vector<std::string>;
using Names = std::initializer_list<std::string_view>;

constexpr std::size_t longest_header = 2000;  // characters

/// Runs of letters in lower case, and runs of digits. Primes become "re" and "im", and subscripts digits.
Words words_of(std::string_view text) {
  static const std::vector<std::pair<const char*, const char*>> symbols{{"\u2032", "'"},
                                                                        {"\u2019", "'"},
                                                                        {"\u2033", "''"},
                                                                        {"''", " im "},
                                                                        {"'", " re "},
                                                                        {"\u2081", "1"},
                                                                        {"\u2082", "2"},
                                                                        {"\u03B5", " eps "},
                                                                        {"\u03F5", " eps "},
                                                                        {"\u03BB", " lambda "},
                                                                        {"\u03BA", " k "},
                                                                        {"\u03B1", " alpha "},
                                                                        {"cm-1", "percm"},
                                                                        {"cm^-1", "percm"},
                                                                        {"1/cm", "percm"},
                                                                        {"inverse cm", "percm"},
                                                                        {"cm\u207B\u00B9", "percm"}};
  std::string plain = lowered(text.substr(0, longest_header));
  for (const auto& [symbol, meaning] : symbols) boost::replace_all(plain, symbol, meaning);
  Words words;
  int before = 0;
  for (const char c : plain) {
    const int kind = c >= '0' && c <= '9' ? 1 : (c >= 'a' && c <= 'z') || static_cast<unsigned char>(c) >= 0x80 ? 2 : 0;
    if (kind != 0 && kind != before) words.emplace_back();
    if (kind != 0) words.back() += c;
    before = kind;
  }
  return words;
}

/// A name that ends in * stands for all that start with it.
bool is_among(const std::string& word, Names names) {
  return std::ranges::any_of(names, [&](std::string_view name) {
    return name.ends_with('*') ? word.starts_with(name.substr(0, name.size() - 1)) : word == name;
  });
}

bool has_word(const Words& words, Names names) {
  return std::ranges::any_of(words, [&](const std::string& word) { return is_among(word, names); });
}

std::optional<SpectralUnit> unit_of(const std::string& word) { return spectral_unit(word == "percm" ? "1/cm" : word); }

bool names_variable(const std::string& word) {
  return is_among(word, {"wl", "wvl", "wave*", "lam", "lambda*", "lamda", "wellen*", "energ*", "freq*"});
}

/// The first unit that is not that of a number, as in "Au 50 nm", and that is not the article "a".
std::optional<SpectralUnit> unit_among(const Words& words) {
  for (std::size_t i = 0; i < words.size(); ++i) {
    if ((i > 0 && read_number(words[i - 1])) || (words[i] == "a" && (i == 0 || i + 1 < words.size()))) continue;
    if (const auto unit = unit_of(words[i])) return unit;
  }
  return std::nullopt;
}

struct ColumnName {
  enum Role { unknown, variable, real, imaginary, other_quantity };
  Role role = unknown;
  std::optional<OpticalQuantity> quantity{};
  std::optional<SpectralUnit> unit{};
};

ColumnName column_name(const std::string& cell) {
  constexpr std::size_t most_words = 8;
  const Words words = words_of(cell);
  const bool initial = cell.size() == 2 && cell[1] == '.';
  if (words.empty() || words.size() > most_words || initial || has_word(words, {"err*", "std*", "uncert*", "sd"}))
    return {};
  if (has_word(words, {"psi", "delta", "beta", "alpha", "absor*", "reflect*", "transm*", "sigma", "conduct*", "resist*",
                       "tan*", "chi", "suscep*", "permeab*"}) &&
      !has_word(words, {"n", "k"}))
    return {ColumnName::other_quantity};
  const std::optional<SpectralUnit> unit = unit_among(words);
  const bool real = has_word(words, {"re", "real*"});
  const bool imaginary = has_word(words, {"im", "imag*"});
  const auto part = [](bool is_imaginary) { return is_imaginary ? ColumnName::imaginary : ColumnName::real; };
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::string& word = words[i];
    const std::string next = i + 1 < words.size() ? words[i + 1] : "";
    if (names_variable(word)) return {ColumnName::variable, {}, unit};
    if (is_among(word, {"eps*", "permitt*", "dielec*", "er", "ei"}) ||
        (word == "e" && (real || imaginary || is_among(next, {"1", "2", "r", "i"}))))
      return {part(imaginary || is_among(next, {"2", "i"}) || is_among(word, {"ei", "epsi", "epsim*"})),
              OpticalQuantity::permittivity};
    if (is_among(word, {"n", "nr", "ni", "nre*", "nim*", "no", "ne", "refr*", "index", "ri"}) &&
        !(words.size() == 1 && word == "no" && cell != "no"))
      return {part(imaginary || next == "i" || is_among(word, {"ni", "nim*"}) ||
                   (word == "index" && has_word(words, {"extin*", "k"}))),
              OpticalQuantity::index};
    const bool kelvin = i > 0 && (read_number(words[i - 1]) || is_among(words[i - 1], {"t", "temp*"}));
    if (is_among(word, {"k", "ko", "ke", "kappa", "extin*"}) && !kelvin) {
      if (unit && unit->inverse) return {ColumnName::other_quantity};  // an absorption coefficient
      return {ColumnName::imaginary, OpticalQuantity::index};
    }
  }
  if (real != imaginary && is_among(words[0], {"re", "real*", "im", "imag*"})) return {part(imaginary)};
  return unit ? ColumnName{ColumnName::variable, {}, unit} : ColumnName();
}

/// At spaces, keeping together names of several words, such as "Wavelength (nm)" and "Refractive index".
Fields split_names(const std::string& text) {
  Fields cells;
  bool continued = false;
  for (const std::string& field : split_fields(text, ' ')) {
    const std::string word = lowered(field);
    const bool after_variable = !cells.empty() && column_name(cells.back()).role == ColumnName::variable;
    const bool follows = field.find_first_of("([/") == 0 ||
                         is_among(word, {"coef*", "const*", "part", "function", "in"}) ||
                         (after_variable && (spectral_unit(word) || column_name(field).role == ColumnName::variable));
    if (!cells.empty() && (continued || follows)) {
      cells.back() += " " + field;
    } else {
      cells.push_back(field);
    }
    continued = is_among(word, {"refractive", "photon", "vacuum"}) ||
                std::ranges::count(cells.back(), '(') > std::ranges::count(cells.back(), ')');
  }
  return cells;
}

Fields split_at_gaps(std::string text) {
  boost::replace_all(text, "  ", "\t");
  Fields cells = split_fields(text, '\t');
  std::erase(cells, "");
  return cells;
}

std::size_t count_of(const std::vector<ColumnName>& names, ColumnName::Role role) {
  return static_cast<std::size_t>(std::ranges::count(names, role, &ColumnName::role));
}

/// Prose may have the words n and k, but seldom one name for each column and the variable among them.
bool name_columns(const Line& line, const std::vector<ColumnName>& names, std::size_t width) {
  const std::size_t unknown = count_of(names, ColumnName::unknown);
  if (names.size() < width || unknown + 1 >= names.size()) return false;
  if (count_of(names, ColumnName::variable) == 0)
    return !line.comment && names.size() == width && unknown == 1 && names[0].role == ColumnName::unknown;
  if (names.size() == width) return true;
  // The rows may leave out the last columns.
  return names[0].role == ColumnName::variable && count_of(names, ColumnName::variable) == 1 &&
         (unknown == 0 || (!line.comment && names[1].role == ColumnName::real));
}

/// None unless the cells are a header.
std::optional<IndexHeader> header_from(const Line& line, const Fields& cells, std::size_t width) {
  if (cells.empty() || count_numbers(cells) > 0 || cells[0].ends_with(':')) return std::nullopt;
  std::vector<ColumnName> names = mapped(cells, column_name);
  // A column that is called "index" beside another n only counts the rows.
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (lowered(cells[i]) == "index" && count_of(names, ColumnName::real) > 1) names[i] = {};
  }
  const std::size_t parts = count_of(names, ColumnName::real) + count_of(names, ColumnName::imaginary);
  if (parts == names.size() && parts + 1 == width) names.insert(names.begin(), {ColumnName::variable});
  if (!name_columns(line, names, width)) return std::nullopt;
  if (count_of(names, ColumnName::other_quantity) > 0 && parts < 2)
    fail_at(line, "its columns are not n and k, nor the parts of a permittivity; convert them");
  if (parts == 0) return std::nullopt;

  // Ellipsometers write both the index and the permittivity, and both a wavelength and an energy.
  const bool has_index = std::ranges::count(names, std::optional(OpticalQuantity::index), &ColumnName::quantity) > 0;
  IndexHeader header{.width = names.size()};
  for (std::size_t i = 0; i < names.size(); ++i) {
    const ColumnName& name = names[i];
    if (name.role == ColumnName::variable && (!header.variable || (!header.unit && name.unit)))
      std::tie(header.variable, header.unit) = std::pair(i, name.unit);
    if (name.role != ColumnName::real && name.role != ColumnName::imaginary) continue;
    if (has_index && parts > 2 && name.quantity == OpticalQuantity::permittivity) continue;
    if (std::exchange(name.role == ColumnName::real ? header.real : header.imaginary, i) ||
        (header.quantity && name.quantity && header.quantity != name.quantity))
      fail_at(line, "its columns are not one n and one k, or one permittivity; keep those of one material and axis");
    if (name.quantity) header.quantity = name.quantity;
  }
  if (!header.variable) header.variable = 0;
  const auto is_phrase = [](const std::string& cell) { return split_names(cell).size() > 2; };
  if (line.comment && header.imaginary && header.imaginary < header.real && std::ranges::any_of(cells, is_phrase))
    fail_at(line, "it is not clear whether this comment names the columns; add a header, such as \"nm n k\"");
  return header;
}

}  // namespace

std::optional<IndexHeader> index_header(const Line& line, char delimiter, std::size_t width) {
  std::string text = line.text.substr(0, longest_header);
  const std::size_t label = text.find(": ");  // as in "columns: wl n k"
  if (label != std::string::npos && std::ranges::any_of(words_of(text.substr(label)), names_variable))
    text.erase(0, label + 2);
  if (delimiter != ';' && text.find(" ;") != std::string::npos) text.resize(text.find(" ;"));
  if (delimiter != ';' && text.find("\t;") != std::string::npos) text.resize(text.find("\t;"));
  std::vector<Fields> readings;
  for (const char between : {delimiter, '\t', ';', ','}) {
    if (between != ' ') readings.push_back(split_fields(text, between));
  }
  readings.push_back(split_at_gaps(text));
  readings.push_back(split_names(text));
  if (Fields cells = readings.back();
      cells.size() > width && column_name(cells[0]).role == ColumnName::variable && !line.comment) {
    for (; cells.size() > width && column_name(cells[1]).role <= ColumnName::variable; cells.erase(cells.begin() + 1))
      cells[0] += " " + cells[1];  // as in "Wave length"
    readings.push_back(std::move(cells));
  }
  std::stable_partition(readings.begin(), readings.end(), [&](const Fields& cells) { return cells.size() == width; });
  for (const Fields& cells : readings) {
    if (auto header = header_from(line, cells, width)) return header;
  }
  return std::nullopt;
}

IndexRemark index_remark(std::string_view text) {
  Words words = words_of(text);
  IndexRemark remark{.words = words.size()};
  remark.mentions_permittivity = has_word(words, {"eps*", "permitt*"}) ||
                                 (has_word(words, {"dielectric"}) && has_word(words, {"function*", "constant*"})) ||
                                 (has_word(words, {"e"}) && has_word(words, {"1"}) && has_word(words, {"2"}));
  remark.mentions_index = has_word(words, {"refractive", "nk"}) || (has_word(words, {"n"}) && has_word(words, {"k"}));
  for (std::size_t i = 0; i + 1 < words.size() && !remark.unit; ++i) {
    if (!names_variable(words[i]) && !is_among(words[i], {"unit*", "vs", "versus"})) continue;
    const std::string& word = words[words[i + 1] == "in" && i + 2 < words.size() ? i + 2 : i + 1];
    remark.unit = unit_of(word);
  }
  if (!words.empty() && is_among(words[0], {"unit*"})) words.erase(words.begin());
  if (!words.empty() && unit_of(words[0]) &&
      (words.size() == 1 || words[0].size() > 1)) {  // not the article or an initial
    const std::optional<SpectralUnit> unit = unit_of(words[0]);
    words.erase(words.begin());
    if (words.size() <= 4) remark.unit = unit;
  }
  if (words == Words{"nk"}) remark.quantity = OpticalQuantity::index;
  if (words == Words{"e", "1", "e", "2"}) remark.quantity = OpticalQuantity::permittivity;
  return remark;
}

}  // namespace littoral::detail
