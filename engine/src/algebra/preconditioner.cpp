#include "algebra/preconditioner.hpp"

#include <cblas.h>

#include "algebra/lu.hpp"

namespace littoral::detail {

Preconditioner::Preconditioner(const Context& context, std::vector<Patch> patches, const EntrySource& entries)
    : context_(context), patches_(std::move(patches)), inverse_rows_(patches_.size()) {
  context.parallel_for("preconditioning", patches_.size(), [&](std::size_t p) {
    const Patch& patch = patches_[p];
    const std::size_t n = patch.unknowns.size();
    arma::cx_mat transpose(n, n, arma::fill::none);
    entries(patch.unknowns, patch.unknowns, all_of(transpose));
    inverse_rows_[p].resize(n * patch.own);
    for (std::size_t i = 0; i < patch.own; ++i) inverse_rows_[p][i * n + i] = 1;
    LuFactors(context, std::move(transpose)).solve_transposed(inverse_rows_[p]);
  });
}

void Preconditioner::apply(std::span<const Complex> in, std::span<Complex> out) const {
  context_.parallel_ranges(patches_.size(), 8, [&](std::size_t first, std::size_t last) {
    std::vector<Complex> local;
    for (std::size_t p = first; p < last; ++p) {
      const Patch& patch = patches_[p];
      local.clear();
      for (const std::size_t unknown : patch.unknowns) local.push_back(in[unknown]);
      const auto n = static_cast<int>(local.size());
      for (std::size_t i = 0; i < patch.own; ++i) {
        cblas_zdotu_sub(n, &inverse_rows_[p][i * local.size()], 1, local.data(), 1, &out[patch.unknowns[i]]);
      }
    }
  });
}

}  // namespace littoral::detail
