#include "operators/point_matrix.hpp"

#include "operators/proxies.hpp"

namespace littoral::detail {

namespace {

constexpr std::size_t leaf_size = 200;  // about twice a usual rank, so that the first level halves the unknowns

}  // namespace

PointMatrix point_matrix(const Context& context, const BoundarySystem& system, std::span<const Row> rows,
                         double tolerance) {
  PointMatrix matrix;
  for (std::size_t i = 0; i < system.size(); ++i) {
    const Unknown unknown = system.discretisation().locate(i);
    const auto [row, column] = system.equations().scales(i);
    matrix.positions.push_back(unknown.mesh->nodes.position(unknown.node).high);
    matrix.row_scales.push_back(row);
    matrix.column_scales.push_back(column);
  }
  matrix.links.resize(system.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (const std::size_t j : rows[i].columns) {
      const double distance = length(matrix.positions[i] - matrix.positions[j]);
      for (const std::size_t end : {i, j}) matrix.links[end] = std::max(matrix.links[end], distance);
    }
  }
  matrix.leaf_size = leaf_size;
  matrix.entries = std::bind_front(&BoundarySystem::entries, &system, std::cref(context), rows);
  matrix.proxy_count = [&system, tolerance](double radius) {
    return proxy_count(system.k(), radius, proxy_ratio, tolerance);
  };
  matrix.proxies = [&system, tolerance](std::span<const std::size_t> unknowns, Vec center, double radius,
                                        const PointMatrix::Sink& take) {
    sample_proxies(system, unknowns, {center, radius, proxy_ratio, tolerance}, take);
  };
  return matrix;
}

}  // namespace littoral::detail
