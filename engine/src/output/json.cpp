// The results format. A reader ignores keys that it does not know, so later versions may add some.
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "littoral/results.hpp"
#include "support/numerics.hpp"

namespace littoral {

namespace {

using namespace detail;
using Json = nlohmann::ordered_json;  // it writes NaN as null
template <std::size_t size>
using Vectors = std::vector<std::array<Complex, size>>;
constexpr std::array axis_names{"x", "y", "z"};
constexpr std::array jones_names{"ee", "eh", "he", "hh"};

template <class T>
Json optional(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

Json text_or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

Json series(const std::vector<Complex>& values) {
  const auto exists = [](Complex z) { return !std::isnan(z.real() + z.imag()); };
  return {{"re", mapped(values, [&](Complex z) { return exists(z) ? z.real() : missing; })},
          {"im", mapped(values, [&](Complex z) { return exists(z) ? z.imag() : missing; })}};
}

template <std::size_t size>
Json series(const Vectors<size>& vectors) {
  Json parts;
  for (std::size_t i = 0; i < size; ++i)
    parts[axis_names.at(i)] = series(mapped(vectors, [i](const auto& one) { return one[i]; }));
  return parts;
}

Json write(const MethodReport& method) {
  return {
      {"kernel", method.kernel}, {"solver", method.solver}, {"curves", mapped(method.curves, [](const CurveReport& c) {
                                                               return Json{{"obstacle", c.obstacle},
                                                                           {"nodes", c.nodes},
                                                                           {"corners", c.corners},
                                                                           {"eta", c.eta},
                                                                           {"quadrature", c.quadrature},
                                                                           {"smoother", c.smoother},
                                                                           {"grading", text_or_null(c.grading)},
                                                                           {"potential", c.potential}};
                                                             })}};
}

Json write(const Orders& orders) {
  Json json{{"order", orders.order},
            {"angle", orders.angle},
            {"amplitude", series(orders.amplitude)},
            {"efficiency", orders.efficiency}};
  for (std::size_t i = 0; i < jones_names.size() && !orders.jones.empty(); ++i)
    json["jones"][jones_names[i]] = series(mapped(orders.jones, [i](const auto& matrix) { return matrix[i]; }));
  return json;
}

Json write(const Ports& ports) {
  Json matrix{{"re", Json::array()}, {"im", Json::array()}};
  for (auto row = ports.matrix.begin(); row != ports.matrix.end(); row += std::ssize(ports.port)) {
    const Json parts = series(std::vector(row, row + std::ssize(ports.port)));
    for (const char* part : {"re", "im"}) matrix[part].push_back(parts[part]);
  }
  return {{"port", ports.port},
          {"mode", ports.mode},
          {"matrix", matrix},
          {"outgoing", series(ports.outgoing)},
          {"transmission_loss", ports.transmission_loss}};
}

Json write(const Channels& channels) {
  const auto& [up, down, index, left, right, left_power, right_power] = channels;
  return {{"up", up},
          {"down", down},
          {"index", series(index)},
          {"left", series(left)},
          {"right", series(right)},
          {"left_power", left_power},
          {"right_power", right_power}};
}

Json write(const Run& run) {
  const double none = missing;
  const CrossSection cross = run.cross_section.value_or(CrossSection{none, none, none, none});
  Json json{{"wavenumber", {{"re", run.wavenumber.real()}, {"im", run.wavenumber.imag()}}},
            {"angle", optional(run.angle)},
            {"unknowns", run.unknowns},
            {"iterations", optional(run.iterations)},
            {"method", write(run.method)},
            {"error_estimate", optional(run.error_estimate)},
            {"absolute_errors", run.absolute_errors},
            {"shortfall", text_or_null(run.shortfall)},
            {"warnings", run.warnings},
            {"seconds", run.seconds},
            {"cross_section",
             {{"scattering", cross.scattering},
              {"extinction", cross.extinction},
              {"absorption", cross.absorption},
              {"monostatic", cross.monostatic}}},
            {"far_field", {{"angle", run.angles}}},
            {"points",
             {{"x", mapped(run.points, &Point::x)},
              {"y", mapped(run.points, &Point::y)},
              {"scattered", series(run.field.scattered)},
              {"total", series(run.field.total)}}}};
  if (!run.variables.empty()) json["variables"] = run.variables;
  if (run.wavelength) json["wavelength"] = *run.wavelength;
  if (run.frequency) json["frequency"] = *run.frequency;
  if (run.wave_period) json["wave_period"] = *run.wave_period;
  if (!run.absorbed.empty()) json["absorbed"] = run.absorbed;
  if (const auto& d = run.diffraction) {
    json["diffraction"] = {{"reflected", write(d->reflected)},
                           {"transmitted", write(d->transmitted)},
                           {"reflectance", d->reflectance},
                           {"transmittance", d->transmittance},
                           {"absorption", d->absorption}};
  }
  if (cross.radar) json["cross_section"]["radar_dbsm"] = *cross.radar;
  if (const auto& power = run.power)
    json["power"] = {{"supplied", power->supplied}, {"radiated", power->radiated}, {"purcell", power->purcell}};
  if (!run.forces.empty()) json["forces"] = series(run.forces);
  if (run.solves > 0) json["solves"] = run.solves;
  if (run.source) json["source"] = *run.source;
  if (!run.map_level.empty()) json["map"] = {{"level", run.map_level}, {"insertion_loss", run.map_insertion_loss}};
  if (run.ports) json["ports"] = write(*run.ports);
  if (run.channels) json["channels"] = write(*run.channels);
  if (!run.z.empty()) json["points"]["z"] = run.z;
  if (!run.level.empty()) json["points"].update({{"level", run.level}, {"insertion_loss", run.insertion_loss}});
  json["far_field"].update(series(run.far_field));
  if (!run.cross_far_field.empty()) json["far_field"]["cross"] = series(run.cross_far_field);
  if (!run.field.total_gradient.empty()) {
    json["points"]["scattered_gradient"] = series(run.field.scattered_gradient);
    json["points"]["total_gradient"] = series(run.field.total_gradient);
  }
  if (!run.field.electric.empty())
    json["points"].update({{"electric", series(run.field.electric)}, {"magnetic", series(run.field.magnetic)}});
  if (const BoundarySamples& b = run.boundary; !b.points.empty()) {
    json["boundary"] = {{"obstacle", b.obstacle},
                        {"x", mapped(b.points, &Point::x)},
                        {"y", mapped(b.points, &Point::y)},
                        {"nx", mapped(b.normals, &Point::x)},
                        {"ny", mapped(b.normals, &Point::y)},
                        {"total", series(b.total)},
                        {"normal_derivative", series(b.normal_derivative)}};
    if (!b.weights.empty()) json["boundary"]["weight"] = b.weights;
  }
  return json;
}

double number(const Json& json) { return json.is_null() ? missing : json.get<double>(); }
std::string text(const Json& json) { return json.is_null() ? "" : json.get<std::string>(); }

template <class Pair>
std::vector<Pair> read_pairs(const Json& json, const char* first, const char* second) {
  return tabulated(json.at(first).size(), [&](std::size_t i) {
    return Pair{number(json.at(first).at(i)), number(json.at(second).at(i))};
  });
}

std::vector<double> read_numbers(const Json& list, std::size_t size) {
  return tabulated(size, [&](std::size_t i) { return number(list.at(i)); });
}

std::vector<Complex> read_series(const Json& json, std::size_t size) {
  if (json.at("re").size() != size) throw InputError("results: lists that belong together differ in length");
  return read_pairs<Complex>(json, "re", "im");
}

template <std::size_t size>
void read_vectors(const Json& json, std::size_t count, Vectors<size>& vectors,
                  std::span<const char* const> names = axis_names) {
  vectors.resize(count);
  for (std::size_t axis = 0; axis < size; ++axis) {
    for (std::size_t i = 0; const Complex part : read_series(json.at(names[axis]), count)) vectors[i++][axis] = part;
  }
}

Orders read_orders(const Json& json) {
  const std::size_t size = json.at("order").size();
  Orders orders{json.at("order").get<std::vector<int>>(), read_numbers(json.at("angle"), size),
                read_series(json.at("amplitude"), size), read_numbers(json.at("efficiency"), size)};
  if (json.contains("jones")) read_vectors(json.at("jones"), size, orders.jones, jones_names);
  return orders;
}

Ports read_ports(const Json& json) {
  const std::size_t size = json.at("port").size();
  Ports ports{json.at("port"),
              json.at("mode"),
              {},
              read_series(json.at("outgoing"), size),
              number(json.at("transmission_loss"))};
  if (ports.mode.size() != size) throw InputError("results: lists that belong together differ in length");
  for (std::size_t i = 0; i < size; ++i) {
    const Json row{{"re", json.at("matrix").at("re").at(i)}, {"im", json.at("matrix").at("im").at(i)}};
    std::ranges::copy(read_series(row, size), std::back_inserter(ports.matrix));
  }
  return ports;
}

Channels read_channels(const Json& json) {
  const std::size_t size = json.at("left_power").size();
  return {number(json.at("up")),
          number(json.at("down")),
          read_series(json.at("index"), size),
          read_series(json.at("left"), size),
          read_series(json.at("right"), size),
          read_numbers(json.at("left_power"), size),
          read_numbers(json.at("right_power"), size)};
}

void read_outputs(const Json& json, Run& run) {
  json.at("far_field").at("angle").get_to(run.angles);
  run.far_field = read_series(json.at("far_field"), run.angles.size());
  if (json.at("far_field").contains("cross"))
    run.cross_far_field = read_series(json.at("far_field").at("cross"), run.angles.size());
  const Json& points = json.at("points");
  run.points = read_pairs<Point>(points, "x", "y");
  run.field.scattered = read_series(points.at("scattered"), run.points.size());
  run.field.total = read_series(points.at("total"), run.points.size());
  if (points.contains("z")) run.z = read_numbers(points.at("z"), run.points.size());
  if (points.contains("level")) {
    run.level = read_numbers(points.at("level"), run.points.size());
    run.insertion_loss = read_numbers(points.at("insertion_loss"), run.points.size());
  }
  if (points.contains("total_gradient")) {
    read_vectors(points.at("scattered_gradient"), run.points.size(), run.field.scattered_gradient);
    read_vectors(points.at("total_gradient"), run.points.size(), run.field.total_gradient);
  }
  if (points.contains("electric")) {
    read_vectors(points.at("electric"), run.points.size(), run.field.electric);
    read_vectors(points.at("magnetic"), run.points.size(), run.field.magnetic);
  }
  if (json.contains("forces")) read_vectors(json.at("forces"), json.at("forces").at("x").at("re").size(), run.forces);
  if (const Json power = json.value("power", Json()); !power.is_null())
    run.power = {number(power.at("supplied")), number(power.at("radiated")), number(power.at("purcell"))};
  if (!json.contains("boundary")) return;
  const Json& b = json.at("boundary");
  const std::size_t size = b.at("x").size();
  run.boundary = {b.at("obstacle").get<std::vector<std::size_t>>(), read_pairs<Point>(b, "x", "y"),
                  read_pairs<Point>(b, "nx", "ny"), read_series(b.at("total"), size),
                  read_series(b.at("normal_derivative"), size)};
  if (b.contains("weight")) run.boundary.weights = read_numbers(b.at("weight"), size);
  if (run.boundary.obstacle.size() != size || run.boundary.normals.size() != size)
    throw InputError("results: lists that belong together differ in length");
}

Run read_run(const Json& json) {
  Run run;
  run.wavenumber = {number(json.at("wavenumber").at("re")), number(json.at("wavenumber").at("im"))};
  if (!json.at("angle").is_null()) run.angle = number(json.at("angle"));
  if (json.contains("variables")) json.at("variables").get_to(run.variables);
  if (json.contains("wavelength")) run.wavelength = number(json.at("wavelength"));
  if (json.contains("frequency")) run.frequency = number(json.at("frequency"));
  if (json.contains("wave_period")) run.wave_period = number(json.at("wave_period"));
  for (const Json& power : json.value("absorbed", Json::array())) run.absorbed.push_back(number(power));
  json.at("unknowns").get_to(run.unknowns);
  if (!json.at("iterations").is_null()) run.iterations = json.at("iterations").get<std::size_t>();
  if (!json.at("error_estimate").is_null()) run.error_estimate = number(json.at("error_estimate"));
  if (json.contains("absolute_errors")) json.at("absolute_errors").get_to(run.absolute_errors);
  run.shortfall = text(json.at("shortfall"));
  json.at("warnings").get_to(run.warnings);
  json.at("seconds").get_to(run.seconds);
  run.method = {text(json.at("method").at("kernel")), text(json.at("method").at("solver")), {}};
  for (const Json& c : json.at("method").at("curves")) {
    run.method.curves.push_back({c.at("obstacle"), c.at("nodes"), c.at("corners"), number(c.at("eta")),
                                 text(c.at("quadrature")), text(c.at("smoother")), text(c.at("grading")),
                                 text(c.at("potential"))});
  }
  if (const Json& c = json.at("cross_section"); !c.at("scattering").is_null()) {
    run.cross_section = {number(c.at("scattering")), number(c.at("extinction")), number(c.at("absorption")),
                         number(c.at("monostatic"))};
    if (c.contains("radar_dbsm")) run.cross_section->radar = number(c.at("radar_dbsm"));
  }
  if (json.contains("diffraction")) {
    const Json& d = json.at("diffraction");
    run.diffraction = {read_orders(d.at("reflected")), read_orders(d.at("transmitted")), number(d.at("reflectance")),
                       number(d.at("transmittance")), number(d.at("absorption"))};
  }
  run.solves = json.value("solves", std::size_t{0});
  if (json.contains("source")) run.source = json.at("source").get<std::size_t>();
  if (json.contains("map")) {
    run.map_level = mapped(json.at("map").at("level"), number);
    run.map_insertion_loss = read_numbers(json.at("map").at("insertion_loss"), run.map_level.size());
  }
  if (json.contains("ports")) run.ports = read_ports(json.at("ports"));
  if (json.contains("channels")) run.channels = read_channels(json.at("channels"));
  read_outputs(json, run);
  return run;
}

}  // namespace

std::string to_json(std::span<const Run> runs) {
  std::string text = R"({"format": 1, "runs": [)";
  for (const Run& run : runs) {
    text += &run == runs.data() ? "\n" : ",\n";
    text += write(run).dump(-1, ' ', false, Json::error_handler_t::replace);
  }
  return text + "\n]}\n";
}

std::string to_json(std::span<const PluginInfo> plugins, std::span<const std::string> failures) {
  const auto parameter = [](const sdk::Parameter& p) {
    return Json{
        {"name", p.name},     {"type", type_name(p.type)}, {"help", p.help},      {"default", optional(p.fallback)},
        {"lowest", p.lowest}, {"highest", p.highest},      {"choices", p.choices}};
  };
  const Json list = mapped(plugins, [&](const PluginInfo& plugin) {
    return Json{{"kind", kind_name(plugin.entry.kind)}, {"name", plugin.entry.name},
                {"summary", plugin.entry.summary},      {"parameters", mapped(plugin.entry.parameters, parameter)},
                {"library", plugin.library.string()},   {"shadowed", plugin.shadowed}};
  });
  return Json{{"plugins", list}, {"failures", failures}}.dump(1, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::vector<Run> from_json(std::string_view text) {
  try {
    const Json json = Json::parse(text, [](int depth, Json::parse_event_t /*event*/, Json& /*value*/) {
      if (depth > 32) throw InputError("results: nested too deeply");
      return true;
    });
    if (json.at("format") != 1) throw InputError("results: this version of Littoral reads format 1");
    return mapped(json.at("runs"), read_run);
  } catch (const Json::exception& error) {
    throw InputError(fmt::format("results: {}", error.what()));
  }
}

}  // namespace littoral
