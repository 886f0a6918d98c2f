#include "systems/point_matrix.hpp"

#include "operators/proxies.hpp"

namespace littoral::detail {

namespace {

constexpr std::size_t leaf_size = 200;

}  // namespace

PointMatrix point_matrix(const Context& context, Operator& op, double tolerance) {
  PointMatrix matrix;
  for (std::size_t i = 0; i < op.size(); ++i) {
    const Unknown unknown = op.discretisation().locate(i);
    const auto [row, column] = op.scales(i);
    matrix.positions.push_back(unknown.mesh->nodes.position(unknown.node).high);
    matrix.row_scales.push_back(row);
    matrix.column_scales.push_back(column);
  }
  matrix.links.resize(op.size());
  const std::span<const Row> rows = op.keep_rows(context);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (const std::size_t j : rows[i].columns) {
      const double distance = length(matrix.positions[i] - matrix.positions[j]);
      for (const std::size_t end : {i, j}) matrix.links[end] = std::max(matrix.links[end], distance);
    }
  }
  matrix.leaf_size = leaf_size;
  matrix.entries = std::bind_front(&Operator::entries, &op, std::cref(context));
  matrix.proxy_count = [&op, tolerance](double radius) { return proxy_count(op.k(), radius, proxy_ratio, tolerance); };
  matrix.proxies = [&op, tolerance](std::span<const std::size_t> unknowns, Vec center, double radius,
                                    const PointMatrix::Sink& take) {
    sample_proxies(op, unknowns, {center, radius, proxy_ratio, tolerance}, take);
  };
  return matrix;
}

}  // namespace littoral::detail
