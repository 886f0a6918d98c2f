// Alpert's hybrid Gauss-trapezoidal rule: a few points off the grid replace those next to the target.
#include <littoral/sdk.hpp>
#include <stdexcept>

#include "weights.hpp"

namespace sdk = littoral::sdk;

class Alpert final : public sdk::Quadrature {
 public:
  explicit Alpert(const sdk::Arguments& arguments)
      : order_(arguments.integer("order")), table_(order_ == 6 ? alpert_6() : alpert_10()) {
    if (order_ != 6 && order_ != 10) throw std::invalid_argument("order must be 6 or 10");
  }

  [[nodiscard]] sdk::QuadratureTraits traits() const override {
    return {.order = order_, .fewest_nodes = 4 * table_.skip};
  }

  [[nodiscard]] std::unique_ptr<sdk::Mesh> mesh(const sdk::MeshRequest& request) const override {
    sdk::PeriodicRule rule;
    rule.weights.assign(table_.skip, 0);  // the target and its nearest neighbours drop out
    rule.offsets = table_.points;
    rule.offset_weights = table_.weights;
    return std::make_unique<sdk::PeriodicMesh>(request, rule);
  }

 private:
  int order_;
  AlpertRule table_;
};

LITTORAL_PLUGIN(sdk::entry<Alpert>("alpert", "Alpert's hybrid Gauss-trapezoidal rule",
                                   {{"order", sdk::Type::integer, "6 or 10", "6", 6, 10}}))
