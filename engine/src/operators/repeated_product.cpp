#include "operators/repeated_product.hpp"

#include <cblas.h>

#include "operators/dense.hpp"

namespace littoral::detail {

namespace {

constexpr double kept_share = 0.25;  // of the memory, as a user may hold several operators
constexpr std::size_t strip_rows = 16;

}  // namespace

void RepeatedProduct::apply(const Context& context, std::span<const Complex> in, std::span<Complex> out) const {
  const std::lock_guard lock(busy_);
  const std::size_t n = system_->size();
  if (local_ && system_->media().summable()) {
    if (!fast_)
      fast_.emplace(context, system_->equations(), system_->regions(), system_->corrections(context), tolerance_);
    return fast_->apply(context, in, out);
  }
  if (transpose_.empty() && std::pow(n, 2) * sizeof(Complex) <= kept_share * context.memory_limit())
    transpose_ = assemble_transpose(context, system_->equations());
  const std::vector<std::size_t> all = tabulated(transpose_.empty() ? n : 0);
  context.parallel_ranges(n, strip_rows, [&](std::size_t first, std::size_t last) {
    std::vector<Complex> strip((last - first) * all.size());
    if (!all.empty()) system_->entries(context, {}, std::span(all).subspan(first, last - first), all, strip);
    for (std::size_t i = first; i < last; ++i) {
      const Complex* row = all.empty() ? transpose_.colptr(i) : &strip[(i - first) * n];
      cblas_zdotu_sub(static_cast<int>(n), row, 1, in.data(), 1, &out[i]);
    }
  });
}

}  // namespace littoral::detail
