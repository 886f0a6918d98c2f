#include "operators/row_builder.hpp"

#include <numeric>

namespace littoral::detail {

template <class Add>
void RowBuilder::for_traces(const Target& target, Add add) {
  if (!equations_.side_by_side()) return add(target);
  Target part = target;
  for (part.only = 0; part.only < target.traces.size(); ++part.only) {
    if (target.traces[part.only].medium->green->smooth) continue;
    add(part);
    row_.settle(target.traces[part.only].medium->region);
  }
  row_.restore();
}

Row RowBuilder::for_unknown(std::size_t unknown, std::span<const Complex> plain_sums) {
  const auto& [known, whole] = equations_.known();
  if (whole) return known->at(unknown);
  const Unknown located = equations_.discretisation().locate(unknown);
  const Target target = equations_.target(located);
  const Block* block = equations_.block_of(unknown);
  const Formulation& formulation = equations_.formulation(*located.mesh);
  ByComponent own_jumps(formulation.components);
  for (std::size_t c = 0; !formulation.side_by_side && c < own_jumps.size(); ++c)
    own_jumps[c] = formulation.jump_at(located.component, c, located.node);
  const SingularCorrection::Jumps jumps(own_jumps.data(), own_jumps.size());
  for_traces(target, [&](const Target& part) {
    if (block == nullptr) singular_.add(part, jumps, plain_sums);
    close_.add(part);
  });
  for (std::size_t c = 0; formulation.side_by_side && c < formulation.components; ++c)
    row_.add(located.mesh->unknown(located.node, c), formulation.jump_at(located.component, c, located.node));
  if (known) {
    const Row& part = known->at(unknown);
    for (std::size_t j = 0; j < part.columns.size(); ++j) row_.set(target, part.columns[j], part.values[j]);
  } else if (block != nullptr && block->matrix) {
    const std::size_t size = block->unknowns.size();
    const auto own = static_cast<std::size_t>(std::ranges::find(block->unknowns, unknown) - block->unknowns.begin());
    for (std::size_t j = 0; j < size; ++j) row_.set(target, block->unknowns[j], block->entry(own, j));
  }
  Row row = row_.finish(target);
  const Complex sum = std::reduce(row.values.begin(), row.values.end());
  located.mesh->guard().require_finite(std::isfinite(sum.real() + sum.imag()));
  return row;
}

Row RowBuilder::for_fast_solver(std::size_t unknown) {
  const ChainMesh& mesh = *equations_.discretisation().locate(unknown).mesh;
  for (std::size_t node = 0; node < mesh.dense_log_weights.size(); ++node) row_.remove(mesh, node, 0, 0, 0);
  return for_unknown(unknown);
}

Row RowBuilder::for_trace(const Target& target, double facing) {
  const Trace& trace = target.traces[0];
  const Side& side = *equations_.formulation(*target.mesh).side_facing(trace.medium->region);
  singular_.add(target, mapped(side.layers, [&](const Layer& own) { return jump_of(trace.imposed, own, facing); }), {});
  return for_field(target);
}

Row RowBuilder::for_field(const Target& target) {
  for_traces(target, [&](const Target& part) { close_.add(part); });
  return row_.finish(target);
}

}  // namespace littoral::detail
