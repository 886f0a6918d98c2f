// Pages of the refractiveindex.info database. Its wavelengths are in micrometres, and its formulas are those of its
// "Dispersion formulas" (M. N. Polyanskiy, in the database's doc folder).
#include <fmt/format.h>
#include <yaml.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "problem/delimited.hpp"
#include "problem/limits.hpp"
#include "problem/optical_constants.hpp"
#include "problem/text.hpp"
#include "support/suggestion.hpp"

namespace littoral::detail {

namespace {

class YamlParser {
 public:
  explicit YamlParser(std::string_view text) {
    if (yaml_parser_initialize(&parser_) == 0) throw std::bad_alloc();
    yaml_parser_set_input_string(&parser_, reinterpret_cast<const unsigned char*>(text.data()), text.size());
  }
  YamlParser(const YamlParser&) = delete;
  YamlParser& operator=(const YamlParser&) = delete;
  ~YamlParser() { yaml_parser_delete(&parser_); }

  /// The library takes time in the square of the nesting, and of the number of anchors.
  void check_limits() {
    int depth = 0;
    std::size_t aliases = 0;
    std::size_t tokens = 0;
    for (yaml_token_type_t type = YAML_NO_TOKEN; type != YAML_STREAM_END_TOKEN;) {
      yaml_token_t token;
      check(yaml_parser_scan(&parser_, &token));
      type = token.type;
      const Line line{"", token.start_mark.line + 1};
      yaml_token_delete(&token);
      const auto is = [&](auto... kinds) { return ((type == kinds) || ...); };
      if (is(YAML_BLOCK_END_TOKEN, YAML_FLOW_SEQUENCE_END_TOKEN, YAML_FLOW_MAPPING_END_TOKEN))
        depth = std::max(depth - 1, 0);
      if (is(YAML_BLOCK_SEQUENCE_START_TOKEN, YAML_BLOCK_MAPPING_START_TOKEN, YAML_FLOW_SEQUENCE_START_TOKEN,
             YAML_FLOW_MAPPING_START_TOKEN) &&
          ++depth > limits::nesting)
        fail_at(line, fmt::format("it is nested beyond the limit of {}", limits::nesting));
      if (is(YAML_ALIAS_TOKEN, YAML_ANCHOR_TOKEN, YAML_TAG_DIRECTIVE_TOKEN) && ++aliases > limits::yaml_aliases)
        fail_at(line, fmt::format("it has more than the limit of {} anchors and aliases", limits::yaml_aliases));
      if (++tokens > limits::yaml_tokens)
        fail_at(line, fmt::format("it has more than the limit of {} keys, values and marks", limits::yaml_tokens));
    }
  }

  void load(yaml_document_t& document) { check(yaml_parser_load(&parser_, &document)); }

 private:
  void check(int succeeded) const {
    if (succeeded != 0) return;
    if (parser_.error == YAML_MEMORY_ERROR) throw std::bad_alloc();
    fail_at({"", parser_.problem_mark.line + 1}, fmt::format("it is not valid YAML: {}", parser_.problem));
  }

  yaml_parser_t parser_{};
};

/// An alias is the node of its anchor, and is never expanded.
class YamlDocument {
 public:
  using Node = const yaml_node_t*;

  explicit YamlDocument(std::string_view text) {
    YamlParser(text).check_limits();
    YamlParser(text).load(document_);
  }
  YamlDocument(const YamlDocument&) = delete;
  YamlDocument& operator=(const YamlDocument&) = delete;
  ~YamlDocument() { yaml_document_delete(&document_); }

  Node root() { return yaml_document_get_root_node(&document_); }

  /// Null if it has no such key, in any case.
  Node find(Node map, std::string_view key) {
    if (map == nullptr || map->type != YAML_MAPPING_NODE) return nullptr;
    Node found = nullptr;
    for (const yaml_node_pair_t& pair : std::span(map->data.mapping.pairs.start, map->data.mapping.pairs.top)) {
      const Node name = yaml_document_get_node(&document_, pair.key);
      if (text_of(name).size() != key.size() || lowered(text_of(name)) != key) continue;
      if (found != nullptr) fail_at(line_of(name), fmt::format("\"{}\" is given twice", key));
      found = yaml_document_get_node(&document_, pair.value);
    }
    return found;
  }

