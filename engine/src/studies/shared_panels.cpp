#include "studies/shared_panels.hpp"

#include "mesh/discretisation.hpp"

namespace littoral::detail {

namespace {

/// Panels for all the digits there are, on intervals that differ enough for a rule to vary their order if it can.
std::vector<sdk::Element> trial_panels(const Loaded<sdk::Quadrature>& rule) {
  static constexpr std::array<sdk::Interval, 2> intervals{{{0, pi, 0.1, 0, 8}, {pi, two_pi, 5, 0, 3}}};
  const auto mesh = rule.guard([&] { return rule->mesh({0, 14, intervals, {}}); });
  if (!mesh || mesh->elements().empty()) rule.guard.fail("it made no mesh");
  return {mesh->elements().begin(), mesh->elements().end()};
}

class Follower final : public sdk::Quadrature, public sdk::PanelRule {
 public:
  Follower(Loaded<sdk::Quadrature> leader, Loaded<sdk::Quadrature> own)
      : leader_(std::move(leader)), own_(std::move(own)), models_(trial_panels(own_)) {}

  [[nodiscard]] sdk::QuadratureTraits traits() const override { return own_->traits(); }

  // A rule of any order takes the leader's.
  [[nodiscard]] std::unique_ptr<sdk::Mesh> mesh(const sdk::MeshRequest& request) const override {
    const auto led = leader_.guard([&] { return leader_->mesh(request); });
    if (!led) leader_.guard.fail("it made no mesh");
    std::vector<sdk::Element> panels(led->elements().begin(), led->elements().end());
    const std::size_t size = panel_size(models_);
    for (std::size_t p = 0; p < panels.size() && size > 1; ++p)
      panels[p] = {panels[p].begin, panels[p].end, p * size, size, models_[0].reach};
    return mesh_of(panels);
  }

  [[nodiscard]] double node_count(const sdk::MeshRequest& request) const override {
    return static_cast<double>(mesh(request)->nodes().size());
  }
  [[nodiscard]] std::unique_ptr<sdk::Mesh> mesh_of(std::span<const sdk::Element> panels) const override {
    auto made = own_.guard([&] { return own_.ability<sdk::PanelRule>()->mesh_of(panels); });
    if (!made) own_.guard.fail("it made no mesh");
    return made;
  }
  [[nodiscard]] const void* ability(std::string_view name) const override {
    return name == PanelRule::id ? static_cast<const PanelRule*>(this) : nullptr;
  }

 private:
  Loaded<sdk::Quadrature> leader_, own_;
  std::vector<sdk::Element> models_;
};

}  // namespace

std::size_t nodes_on_panels(const Registry& registry, const Choice& quadrature, const Key& key) {
  const auto rule = create<sdk::Quadrature>(registry, quadrature, key);
  const bool panels =
      !rule.guard([&] { return rule->traits(); }).equispaced && rule.ability<sdk::PanelRule>() != nullptr;
  return panels ? panel_size(trial_panels(rule)) : 0;
}

Choice on_panels_of(const Choice& leader, const Choice& follower, Registry& registry, const Key& key) {
  const auto own = create<sdk::Quadrature>(registry, follower, key);
  const auto led = create<sdk::Quadrature>(registry, leader, key);
  registry.add({sdk::Kind::quadrature, own.description, "", {}, [own, led](const sdk::Arguments& /*arguments*/) {
                  return std::make_unique<Follower>(led, own);
                }});
  return {own.description};
}

}  // namespace littoral::detail
