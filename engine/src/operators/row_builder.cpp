#include "operators/row_builder.hpp"

#include <numeric>

namespace littoral::detail {

Row RowBuilder::for_unknown(std::size_t unknown, std::span<const Complex> plain_sums) {
  const Unknown located = equations_.discretisation().locate(unknown);
  const Target target = equations_.target(located);
  const Block* block = equations_.block_of(unknown);
  if (block == nullptr)
    singular_.add(target, equations_.formulation(*located.mesh).jumps[located.component], plain_sums);
  close_.add(target);
  if (block != nullptr && block->matrix) {
    const std::size_t size = block->unknowns.size();
    const auto own = static_cast<std::size_t>(std::ranges::find(block->unknowns, unknown) - block->unknowns.begin());
    for (std::size_t j = 0; j < size; ++j) row_.set(block->unknowns[j], block->entry(own, j));
  }
  Row row = row_.finish(target);
  const Complex sum = std::reduce(row.values.begin(), row.values.end());
  located.mesh->guard().require_finite(std::isfinite(sum.real() + sum.imag()));
  return row;
}

Row RowBuilder::for_trace(const Target& target, double facing) {
  const Trace& trace = target.traces[0];
  const Side& side = *equations_.formulation(*target.mesh).side_facing(trace.medium->region);
  singular_.add(target, mapped(side.layers, [&](const Layer& own) { return jump_of(trace.imposed, own, facing); }), {});
  return for_field(target);
}

Row RowBuilder::for_field(const Target& target) {
  close_.add(target);
  return row_.finish(target);
}

}  // namespace littoral::detail
