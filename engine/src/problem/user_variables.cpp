#include "problem/user_variables.hpp"

#include <fmt/format.h>

#include "problem/dispersion.hpp"
#include "problem/limits.hpp"
#include "problem/terms.hpp"

namespace littoral::detail {

namespace {

/// Gives every name of a wavenumber a value, so that any variable can be tried.
class AnyWavenumber final : public Constants {
 public:
  using Constants::Constants;

  [[nodiscard]] std::vector<std::string> names() const override {
    std::vector<std::string> all = Constants::names();
    std::ranges::copy(Dispersion::own_names(), std::back_inserter(all));
    return all;
  }
  Complex value(std::string_view name, std::span<const Argument> arguments) override {
    return has(name) ? Constants::value(name, arguments) : 1;
  }
  std::function<Complex(double)> interpolant(const std::string& /*file*/) override {
    return [](double /*x*/) { return 1; };
  }
};

/// Finds the number that a key stands for. Its results are null if the problem has none such.
class NumberFinder {
 public:
  using Number = std::variant<double*, Complex*>;

  explicit NumberFinder(const std::string& key) : words_(key_words(key)) {}

  Number in(Problem& problem) const {
    if (is(0, "incident") && is(1, "amplitude") && problem.guided) return &problem.guided->amplitude;
    if (is(0, "incident")) return in(item(problem.incident, 0));
    if (is(0, "obstacle")) return in(item(problem.obstacles, 0));
    if (is(0, "output") && is(1, "points"))
      return coordinate(item(problem.output.points, 1), 1, item(problem.output.z, 1));
    if (is(0, "lattice") && problem.lattice && words_[0].positions.size() == 2)
      return coordinate(&problem.lattice->at(words_[0].positions[0] == 1 ? 0 : 1), 0);
    if (is(0, "bloch") && problem.lattice)
      return coordinate(words_[0].positions.size() == 1 ? problem.bloch.vectors.data() : item(problem.bloch.vectors, 0),
                        0);
    if (Point* vector = is(0, "bloch") ? item(problem.bloch.vectors, 0) : nullptr) return &vector->x;
    if (is(0, "method") && is(1, "eta")) return &problem.method.eta.emplace();
    for (const auto& [name, number] :
         {std::pair("period", &problem.period), std::pair("speed", &problem.terms.speed),
          std::pair("density", &problem.terms.density), std::pair("depth", &problem.terms.depth),
          std::pair("gravity", &problem.terms.gravity)}) {
      if (is(0, name)) return &number->emplace();
    }
    return {};
  }

  /// The one of a list that a word's first position picks.
  template <class T>
  T* item(std::vector<T>& list, std::size_t word) const {
    const std::size_t place = words_[word].positions.empty() ? 0 : words_[word].positions[0] - 1;
    return place < list.size() ? &list[place] : nullptr;
  }
  [[nodiscard]] bool is(std::size_t word, std::string_view name) const {
    return word < words_.size() && lowered(words_[word].name) == name;
  }

 private:
  double* coordinate(Point* point, std::size_t word, double* z = nullptr) const {
    const std::size_t axis = words_[word].positions.empty() ? 0 : words_[word].positions.back();
    return point == nullptr ? nullptr : axis == 1 ? &point->x : axis == 2 ? &point->y : axis == 3 ? z : nullptr;
  }

  Number in(Incident* incident) const {
    if (incident == nullptr) return {};
    if (is(1, "amplitude")) return std::visit([](auto& one) { return &one.amplitude; }, *incident);
    if (auto* source = std::get_if<PointSource>(incident))
      return is(1, "position") ? coordinate(&source->position, 1, source->z ? &*source->z : nullptr)
             : is(1, "axis")   ? &source->axis
                               : nullptr;
    auto& wave = std::get<PlaneWave>(*incident);
    if (is(1, "jones") && wave.jones)
      return &wave.jones->at(words_[1].positions == std::vector<std::size_t>{1} ? 0 : 1);
    return is(1, "angle")   ? item(wave.angles, 1)
           : is(1, "focus") ? coordinate(&wave.focus, 1)
           : is(1, "waist") ? &wave.waist
           : is(1, "tilt")  ? &wave.tilt
                            : nullptr;
  }

