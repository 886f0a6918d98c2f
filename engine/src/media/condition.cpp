#include "media/condition.hpp"

#include <algorithm>

#include "problem/terms.hpp"
#include "problem/text.hpp"
#include "registry/arguments.hpp"

namespace littoral::detail {

namespace {

constexpr double greatest_admittance = 1e15;

/// The wall that a perfect metal is to the field along the axis.
std::string conductor_as(const Terms& terms, const Key& key) {
  if (terms.polarization.empty())
    key.fail(R"(a conductor needs the field that lies along the axis: polarization = "E" or "H")");
  return terms.polarization == "E" ? "dirichlet" : "neumann";
}

bool offers_walls(std::span<const sdk::Parameter> declared) {
  return std::ranges::any_of(declared, [](const sdk::Parameter& parameter) {
    const auto offers = [&](const char* word) { return std::ranges::count(parameter.choices, word) > 0; };
    return parameter.name == "ground" && offers("dirichlet") && offers("neumann") && !offers("conductor");
  });
}

/// A parameter's expression without spaces, if it takes no power, root or product of tables; and else nothing. Its
/// terms are then of the quantity that it names.
std::string sum_of_terms(const Choice& choice, std::string_view parameter) {
  for (const auto& [name, value] : choice.parameters) {
    const auto* expression = std::get_if<std::string>(&value);
    if (expression == nullptr || lowered(name) != parameter) continue;
    std::string text;
    bool quoted = false;
    for (const char c : lowered(typed(*expression))) {
      quoted ^= c == '\'' || c == '"';
      if (!quoted && c != ' ') text += c;
    }
    const auto has = [&](const char* part) { return text.find(part) != std::string::npos; };
    const auto squares = [&](const std::string& call) {
      return text.find(call) != text.rfind(call) && has((")*" + call).c_str());
    };
    if (!has(")^") && !has(")**") && !has("sqrt(") && !squares("table(") && !squares("sellmeier(")) return text;
  }
  return "";
}

/// Drude's and Lorentz's models give a permittivity.
void check_index(const Choice& choice, const Key& key, Dispersion& dispersion) {
  const std::string terms = sum_of_terms(choice, "index");
  const auto mistake = [&](const char* model) {
    return (key / "index")
        .message(R"~({0} gives a permittivity, which is taken here for the index; write permittivity = "{0}(...)")~",
                 model);
  };
  if (terms.find("lorentz(") != std::string::npos) throw InputError(mistake("lorentz"));
  if (terms.find("drude(") != std::string::npos) dispersion.warn(mistake("drude"));
}

/// By its index, its permittivity, or its speed of sound and density.
// NOLINTNEXTLINE(misc-no-recursion): once, to the real axis
Condition read_material(const Choice& choice, const Key& key, Dispersion& dispersion) {
  using sdk::Type;
  const std::vector<sdk::Parameter> declared{
      {"index", Type::complex, "the wavenumber inside, over that in vacuum", "1", -1e9, 1e9},
      {"flux_ratio", Type::complex, "du/dn outside over du/dn inside", "1", -1e12, 1e12},
      {"permittivity", Type::complex, "relative to that of vacuum", "1", -1e18, 1e18},
      {"permeability", Type::complex, "the same", "1", -1e12, 1e12},
      {"speed", Type::complex, "of sound", "1", 1e-30, 1e30},
      {"density", Type::complex, "in the background's unit", "1", 1e-30, 1e30},
      {"flow_resistivity", Type::real, "of a porous material, in Pa s / m^2", "1", 1e-30, 1e30}};
  if (!sum_of_terms(choice, "permittivity").empty()) dispersion.expect_permittivity(key / "permittivity");
  const CheckedArguments arguments(declared, choice, key, &dispersion);
  dispersion.expect_permittivity(std::nullopt);
  const Terms& terms = dispersion.terms();
  const auto has = [&](const char* name) { return arguments.given(name); };
  const bool electromagnetic = has("permittivity") || has("permeability");
  if (std::ranges::count(std::array{has("index"), electromagnetic, has("speed"), has("flow_resistivity")}, true) != 1)
    key.fail(
        choice.name +
        R"( needs the parameter "index", or else "permittivity", "speed" or "flow_resistivity", and only one of them)");
  if (has("density") != has("speed")) key.fail("a fluid needs both its speed and its density");
  if (has("flux_ratio") && !has("index")) (key / "flux_ratio").fail("it follows from the material, so leave it out");

  Condition material{Condition::Type::penetrable, 0, arguments.complex("index"), arguments.complex("flux_ratio")};
  for (const char* name : {"permittivity", "permeability"}) {
    if (!has(name)) continue;
    const Complex constant = arguments.complex(name);
    if (terms.polarization.empty())
      (key / name).fail(R"(it needs the field that lies along the axis: polarization = "E" or "H")");
    if (constant.imag() < 0 && dispersion.k().imag() == 0)
      (key / name)
          .fail("its imaginary part is negative, which is gain: with time as exp(-i omega t), loss is positive");
    material.index *= std::sqrt(Complex(constant.real(), constant.imag() + 0.0));
  }
  if (has("speed")) {
    if (!terms.speed || !terms.density)
      key.fail("it needs the background's speed and density, at the top of the problem");
    material = {material.type, 0, *terms.speed / arguments.complex("speed"),
                *terms.density / arguments.complex("density")};
  } else if (has("flow_resistivity")) {
    try {
      const auto [impedance, index] = dispersion.porous(arguments.real("flow_resistivity"));
      material = {material.type, 0, index, 1.0 / (impedance * index)};
    } catch (const std::invalid_argument& error) {
      (key / "flow_resistivity").fail(error.what());
    }
  } else if (has("permeability")) {
    material.flux_ratio = 1.0 / arguments.complex(terms.polarization == "H" ? "permittivity" : "permeability");
  } else if (terms.polarization == "H" && !has("flux_ratio")) {
    material.flux_ratio = 1.0 / (material.index * material.index);
  }
  material.index /= dispersion.host().index;
  if (dispersion.continued() && dispersion.used() && dispersion.k().imag() != 0) {
    // Of the two roots, the one that is continued from the axis. No resonance or zero turns it by a right angle.
    Dispersion on_axis = dispersion.on_axis();
    if (dot(material.index, read_material(choice, key, on_axis).index) < 0) material.index *= -1;
  }
  if (!has("flux_ratio")) material.flux_ratio /= dispersion.host().flux_ratio;
  if (std::abs(material.index) < 1e-9 || std::abs(material.index) > 1e10)
    (key / "index").fail("its size must be between 1e-09 and 1e+10");
  if (std::abs(material.flux_ratio) < 1e-12 || material.flux_ratio == -1.0)
    (key / "flux_ratio").fail("must be neither 0 nor -1");
  return material;
}

void read_admittance(WallProfile profile, Condition& wall) {
  if (!profile.uniform()) {
    wall.varying_admittance = std::make_shared<const WallProfile>(std::move(profile));
    return;
  }
  const Complex given = *profile.uniform();
  if (given.real() < 0 || given.real() > greatest_admittance)
    profile.key().fail("{}must be between 0 and {:g}, not {:g}", given.imag() != 0 ? "its real part " : "",
                       greatest_admittance, given.real());
  if (profile.inverted && std::abs(given) < 1 / greatest_admittance)
    profile.key().fail("it is zero or nearly so; such a wall is dirichlet");
  wall.admittance = profile.inverted ? 1.0 / given : given;
}

/// Its parameters may vary along it, so they are no plain numbers.
Condition read_wall(Condition::Type type, const Choice& choice, const Key& key, Dispersion& dispersion) {
  std::vector<std::string> names{"value"};
  if (type != Condition::Type::dirichlet) names.emplace_back("velocity");
  if (type == Condition::Type::impedance) names.insert(names.begin(), {"admittance", "impedance"});
  Condition wall{type};
  bool has_admittance = false;
  for (const auto& [given, value] : choice.parameters) {
    const std::string& name = names[(key / given).choose_any_case("parameter of " + choice.name, given, names)];
    WallProfile profile(value, key / given, dispersion);
    if (name == "admittance" || name == "impedance") {
      if (std::exchange(has_admittance, true)) key.fail("give its admittance or its impedance, and only once");
      profile.inverted = name == "impedance";
      read_admittance(std::move(profile), wall);
      continue;
    }
    if (wall.data) key.fail("give its value or its velocity, and only once");
    wall.data = std::make_shared<const WallProfile>(std::move(profile));
    if (name == "value") continue;
    const Terms& terms = dispersion.terms();
    if (!terms.speed || !terms.density)
      (key / given).fail("it needs the background's speed and density, at the top of the problem");
    wall.velocity_scale = *terms.speed * *terms.density;
  }
  if (type == Condition::Type::impedance && !has_admittance)
    key.fail(
        R"({} needs the parameter "admittance": beta in du/dn + ik beta u = 0; or else "impedance", which is 1 / beta)",
        choice.name);
  return wall;
}

Condition read_port(const Choice& choice, const Key& key, Dispersion& dispersion) {
  const std::vector<sdk::Parameter> declared{{"mode", sdk::Type::integer, "that comes in", "0", 0, 1e6},
                                             {"amplitude", sdk::Type::complex, "of that mode", "1", -1e30, 1e30}};
  const CheckedArguments arguments(declared, choice, key, &dispersion);
  Condition port{Condition::Type::port};
  if (!choice.parameters.empty())
    port.incoming = {arguments.given("mode") ? std::optional(arguments.integer("mode")) : std::nullopt,
                     arguments.complex("amplitude")};
  return port;
}

void invert_impedance(Choice& ground, const Key& key, Dispersion& dispersion) {
  const auto given =
      std::ranges::find(ground.parameters, "impedance", [](const auto& entry) { return lowered(entry.first); });
  if (given == ground.parameters.end()) return;
  const Condition wall = read_wall(Condition::Type::impedance, {ground.name, {*given}}, key, dispersion);
  if (wall.varying_admittance) (key / given->first).fail("a ground is the same everywhere; lay a patch on it");
  ground.parameters.erase(given);
  if (!ground.parameters.emplace("admittance", wall.admittance).second)
    key.fail("give its admittance or its impedance, and only once");
}

}  // namespace

Condition read_background(const Choice& choice, const Key& key, Dispersion& dispersion) {
  check_index(choice, key, dispersion);
  return read_material(choice, key, dispersion);
}

Choice with_material(Choice choice, std::span<const sdk::Parameter> declared, const Key& key, Dispersion& dispersion) {
  const auto declares = [&](const char* name) { return std::ranges::count(declared, name, &sdk::Parameter::name) > 0; };
  for (auto& [name, value] : choice.parameters) {
    const auto* word = std::get_if<std::string>(&value);
    if (lowered(name) == "ground" && word != nullptr && lowered(*word) == "conductor" && offers_walls(declared))
      value = conductor_as(dispersion.terms(), key / name);
    else if (lowered(name) == "ground" && word != nullptr && lowered(*word) == "rigid" && offers_walls(declared))
      value = "neumann";
  }
  if (declares("admittance") && !declares("impedance")) invert_impedance(choice, key, dispersion);
  if (!declares("index") || !declares("flux_ratio")) return choice;
  check_index(choice, key, dispersion);
  for (const auto& entry : std::map(choice.parameters)) {
    auto held = choice.parameters.extract(entry.first);
    held.key() = spelt_as(
        entry.first, {"index", "flux_ratio", "permittivity", "permeability", "speed", "density", "flow_resistivity"});
    if (!choice.parameters.insert(std::move(held)).inserted) (key / entry.first).fail("it is given twice");
  }
  Choice material{choice.name};
  bool implied = dispersion.terms().polarization == "H" || dispersion.has_host();
  for (const char* name : {"permittivity", "permeability", "speed", "density", "flow_resistivity"}) {
    if (!declares(name)) implied |= material.parameters.insert(choice.parameters.extract(name)).inserted;
  }
  if (!implied) return choice;
  for (const char* name : {"index", "flux_ratio"}) material.parameters.insert(choice.parameters.extract(name));
  const Condition filling = read_material(material, key, dispersion);
  choice.parameters.insert({{"index", filling.index}, {"flux_ratio", filling.flux_ratio}});
  return choice;
}

std::vector<std::size_t> ConditionTable::read(const Obstacle& obstacle, const Registry& registry, const Key& key,
                                              Dispersion& dispersion) {
  if (obstacle.edges.empty()) return {index_of(read_condition(obstacle.boundary, registry, key, dispersion))};
  std::vector<std::size_t> indices;
  for (const Choice& edge : obstacle.edges) {
    const Condition condition = read_condition(edge, registry, key[indices.size()], dispersion);
    if (condition.penetrable())
      key[indices.size()].fail(
          "only a whole obstacle can be penetrable; to close one of its edges, lay a screen along it");
    indices.push_back(index_of(condition));
  }
  return indices;
}

std::size_t ConditionTable::index_of(const Condition& condition) {
  const auto& [type, admittance, index, flux_ratio, sheet, varying_admittance, data, velocity_scale, incoming] =
      condition;
  const std::array numbers{static_cast<double>(type), admittance.real(), admittance.imag(), index.real(), index.imag(),
                           flux_ratio.real(),         flux_ratio.imag(), velocity_scale};
  // A description only counts a parameter's points, so sheets that have any are told apart. So are all ports.
  std::string name = sheet ? sheet->plugin.description : "";
  if (name.find(" points") != std::string::npos || type == Condition::Type::port)
    name += std::to_string(conditions.size());
  if (varying_admittance) name += fmt::format("{:d} {}", varying_admittance->inverted, varying_admittance->text());
  if (data) name += '\n' + data->text();
  const auto [place, added] = known_.emplace(std::pair(numbers, name), conditions.size());
  if (added) conditions.push_back(condition);
  return place->second;
}

std::vector<Complex> Condition::admittance_at(Complex k, const Nodes& nodes, double facing) const {
  if (!varying_admittance) return std::vector(nodes.size(), admittance);
  std::vector<Complex> values = varying_admittance->at(k, nodes, facing);
  const double rounding = 100 * epsilon * greatest_of(values, length, 1);
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (values[i].real() < -rounding)
      varying_admittance->key().fail("at {} its real part is negative, which is gain",
                                     describe_point(nodes.position(i).high, length(nodes.position(i).high)));
  }
  return values;
}

