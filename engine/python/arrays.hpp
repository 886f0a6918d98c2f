// Arrays cross by the buffer protocol. pybind11's own NumPy types read the layout of a dtype, which NumPy 2 changed.
#pragma once

#include <pybind11/complex.h>
#include <pybind11/pybind11.h>

#include <cstring>
#include <ranges>
#include <vector>

namespace littoral::python {

namespace py = pybind11;

template <class Scalar>
py::str dtype_of() {
  return (std::is_integral_v<Scalar>         ? "i"
          : std::is_floating_point_v<Scalar> ? "f"
                                             : "c") +
         std::to_string(sizeof(Scalar));
}

/// A one-dimensional array of the Scalars that the values are made of.
template <class Scalar>
py::object flat(const std::ranges::contiguous_range auto& values) {
  const std::size_t bytes = values.size() * sizeof(*values.data());
  py::object array = py::module_::import("numpy").attr("empty")(bytes / sizeof(Scalar), dtype_of<Scalar>());
  if (bytes > 0) std::memcpy(py::buffer(array).request(true).ptr, values.data(), bytes);
  return array;
}

/// The numbers of anything that NumPy takes for an array, row by row.
template <class Scalar>
std::vector<Scalar> numbers_in(const py::handle& values) {
  const py::buffer array = py::module_::import("numpy").attr("ascontiguousarray")(values, dtype_of<Scalar>());
  const py::buffer_info view = array.request();
  const auto* first = static_cast<const Scalar*>(view.ptr);
  return {first, first + view.size};
}

}  // namespace littoral::python
