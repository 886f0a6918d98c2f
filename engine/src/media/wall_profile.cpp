#include "media/wall_profile.hpp"

namespace littoral::detail {

namespace {

constexpr double largest_value = 1e100;  // whose square does not overflow

}  // namespace

WallProfile::WallProfile(const Value& given, Key key, Dispersion& dispersion) : key_(std::move(key)) {
  if (std::holds_alternative<std::vector<Point>>(given))
    key_.fail("expected a number or an expression; for a table, write \"interpolate('file.csv', x)\"");
  std::vector<std::string> inputs{"x", "y", "nx", "ny"};
  for (const auto& named : dispersion.functions()) inputs.push_back(lowered(named.first));
  if (const auto* number = std::get_if<Complex>(&given)) {
    uniform_ = *number;
  } else {
    try {
      expression_ = parse_expression(text_ = std::get<std::string>(given), inputs, &dispersion);
      if (std::ranges::count(expression_.uses, true) == 0) uniform_ = expression_.value({});
    } catch (const std::invalid_argument& error) {
      key_.fail(error.what());
    }
  }
  if (uniform_) {
    if (!(std::abs(*uniform_) < largest_value)) key_.fail("must be finite");
    text_ = describe_number(*uniform_);
    return;
  }
  for (std::size_t input = inputs.size() - dispersion.functions().size();
       const auto& [name, function] : dispersion.functions()) {
    if (expression_.uses[input] && !function) key_.fail("the function {} is empty", name);
    if (expression_.uses[input]) functions_.emplace_back(input, function);
    ++input;
  }
}

std::vector<Complex> WallProfile::at(Complex k, const Nodes& nodes, double facing) const {
  if (uniform_) return std::vector(nodes.size(), inverted ? 1.0 / *uniform_ : *uniform_);
  const auto points = tabulated(nodes.size(), [&](std::size_t i) { return Point{nodes.x[i], nodes.y[i]}; });
  const auto normals = tabulated(nodes.size(), [&](std::size_t i) { return to_point(facing * nodes.normal(i)); });
  const auto called = mapped(functions_, [&](const auto& one) {
    std::vector<Complex> values(nodes.size(), missing);
    one.second(k, points, normals, values);
    return values;
  });
  std::vector<Complex> inputs(expression_.uses.size());
  return tabulated(nodes.size(), [&](std::size_t i) {
    std::ranges::copy(std::array{points[i].x, points[i].y, normals[i].x, normals[i].y}, inputs.begin());
    for (std::size_t f = 0; f < called.size(); ++f) inputs[functions_[f].first] = called[f][i];
    try {
      const Complex value = inverted ? 1.0 / expression_.value(inputs) : expression_.value(inputs);
      if (length(value) < largest_value) return value;
      throw std::invalid_argument(inverted ? "it is zero or not finite" : "it is not finite");
    } catch (const std::invalid_argument& error) {
      key_.fail("at {} {}", describe_point(to_vec(points[i]), length(to_vec(points[i]))), error.what());
    }
  });
}

}  // namespace littoral::detail
