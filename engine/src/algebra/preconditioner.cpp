#include "algebra/preconditioner.hpp"

#include <cblas.h>

#include "algebra/lu.hpp"

namespace littoral::detail {

LinearMap additive_schwarz(const Context& context, std::vector<Patch> patches, const EntrySource& entries) {
  struct Inverted : Patch {
    std::vector<Complex> rows{};
  };
  const auto all = std::make_shared<std::vector<Inverted>>(patches.size());
  context.parallel_for("preconditioning", patches.size(), [&](std::size_t p) {
    Inverted& patch = (*all)[p] = {std::move(patches[p])};
    const std::size_t n = patch.unknowns.size();
    arma::cx_mat transpose(n, n, arma::fill::none);
    entries(patch.unknowns, patch.unknowns, all_of(transpose));
    patch.rows.resize(n * patch.own);
    for (std::size_t i = 0; i < patch.own; ++i) patch.rows[i * n + i] = 1;
    LuFactors(context, std::move(transpose)).solve_transposed(patch.rows);
  });
  return [&context, all](std::span<const Complex> in, std::span<Complex> out) {
    context.parallel_ranges(all->size(), 8, [&](std::size_t first, std::size_t last) {
      std::vector<Complex> local;
      for (const Inverted& patch : std::span(*all).subspan(first, last - first)) {
        local.clear();
        for (const std::size_t unknown : patch.unknowns) local.push_back(in[unknown]);
        const auto n = static_cast<int>(local.size());
        for (std::size_t i = 0; i < patch.own; ++i)
          cblas_zdotu_sub(n, &patch.rows[i * local.size()], 1, local.data(), 1, &out[patch.unknowns[i]]);
      }
    });
  };
}

}  // namespace littoral::detail
