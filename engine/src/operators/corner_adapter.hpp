// For a quadrature that compresses the corners of a closed curve by itself.
#pragma once

#include "littoral/sdk/refinement.hpp"
#include "operators/equations.hpp"

namespace littoral::detail {

/// Null if the mesh has no such ability, or the engine compresses its corners.
const sdk::CornerRefinement* corner_refinement(const ChainMesh& mesh);

/// Lends it the curve's operator.
class PatchAssembler final : public sdk::Assembler {
 public:
  PatchAssembler(const Context& context, const Equations& equations, const ChainMesh& mesh)
      : equations_(equations), mesh_(mesh), stop_(context.options().stop) {}

  [[nodiscard]] std::size_t components() const override { return mesh_.components; }
  [[nodiscard]] std::vector<Complex> matrix(const sdk::Mesh& part, std::size_t skip_first,
                                            std::size_t skip_count) const override;
  /// One for each corner. Throws InputError if the quadrature's do not fit.
  [[nodiscard]] std::vector<Block> blocks(const sdk::CornerRefinement& refinement) const;

 private:
  const Equations& equations_;
  const ChainMesh& mesh_;
  std::stop_token stop_;  // the quadrature may call from threads of its own
};

}  // namespace littoral::detail
