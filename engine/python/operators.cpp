#include "littoral/operators.hpp"

#include "request.hpp"

namespace littoral::python {

namespace {

py::buffer_info view_of(arma::cx_mat& matrix) {
  const std::vector<std::size_t> shape{matrix.n_rows, matrix.n_cols};
  const std::vector<std::size_t> strides{sizeof(Complex), sizeof(Complex) * shape[0]};
  return {matrix.memptr(), shape, strides};
}

/// It keeps the matrix's memory, which may be too large to copy.
py::object to_array(arma::cx_mat matrix) {
  const py::module_ numpy = py::module_::import("numpy");
  if (matrix.empty()) return numpy.attr("zeros")(py::make_tuple(matrix.n_rows, matrix.n_cols), "complex");
  return numpy.attr("asarray")(py::cast(std::move(matrix)));
}

/// From an array of two dimensions.
arma::cx_mat matrix_in(const py::object& array) {
  const auto [rows, columns] = array.attr("shape").cast<std::pair<std::size_t, std::size_t>>();
  const std::vector<Complex> numbers = numbers_in<Complex>(array.attr("T"));
  return {numbers.data(), rows, columns};
}

std::vector<Point> points_in(const py::handle& array) {
  const std::vector<double> pairs = numbers_in<double>(array);
  std::vector<Point> points;
  for (std::size_t i = 0; i + 1 < pairs.size(); i += 2) points.push_back({pairs[i], pairs[i + 1]});
  return points;
}

std::optional<std::vector<Point>> targets_in(const py::object& array) {
  return array.is_none() ? std::nullopt : std::optional(points_in(array));
}

Choice choice_of(std::string name, const py::dict& parameters) {
  Choice choice{std::move(name)};
  for (const auto& [key, value] : parameters) {
    choice.parameters[key.cast<std::string>()] = py::isinstance<py::str>(value) ? Value(value.cast<std::string>())
                                                 : PyComplex_Check(value.ptr()) ? Value(value.cast<Complex>())
                                                                                : Value(points_in(value));
  }
  return choice;
}

/// Calls a function that returns so many complex numbers, and turns what it raises into an InputError.
void call_into(const std::string& name, std::span<Complex> out, const std::function<py::object()>& call) {
  const py::gil_scoped_acquire acquire;
  try {
    const std::vector<Complex> numbers = numbers_in<Complex>(call());
    if (numbers.size() != out.size())
      throw InputError(name + ": it returned " + std::to_string(numbers.size()) + " numbers, where " +
                       std::to_string(out.size()) + " are needed");
    std::ranges::copy(numbers, out.begin());
  } catch (const py::error_already_set& error) {
    throw InputError(name + ": " + error.what());
  }
}

/// From a function of a row, a column and an array: the target and its normal, and then dx, dy, nx and ny.
class PythonKernel final : public sdk::Equation {
 public:
  PythonKernel(const py::object& function, std::size_t fields) : function_(shared(function)), fields_(fields) {}

  [[nodiscard]] sdk::EquationTraits traits() const override {
    return {.fields = fields_, .layers = {true, false, false, false}, .green = false};
  }
  void evaluate(std::size_t row, std::size_t column, const sdk::Pairs& pairs,
                const sdk::Layers<sdk::SplitComplex>& out) const override {
    std::vector<double> packed{pairs.target.x, pairs.target.y, pairs.target_normal.x, pairs.target_normal.y};
    for (const auto list : {pairs.dx, pairs.dy, pairs.nx, pairs.ny})
      packed.insert(packed.end(), list.begin(), list.end());
    std::vector<Complex> values(out.single.re.size());
    if (!values.empty()) call_into("kernel", values, [&] { return (*function_)(row, column, flat<double>(packed)); });
    for (std::size_t i = 0; i < values.size(); ++i) out.single.set(i, values[i]);
  }

