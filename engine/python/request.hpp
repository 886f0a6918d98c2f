// A problem as the package hands it over.
#pragma once

#include <pybind11/stl.h>

#include <pybind11/stl/filesystem.h>

#include "arrays.hpp"
#include "calls.hpp"
#include "littoral/littoral.hpp"

namespace littoral::python {

using Strings = std::vector<std::string>;

struct Request {
  Request(std::optional<std::string> toml, std::filesystem::path path, Strings overrides,
          std::vector<std::filesystem::path> folders, const std::map<std::string, py::object>& functions,
          const py::object& incident, const std::map<std::string, py::object>& of_walls);

  [[nodiscard]] Registry registry() const;
  [[nodiscard]] Problem problem() const;
  [[nodiscard]] Solver solver(const Options& options) const { return Solver(problem(), registry(), options); }

  std::optional<std::string> text;  // TOML, or else it is read from the file
  std::filesystem::path file;       // which relative paths start from
  Strings settings;
  std::vector<std::filesystem::path> plugin_folders;
  std::map<std::string, std::shared_ptr<py::object>> curves;
  FieldFunction field;
  std::map<std::string, WallFunction> walls;
};

/// It may be copied and destroyed without the GIL.
std::shared_ptr<py::object> shared(const py::object& function);

/// Meshes, operators and systems.
void bind_operators(py::module_& module);

py::list outlines_of(const Solver& solver);

/// Resonances, gradients and T-matrices.
void bind_design(py::module_& module);

}  // namespace littoral::python
