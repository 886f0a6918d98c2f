#include "conformance/kit.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <fstream>
#include <future>

#include "problem/settings.hpp"
#include "registry/library.hpp"
#include "support/context.hpp"

namespace littoral {

namespace detail {

void Checks::record(std::string name, double limit, bool upper, const std::function<double()>& figure) {
  PluginCheck check{plugin_, std::move(name), missing, fmt::format("at {} {:g}", upper ? "most" : "least", limit)};
  try {
    check.figure = figure();
    check.passed = upper ? check.figure <= limit : check.figure >= limit;
  } catch (const std::exception& error) {
    check.demand = error.what();
  } catch (...) {
    check.demand = "it threw something that is no std::exception";
  }
  results_.push_back(std::move(check));
}

void Checks::same_on_threads(const std::function<std::vector<Complex>(int)>& compute) {
  at_most("same results on several threads", 0, [&] {
    constexpr int variants = 8;
    const std::vector<std::vector<Complex>> alone = tabulated(variants, compute);
    auto threads = tabulated(4, [&](std::size_t t) {
      return std::async(std::launch::async, [&, t] {
        const auto stop = std::chrono::steady_clock::now() + std::chrono::milliseconds(40);
        double differing = 0;
        for (std::size_t i = 0; i < variants || std::chrono::steady_clock::now() < stop; ++i) {
          const std::size_t variant = (i + 2 * t) % variants;
          differing += compute(static_cast<int>(variant)) == alone[variant] ? 0 : 1;
        }
        return differing;
      });
    });
    double differing = 0;
    for (auto& thread : threads) differing += thread.get();
    return differing;
  });
}

Complex differentiate(const std::function<Complex(double)>& f, double step, std::size_t order) {
  const std::vector<double> points = tabulated(9, [&](double j) { return (j - 4) * step; });
  const std::vector<double> weights = derivative_weights(points, order);
  Complex sum = 0;
  for (std::size_t j = 0; j < points.size(); ++j) sum += weights[j] * f(points[j]);
  return sum;
}

std::vector<Complex> pair_layers(
    Oriented x, Oriented y, const sdk::Layers<bool>& wanted,
    const std::function<void(const sdk::Pairs&, const sdk::Layers<sdk::SplitComplex>&)>& evaluate) {
  const Vec gap = x.point - y.point;
  const std::array in{gap.real(), gap.imag(), y.normal.real(), y.normal.imag()};
  std::array<double, 8> out{};
  const auto output = [&](std::size_t i, bool given) {
    return given ? sdk::SplitComplex{{&out[2 * i], 1}, {&out[2 * i + 1], 1}} : sdk::SplitComplex();
  };
  evaluate(
      {to_point(x.point), to_point(x.normal), {in.data(), 1}, {&in[1], 1}, {&in[2], 1}, {&in[3], 1}, {}, {}},
      {output(0, wanted.single), output(1, wanted.dipole), output(2, wanted.adjoint), output(3, wanted.hypersingular)});
  return tabulated(4, [&](std::size_t i) { return output(i, true)[0]; });
}

double helmholtz_residual(const std::function<Complex(Vec)>& u, Vec at, Complex k, double scale) {
  const Complex xx = differentiate([&](double s) { return u(at + Vec(s, 0)); }, 0.02 * scale, 2);
  const Complex yy = differentiate([&](double s) { return u(at + Vec(0, s)); }, 0.02 * scale, 2);
  return std::abs(xx + yy + k * k * u(at)) / (std::abs(xx) + std::abs(yy) + std::abs(k * k * u(at)));
}

namespace {

/// Values for the parameters that have no default.
class Example : boost::noncopyable {
 public:
  explicit Example(const sdk::Entry& entry) : choice{entry.name} {
    const auto oval = mapped(equal_angles(24), [](double t) { return Point{std::cos(t), 0.7 * std::sin(t)}; });
    int formulas = 0;
    for (const sdk::Parameter& parameter : entry.parameters) {
      if (parameter.fallback) continue;
      Value& value = choice.parameters[parameter.name] = std::max(parameter.lowest, std::min(1.0, parameter.highest));
      if (parameter.type == sdk::Type::word) value = parameter.choices.empty() ? "example" : parameter.choices[0];
      if (parameter.type == sdk::Type::formula) value = formulas++ % 2 == 0 ? "cos(t) + 0.2*cos(2*t)" : "0.8*sin(t)";
      if (parameter.type == sdk::Type::points) value = oval;
      if (parameter.type == sdk::Type::file) value = table_file(oval);
    }
  }
  ~Example() {
    if (!table_.empty()) unlink(table_.c_str());
  }

