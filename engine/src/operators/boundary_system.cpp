#include "operators/boundary_system.hpp"

#include "operators/row_builder.hpp"
#include "operators/vertex_compression.hpp"

namespace littoral::detail {

BoundarySystem::BoundarySystem(const Context& context, std::shared_ptr<const Scene> scene, Equations equations)
    : BoundarySystem(std::move(scene), std::move(equations)) {
  for (Block& block : compress_vertices(context, *scene_, equations_)) equations_.add_block(std::move(block));
}

BoundarySystem::BoundarySystem(const Context& context, const Planner& planner, const Resolution& resolution)
    : BoundarySystem(context, planner.scene(),
                     {planner.discretise(context, resolution), planner.media(), planner.formulations(resolution)}) {}

Corrections BoundarySystem::corrections(const Context& context, bool dense) const {
  Corrections rows(dense ? own_size() : size());
  context.parallel_ranges("correcting", rows.size(), 256, [&](std::size_t first, std::size_t last) {
    RowBuilder builder(equations_);
    for (std::size_t i = first; i < last; ++i) rows[i] = dense ? builder.for_unknown(i) : builder.for_fast_solver(i);
  });
  return rows;
}

void BoundarySystem::entries(const Context& context, std::span<const Row> corrections,
                             std::span<const std::size_t> rows, std::span<const std::size_t> columns,
                             std::span<Complex> out) const {
  if (columns.empty()) return;
  const Columns sources(equations_, columns);
  // Each column, and where it stands.
  auto sorted = tabulated(columns.size(), [&](std::size_t j) { return std::pair(columns[j], j); });
  std::ranges::sort(sorted);
  context.parallel_ranges(rows.size(), 64, [&](std::size_t first, std::size_t last) {
    PlainSum plain;
    std::optional<RowBuilder> builder;
    if (corrections.empty()) builder.emplace(equations_);
    Row built;
    for (std::size_t i = first; i < last; ++i) {
      const std::span<Complex> line = out.subspan(i * columns.size(), columns.size());
      std::ranges::fill(line, Complex());
      plain.add_row(equations_.target(discretisation().locate(rows[i])), sources, line);
      const Row& row = builder ? built = builder->for_unknown(rows[i]) : corrections[rows[i]];
      for (std::size_t j = 0; j < row.columns.size(); ++j) {
        const std::size_t column = row.columns[j];
        if (column < sorted.front().first || column > sorted.back().first) continue;
        for (auto at = std::ranges::lower_bound(sorted, std::pair(column, std::size_t{0}));
             at != sorted.end() && at->first == column; ++at) {
          line[at->second] = j < row.replacing ? row.values[j] : line[at->second] + row.values[j];
        }
      }
    }
  });
}

}  // namespace littoral::detail