  Number in(Obstacle* obstacle) const {
    if (obstacle == nullptr) return {};
    if (is(1, "along") && obstacle->along)
      return &obstacle->along->at(words_[1].positions == std::vector<std::size_t>{1} ? 0 : 1);
    if (!is(1, "shape") || words_.size() < 3)
      return is(1, "center")   ? coordinate(&obstacle->center, 1)
             : is(1, "scale")  ? &obstacle->scale
             : is(1, "rotate") ? &obstacle->rotate
                               : nullptr;
    const auto found = obstacle->shape.parameters.find(words_[2].name);
    auto* points =
        found != obstacle->shape.parameters.end() ? std::get_if<std::vector<Point>>(&found->second) : nullptr;
    return points != nullptr ? coordinate(item(*points, 2), 2) : nullptr;
  }

  std::vector<KeyWord> words_;
};

Complex value_of(const std::string& expression, Constants constants, const Key& key) {
  try {
    return parse_constant(expression, &constants);
  } catch (const std::invalid_argument& error) {
    key.fail(error.what());
  }
}

/// The place of each variable's value.
std::vector<std::size_t> places_of(const Problem& problem, std::size_t variant) {
  std::vector<std::size_t> places(problem.variables.size());
  for (std::size_t v = places.size(); v-- > 0;) {
    const std::size_t count = std::max<std::size_t>(problem.variables[v].values.size(), 1);
    places[v] = variant % count;
    variant /= count;
  }
  return places;
}

}  // namespace

std::vector<KeyWord> key_words(const std::string& key) {
  std::vector<KeyWord> words;
  for (std::size_t begin = 0, end = 0; begin < key.size(); begin = end + 1) {
    end = std::min(key.find_first_of(".[]", begin), key.size());
    const std::string word = key.substr(begin, end - begin);
    if (word.empty()) continue;
    if (!words.empty() && word.size() < 10 && word.find_first_not_of("0123456789") == std::string::npos) {
      words.back().positions.push_back(std::stoul(word));
    } else {
      words.push_back({word});
    }
  }
  return words;
}

bool may_follow(const std::string& key) {
  std::string plain;
  for (const KeyWord& word : key_words(key)) plain.append(plain.empty() ? "" : ".").append(lowered(word.name));
  const std::array known{"period",
                         "lattice",
                         "bloch",
                         "speed",
                         "density",
                         "depth",
                         "gravity",
                         "method.eta",
                         "output.points",
                         "incident.amplitude",
                         "incident.position",
                         "incident.axis",
                         "incident.angle",
                         "incident.focus",
                         "incident.waist",
                         "incident.tilt",
                         "incident.jones",
                         "obstacle.along",
                         "obstacle.center",
                         "obstacle.scale",
                         "obstacle.rotate"};
  return std::ranges::count(known, plain) + std::ranges::count(variable_names, plain) > 0 ||
         plain.starts_with("obstacle.shape.");
}

void check_variables(const Problem& problem) {
  const Key table = Key(problem.origin) / "variables";
  if (problem.variables.size() > limits::variables)
    table.fail("there are more than the limit of {}", limits::variables);
  std::set<std::string> seen{"x", "y", "nx", "ny"};
  seen.insert(Dispersion::own_names().begin(), Dispersion::own_names().end());
  double count = 1;
  for (const auto& [name, values, expression] : problem.variables) {
    const Key key = table / name.substr(0, 100);
    if (names_in(name) != std::vector{lowered(name)} || name.size() > 100)
      key.fail("a name is a letter, and then letters, digits or _");
    if (is_built_in(lowered(name)) || !seen.insert(lowered(name)).second)
      key.fail("expressions already have that name, and do not tell capitals apart; choose another");
    if (values.empty() == expression.empty()) key.fail("it needs either values or an expression");
    if (!std::ranges::all_of(values, [](double value) { return std::abs(value) <= limits::magnitude; }))
      key.fail("must be finite");
    if ((count *= static_cast<double>(std::max<std::size_t>(values.size(), 1))) > limits::runs)
      key.fail("the variables together have more values than the limit of {}", limits::runs);
  }
  AnyWavenumber trial(problem.variables, problem.terms.length_unit);
  for (const UserVariable& variable : problem.variables) {
    try {
      trial.value(lowered(variable.name), {});
    } catch (const std::invalid_argument& error) {
      (table / variable.name).fail(error.what());
    }
  }
}

std::map<std::string, double> variable_values(const Problem& variant) {
  std::map<std::string, double> values;
  for (const UserVariable& variable : variant.variables) {
    if (!variable.values.empty()) values[variable.name] = variable.values[0];
  }
  return values;
}

std::size_t variant_count(const Problem& problem) {
  std::size_t count = 1;
  for (const UserVariable& variable : problem.variables) count *= std::max<std::size_t>(variable.values.size(), 1);
  return count;
}

// Wavenumbers come last, as they follow from the user's values and from a speed that may have changed.
Problem evaluated(Problem problem) {
  check_variables(problem);
  std::ranges::sort(problem.variables, {}, [](const UserVariable& one) { return lowered(one.name); });
  if (problem.expressions.empty()) return problem;
  const Constants constants = constants_of(problem);
  const bool converted = problem.terms.variable != Terms::Variable::wavenumber;
  std::vector<Complex> values =
      mapped(problem.wavenumbers, [&](Complex k) { return converted ? value_at(problem.terms, k) : k; });
  for (const auto& [path, expression] : problem.expressions) {
    const Key key(problem.origin, path);
    if (!may_follow(path)) continue;
    const NumberFinder finder(path);
    const NumberFinder::Number number =
        finder.is(0, variable_name(problem.terms)) ? finder.item(values, 0) : finder.in(problem);
    if (std::visit([](auto* place) { return place == nullptr; }, number))
      key.fail("it has an expression, but the problem has no such number");
    const Complex value = value_of(expression, constants, key);
    if (std::holds_alternative<Complex*>(number)) {
      *std::get<Complex*>(number) = value;
    } else {
      if (value.imag() != 0) key.fail("must be real");
      *std::get<double*>(number) = value.real();
    }
  }
  check_terms(problem.terms, Key(problem.origin));
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (converted && !(values[i].imag() == 0 && values[i].real() > 0)) variable_key(problem).fail("must be positive");
    problem.wavenumbers[i] = converted ? wavenumber_at(problem.terms, values[i].real()) : values[i];
  }
  return problem;
}