  Choice choice;

 private:
  std::string table_file(std::span<const Point> points) {
    if (!table_.empty()) return table_;
    table_ = std::filesystem::temp_directory_path() / "littoral-XXXXXX";
    close(mkstemp(table_.data()));
    std::ofstream file(table_);
    for (const Point point : points) file << fmt::format("{},{}\n", point.x, point.y);
    return table_;
  }

  std::string table_;
};

/// Whether the setting is meant for this entry, which then takes it.
bool apply(const std::string& setting, const sdk::Entry& entry, Choice& choice) {
  const std::string key = setting.substr(0, setting.find('='));
  if (key == setting) throw InputError(fmt::format("setting \"{}\": expected KEY=VALUE", setting.substr(0, 200)));
  const auto found = std::ranges::find_if(
      entry.parameters, [&](const sdk::Parameter& p) { return key == p.name || key == entry.name + "." + p.name; });
  if (found == entry.parameters.end()) return false;
  choice.parameters[found->name] = read_parameter(key, std::string_view(setting).substr(key.size() + 1));
  return true;
}

void refuse_unused(const std::string& setting, std::span<const sdk::Entry> entries) {
  std::vector<std::string> known;
  for (const sdk::Entry& entry : entries) {
    if (Choice choice; apply(setting, entry, choice)) return;
    for (const sdk::Parameter& parameter : entry.parameters) known.push_back(parameter.name);
  }
  throw InputError(unknown_name("parameter", setting.substr(0, setting.find('=')), known));
}

void check_entry_of(const sdk::Entry& entry, std::span<const std::string> settings, Registry registry,
                    std::vector<PluginCheck>& results) {
  Checks checks(fmt::format("{} {}", kind_name(entry.kind), entry.name), results);
  Example example(entry);
  for (const std::string& setting : settings) apply(setting, entry, example.choice);
  const Choice& choice = example.choice;
  registry.add(entry);
  const Origin origin;
  const Key key(origin);
  checks.at_most("is made from its parameters", 0,
                 [&] { return create_component(registry, registry.plugins()[0], choice, key) ? 0 : 1; });
  if (!results.back().passed) return;
  switch (entry.kind) {
    case sdk::Kind::geometry:
      return check_geometry(create<sdk::Geometry>(registry, choice, key), checks);
    case sdk::Kind::grading:
      return check_grading(create<sdk::Grading>(registry, choice, key), checks);
    case sdk::Kind::kernel:
      return check_kernel(create<sdk::Kernel>(registry, choice, key), checks);
    case sdk::Kind::smoother:
      return check_smoother(create<sdk::Smoother>(registry, choice, key), checks);
    case sdk::Kind::quadrature:
      return check_quadrature(registry, choice, checks);
    case sdk::Kind::equation:
      return check_equation(registry, choice, checks);
    case sdk::Kind::close_rule:
      return check_close_rule(registry, choice, checks);
    case sdk::Kind::condition:
      return check_condition(create<sdk::Condition>(registry, choice, key), checks);
  }
}

}  // namespace
}  // namespace detail

std::vector<PluginCheck> check_plugin(const std::filesystem::path& library) { return check_plugin(library, {}); }

std::vector<PluginCheck> check_plugin(const std::filesystem::path& library, const std::vector<std::string>& settings,
                                      const Registry& registry) {
  const detail::Context context;
  const std::vector<sdk::Entry> entries = detail::load_library(library);
  for (const std::string& setting : settings) detail::refuse_unused(setting, entries);
  std::vector<PluginCheck> results;
  for (const sdk::Entry& entry : entries) {
    const detail::PluginGuard guard(library.string() + ": ", library.string() + ": ");
    guard([&] { detail::check_entry_of(entry, settings, registry, results); });
  }
  if (results.empty()) throw InputError(fmt::format("{}: it has no entries", library.string()));
  return results;
}

}  // namespace littoral
