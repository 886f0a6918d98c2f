#include "operators/corner_adapter.hpp"

#include <numeric>

#include "operators/dense.hpp"

namespace littoral::detail {

const sdk::CornerRefinement* corner_refinement(const ChainMesh& mesh) {
  return mesh.method->panels != nullptr
             ? nullptr
             : mesh.guard()([&] { return sdk::ability_of<sdk::CornerRefinement>(*mesh.rule); });
}

std::vector<Complex> PatchAssembler::matrix(const sdk::Mesh& part, std::size_t skip_first,
                                            std::size_t skip_count) const {
  const Context context({.threads = 1, .stop = stop_});
  Equations patch = equations_.on(context, {mesh_.with_rule({std::shared_ptr<void>(), &part})});
  const std::size_t n = patch.size();
  Block skipped;
  for (std::size_t j = 0; j < skip_count * components(); ++j)
    skipped.unknowns.push_back((skip_first * components() + j) % n);
  patch.add_block(skipped);
  std::vector<Complex> entries(n * n);
  assemble_by_rows(context, patch, entries);
  for (const std::size_t i : skipped.unknowns) {
    for (const std::size_t j : skipped.unknowns) entries[i * n + j] = 0;
  }
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < i; ++j) std::swap(entries[i * n + j], entries[j * n + i]);
  }
  return entries;
}

std::vector<Block> PatchAssembler::blocks(const sdk::CornerRefinement& refinement) const {
  std::vector<sdk::Block> given = mesh_.guard()([&] { return refinement.compress(*this); });
  if (given.size() != mesh_.chain->vertices.size()) mesh_.guard().fail("it did not make one block for each corner");
  std::vector<Block> result;
  for (sdk::Block& block : given) {
    const std::size_t size = block.node_count * components();
    if (block.first_node >= mesh_.nodes.size() || size == 0 || size > mesh_.unknowns() ||
        block.matrix.size() != size * size)
      mesh_.guard().fail("a corner block does not fit its mesh");
    if (!has_finite_sum(block.matrix)) mesh_.guard().fail("it returned NaN or infinity");
    Block& made = result.emplace_back(Block{{}, std::make_shared<const std::vector<Complex>>(std::move(block.matrix))});
    for (std::size_t j = 0; j < size; ++j)
      made.unknowns.push_back(mesh_.first_unknown + (block.first_node * components() + j) % mesh_.unknowns());
  }
  return result;
}

}  // namespace littoral::detail
