#include "request.hpp"

#include "littoral/sdk.hpp"

namespace littoral::python {

namespace {

/// A function from an array of t to six rows: x, y and their first and second derivatives.
class PythonCurve final : public sdk::Geometry {
 public:
  explicit PythonCurve(std::shared_ptr<py::object> function) : function_(std::move(function)) {}

  void evaluate(std::span<const double> t, const sdk::CurvePoints& out) const override {
    const py::gil_scoped_acquire acquire;
    try {
      const std::vector<double> rows = numbers_in<double>((*function_)(flat<double>(t)));
      const std::size_t n = t.size();
      if (rows.size() != 6 * n) throw std::runtime_error("it must return six arrays like t");
      const auto pair = [&](std::size_t row, std::size_t i) {
        return Point{rows[row * n + i], rows[(row + 1) * n + i]};
      };
      for (std::size_t i = 0; i < n; ++i) out.set(i, pair(0, i), pair(2, i), pair(4, i));
    } catch (const py::error_already_set& error) {
      throw std::runtime_error(error.what());
    }
  }

 private:
  std::shared_ptr<py::object> function_;
};

/// From a function of k and an array of points that returns three rows: the field and its two derivatives.
FieldFunction field_of(std::shared_ptr<py::object> function) {
  return [function = std::move(function)](Complex k, std::span<const Point> points, std::span<Complex> value,
                                          std::span<std::array<Complex, 2>> gradient) {
    const py::gil_scoped_acquire acquire;
    try {
      const std::size_t n = points.size();
      const std::vector<Complex> rows = numbers_in<Complex>((*function)(k, flat<double>(points).attr("reshape")(n, 2)));
      if (rows.size() != 3 * n) throw InputError("field: it must return three arrays like x");
      for (std::size_t i = 0; i < n; ++i) {
        value[i] = rows[i];
        gradient[i] = {rows[n + i], rows[2 * n + i]};
      }
    } catch (const py::error_already_set& error) {
      throw InputError(std::string("field: ") + error.what());
    }
  };
}

/// From a function of k and arrays of points and normals that returns one row.
WallFunction wall_function_of(std::shared_ptr<py::object> function) {
  return [function = std::move(function)](Complex k, std::span<const Point> points, std::span<const Point> normals,
                                          std::span<Complex> values) {
    const py::gil_scoped_acquire acquire;
    try {
      const auto pairs = [](std::span<const Point> list) { return flat<double>(list).attr("reshape")(list.size(), 2); };
      const std::vector<Complex> row = numbers_in<Complex>((*function)(k, pairs(points), pairs(normals)));
      if (row.size() != values.size()) throw InputError("a wall's function must return an array like x");
      std::ranges::copy(row, values.begin());
    } catch (const py::error_already_set& error) {
      throw InputError(std::string("a wall's function: ") + error.what());
    }
  };
}

}  // namespace

std::shared_ptr<py::object> shared(const py::object& function) {
  return {new py::object(function), [](py::object* object) {
            const py::gil_scoped_acquire acquire;
            delete object;
          }};
}

Request::Request(std::optional<std::string> toml, std::filesystem::path path, Strings overrides,
                 std::vector<std::filesystem::path> folders, const std::map<std::string, py::object>& functions,
                 const py::object& incident, const std::map<std::string, py::object>& of_walls)
    : text(std::move(toml)),
      file(std::move(path)),
      settings(std::move(overrides)),
      plugin_folders(std::move(folders)),
      field(incident.is_none() ? nullptr : field_of(shared(incident))) {
  for (const auto& [name, function] : functions) curves[name] = shared(function);
  for (const auto& [name, function] : of_walls) walls[name] = wall_function_of(shared(function));
}

Registry Request::registry() const {
  Registry registry(plugin_folders);
  for (const auto& curve : curves) {
    registry.add({sdk::Kind::geometry,
                  curve.first,
                  "A Python function",
                  {},
                  [function = curve.second](const sdk::Arguments& /*arguments*/) {
                    return std::make_unique<PythonCurve>(function);
                  }});
  }
  return registry;
}

Problem Request::problem() const {
  Problem problem = text ? parse_problem(*text, settings) : load_problem(file, settings);
  if (text && !file.empty()) problem.origin = {file};
  problem.field = field;
  problem.functions = walls;
  return problem;
}

py::list outlines_of(const Solver& solver) {
  py::list curves;
  for (const std::vector<Point>& outline : solver.outlines()) curves.append(flat<double>(outline));
  return curves;
}

}  // namespace littoral::python