Problem with_variables(Problem problem, std::vector<UserVariable> variables) {
  const Constants before = constants_of(problem);
  problem.variables = std::move(variables);
  for (const auto& [path, expression] : problem.expressions) {
    const Key key(problem.origin, path);
    if (!may_follow(path) && value_of(expression, before, key) != value_of(expression, constants_of(problem), key))
      key.fail("it is fixed when the problem is read, so it cannot follow a variable that changes");
  }
  return evaluated(std::move(problem));
}

Problem variant_of(const Problem& problem, std::size_t variant) {
  const std::vector<std::size_t> places = places_of(problem, variant);
  Problem made =
      with_variables(problem, tabulated(places.size(), [&](std::size_t v) {
                       const UserVariable& whole = problem.variables[v];
                       return whole.values.empty() ? whole : UserVariable{whole.name, {whole.values[places[v]]}};
                     }));
  made.expressions.clear();
  return made;
}

Problem only_variant(const Problem& problem, std::string_view study) {
  if (problem.pulse) (Key(problem.origin) / "pulse").fail("it cannot go with {}", study);
  for (const UserVariable& variable : problem.variables) {
    if (variable.values.size() > 1)
      (Key(problem.origin) / "variables" / variable.name).fail("it cannot be swept for {}; give it one value", study);
  }
  return variant_of(problem, 0);
}

std::string describe_variant(const Problem& problem, std::size_t variant) {
  const std::vector<std::size_t> places = places_of(problem, variant);
  std::vector<std::string> parts;
  for (std::size_t v = 0; v < places.size(); ++v) {
    const UserVariable& variable = problem.variables[v];
    if (variable.values.size() > 1)
      parts.push_back(fmt::format("{} = {:.6g}", variable.name, variable.values[places[v]]));
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

}  // namespace littoral::detail
