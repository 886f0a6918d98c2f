// The private extension behind the Python package.
#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <future>

#include "littoral/littoral.hpp"
#include "littoral/sdk.hpp"
#include "littoral/system.hpp"

namespace py = pybind11;
using namespace littoral;

namespace {

using Reals = py::array_t<double, py::array::c_style | py::array::forcecast>;
using Strings = std::vector<std::string>;

/// Runs the work on another thread, without the GIL, while this one listens for Ctrl-C.
template <class Work>
auto interruptibly(int threads, Work work) {
  std::stop_source stop;
  auto result =
      std::async(std::launch::async, [&] { return work(Options{.threads = threads, .stop = stop.get_token()}); });
  const auto wait = [&](std::chrono::milliseconds time) {
    const py::gil_scoped_release release;
    return result.wait_for(time) == std::future_status::ready;
  };
  while (!wait(std::chrono::milliseconds(50))) {
    if (PyErr_CheckSignals() == 0) continue;
    const py::error_scope pending;
    stop.request_stop();
    while (!wait(std::chrono::seconds(1))) {
    }
    break;
  }
  if (stop.stop_requested()) throw py::error_already_set();
  return result.get();
}

/// A function from an array of t to six rows: x, y and their first and second derivatives.
class PythonCurve final : public sdk::Geometry {
 public:
  explicit PythonCurve(std::shared_ptr<py::object> function) : function_(std::move(function)) {}

  void evaluate(std::span<const double> t, const sdk::CurvePoints& out) const override {
    const py::gil_scoped_acquire acquire;
    try {
      const Reals rows((*function_)(Reals(std::ssize(t), t.data())));
      const auto v = rows.unchecked<2>();
      if (v.shape(0) != 6 || v.shape(1) != std::ssize(t)) throw std::runtime_error("it must return six arrays like t");
      for (py::ssize_t i = 0; i < v.shape(1); ++i)
        out.set(static_cast<std::size_t>(i), {v(0, i), v(1, i)}, {v(2, i), v(3, i)}, {v(4, i), v(5, i)});
    } catch (const py::error_already_set& error) {
      throw std::runtime_error(error.what());
    }
  }

 private:
  std::shared_ptr<py::object> function_;
};

/// A problem as the package hands it over.
struct Request {
  std::string source;  // a path, or TOML
  bool is_path;
  Strings settings, plugin_folders;
  std::map<std::string, std::shared_ptr<py::object>> curves;

  [[nodiscard]] Solver solver(const Options& options) const {
    Registry registry({plugin_folders.begin(), plugin_folders.end()});
    for (const auto& curve : curves) {
      registry.add({sdk::Kind::geometry,
                    curve.first,
                    "A Python function",
                    {},
                    [function = curve.second](const sdk::Arguments& /*arguments*/) {
                      return std::make_unique<PythonCurve>(function);
                    }});
    }
    return Solver(is_path ? load_problem(source, settings) : parse_problem(source, settings), registry, options);
  }
};

Request make_request(std::string source, bool is_path, Strings settings, Strings folders,
                     const std::map<std::string, py::object>& curves) {
  Request request{std::move(source), is_path, std::move(settings), std::move(folders), {}};
  for (const auto& [name, function] : curves) {
    request.curves[name] = {new py::object(function), [](py::object* object) {
                              const py::gil_scoped_acquire acquire;
                              delete object;
                            }};
  }
  return request;
}

/// A one-dimensional array of the Scalars that the values are made of.
template <class Scalar, class T>
py::array_t<Scalar> flat(const std::vector<T>& values) {
  return py::array_t<Scalar>(static_cast<py::ssize_t>(values.size() * sizeof(T) / sizeof(Scalar)),
                             reinterpret_cast<const Scalar*>(values.data()));
}

py::array to_array(arma::cx_mat matrix) {
  auto* owned = new arma::cx_mat(std::move(matrix));
  const py::capsule owner(owned, [](void* p) { delete static_cast<arma::cx_mat*>(p); });
  return py::array_t<Complex, py::array::f_style>({owned->n_rows, owned->n_cols}, owned->memptr(), owner);
}

py::tuple solve_all(const Request& request, int threads) {
  std::vector<std::vector<Point>> outlines;
  Strings notes;
  std::vector<Run> runs = interruptibly(threads, [&](const Options& options) {
    const Solver solver = request.solver(options);
    outlines = solver.outlines();
    notes = solver.notes();
    std::vector<Run> all;
    for (std::size_t i = 0; i < solver.problem().wavenumbers.size(); ++i)
      std::ranges::move(solver.solve(i), std::back_inserter(all));
    return all;
  });
  py::list curves;
  for (const std::vector<Point>& outline : outlines) curves.append(flat<double>(outline));
  return py::make_tuple(std::move(runs), curves, notes);
}

py::tuple assemble(const Request& request, int threads) {
  arma::cx_mat matrix;
  arma::cx_mat sides;
  const std::vector<Point> nodes = interruptibly(threads, [&](const Options& options) {
    const System system(request.solver(options));
    matrix = system.matrix();
    sides = system.right_hand_sides();
    return system.nodes();
  });
  return py::make_tuple(to_array(std::move(matrix)), to_array(std::move(sides)), flat<double>(nodes));
}

py::array far_field(const Run& run, const Reals& angles, int threads) {
  const std::span<const double> values(angles.data(), static_cast<std::size_t>(angles.size()));
  return flat<Complex>(
      interruptibly(threads, [&](const Options& options) { return run.solution.value().far_field(values, options); }));
}

py::array field(const Run& run, const Reals& coordinates, bool total, bool gradient, int threads) {
  const std::span<const Point> points(reinterpret_cast<const Point*>(coordinates.data()),
                                      static_cast<std::size_t>(coordinates.size()) / 2);
  const Field found = interruptibly(
      threads, [&](const Options& options) { return run.solution.value().field(points, gradient, options); });
  return gradient ? flat<Complex>(total ? found.total_gradient : found.scattered_gradient)
                  : flat<Complex>(total ? found.total : found.scattered);
}

}  // namespace

PYBIND11_MODULE(_core, module) {
  py::register_exception<InputError>(module, "InputError", PyExc_ValueError);
  py::class_<Request>(module, "Request").def(py::init(&make_request));
  py::class_<Run>(module, "Run")
      .def("json",
           [](const Run& run) {
             return to_json({&run, 1});
           })
      .def("far_field", &far_field)
      .def("field", &field);
  module.def("solve", &solve_all);
  module.def("assemble", &assemble);
  module.def("plugins", [](const Strings& folders) {
    const Registry registry({folders.begin(), folders.end()});
    return to_json(registry.plugins(), registry.failures());
  });
  module.def("version", &version);
}
