#include "operators/plugged_rule.hpp"

namespace littoral::detail {

namespace {

class Integrand final : public sdk::CloseIntegrand {
 public:
  Integrand(const ChainMesh& mesh, const Center& center, const Medium& medium)
      : mesh_(mesh), center_(center), medium_(medium) {}

  void curve(std::span<const double> t, sdk::SplitComplex gap, sdk::SplitComplex velocity) const override {
    if (t.empty()) return;
    Chords chords;
    mesh_.path.chords(center_.place, t, chords);
    for (std::size_t s = 0; s < t.size(); ++s) {
      gap.set(s, center_.gap - Vec(chords.x[s], chords.y[s]));
      velocity.set(s, {chords.dx[s], chords.dy[s]});
    }
  }
  void kernel(const sdk::Pairs& pairs, const LayerViews& out) const override {
    medium_.green->kernel.guard([&] { medium_.green->kernel->evaluate(medium_.k, 0, pairs, out); });
  }

 private:
  const ChainMesh& mesh_;
  const Center& center_;
  const Medium& medium_;
};

void check_weights(const PluginGuard& guard, const sdk::CloseTarget& target, const sdk::CloseWeights& made) {
  const double slack = 16 * epsilon * (target.end - target.begin);
  if (made.t.empty() ||
      !std::ranges::all_of(made.t, [&](double t) { return t >= target.begin - slack && t <= target.end + slack; }))
    guard.fail("it must give points, and all on the element");
  const auto& [single, dipole, adjoint, hypersingular] = made.layers;
  for (const auto& [wanted, weights] :
       {std::pair(target.wanted.single, &single), std::pair(target.wanted.dipole, &dipole),
        std::pair(target.wanted.adjoint, &adjoint), std::pair(target.wanted.hypersingular, &hypersingular)}) {
    if (!wanted) continue;
    if (weights->size() != made.t.size()) guard.fail("each layer that is wanted must have a weight at each point");
    guard.require_finite(has_finite_sum(*weights));
  }
}

}  // namespace

std::vector<PluggedWeights> plugged_weights(const Target& target, const ChainMesh& mesh, const Links& links,
                                            const Window& window, double digits) {
  const Loaded<sdk::CloseRule>& rule = mesh.method->close_rule;
  std::vector<PluggedWeights> all;
  Chords scratch;
  for (std::size_t i = 0; i < window.size(); ++i) {
    const std::size_t index = window.element(i);
    const sdk::Element& element = mesh.elements[index];
    const bool on_curve = target.mesh == &mesh && mesh.element_of(target.node) == index;
    const Center center = on_curve
                              ? Center{mesh.places[target.node], mesh.places[target.node] - element.begin, 0, 0, 0, 0}
                              : center_on(mesh, index, target.at, target.at, scratch);
    for (const Link& link : links) {
      const bool value = link.imposed.value != 0.0;
      const bool flux = link.imposed.flux != 0.0;
      const sdk::CloseTarget seen{.position = to_point(target.at.high),
                                  .normal = to_point(link.direction),
                                  .begin = static_cast<double>(element.begin - center.place),
                                  .end = static_cast<double>(element.end - center.place),
                                  .nodes = element.node_count,
                                  .on_curve = on_curve,
                                  .wanted = {value, value, flux, flux},
                                  .digits = digits,
                                  .radial = link.medium->green->mirrors[0].has_value(),
                                  .wavenumber = link.medium->k};
      const auto made = rule.guard([&] { return rule->weights(seen, Integrand(mesh, center, *link.medium)); });
      if (!made) return {};
      check_weights(rule.guard, seen, *made);
      PluggedWeights& part = all.emplace_back(PluggedWeights{index, link.side});
      const std::size_t count = made->t.size();
      const auto& [single, dipole, adjoint, hypersingular] = made->layers;
      for (std::size_t s = 0; s < count; ++s) {
        const double cutoff = window.cutoff(i, part.offsets.emplace_back(made->t[s] - seen.begin));
        const auto imposed = [&](const std::vector<Complex>& of_value, const std::vector<Complex>& of_flux) {
          return cutoff *
                 ((value ? link.imposed.value * of_value[s] : 0) + (flux ? link.imposed.flux * of_flux[s] : 0));
        };
        part.charge.view(count).set(s, imposed(single, adjoint));
        part.dipole.view(count).set(s, imposed(dipole, hypersingular));
      }
    }
  }
  return all;
}

}  // namespace littoral::detail
