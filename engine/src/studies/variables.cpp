#include "studies/variables.hpp"

#include <fmt/format.h>

#include "littoral/design.hpp"
#include "media/condition.hpp"
#include "problem/user_variables.hpp"
#include "problem/validate.hpp"
#include "registry/arguments.hpp"
#include "registry/loaded.hpp"

namespace littoral::detail {

namespace {

Value* find_parameter(Choice& choice, const std::string& name) {
  if (const auto exact = choice.parameters.find(name); exact != choice.parameters.end()) return &exact->second;
  const auto found =
      std::ranges::find(choice.parameters, lowered(name), [](const auto& entry) { return lowered(entry.first); });
  return found == choice.parameters.end() ? nullptr : &found->second;
}

class VariableReader {
 public:
  VariableReader(const Problem& problem, const Registry& registry) : problem_(problem), registry_(registry) {}

  void read(const std::string& key) {
    base_ = {.key = key};
    const std::vector<KeyWord> words = key_words(key);
    if (!words.empty() && words.size() <= 2 && words.back().positions.empty() &&
        (words.size() == 1 ? !problem_.variables.empty() : lowered(words[0].name) == "variables"))
      return read_own(words.back().name);
    if (words.size() < 2 || lowered(words[0].name) != "obstacle")
      fail("expected a variable, or a key of an obstacle, such as obstacle[1].center");
    for (const std::size_t i : chosen(words[0], problem_.obstacles.size())) {
      base_ = {.obstacle = i, .key = key};
      read(problem_.obstacles[i], std::span(words).subspan(1));
    }
  }

  std::vector<Variable> variables;

 private:
  [[noreturn]] void fail(std::string_view cause) const { base_.fail(problem_, cause); }

  [[nodiscard]] std::vector<std::size_t> chosen(const KeyWord& word, std::size_t count) const {
    if (word.positions.size() > 1 || (!word.positions.empty() && word.positions[0] - 1 >= count))
      fail(fmt::format("after {}, expected a position from 1 to {}", word.name, count));
    return word.positions.empty() ? tabulated(count) : std::vector{word.positions[0] - 1};
  }

  void add(Variable::Kind kind, double value, std::size_t part = 0) {
    Variable& variable = variables.emplace_back(base_);
    variable.kind = kind;
    variable.value = value;
    variable.part = part;
  }

  void read_own(const std::string& name) {
    const std::vector<std::string> names = mapped(problem_.variables, &UserVariable::name);
    const auto found = std::ranges::find(problem_.variables, spelt_as(name, names), &UserVariable::name);
    if (found == problem_.variables.end()) fail(unknown_name("variable", name, names));
    base_.name = lowered(name);
    Constants constants = constants_of(problem_);
    Complex value = 0;
    try {
      value = constants.value(base_.name, {});
    } catch (const std::invalid_argument&) {
      fail("it varies with the wavenumber, and so is no constant");
    }
    if (value.imag() != 0) fail("it is complex; make a variable of each part");
    for (const auto& [key, expression] : problem_.expressions) {
      if (!key.starts_with("obstacle") && !key.starts_with("output") &&
          constants.named_in(expression).contains(base_.name))
        fail(fmt::format("it also sets {}, and a gradient is only in what the obstacles are", key));
    }
    if (base_.is_in(problem_, problem_.method.kernel))
      fail("it also sets method.kernel, and a gradient is only in what the obstacles are");
    const auto follows = [&](const Choice& material) { return base_.is_in(problem_, material); };
    if (follows(problem_.background) || std::ranges::any_of(problem_.layers, follows))
      fail("it also sets the background or a layer, and a gradient is only in what the obstacles are");
    add(Variable::Kind::user, value.real());
  }

  void read(const Obstacle& obstacle, std::span<const KeyWord> words) {
    const std::vector<std::string> known{"center", "rotate", "scale", "shape", "boundary"};
    const std::string name = lowered(words[0].name);
    if (std::ranges::count(known, name) == 0) fail(unknown_name("key", name, known));
    const bool nested = name == "shape" || name == "boundary";
    if (nested && words.size() == 1) fail("name one of its parameters");
    if (name == "boundary") return read_material(obstacle, words);
    if (words.size() > (nested ? 2 : 1) || (!words[0].positions.empty() && name != "center"))
      fail("it has no such part");
    if (name == "shape") return read_shape(obstacle, words[1]);
    if (name == "rotate") return add(Variable::Kind::rotate, obstacle.rotate);
    if (name == "scale") return add(Variable::Kind::scale, obstacle.scale);
    for (const std::size_t part : chosen(words[0], 2))
      add(Variable::Kind::center, part == 0 ? obstacle.center.x : obstacle.center.y, part);
  }