// By Euler's equation, du/dn is i omega times the density times the velocity.
std::vector<Complex> Condition::data_at(Complex k, const Nodes& nodes, double facing, Complex medium_ratio) const {
  if (!data) return std::vector<Complex>(nodes.size());
  std::vector<Complex> values = data->at(k, nodes, facing);
  for (Complex& value : values) value *= velocity_scale == 0 ? 1 : Complex(0, velocity_scale) * k / medium_ratio;
  return values;
}

Coat read_coat(Choice layer, const Key& key, Dispersion& dispersion) {
  const std::string what = key.path().starts_with("layer") ? "a layer" : "a coating";
  if (!layer.name.empty() && lowered(layer.name) != "penetrable")
    (key / "name").fail("{} is penetrable; leave the name out", what);
  layer.name = what;
  Choice size{layer.name};
  const auto given =
      std::ranges::find(layer.parameters, "thickness", [](const auto& entry) { return lowered(entry.first); });
  if (given != layer.parameters.end()) size.parameters.insert(layer.parameters.extract(given));
  const std::vector<sdk::Parameter> declared{{"thickness", sdk::Type::real, "of the layer", {}, 1e-30, 1e30}};
  check_index(layer, key, dispersion);
  return {CheckedArguments(declared, size, key, &dispersion).real("thickness"), read_material(layer, key, dispersion)};
}

