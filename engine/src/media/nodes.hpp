#pragma once

#include "curves/position.hpp"
#include "littoral/sdk/kernel.hpp"

namespace littoral::detail {

/// Points as arrays. Weights are of arc length.
struct Nodes {
  std::vector<double> x, y, x_low, y_low, nx, ny, weight;

  [[nodiscard]] std::size_t size() const { return x.size(); }
  [[nodiscard]] Position position(std::size_t i) const { return {{x[i], y[i]}, {x_low[i], y_low[i]}}; }
  [[nodiscard]] Vec normal(std::size_t i) const { return {nx[i], ny[i]}; }
  [[nodiscard]] sdk::OrientedPoints points() const { return {x, y, nx, ny}; }

  /// The same points with their tangents for normals, so that a normal derivative there is the tangential one here.
  [[nodiscard]] Nodes turned() const {
    Nodes made = *this;
    for (std::size_t i = 0; i < size(); ++i) made.set(i, position(i), normal(i) * Vec(0, 1), weight[i]);
    return made;
  }
  void resize(std::size_t n) {
    for (auto* values : {&x, &y, &x_low, &y_low, &nx, &ny, &weight}) values->resize(n);
  }

  void add(const Position& position, Vec normal = 1) {
    for (auto* values : {&x, &y, &x_low, &y_low, &nx, &ny, &weight}) values->emplace_back();
    set(size() - 1, position, normal, 1);
  }

  void set(std::size_t i, const Position& position, Vec normal, double arc_length) {
    x[i] = position.high.real();
    y[i] = position.high.imag();
    x_low[i] = position.low.real();
    y_low[i] = position.low.imag();
    nx[i] = normal.real();
    ny[i] = normal.imag();
    weight[i] = arc_length;
  }
};

}  // namespace littoral::detail
