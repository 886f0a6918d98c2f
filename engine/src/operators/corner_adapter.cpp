#include "operators/corner_adapter.hpp"

#include "littoral/sdk/refinement.hpp"
#include "operators/dense.hpp"

namespace littoral::detail {

namespace {

const sdk::CornerRefinement* corner_refinement(const ChainMesh& mesh) {
  return mesh.method->panels != nullptr
             ? nullptr
             : mesh.guard()([&] { return sdk::ability_of<sdk::CornerRefinement>(*mesh.rule); });
}

/// Lends the quadrature the curve's operator.
class PatchAssembler final : public sdk::Assembler {
 public:
  PatchAssembler(const Context& context, const Equations& equations, const ChainMesh& mesh)
      : equations_(equations), mesh_(mesh), stop_(context.options().stop) {}

  [[nodiscard]] std::size_t components() const override { return mesh_.components; }

  [[nodiscard]] std::vector<Complex> matrix(const sdk::Mesh& part, std::size_t skip_first,
                                            std::size_t skip_count) const override {
    const Context context({.threads = 1, .stop = stop_});
    Equations patch = equations_.on(context, {mesh_.with_rule({std::shared_ptr<void>(), &part})});
    const std::size_t n = patch.size();
    Block skipped;
    for (std::size_t j = 0; j < skip_count * components(); ++j)
      skipped.unknowns.push_back((skip_first * components() + j) % n);
    patch.add_block(skipped);
    arma::cx_mat transpose = assemble_transpose(context, patch);
    const auto unwanted = arma::conv_to<arma::uvec>::from(skipped.unknowns);
    transpose(unwanted, unwanted).zeros();
    arma::inplace_strans(transpose);
    return {transpose.begin(), transpose.end()};
  }

 private:
  const Equations& equations_;
  const ChainMesh& mesh_;
  std::stop_token stop_;  // the quadrature may call from threads of its own
};

}  // namespace

std::vector<Block> adapted_blocks(const Context& context, const Equations& equations, const ChainMesh& mesh) {
  const sdk::CornerRefinement* refinement = corner_refinement(mesh);
  if (refinement == nullptr) return {};
  std::vector<sdk::Block> given =
      mesh.guard()([&] { return refinement->compress(PatchAssembler(context, equations, mesh)); });
  if (given.size() != mesh.chain->vertices.size()) mesh.guard().fail("it did not make one block for each corner");
  std::vector<Block> result;
  for (sdk::Block& block : given) {
    const std::size_t size = block.node_count * mesh.components;
    if (block.first_node >= mesh.nodes.size() || size == 0 || size > mesh.unknowns() ||
        block.matrix.size() != size * size)
      mesh.guard().fail("a corner block does not fit its mesh");
    mesh.guard().require_finite(has_finite_sum(block.matrix));
    Block& made = result.emplace_back(Block{{}, std::make_shared<const std::vector<Complex>>(std::move(block.matrix))});
    for (std::size_t j = 0; j < size; ++j)
      made.unknowns.push_back(mesh.first_unknown + (block.first_node * mesh.components + j) % mesh.unknowns());
  }
  return result;
}

ChainMesh expand_adapted(const Context& context, const Equations& equations, const ChainMesh& mesh,
                         std::span<const std::size_t> corners, arma::cx_mat& densities) {
  const arma::cx_mat compressed = std::exchange(densities, {});
  std::shared_ptr<const sdk::Mesh> fine;
  for (arma::uword c = 0; c < compressed.n_cols; ++c) {
    sdk::Expansion expansion = mesh.guard()([&] {
      return corner_refinement(mesh)->expand(PatchAssembler(context, equations, mesh), corners,
                                             {compressed.colptr(c), compressed.n_rows});
    });
    if (c == 0) densities.set_size(expansion.density.size(), compressed.n_cols);
    if (!expansion.mesh || expansion.density.size() != densities.n_rows ||
        densities.n_rows != expansion.mesh->nodes().size() * mesh.components)
      mesh.guard().fail("its expanded density does not fit its mesh");
    std::ranges::copy(expansion.density, densities.colptr(c));
    fine = std::move(expansion.mesh);
  }
  return mesh.with_rule(std::move(fine));
}

}  // namespace littoral::detail