 private:
  std::shared_ptr<py::object> function_;
  std::size_t fields_;
};

/// What an Operator and a System have alike.
template <class Linear>
void bind_linear(py::class_<Linear>& type) {
  type.def("apply", [](const Linear& linear, const py::object& array, int threads) {
    const arma::cx_mat vectors = matrix_in(array);
    return to_array(interruptibly(threads, [&](const Options& options) { return linear.apply(vectors, options); }));
  });
  type.def("solve", [](const Linear& linear, const py::object& array, std::string solver, const py::dict& parameters,
                       const py::object& preconditioner, int threads) {
    const arma::cx_mat sides = matrix_in(array);
    SolveOptions how{choice_of(std::move(solver), parameters)};
    if (!preconditioner.is_none()) {
      how.preconditioner = [&](std::span<const Complex> in, std::span<Complex> out) {
        call_into("preconditioner", out, [&] { return preconditioner(flat<Complex>(in)); });
      };
    }
    return interruptibly(threads, [&](const Options& options) { return linear.solve(sides, how, options); });
  });
}

void bind_system(py::module_& module) {
  py::class_<System> type(module, "System");
  bind_linear(type);
  type.def(py::init([](const Request& request, int threads) {
        return interruptibly(threads, [&](const Options& options) { return System(request.solver(options)); });
      }))
      .def("matrix",
           [](const System& system, int threads) {
             return to_array(interruptibly(threads, [&](const Options& options) { return system.matrix(options); }));
           })
      .def("right_hand_sides",
           [](const System& system) {
             return to_array(interruptibly(0, [&](const Options& /*options*/) { return system.right_hand_sides(); }));
           })
      .def("nodes", [](const System& system) { return flat<double>(system.nodes()); });
}

void bind_operator(py::module_& module) {
  py::class_<Operator> type(module, "Operator");
  bind_linear(type);
  type.def_property_readonly("rows", &Operator::rows)
      .def_property_readonly("columns", &Operator::columns)
      .def("matrix",
           [](const Operator& of, int threads) {
             return to_array(interruptibly(threads, [&](const Options& options) { return of.matrix(options); }));
           })
      .def("apply_to",
           [](const Operator& of, LinearSolution solution, const py::object& values, int threads) {
             solution.values = matrix_in(values);
             return to_array(
                 interruptibly(threads, [&](const Options& options) { return of.apply(solution, options); }));
           })
      .def("expands", &Operator::expands)
      .def("plus", [](const Operator& of, const Operator& other) { return of + other; })
      .def("scaled", [](const Operator& of, Complex factor) { return of * factor; })
      .def("times", [](const Operator& of, const Operator& other) { return of * other; })
      .def("multiplied", [](const Operator& of, const py::object& values, bool on_left) {
        const arma::cx_vec function(numbers_in<Complex>(values));
        return on_left ? of.before(function) : of.after(function);
      });
  module.def("stack", &Operator::stack);
}

void bind_mesh(py::module_& module) {
  py::class_<LayerOperators>(module, "Layers")
      .def_property_readonly("warning", &LayerOperators::warning)
      .def("layer", [](const LayerOperators& layers, std::size_t which) {
        return (layers.*std::array{&LayerOperators::single, &LayerOperators::dipole, &LayerOperators::adjoint,
                                   &LayerOperators::hypersingular, &LayerOperators::identity}
                            .at(which))();
      });
  py::class_<BoundaryMesh>(module, "Mesh")
      .def(py::init([](const Request& request, int threads) {
        return interruptibly(threads, [&](const Options& options) {
          return BoundaryMesh(request.problem(), request.registry(), options);
        });
      }))
      .def("describe",
           [](const BoundaryMesh& mesh) {
             return py::make_tuple(flat<double>(mesh.points()), flat<double>(mesh.normals()),
                                   flat<double>(mesh.weights()), flat<double>(mesh.curvature()),
                                   flat<std::ptrdiff_t>(mesh.obstacles()), mesh.warnings());
           })
      .def("layers",
           [](const BoundaryMesh& mesh, std::string name, const py::dict& parameters, const py::object& targets) {
             const Choice choice = choice_of(std::move(name), parameters);
             const auto points = targets_in(targets);
             return interruptibly(0, [&](const Options& /*options*/) { return mesh.layers(choice, points); });
           })
      .def("kernel",
           [](const BoundaryMesh& mesh, const py::object& function, std::size_t fields, const py::object& targets) {
             const auto kernel = std::make_shared<const PythonKernel>(function, fields);
             const auto points = targets_in(targets);
             return interruptibly(0, [&](const Options& /*options*/) { return mesh.layers(kernel, points); });
           })
      .def("differentiation", &BoundaryMesh::differentiation)
      .def("outer", [](const BoundaryMesh& mesh, const py::object& f, const py::object& g) {
        return mesh.outer(arma::cx_vec(numbers_in<Complex>(f)), arma::cx_vec(numbers_in<Complex>(g)));
      });
}

}  // namespace

void bind_operators(py::module_& module) {
  py::class_<arma::cx_mat>(module, "_Matrix", py::buffer_protocol(), py::module_local()).def_buffer(&view_of);
  py::class_<LinearSolution>(module, "LinearSolution")
      .def_readonly("solver", &LinearSolution::solver)
      .def_readonly("iterations", &LinearSolution::iterations)
      .def_readonly("warning", &LinearSolution::warning)
      .def("values", [](const LinearSolution& solution) { return to_array(solution.values); });
  bind_system(module);
  bind_operator(module);
  bind_mesh(module);
}

}  // namespace littoral::python
