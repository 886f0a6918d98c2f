#include "output/problem_record.hpp"

#include <nlohmann/json.hpp>

#include "problem/terms.hpp"
#include "problem/user_variables.hpp"

namespace littoral::detail {

namespace {

using Record = nlohmann::ordered_json;

Record record_of(Complex z) { return z.imag() == 0 ? Record(z.real()) : Record(describe_number(z)); }
Record record_of(Point p) { return {p.x, p.y}; }
Record record_of(const std::string& text) { return text; }
Record record_of(const Choice& choice);
Record record_of(const Incident& incident);
Record record_of(const Obstacle& obstacle);

template <class T>
Record record_of(const std::vector<T>& items) {  // NOLINT(misc-no-recursion): through other types
  return mapped(items, [](const T& item) { return record_of(item); });
}

Record record_of(const Choice& choice) {
  Record table{{"name", choice.name}};
  for (const auto& [name, value] : choice.parameters)
    table[name] = std::visit([](const auto& held) { return record_of(held); }, value);
  return choice.parameters.empty() ? Record(choice.name) : table;
}

Record record_of(const Incident& incident) {
  if (const auto* wave = std::get_if<PlaneWave>(&incident)) {
    const auto& [angles, amplitude, waist, focus, spectrum, tilt, jones] = *wave;
    Record table{{"type", "plane"}, {"angle", angles}, {"amplitude", record_of(amplitude)}};
    if (tilt != 0) table["tilt"] = tilt;
    if (jones) table["jones"] = {record_of((*jones)[0]), record_of((*jones)[1])};
    if (waist > 0) table.update({{"type", "beam"}, {"waist", waist}, {"focus", record_of(focus)}});
    if (!spectrum.empty()) table["spectrum"] = record_of(spectrum);
    return table;
  }
  const auto& [position, amplitude, order, axis, spectrum, z, incoherent] = std::get<PointSource>(incident);
  Record table{{"type", "point"}, {"position", record_of(position)}, {"amplitude", record_of(amplitude)}};
  if (z) table["position"].push_back(*z);
  if (incoherent) table["type"] = "incoherent-line";
  if (order > 0) table.update({{"type", "multipole"}, {"order", order}, {"axis", axis}});
  if (!spectrum.empty()) table["spectrum"] = record_of(spectrum);
  return table;
}

// Naming every member makes a new one a compile error here, where it would otherwise escape the fingerprint.
Record record_of(const Obstacle& obstacle) {
  const auto& [shape, boundary, scale, rotate, center, nodes, edges, overlap, enclosure, coating, reference, along] =
      obstacle;
  Record table{{"shape", record_of(shape)},
               {"boundary", edges.empty() ? record_of(boundary) : record_of(edges)},
               {"scale", scale},
               {"rotate", rotate},
               {"center", record_of(center)}};
  if (nodes) table["nodes"] = *nodes;
  if (along) table["along"] = *along;
  if (overlap) table["overlap"] = true;
  if (enclosure) table["enclosure"] = true;
  if (reference) table["reference"] = true;
  if (!coating.empty()) table["coating"] = record_of(coating);
  return table;
}

Record record_of(const Method& method) {
  const auto& [kernel, quadrature, smoother, grading, solver, potential, eta, estimate] = method;
  Record table{{"estimate", estimate}};
  for (const auto& [name, choice] :
       {std::pair("kernel", &kernel), std::pair("quadrature", &quadrature), std::pair("smoother", &smoother),
        std::pair("grading", &grading), std::pair("solver", &solver), std::pair("potential", &potential)}) {
    if (!choice->name.empty()) table[name] = record_of(*choice);
  }
  if (eta) table["eta"] = *eta;
  return table;
}

Record record_of(const Output& output) {
  const auto& [far_field, points, gradient, boundary, grid, levels, pictures, absorbed, far_field_sources, power,
               forces, electromagnetic, span, map, weighting, styles, z] = output;
  Record table{{"far_field", far_field}, {"points", record_of(points)}, {"gradient", gradient}, {"boundary", boundary}};
  for (std::size_t i = 0; i < z.size(); ++i) table["points"][i].push_back(z[i]);
  if (grid) table["grid"] = {{"x", grid->x}, {"y", grid->y}, {"size", grid->size}, {"gradient", grid->gradient}};
  if (grid && grid->at) table["grid"]["at"] = *grid->at;
  if (levels) table["levels"] = true;
  if (absorbed) table["absorbed"] = true;
  if (power) table["power"] = true;
  if (forces) table["forces"] = true;
  if (electromagnetic) table["electromagnetic"] = true;
  if (span) table["span"] = *span;
  if (map) table["map"] = {{"x", map->x}, {"y", map->y}, {"size", map->size}};
  if (!weighting.empty()) table["weighting"] = weighting;
  if (far_field_sources) table["far_field_sources"] = *far_field_sources;
  for (const std::string& name : pictures) {
    if (!styles.contains(name)) table["pictures"].push_back(name);
  }
  for (const auto& [name, style] : styles) {
    const auto& [range, logarithmic, contours, contour_count] = style;
    Record styled{{"name", name},
                  {"scale", logarithmic ? "log" : "linear"},
                  {"contours", contour_count > 0 ? Record(contour_count) : Record(contours)}};
    if (range) styled["range"] = *range;
    table["pictures"].push_back(styled);
  }
  return table;
}

Record record_of(const ResonanceBox& box, Terms terms) {
  const auto& [re, im, variable, quality] = box;
  terms.variable = variable;
  std::array ends{value_at(terms, re[0]), value_at(terms, re[1])};
  std::ranges::sort(ends);
  Record table{{variable == Terms::Variable::wavenumber ? "re" : variable_name(terms), ends}};
  table[quality ? "quality" : "im"] = quality ? Record(*quality) : Record(im);
  return table;
}

/// Null if it has none such. A list that the key does not count into has one item.
Record* number_at(Record& record, const std::string& key) {
  Record* place = &record;
  for (KeyWord word : key_words(key)) {
    if (!place->contains(word.name)) return nullptr;
    place = &(*place)[word.name];
    if (word.positions.empty() && place->is_array()) word.positions = {1};
    for (const std::size_t position : word.positions) {
      if (!place->is_array() || position - 1 >= place->size()) return nullptr;
      place = &(*place)[position - 1];
    }
  }
  return place;
}

}  // namespace

std::string problem_record(const Problem& problem) {
  const auto& [wavenumbers, tolerance, incident, obstacles, method, output, origin, terms, field, period, resonances,
               functions, variables, expressions, coherent, pulse, modes, host, layers, guided, lattice, bloch] =
      problem;
  const auto& [variable, speed, density, length_unit, polarization, bands, depth, gravity] = terms;
  std::vector<Complex> values = wavenumbers;
  for (Complex& value : values) value = variable == Terms::Variable::wavenumber ? value : value_at(terms, value);
  Record record = Record::object();
  if (pulse) {
    const auto& [shape, frequency, duration, cycles, start, step] = *pulse;
    record["pulse"] = {{"shape", shape}, {"frequency", frequency}, {"duration", duration}};
    if (lowered(shape) == "burst") record["pulse"]["cycles"] = cycles;
    if (start) record["pulse"]["start"] = *start;
    if (step) record["pulse"]["step"] = *step;
  }
  if (!values.empty() && !pulse) record[variable_name(terms)] = record_of(values);
  if (resonances) record["resonances"] = record_of(*resonances, terms);
  if (lattice) record["lattice"] = {record_of((*lattice)[0]), record_of((*lattice)[1])};
  if (!bloch.path.empty()) record["bloch"] = {{"path", bloch.path}, {"count", bloch.count}};
  if (!bloch.vectors.empty())
    record["bloch"] = !lattice                    ? Record(mapped(bloch.vectors, &Point::x))
                      : bloch.vectors.size() == 1 ? record_of(bloch.vectors[0])
                                                  : record_of(bloch.vectors);
  if (modes) record["modes"] = {{"re", modes->re}, {"im", modes->im}};
  for (const auto& [name, value] : host.parameters)
    record[name] = std::visit([](const auto& held) { return record_of(held); }, value);
  if (!layers.empty()) record["layer"] = record_of(layers);
  if (speed) record["speed"] = *speed;
  if (density) record["density"] = *density;
  if (depth) record["depth"] = *depth;
  if (gravity) record["gravity"] = *gravity;
  if (!length_unit.empty()) record["length_unit"] = length_unit;
  if (!polarization.empty()) record["polarization"] = polarization;
  if (!bands.empty()) record["bands"] = bands;
  if (period) record["period"] = *period;
  if (!coherent) record["coherent"] = false;
  record.update({{"tolerance", tolerance},
                 {"incident", record_of(incident)},
                 {"obstacle", record_of(obstacles)},
                 {"method", record_of(method)},
                 {"output", record_of(output)}});
  if (guided) {
    const auto& [mode, leftwards, amplitude] = *guided;
    record["incident"].push_back({{"type", "mode"},
                                  {"mode", mode},
                                  {"direction", leftwards ? "left" : "right"},
                                  {"amplitude", record_of(amplitude)}});
  }
  for (const auto& [name, numbers, expression] : variables)
    record["variables"][name] = numbers.empty()       ? Record(expression)
                                : numbers.size() == 1 ? Record(numbers[0])
                                                      : Record(numbers);
  for (const auto& [key, expression] : expressions) {
    if (Record* number = may_follow(key) ? number_at(record, key) : nullptr) *number = expression;
  }
  if (field) record["field"] = "function";
  for (const auto& named : functions) record["functions"].push_back(named.first);
  return record.dump(-1, ' ', false, Record::error_handler_t::replace);
}

}  // namespace littoral::detail