  std::vector<Node> items(Node list) {
    std::vector<Node> nodes;
    if (list == nullptr || list->type != YAML_SEQUENCE_NODE) return nodes;
    for (const int item : std::span(list->data.sequence.items.start, list->data.sequence.items.top))
      nodes.push_back(yaml_document_get_node(&document_, item));
    return nodes;
  }

  static std::string_view text_of(Node node) {
    if (node == nullptr || node->type != YAML_SCALAR_NODE) return "";
    return {reinterpret_cast<const char*>(node->data.scalar.value), node->data.scalar.length};
  }

  static Line line_of(Node node) { return {"", node->start_mark.line + 1}; }

 private:
  yaml_document_t document_{};
};

/// The database's C1, C2 and so on are c[1], c[2] and so on, with zeros after the last. w is the wavelength.
double database_index_squared(int formula, const std::vector<double>& c, double w) {
  const auto square = [](double x) { return x * x; };
  const auto ratio = [](double above, double below) { return above == 0 ? 0 : above / below; };
  const auto sum = [&](std::size_t first, auto term) {
    double total = c[1];
    for (std::size_t i = first; i + 1 < c.size(); i += 2) total += c[i] == 0 ? 0 : c[i] * term(c[i + 1]);
    return total;
  };
  const auto power = [&](double exponent) { return std::pow(w, exponent); };
  const double w2 = w * w;
  switch (formula) {
    case 1:  // Sellmeier
      return 1 + sum(2, [&](double pole) { return w2 / (w2 - square(pole)); });
    case 2:
      return 1 + sum(2, [&](double pole) { return w2 / (w2 - pole); });
    case 3:  // polynomial
      return sum(2, power);
    case 4:
      return sum(10, power) + ratio(c[2] * power(c[3]), w2 - std::pow(c[4], c[5])) +
             ratio(c[6] * power(c[7]), w2 - std::pow(c[8], c[9]));
    case 5:  // Cauchy
      return square(sum(2, power));
    case 6:  // gases
      return square(1 + sum(2, [&](double pole) { return 1 / (pole - 1 / w2); }));
    case 7: {  // Herzberger
      const double l = 1 / (w2 - 0.028);
      return square(c[1] + l * (c[2] + l * c[3]) + w2 * (c[4] + w2 * (c[5] + w2 * c[6])));
    }
    case 8: {  // of (n^2 - 1) / (n^2 + 2)
      const double r = c[1] + ratio(c[2] * w2, w2 - c[3]) + c[4] * w2;
      return (1 + 2 * r) / (1 - r);
    }
    default:
      return c[1] + ratio(c[2], w2 - c[3]) + ratio(c[4] * (w - c[5]), square(w - c[5]) + c[6]);
  }
}

class DatabasePage {
 public:
  explicit DatabasePage(std::string_view text) : yaml_(text) {}

  OpticalConstants read() {
    for (const Node entry : yaml_.items(yaml_.find(yaml_.root(), "data"))) read_entry(entry);
    for (const char* section : {"specs", "conditions"}) {
      for (const char* key : {"n_absolute", "n_is_absolute", "wavelength_vacuum", "wavelength_is_vacuum"}) {
        if (lowered(YamlDocument::text_of(yaml_.find(yaml_.find(yaml_.root(), section), key))) == "false")
          file_.notes = {"it is measured against air, which is taken for a vacuum"};
      }
    }
    return std::move(file_);
  }

 private:
  using Node = YamlDocument::Node;