  void read_shape(const Obstacle& obstacle, const KeyWord& word) {
    const Key key = Key(problem_.origin).obstacle(base_.obstacle, "shape");
    const std::vector<sdk::Parameter>& declared =
        find_plugin(registry_, sdk::Kind::geometry, obstacle.shape.name, key).entry.parameters;
    std::vector<std::string> names;
    for (const sdk::Parameter& parameter : declared) {
      if (parameter.type == sdk::Type::real || parameter.type == sdk::Type::points) names.push_back(parameter.name);
    }
    base_.name = spelt_as(word.name, names);
    if (std::ranges::count(names, base_.name) == 0)
      fail(names.empty() ? fmt::format("the shape {} has no real parameter or points", obstacle.shape.name)
                         : unknown_name(fmt::format("real parameter of {}", obstacle.shape.name), word.name, names));
    Constants constants = constants_of(problem_);
    const CheckedArguments arguments(declared, obstacle.shape, key, &constants);
    if (std::ranges::find(declared, base_.name, &sdk::Parameter::name)->type == sdk::Type::real) {
      if (!word.positions.empty()) fail("it is one number");
      base_.whole = std::make_shared<const Value>(Complex(arguments.real(base_.name)));
      return add(Variable::Kind::shape, arguments.real(base_.name));
    }
    const std::vector<Point> points = arguments.points(base_.name);
    base_.whole = std::make_shared<const Value>(points);
    for (const std::size_t p : chosen(word, points.size())) {
      add(Variable::Kind::shape, points[p].x, 2 * p);
      add(Variable::Kind::shape, points[p].y, 2 * p + 1);
    }
  }

  void read_material(const Obstacle& obstacle, std::span<const KeyWord> words) {
    const std::string part = words.size() == 3 ? lowered(words[2].name) : "re";
    if (words.size() > 3 || !words[1].positions.empty() || (part != "re" && part != "im"))
      fail("a material constant has only the parts re and im");
    if (obstacle.edges.empty() && !words[0].positions.empty()) fail("the obstacle has one condition for all its edges");
    base_.name = lowered(words[1].name);
    for (const std::size_t e : chosen(words[0], std::max<std::size_t>(obstacle.edges.size(), 1))) {
      if (!obstacle.edges.empty()) base_.edge = e;
      const Complex value = constant_of(obstacle.edges.empty() ? obstacle.boundary : obstacle.edges[e]);
      base_.whole = std::make_shared<const Value>(value);
      add(Variable::Kind::material, part == "re" ? value.real() : value.imag(), part == "re" ? 0 : 1);
    }
  }

  [[nodiscard]] Complex constant_of(Choice choice) const {
    const Key key = Key(problem_.origin).obstacle(base_.obstacle, "boundary");
    const Complex k = problem_.wavenumbers.empty() ? 1 : problem_.wavenumbers[0];
    const auto tables = std::make_shared<IndexTables>();
    Dispersion all = dispersion_at(problem_, k, tables);
    const Condition condition = read_condition(choice, registry_, key, all);
    if (condition.data || condition.varying_admittance || condition.type == Condition::Type::port)
      fail("there is no gradient with a driven wall, a varying admittance or a port");
    if (condition.sheet) fail("there is no gradient with a sheet");
    const Value* given = find_parameter(choice, base_.name);
    if (given == nullptr && base_.name == "flux_ratio" && find_parameter(choice, "index") != nullptr &&
        problem_.terms.polarization != "H")
      return condition.flux_ratio;
    if (given == nullptr)
      fail(fmt::format("the condition {} of obstacle {} is not given with it", choice.name, base_.obstacle + 1));
    Dispersion own(problem_, k, tables);
    own.immerse(all.host());
    const std::vector<sdk::Parameter> declared{{base_.name, sdk::Type::complex, ""}};
    const Complex value =
        CheckedArguments(declared, {choice.name, {{base_.name, *given}}}, key, &own).complex(base_.name);
    if (own.used()) fail("it varies with the wavenumber, and so is no constant");
    return value;
  }

