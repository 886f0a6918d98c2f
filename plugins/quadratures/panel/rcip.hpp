// Recursively compressed inverse preconditioning (Helsing and Ojala). With P the interpolation from the
// four panels at a corner to a mesh graded dyadically towards it, and Q its weighted adjoint, the fine
// block A is replaced by the inverse of R = Q A^-1 P. R is built one halving at a time.
#pragma once

#include "littoral/sdk/refinement.hpp"
#include "quadratures/panel/layout.hpp"

namespace littoral::quadratures {

class CorneredMesh final : public PanelMesh, public sdk::CornerRefinement {
 public:
  explicit CorneredMesh(Layout layout) : PanelMesh(layout.panels), layout_(std::move(layout)) {}

  [[nodiscard]] std::vector<sdk::Block> compress(const sdk::Assembler& assembler) const override;
  [[nodiscard]] sdk::Expansion expand(const sdk::Assembler& assembler, std::span<const std::size_t> corners,
                                      std::span<const sdk::Complex> density) const override;

  [[nodiscard]] const void* ability(std::string_view name) const override {
    return name == CornerRefinement::id && !layout_.zones.empty() ? static_cast<const CornerRefinement*>(this)
                                                                  : nullptr;
  }

 private:
  Layout layout_;
};

}  // namespace littoral::quadratures