  void read_entry(Node entry) {
    const std::string type = lowered(YamlDocument::text_of(yaml_.find(entry, "type")).substr(0, 40));
    const Line line = YamlDocument::line_of(entry);
    const bool is_formula = type.size() == 9 && type.starts_with("formula ") && type[8] >= '1' && type[8] <= '9';
    const bool has_n = is_formula || type == "tabulated n" || type == "tabulated nk";
    const bool has_k = type == "tabulated k" || type == "tabulated nk";
    if (type == "tabulated n2") fail_at(line, "it holds the nonlinear index n2, not n and k");
    if (!has_n && !has_k)
      fail_at(line, fmt::format("the type \"{}\" is not tabulated n, k or nk, or formula 1 to 9", type));
    if ((has_n && std::exchange(has_n_, true)) || (has_k && std::exchange(has_k_, true)))
      fail_at(line, "it gives n or k a second time");
    is_formula ? read_formula(entry, type[8] - '0') : read_rows(need(entry, "data"), has_n, has_k);
  }

  Node need(Node entry, std::string_view key) {
    const Node found = yaml_.find(entry, key);
    if (found == nullptr) fail_at(YamlDocument::line_of(entry), fmt::format("it needs \"{}\"", key));
    return found;
  }

  /// With spaces between them, or as a list.
  std::vector<double> numbers_of(Node node) {
    constexpr std::size_t most_numbers = 100;  // the database's formulas have at most 17
    std::vector<double> values;
    for (const Node part : node->type == YAML_SEQUENCE_NODE ? yaml_.items(node) : std::vector{node}) {
      std::string text(YamlDocument::text_of(part));
      std::ranges::replace(text, '\n', ' ');
      const Fields fields = split_fields(text, ' ');
      if (fields.empty() || values.size() + fields.size() > most_numbers)
        fail_at(YamlDocument::line_of(node), fmt::format("expected from 1 to {} numbers", most_numbers));
      for (const std::string& field : fields) values.push_back(numbers_.read(YamlDocument::line_of(node), field));
    }
    return values;
  }

  void read_formula(Node entry, int formula) {
    constexpr std::size_t padding = 10;  // so that formula 4 has its two poles
    const Node old = yaml_.find(entry, "range");
    const std::vector<double> range = numbers_of(old != nullptr ? old : need(entry, "wavelength_range"));
    if (range.size() != 2 || !(std::min(range[0], range[1]) > 0))
      fail_at(YamlDocument::line_of(entry), "the range of a formula must be two positive wavelengths");
    std::vector<double> c = numbers_of(need(entry, "coefficients"));
    if (formula > 6 && c.size() > (formula == 8 ? 4 : 6))
      fail_at(YamlDocument::line_of(entry), fmt::format("formula {} does not have {} coefficients", formula, c.size()));
    c.insert(c.begin(), 0);
    c.resize(c.size() + padding);
    file_.formula = {std::min(range[0], range[1]), std::max(range[0], range[1]),
                     [formula, c](double w) { return database_index_squared(formula, c, w); }};
  }

  void read_rows(Node rows, bool has_n, bool has_k) {
    const std::size_t width = has_n && has_k ? 3 : 2;
    if (YamlDocument::text_of(rows).empty()) fail_at(YamlDocument::line_of(rows), "expected rows of numbers after |");
    for_each_line(YamlDocument::text_of(rows), [&](Line line) {
      if (line.comment) return true;
      line.number += YamlDocument::line_of(rows).number;
      const Fields fields = split_fields(line.text, ' ');
      if (fields.size() != width) fail_at(line, fmt::format("expected {} numbers: \"{:.60}\"", width, line.text));
      const double place = numbers_.read(line, fields[0]);
      if (has_n) file_.real.push_back({place, numbers_.read(line, fields[1]), line.number});
      if (has_k) file_.imaginary.push_back({place, numbers_.read(line, fields.back()), line.number});
      return true;
    });
  }

  YamlDocument yaml_;
  NumberStyle numbers_{"", ' '};
  OpticalConstants file_{spectral_unit("um"), OpticalQuantity::index};
  bool has_n_ = false, has_k_ = false;
};

}  // namespace

std::optional<OpticalConstants> read_index_database(std::string_view text) {
  const auto has = [&](std::string_view part) { return text.find(part) != std::string_view::npos; };
  if (!has("DATA:") || !has("type:")) return std::nullopt;
  return DatabasePage(typed(text)).read();
}

}  // namespace littoral::detail