  const Problem& problem_;
  const Registry& registry_;
  Variable base_;
};

/// That of a geometric variable's number, as Problem::expressions has it.
std::string key_of(const Variable& variable) {
  using Kind = Variable::Kind;
  return fmt::format("obstacle[{}].{}", variable.obstacle + 1,
                     variable.kind == Kind::center   ? fmt::format("center[{}]", variable.part + 1)
                     : variable.kind == Kind::rotate ? "rotate"
                     : variable.kind == Kind::scale  ? "scale"
                                                     : fmt::format("shape.{}[{}][{}]", variable.name,
                                                                   variable.part / 2 + 1, variable.part % 2 + 1));
}

}  // namespace

void Variable::set(Obstacle& of, double to) const {
  if (kind == Kind::center) (part == 0 ? of.center.x : of.center.y) = to;
  if (kind == Kind::rotate) of.rotate = to;
  if (kind == Kind::scale) of.scale = to;
  if (!whole) return;
  Choice& choice = kind == Kind::shape ? of.shape : edge ? of.edges[*edge] : of.boundary;
  Value* held = find_parameter(choice, name);
  if (held == nullptr) held = &(choice.parameters[name] = *whole);
  if (held->index() != whole->index()) *held = *whole;
  if (auto* points = std::get_if<std::vector<Point>>(held)) {
    (part % 2 == 0 ? points->at(part / 2).x : points->at(part / 2).y) = to;
  } else {
    part == 0 ? std::get<Complex>(*held).real(to) : std::get<Complex>(*held).imag(to);
  }
}

Problem Variable::moved(const Problem& problem, double to) const {
  std::vector<UserVariable> all = problem.variables;
  for (UserVariable& one : all) one = lowered(one.name) == name ? UserVariable{one.name, {to}} : one;
  return with_variables(problem, std::move(all));
}

bool Variable::moves(const Problem& problem, std::size_t which) const {
  const std::string prefix = fmt::format("obstacle[{}].", which + 1);
  for (auto entry = problem.expressions.lower_bound(prefix);
       entry != problem.expressions.end() && entry->first.starts_with(prefix); ++entry) {
    if (constants_of(problem).named_in(entry->second).contains(name)) return true;
  }
  return is_in(problem, problem.obstacles[which].shape);
}

bool Variable::is_in(const Problem& problem, const Choice& choice) const {
  return std::ranges::any_of(choice.parameters, [&](const auto& parameter) {
    const auto* text = std::get_if<std::string>(&parameter.second);
    return text != nullptr && constants_of(problem).named_in(*text).contains(name);
  });
}

void Variable::fail(const Problem& problem, std::string_view cause) const {
  Key(problem.origin).fail("parameter \"{}\": {}", key.substr(0, 200), cause);
}

std::vector<Variable> read_variables(const Problem& problem, const Registry& registry,
                                     const std::vector<std::string>& keys) {
  validate(problem);
  VariableReader reader(problem, registry);
  for (const std::string& key : keys) reader.read(key);
  std::set<std::tuple<std::size_t, Variable::Kind, std::string, std::size_t, std::optional<std::size_t>>> seen;
  for (const Variable& v : reader.variables) {
    if (!seen.emplace(v.obstacle, v.kind, v.name, v.part, v.edge).second) v.fail(problem, "it is listed twice");
    for (const Variable& own : v.kind != Variable::Kind::user && !problem.variables.empty()
                                   ? std::span(reader.variables)
                                   : std::span<Variable>()) {
      if (own.kind != Variable::Kind::user) continue;
      const Obstacle& obstacle = problem.obstacles[v.obstacle];
      const Choice& choice = v.kind == Variable::Kind::shape ? obstacle.shape
                             : v.edge                        ? obstacle.edges[*v.edge]
                                                             : obstacle.boundary;
      Choice setting = choice;
      std::erase_if(setting.parameters, [&](const auto& entry) { return lowered(entry.first) != lowered(v.name); });
      if (const auto found = problem.expressions.find(key_of(v)); found != problem.expressions.end())
        setting.parameters[""] = found->second;
      if (own.is_in(problem, setting)) v.fail(problem, fmt::format("it follows {}, which is listed too", own.name));
    }
  }
  return std::move(reader.variables);
}

}  // namespace littoral::detail

namespace littoral {

using namespace detail;

std::vector<double> parameter_values(const Problem& problem, const std::vector<std::string>& keys,
                                     const Registry& registry) {
  return mapped(read_variables(evaluated(problem), registry, keys), &Variable::value);
}

Problem with_parameters(Problem problem, const std::vector<std::string>& keys, std::span<const double> values,
                        const Registry& registry) {
  problem = evaluated(std::move(problem));
  const std::vector<Variable> variables = read_variables(problem, registry, keys);
  if (values.size() != variables.size())
    throw InputError(
        fmt::format("the parameters stand for {} numbers, and {} are given", variables.size(), values.size()));
  for (std::size_t v = 0; v < values.size(); ++v) {
    const Variable& variable = variables[v];
    if (variable.kind == Variable::Kind::user) {
      problem = variable.moved(problem, values[v]);
    } else {
      problem.expressions.erase(key_of(variable));
      variable.set(problem.obstacles[variable.obstacle], values[v]);
    }
  }
  return problem;
}

}  // namespace littoral
