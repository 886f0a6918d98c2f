#include "littoral/sdk.hpp"
#include "quadratures/panel/rcip.hpp"

namespace littoral::quadratures {
namespace {

class Panels final : public sdk::Quadrature {
 public:
  [[nodiscard]] sdk::QuadratureTraits traits() const override {
    return {
        .order = 0, .smoothing = sdk::Smoothing::unsupported, .fewest_nodes = lowest_panel_order, .equispaced = false};
  }
  [[nodiscard]] std::unique_ptr<sdk::Mesh> mesh(const sdk::MeshRequest& request) const override {
    return std::make_unique<CorneredMesh>(lay_out(request));
  }
  [[nodiscard]] double node_count(const sdk::MeshRequest& request) const override { return count_nodes(request); }
};

}  // namespace
}  // namespace littoral::quadratures

LITTORAL_PLUGIN(littoral::sdk::entry<littoral::quadratures::Panels>(
    "panel", "Gauss-Legendre panels fitted to the problem, with compressed refinement (RCIP) at corners"))
