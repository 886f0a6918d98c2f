#include "curves/formats/features.hpp"

#include <nlohmann/json.hpp>

#include "curves/formats/words.hpp"

namespace littoral::curves {

namespace {

constexpr int deepest_value = 100;

using Json = nlohmann::json;

// NOLINTBEGIN(misc-no-recursion): the depth is limited
class Features {
 public:
  explicit Features(Notes& notes) : notes_(notes) {}

  std::vector<Mark> marks;

  void add(const std::string& type, const Json& coordinates) {
    if (coordinates.is_array() && coordinates.empty()) return;
    if (type == "point" || type == "multipoint") return notes_.add("points are ignored");
    if (type == "multipolygon" || type == "multilinestring") {
      for (const Json& part : coordinates) add(type.substr(5), part);
    } else if (type == "polygon" || type == "triangle") {
      Mark& mark = marks.emplace_back(Mark{Mark::Kind::fill, {{}, true}});
      for (const Json& ring : coordinates) add_line(ring, Ends::closed, mark);
    } else if (type == "linestring" || type == "linearring") {
      add_line(coordinates, Ends::open, marks.emplace_back());
    } else {
      throw std::invalid_argument("the geometry \"" + type.substr(0, 30) +
                                  "\" is not supported; export polygons or line strings");
    }
  }

  void add_object(const Json& object, Selection& selection) {
    const std::string type = object.is_null() ? "" : lowered(object.at("type").get<std::string>());
    if (type == "featurecollection" || type == "geometrycollection") {
      for (const Json& part : object.at(type[0] == 'f' ? "features" : "geometries")) add_object(part, selection);
    } else if (type == "feature") {
      if (is_picked(object, selection)) add_object(object.at("geometry"), selection);
    } else if (!type.empty()) {
      add(type, object.contains("coordinates") ? object.at("coordinates") : Json());
    }
  }

  void add_text(Scanner& in, int depth) {
    if (in.take("SRID=") || in.take("srid=")) in.until(";");
    const auto word = [&] { return in.done() ? "" : in.letters(); };
    std::string type = word();
    for (const char* suffix : {"m", "z"}) type.resize(type.size() - (type.ends_with(suffix) ? 1 : 0));
    for (std::string next = word(); !next.empty(); next = word()) {
      if (next == "empty") return;
    }
    if (type != "geometrycollection") return add(type, read_list(in, depth));
    check_depth(depth);
    for (in.need("("); !in.take(")"); in.take(",")) add_text(in, depth + 1);
  }

  static void check_depth(int depth) {
    if (depth > deepest_value)
      throw std::invalid_argument("it is nested beyond the limit of " + std::to_string(deepest_value));
  }

 private:
  static Json read_list(Scanner& in, int depth) {
    check_depth(depth);
    Json list = Json::array();
    while (in.at_number()) list.push_back(in.number());
    if (!list.empty() || in.take("EMPTY") || in.take("empty") || in.take("Empty")) return list;
    in.need("(");
    do {
      list.push_back(read_list(in, depth + 1));
    } while (in.take(","));
    in.need(")");
    return list;
  }

  static bool is_picked(const Json& feature, Selection& selection) {
    const Json properties = feature.contains("properties") && feature.at("properties").is_object()
                                ? feature.at("properties")
                                : Json::object();
    const auto has = [&](Selection::By by, std::initializer_list<const char*> keys) {
      bool found = !selection.restricts(by);
      for (const Json* holder : {&feature, &properties}) {
        for (const char* key : keys) {
          const Json value = holder->value(key, Json());
          if (value.is_string() || value.is_number())
            found |= selection.names(by, value.is_string() ? value.get<std::string>() : value.dump());
        }
      }
      return found;
    };
    const std::array found{has(Selection::id, {"id", "name"}), has(Selection::layer, {"layer"}),
                           has(Selection::colour, {"fill", "color"})};
    return found[0] && found[1] && found[2];
  }

  void add_line(const Json& list, Ends ends, Mark& mark) {
    std::vector<Complex> points;
    for (const Json& position : list) {
      const Complex point(position.at(0).get<double>(), position.at(1).get<double>());
      if (!(std::abs(point) < 1e50)) throw std::invalid_argument("a coordinate is too large");
      if (points.empty() || point != points.back()) points.push_back(point);
    }
    if (ends == Ends::closed && points.size() > 1 && points.front() == points.back()) points.pop_back();
    if ((pieces_ += points.size()) > most_pieces)
      throw std::invalid_argument("more than the limit of " + std::to_string(most_pieces) + " points");
    if (points.size() > 1) mark.area.contours.push_back({polygon(points, ends), ends});
  }

  Notes& notes_;
  std::size_t pieces_ = 0;
};
// NOLINTEND(misc-no-recursion)

/// Before parsing, as the library's parser takes quadratic time if it is given a callback to do it.
void check_brackets(std::string_view json) {
  int depth = 0;
  bool quoted = false;
  for (std::size_t at = 0; at < json.size(); at += quoted && json[at] == '\\' ? 2 : 1) {
    const char c = json[at];
    quoted ^= c == '"';
    if (!quoted) Features::check_depth(depth += c == '[' || c == '{' ? 1 : c == ']' || c == '}' ? -1 : 0);
  }
}

template <class Read>
std::vector<Mark> read_features(Notes& notes, const char* format, Read read) {
  Features features(notes);
  try {
    read(features);
  } catch (const Json::exception& error) {
    const std::string_view cause = error.what();
    throw std::invalid_argument(
        std::string("it is not valid ").append(format).append(":").append(cause.substr(cause.find(']') + 1, 200)));
  }
  notes.add("x and y are taken as lengths in a plane; longitudes and latitudes must be projected first");
  return std::move(features.marks);
}

}  // namespace

std::vector<Mark> read_geojson(std::string_view text, Selection& selection, Notes& notes) {
  return read_features(notes, "GeoJSON", [&](Features& features) {
    check_brackets(text);
    features.add_object(Json::parse(text), selection);
  });
}

std::vector<Mark> read_wkt(std::string_view text, Notes& notes) {
  return read_features(notes, "well-known text", [&](Features& features) {
    Scanner in(text, " \t\n\"");
    try {
      while (!in.done()) {
        features.add_text(in, 0);
        if (!in.take(";")) in.take(",");
      }
    } catch (const std::invalid_argument& error) {
      throw std::invalid_argument(line_at(text, text.size() - in.rest().size()) + error.what());
    }
  });
}

bool is_wkt(std::string_view text) {
  Scanner in(text, " \t\n\"");
  const std::string word = in.done() ? "" : in.letters();
  const auto is_start = [&](const char* part) { return word.find(part) != std::string::npos; };
  if (word == "srid") return in.take("=");
  if (!std::ranges::any_of(
          std::array{"polygon", "string", "linearring", "geometrycollection", "curve", "surface", "point", "triangle"},
          is_start))
    return false;
  std::string next = in.done() ? "" : in.letters();
  if (next.size() <= 2 && !in.done() && in.rest()[0] != '(') next = in.letters();
  const std::string_view end = trimmed(text, " \t\n\";,");
  const bool opens =
      next == "empty" ||
      (next.size() <= 2 && in.take("(") &&
       (in.at_number() || in.take("(") || in.letters() == "empty" || is_start("collection") || is_start("curve")));
  return opens && (end.ends_with(')') || lowered(end.substr(end.size() - 5)) == "empty") &&
         (!is_start("point") || lowered(text).find("polygon") != std::string::npos ||
          lowered(text).find("linestring") != std::string::npos);
}

}  // namespace littoral::curves