Condition wall_of(Complex admittance) {
  if (std::isinf(admittance.real())) return {Condition::Type::dirichlet};
  return {admittance == 0.0 ? Condition::Type::neumann : Condition::Type::impedance, admittance};
}

Condition read_condition(const Choice& choice, const Registry& registry, const Key& key, Dispersion& dispersion) {
  const std::string name =
      lowered(choice.name) == "conductor" ? conductor_as(dispersion.terms(), key) : lowered(choice.name);
  if (name == "impedance") return read_wall(Condition::Type::impedance, choice, key, dispersion);
  if (name == "port") return read_port(choice, key, dispersion);
  if (name == "penetrable") {
    check_index(choice, key, dispersion);
    return read_material(choice, key, dispersion);
  }
  std::vector<std::string> names{"dirichlet", "neumann",   "sound-soft", "sound-hard", "rigid",
                                 "conductor", "impedance", "penetrable", "port"};
  const std::size_t built_in = names.size();
  std::ranges::copy(names_of(registry, sdk::Kind::condition), std::back_inserter(names));
  if (key.choose_any_case("condition", name, names) >= built_in) {
    const auto sheet = std::make_shared<const SheetModel>(
        SheetModel{create<sdk::Condition>(registry, choice, key, &dispersion), dispersion.terms().polarization});
    std::ignore = sheet->at(dispersion.k() * dispersion.scale());
    for (const std::string& note : sheet->plugin.notes) dispersion.warn(key.message(note));
    return {.type = Condition::Type::sheet, .sheet = sheet};
  }
  const bool soft = name == "dirichlet" || name == "sound-soft";
  return read_wall(soft ? Condition::Type::dirichlet : Condition::Type::neumann, choice, key, dispersion);
}

}  // namespace littoral::detail
