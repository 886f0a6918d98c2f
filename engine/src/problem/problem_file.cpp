// From TOML to a Problem. This checks keys and types; validate.cpp checks values.
#include <fmt/format.h>

#include <algorithm>

#include "problem/item.hpp"
#include "problem/limits.hpp"
#include "problem/settings.hpp"
#include "problem/source_spectrum.hpp"
#include "problem/space.hpp"
#include "problem/table.hpp"
#include "problem/terms.hpp"
#include "problem/text.hpp"
#include "problem/tilt.hpp"
#include "problem/toml_text.hpp"
#include "problem/user_variables.hpp"
#include "problem/validate.hpp"
#include "support/box_tree.hpp"
#include "support/numerics.hpp"

namespace littoral {

namespace detail {
namespace {

/// If an end of a range follows a variable, so does each value.
void follow_ends(const Item& range, std::size_t count, bool logarithmic) {
  std::map<std::string, std::string>& expressions = range.reading().expressions;
  const auto end = [&](const char* name) {
    const Item item = range.need(name);
    return item.node().is_string() ? item.text() : describe_number(item.complex());
  };
  const std::array ends{end("from"), end("to")};
  if (expressions.erase((range.key() / "from").path()) + expressions.erase((range.key() / "to").path()) == 0) return;
  for (std::size_t i = 0; i < count; ++i)
    expressions[range.key()[i].path()] =
        fmt::format(fmt::runtime(logarithmic ? "({0})*(({1})/({0}))^({2}/{3})" : "({0})+(({1})-({0}))*{2}/{3}"),
                    ends[0], ends[1], i, std::max<std::size_t>(count - 1, 1));
}

/// One value, a list, or { from, to, count } with both ends included.
template <class T>
std::vector<T> read_sweep(const Item& item, T (Item::*read)() const) {
  if (!item.node().is_table()) return mapped(item.items(), read);
  item.allow_keys({"from", "to", "count", "spacing"});
  const T from = (item.need("from").*read)();
  const T to = (item.need("to").*read)();
  const std::size_t count = item.need("count").count(1, limits::runs);
  const auto spacing = item.find("spacing");
  const bool logarithmic =
      spacing && spacing->key().choose_any_case("spacing", spacing->text(), {"linear", "log"}) == 1;
  if (logarithmic && !(std::real(from) > 0 && std::real(to) > 0)) spacing->key().fail("both ends must be positive");
  follow_ends(item, count, logarithmic);
  const auto last = static_cast<double>(count - 1);
  std::vector<T> values;
  for (std::size_t i = 0; i + 1 < count; ++i) {
    values.push_back(logarithmic ? from * std::pow(to / from, static_cast<double>(i) / last)
                                 : from + (to - from) * static_cast<double>(i) / last);
  }
  values.push_back(count == 1 ? from : to);
  return values;
}

/// A list or range may name the variables that are neither.
void read_variables(const Item& table, Problem& problem) {
  std::vector<std::pair<std::size_t, Item>> swept;
  for (const auto& [name, item] : table.entries()) {
    UserVariable& variable = problem.variables.emplace_back(UserVariable{name});
    if (item.node().is_string()) {
      variable.expression = item.text();
    } else if (item.node().is_number()) {
      variable.values = {item.real()};
    } else {
      variable.values = {0};
      swept.emplace_back(problem.variables.size() - 1, item);
    }
  }
  check_variables(problem);
  Reading& reading = table.reading();
  reading.constants = constants_of(problem);
  for (const auto& [place, item] : swept) {
    if ((problem.variables[place].values = read_sweep(item, &Item::real)).empty()) item.key().fail("the list is empty");
  }
  for (const auto& [key, expression] : reading.expressions) {
    for (const auto& [place, item] : swept) {
      if (reading.constants.named_in(expression).contains(lowered(problem.variables[place].name)))
        Key(problem.origin, key)
            .fail("the values of a sweep cannot follow {}, which is swept too", problem.variables[place].name);
    }
  }
  reading.expressions.clear();
  check_variables(problem);
  reading.constants = constants_of(problem);
}

Terms read_terms(const Item& root) {
  Terms terms;
  std::optional<Item> given;
  for (std::size_t v = 0; v < variable_names.size(); ++v) {
    const auto item = root.find(variable_names[v]);
    if (!item) continue;
    if (given) item->key().fail("{} is given too; keep one of the two", given->key().path());
    if (root.find("pulse")) item->key().fail("a pulse chooses its own frequencies; leave it out");
    given = item;
    terms.variable = static_cast<Terms::Variable>(v);
  }
  if (const auto period = root.find("period"); period && !given && !root.find("resonances") && !root.find("pulse"))
    period->key().fail(
        "it is the length by which a grating repeats; for the seconds between water waves write wave_period, "
        "with their depth. A grating also needs a wavenumber, wavelength or frequency");
  if (!given && !root.find("resonances") && !root.find("pulse"))
    root.key().fail(R"(the key "wavenumber" is missing; give it, or "wavelength", or "frequency" and "speed")");
  const auto box = root.find("resonances");
  const bool in_hertz = terms.variable == Terms::Variable::frequency || (box && box->find("frequency"));
  if (!given && box)
    terms.variable = in_hertz                  ? Terms::Variable::frequency
                     : box->find("wavelength") ? Terms::Variable::wavelength
                                               : terms.variable;
  if (const auto value = root.find("speed")) terms.speed = value->real();
  if (const auto value = root.find("density")) terms.density = value->real();
  if (const auto value = root.find("length_unit")) terms.length_unit = value->text();
  if (const auto value = root.find("polarization")) terms.polarization = spelt_as(value->text(), {"E", "H"});
  if (const auto value = root.find("bands")) terms.bands = lowered(value->text());
  if (const auto value = root.find("depth")) terms.depth = value->real();
  if (const auto value = root.find("gravity")) terms.gravity = value->real();
  constexpr double speed_of_light = 299792458;  // m / s
  if ((in_hertz || root.find("pulse")) && !terms.speed && (!terms.polarization.empty() || root.find("modes")) &&
      metres_in(terms.length_unit))
    terms.speed = speed_of_light / metres_in(terms.length_unit).value();
  check_terms(terms, root.key());
  return terms;
}

/// A frequency would pass for a number under any other key.
void refuse_hertz(const Item& sweep) {
  std::vector<Item> values = sweep.items();
  if (sweep.node().is_table()) values = mapped(sweep.entries(), &std::pair<std::string, Item>::second);
  for (const Item& value : values) {
    const std::vector<std::string> names =
        value.node().is_string() ? names_in(value.text()) : std::vector<std::string>();
    if (names.size() == 1 && names[0].ends_with("hz") && value.text().find('/') == std::string::npos)
      value.key().fail("it is in hertz; give it as frequency");
  }
}

std::vector<Complex> read_wavenumbers(const Item& item, const Terms& terms) {
  if (terms.variable != Terms::Variable::frequency) refuse_hertz(item);
  if (terms.variable == Terms::Variable::wavenumber) return read_sweep(item, &Item::complex);
  const bool standard = !terms.bands.empty() && item.node().is_table() && !item.find("count");
  if (standard) item.allow_keys({"from", "to"});
  std::vector<double> values =
      standard ? std::vector{item.need("from").real(), item.need("to").real()} : read_sweep(item, &Item::real);
  if (std::ranges::any_of(values, [](double value) { return value <= 0; })) item.key().fail("must be positive");
  if (standard) values = band_centres(terms, values[0], values[1]);
  return mapped(values, [&](double value) { return Complex(wavenumber_at(terms, value)); });
}

Choice read_choice(const Item& item) {
  if (!item.node().is_string() && !item.node().is_table())
    item.key().fail(R"(expected "name" or { name = "...", parameter = ... })");
  Choice choice{(item.node().is_string() ? item : item.need("name")).text()};
  if (choice.name.empty()) item.key().fail("the name is empty");
  if (item.node().is_string()) return choice;
  for (const auto& [name, value] : item.entries()) {
    if (name != "name") choice.parameters[name] = value.parameter();
  }
  return choice;
}

/// One level, a list of frequencies and levels, or the path of a table of them.
std::vector<Point> read_spectrum(const Item& item, std::string_view weighting) {
  if (item.node().is_number()) return {{0, item.real()}};
  if (item.node().is_array() && item.items().empty()) item.key().fail("the list is empty");
  if (!item.node().is_string()) return item.points();
  const std::filesystem::path file = item.key().resolve(item.text());
  try {
    return parse_spectrum(read_text(file), weighting);
  } catch (const std::invalid_argument& error) {
    item.key().fail("{}: {}", file.string(), error.what());
  }
}

Incident read_incident(const Item& item, std::string_view weighting) {
  static const std::map<std::string, std::vector<std::string>> keys{
      {"plane", {"angle", "tilt", "jones"}},
      {"beam", {"angle", "tilt", "jones", "waist", "focus"}},
      {"point", {"position"}},
      {"incoherent-line", {"position"}},
      {"dipole", {"position", "axis"}},
      {"multipole", {"position", "axis", "order"}}};
  item.allow_keys(
      {"type", "amplitude", "angle", "waist", "focus", "position", "axis", "order", "spectrum", "tilt", "jones"});
  const std::string type = lowered(item.need("type").text());
  (item.key() / "type")
      .choose("type", type, {"plane", "point", "beam", "dipole", "multipole", "incoherent-line", "mode"});
  for (const auto& [name, value] : item.entries()) {
    if (name != "type" && name != "amplitude" && name != "spectrum" && std::ranges::count(keys.at(type), name) == 0)
      value.key().fail("does not apply to type \"{}\"", type);
  }
  const auto amplitude = item.find("amplitude");
  const Complex size = amplitude ? amplitude->complex() : 1;
  const std::vector<Point> spectrum =
      item.find("spectrum") ? read_spectrum(item.need("spectrum"), weighting) : std::vector<Point>();
  if (type != "plane" && type != "beam") {
    const auto axis = item.find("axis");
    const std::size_t order = type == "multipole" ? item.need("order").count(0, limits::multipole_order)
                              : type == "dipole"  ? 1
                                                  : 0;
    const auto [position, z] = item.need("position").place();
    return PointSource{position, size, order, axis ? axis->real() : 0, spectrum, z, type == "incoherent-line"};
  }
  const auto angle = item.find("angle");
  PlaneWave wave{angle ? read_sweep(*angle, &Item::real) : std::vector{0.0}, size, 0, {}, spectrum};
  if (type == "beam" && (wave.waist = item.need("waist").real()) == 0) (item.key() / "waist").fail("must be positive");
  if (const auto focus = item.find("focus")) wave.focus = focus->point();
  if (const auto jones = item.find("jones")) wave.jones = {jones->pair()[0].complex(), jones->pair()[1].complex()};
  if (const auto tilt = item.find("tilt")) {
    if (tilt->node().is_array() || tilt->node().is_table())
      tilt->key().fail(R"(it is one number; to sweep it, write tilt = "t", and list t under [variables])");
    wave.tilt = tilt->real();
  }
  return wave;
}

GuidedWave read_guided(const Item& item) {
  item.allow_keys({"type", "mode", "direction", "amplitude"});
  GuidedWave wave;
  if (const auto value = item.find("mode")) wave.mode = value->count(0, limits::points);
  if (const auto value = item.find("direction"))
    wave.leftwards = value->key().choose_any_case("direction", value->text(), {"right", "left"}) == 1;
  if (const auto value = item.find("amplitude")) wave.amplitude = value->complex();
  return wave;
}

Choice read_layer(const Item& item) {
  Choice layer{item.find("name") ? item.need("name").text() : "penetrable"};
  for (const auto& [name, value] : item.entries()) {
    if (name != "name") layer.parameters[name] = value.parameter();
  }
  return layer;
}

Obstacle read_obstacle(const Item& item) {
  item.allow_keys({"shape", "boundary", "scale", "rotate", "center", "nodes", "overlap", "enclosure", "coating",
                   "reference", "along"});
  Obstacle obstacle{read_choice(item.need("shape"))};
  if (const auto list = item.find("boundary"); list && list->node().is_array()) {
    obstacle.edges = mapped(list->items(), read_choice);
    if (obstacle.edges.empty()) list->key().fail("the list is empty");
  } else if (list) {
    obstacle.boundary = read_choice(*list);
  }
  if (const auto list = item.find("coating")) obstacle.coating = mapped(list->items(), read_layer);
  if (const auto value = item.find("reference")) obstacle.reference = value->flag();
  if (const auto value = item.find("along")) obstacle.along = {value->point().x, value->point().y};
  if (const auto value = item.find("overlap")) obstacle.overlap = value->flag();
  if (const auto value = item.find("enclosure")) obstacle.enclosure = value->flag();
  if (const auto value = item.find("scale")) obstacle.scale = value->real();
  if (const auto value = item.find("rotate")) obstacle.rotate = value->real();
  if (const auto value = item.find("center")) obstacle.center = value->point();
  if (const auto value = item.find("nodes")) obstacle.nodes = value->count(1, limits::nodes);
  return obstacle;
}

Method read_method(const Item& item) {
  item.allow_keys({"kernel", "quadrature", "smoother", "grading", "solver", "potential", "eta", "estimate"});
  const auto choice = [&](std::string_view name) {
    const auto value = item.find(name);
    return value ? read_choice(*value) : Choice();
  };
  Method method{choice("kernel"),  choice("quadrature"), choice("smoother"),
                choice("grading"), choice("solver"),     choice("potential")};
  if (const auto value = item.find("eta")) method.eta = value->real();
  if (const auto value = item.find("estimate")) method.estimate = value->flag();
  return method;
}

/// A table's third column is z only if the field varies along it.
void read_targets(const Item& item, bool in_space, Output& output) {
  if (!item.node().is_string()) {
    for (const auto& [point, z] : mapped(item.items(), &Item::place)) {
      output.points.push_back(point);
      if (z) output.z.push_back(*z);
    }
    return;
  }
  const std::filesystem::path file = item.key().resolve(item.text());
  try {
    output.points = mapped(parse_table(read_text(file), TableOf::points, nullptr, in_space ? &output.z : nullptr),
                           &sdk::TableRow::point);
  } catch (const std::invalid_argument& error) {
    item.key().fail("{}: {}", file.string(), error.what());
  }
}

Grid read_grid(const Item& item) {
  item.allow_keys({"x", "y", "size", "gradient", "at"});
  const auto at = item.find("at");
  const auto gradient = item.find("gradient");
  const Point x = item.need("x").point();
  const Point y = item.need("y").point();
  const auto size = item.need("size").pair();
  return {{x.x, x.y},
          {y.x, y.y},
          {size[0].count(1, limits::grid_points), size[1].count(1, limits::grid_points)},
          gradient && gradient->flag(),
          at ? std::optional(at->real()) : std::nullopt};
}

/// Those that are always drawn are only given their styles.
void read_picture(const Item& item, Output& output) {
  const std::string name = lowered((item.node().is_table() ? item.need("name") : item).text());
  if (!item.node().is_table() || (name != "field" && name != "level" && name != "insertion_loss"))
    output.pictures.push_back(name);
  if (!item.node().is_table()) return;
  item.allow_keys({"name", "range", "scale", "contours"});
  if (output.styles.contains(name)) item.key().fail("{} is listed twice", name);
  PictureStyle& style = output.styles[name];
  if (const auto value = item.find("range")) style.range = {value->point().x, value->point().y};
  if (const auto value = item.find("scale"))
    style.logarithmic = value->key().choose_any_case("scale", value->text(), {"linear", "log"}) == 1;
  if (const auto value = item.find("contours"); value && value->node().is_array()) {
    style.contours = mapped(value->items(), &Item::real);
  } else if (value) {
    style.contour_count = value->count(1, limits::contours);
  }
}

Output read_output(const Item& item) {
  item.allow_keys({"far_field", "points", "gradient", "boundary", "grid", "levels", "pictures", "absorbed",
                   "far_field_sources", "power", "forces", "electromagnetic", "span", "map", "weighting"});
  Output output;
  if (const auto value = item.find("far_field")) output.far_field = value->count(0, limits::points);
  if (const auto value = item.find("gradient")) output.gradient = value->flag();
  if (const auto value = item.find("boundary")) output.boundary = value->count(0, limits::points);
  if (const auto value = item.find("grid")) output.grid = read_grid(*value);
  if (const auto value = item.find("levels")) output.levels = value->flag();
  if (const auto value = item.find("absorbed")) output.absorbed = value->flag();
  if (const auto value = item.find("power")) output.power = value->flag();
  if (const auto value = item.find("forces")) output.forces = value->flag();
  if (const auto value = item.find("electromagnetic")) output.electromagnetic = value->flag();
  if (const auto value = item.find("span")) output.span = value->real();
  if (const auto value = item.find("weighting")) output.weighting = spelt_as(value->text(), {"A", "Z"});
  if (const auto value = item.find("map")) {
    value->allow_keys({"x", "y", "size"});
    output.map = read_grid(*value);
  }
  if (const auto value = item.find("far_field_sources")) output.far_field_sources = value->flag();
  for (const Item& picture : item.find("pictures") ? item.need("pictures").items() : std::vector<Item>())
    read_picture(picture, output);
  return output;
}

Pulse read_pulse(const Item& item) {
  item.allow_keys({"shape", "frequency", "duration", "cycles", "start", "step"});
  Pulse pulse{.frequency = item.need("frequency").real(), .duration = item.need("duration").real()};
  if (const auto value = item.find("shape")) pulse.shape = lowered(value->text());
  if (const auto value = item.find("cycles")) {
    if (pulse.shape != "burst") value->key().fail(R"(they are those of shape = "burst")");
    pulse.cycles = value->real();
  }
  if (const auto value = item.find("start")) pulse.start = value->real();
  if (const auto value = item.find("step")) pulse.step = value->real();
  return pulse;
}

std::array<double, 2> read_range(const Item& item) { return {item.pair()[0].real(), item.pair()[1].real()}; }

ResonanceBox read_modes(const Item& item) {
  item.allow_keys({"re", "im"});
  const std::array<double, 2> re = read_range(item.need("re"));
  return {re, read_range(item.need("im"))};
}

ResonanceBox read_resonances(const Item& item, Terms terms, bool crystal) {
  constexpr double crystal_quality = 10;  // by default; a band with less is hardly one
  item.allow_keys({"re", "im", "wavelength", "frequency", "quality"});
  ResonanceBox box;
  const std::array names{"re", "wavelength", "frequency"};
  if (std::ranges::count_if(names, [&](const char* name) { return item.find(name).has_value(); }) != 1)
    item.key().fail(R"(it needs one range: "re" of k, or "wavelength", or "frequency")");
  for (std::size_t v = 0; v < names.size(); ++v) {
    const auto range = item.find(names.at(v));
    if (!range) continue;
    box.re = read_range(*range);
    terms.variable = box.variable = static_cast<Terms::Variable>(v);
    if (v == 0) break;
    check_terms(terms, Key(item.reading().origin));
    if (!(box.re[0] < box.re[1] && box.re[0] >= 0) || (v == 1 && box.re[0] == 0))
      range->key().fail("both numbers must be positive, and the first less than the second");
    for (double& end : box.re) end = end == 0 ? 0 : wavenumber_at(terms, end);
    std::ranges::sort(box.re);
  }
  if (item.find("im") && (item.find("quality") || !item.find("re")))
    (item.key() / "im").fail(R"(it goes with "re", and in place of "quality", which is the least Q)");
  if (item.find("im")) box.im = read_range(item.need("im"));
  if (!item.find("im") && !item.find("quality") && !crystal)
    item.key().fail(R"(the key "{}" is missing)", item.find("re") ? "im" : "quality");
  if (!item.find("im")) box.quality = item.find("quality") ? item.need("quality").real() : crystal_quality;
  return box;
}

BlochVectors read_bloch(const Item& item, bool crystal) {
  if (!crystal) return {mapped(read_sweep(item, &Item::real), [](double along) { return Point{along, 0}; })};
  if (!item.node().is_table()) {
    if (item.items().empty()) item.key().fail("the list is empty");
    return {item.items()[0].node().is_array() ? item.points() : std::vector{item.point()}};
  }
  const std::size_t count = item.need("count").count(1, limits::runs);
  if (const auto path = item.find("path")) {
    item.allow_keys({"path", "count"});
    return {{}, mapped(path->items(), &Item::text), count};
  }
  item.allow_keys({"from", "to", "count"});
  const Vec from = to_vec(item.need("from").point());
  const Vec step = (to_vec(item.need("to").point()) - from) / static_cast<double>(std::max<std::size_t>(count - 1, 1));
  return {tabulated(count, [&](double j) { return to_point(from + j * step); })};
}

/// Keys may have any case. The parameters of a plugin keep theirs, as it may tell them apart.
// NOLINTNEXTLINE(misc-no-recursion): the depth is limited
void lower_keys(toml::node& node) {
  if (toml::array* list = node.as_array()) {
    for (toml::node& item : *list) lower_keys(item);
  }
  toml::table* table = node.as_table();
  if (table == nullptr) return;
  std::vector<std::string> keys;
  for (const auto& entry : *table) keys.emplace_back(entry.first.str());
  const bool is_choice = std::ranges::count(keys, "name", lowered) > 0;
  for (const std::string& key : keys) {
    const std::string lower = lowered(key);
    if (!is_choice && lower != "variables") lower_keys(*table->get(key));
    if (lower == key || table->contains(lower) || (is_choice && lower != "name")) continue;
    table->get(key)->visit([&](auto& value) { table->insert(lower, std::move(value)); });
    table->erase(key);
  }
}

Problem read_problem(std::string_view text, const std::filesystem::path& file,
                     const std::vector<std::string>& settings) {
  const std::string name = file.empty() ? "line" : file.string();
  toml::table table;
  try {
    table = parse_toml(text);
  } catch (const toml::parse_error& error) {
    throw InputError(
        fmt::format("{}:{}: {}{}", name, error.source().begin.line, error.description(), advice_on(text, error)));
  }
  lower_keys(table);
  for (const std::string& setting : settings) apply_setting(table, setting);
  Problem problem;
  problem.origin.file = file;
  Reading reading{problem.origin};
  const Item root(table, Key(problem.origin), reading);
  if (const auto format = root.find("format"); format && format->real() != 1)
    format->key().fail("this version of Littoral reads format 1");
  root.allow_keys({"format",       "wavenumber",   "wavelength", "frequency",  "speed",     "density",
                   "length_unit",  "polarization", "bands",      "period",     "tolerance", "incident",
                   "obstacle",     "method",       "output",     "resonances", "variables", "wave_period",
                   "depth",        "gravity",      "coherent",   "pulse",      "modes",     "index",
                   "permittivity", "permeability", "layer",      "lattice",    "bloch"});
  if (const auto value = root.find("length_unit")) problem.terms.length_unit = value->text();
  check_terms(problem.terms, root.key());
  reading.constants = constants_of(problem);
  if (const auto value = root.find("variables")) read_variables(*value, problem);
  problem.terms = read_terms(root);
  if (const auto value = root.find(variable_name(problem.terms)))
    problem.wavenumbers = read_wavenumbers(*value, problem.terms);
  if (const auto value = root.find("resonances"))
    problem.resonances = read_resonances(*value, problem.terms, root.find("lattice").has_value());
  if (const auto value = root.find("lattice")) problem.lattice = {value->pair()[0].point(), value->pair()[1].point()};
  if (const auto value = root.find("bloch")) problem.bloch = read_bloch(*value, problem.lattice.has_value());
  if (const auto value = root.find("modes")) problem.modes = read_modes(*value);
  if (const auto value = root.find("tolerance")) problem.tolerance = value->real();
  if (const auto value = root.find("period")) problem.period = value->real();
  if (const auto value = root.find("coherent")) problem.coherent = value->flag();
  if (const auto value = root.find("pulse")) problem.pulse = read_pulse(*value);
  for (const char* constant : {"index", "permittivity", "permeability"}) {
    if (const auto value = root.find(constant)) problem.background.parameters[constant] = value->parameter();
  }
  if (const auto list = root.find("layer")) problem.layers = mapped(list->items(), read_layer);
  std::size_t angles = 0;
  if (const auto list = root.find("obstacle")) problem.obstacles = mapped(list->items(), read_obstacle);
  const auto output = root.find("output");
  problem.output = output ? read_output(*output)
                          : Output{.far_field = is_enclosed(problem) || problem.period || problem.lattice ? 0U : 360U};
  for (const Item& item : root.find("incident") ? root.need("incident").items() : std::vector<Item>()) {
    if (const auto type = item.find("type"); type && lowered(type->text()) == "mode") {
      if (root.need("incident").items().size() > 1) item.key().fail("a mode must be the only incident field");
      problem.guided = read_guided(item);
      continue;
    }
    const auto* wave =
        std::get_if<PlaneWave>(&problem.incident.emplace_back(read_incident(item, problem.output.weighting)));
    if (wave != nullptr && (angles += wave->angles.size()) > limits::angles)
      item.key().fail("the waves together have more angles than the limit of {}", limits::angles);
  }

  if (const auto value = output ? output->find("points") : std::nullopt)
    read_targets(*value, is_spatial(problem) || tilt_of(problem) != 0, problem.output);
  if (const auto value = root.find("method")) problem.method = read_method(*value);

  if (!root.find("obstacle") && problem.output.points.empty() && !problem.output.grid && !problem.output.map)
    root.key().fail(R"(the key "obstacle" is missing)");
  problem.expressions = std::move(reading.expressions);
  return problem;
}

}  // namespace

}  // namespace detail

Problem load_problem(const std::filesystem::path& file, const std::vector<std::string>& settings) {
  std::string text;
  try {
    text = detail::read_text(file);
  } catch (const std::invalid_argument& error) {
    throw InputError(fmt::format("{}: {}", file.string(), error.what()));
  }
  return detail::read_problem(text, file, settings);
}

Problem parse_problem(std::string_view toml, const std::vector<std::string>& settings) {
  return detail::read_problem(toml, {}, settings);
}

}  // namespace littoral
