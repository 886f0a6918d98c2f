#include "operators/equations.hpp"

namespace littoral::detail {

void Target::impose(const Media& media, std::size_t region, const Functional& functional) {
  const auto [value, flux, tangential] = functional;
  for (const Medium& medium : media.reaching(region)) {
    if (value != 0.0 || flux != 0.0) traces.push_back({&medium, {value, flux}, normal});
    if (tangential != 0.0) traces.push_back({&medium, {0, tangential}, tangent_of(normal), true});
  }
}

Links links_between(const Target& target, const Formulation& source, int term) {
  Links links;
  for (std::size_t t = 0; t < target.traces.size(); ++t) {
    const Medium& medium = *target.traces[t].medium;
    if (const Side* side = term < medium.green->terms ? source.side_facing(medium.region) : nullptr)
      links.push_back({target.traces[t], t, side});
  }
  return links;
}

Equations::Equations(std::shared_ptr<const Discretisation> discretisation, std::shared_ptr<const Media> media,
                     std::vector<Formulation> formulations)
    : discretisation_(std::move(discretisation)),
      media_(std::move(media)),
      formulations_(std::move(formulations)),
      most_traces_(media_->strata().size()) {
  for (const Medium& stratum : media_->strata()) terms_ = std::max(terms_, stratum.green->terms);
  for (const ChainMesh& mesh : meshes()) {
    if (formulation(mesh).has_tangential() && (mesh.elements[0].blend > 0 || mesh.method->smoothed))
      mesh.guard().fail("a tangential derivative needs panels that are not smoothed");
    for (std::size_t c = 0; c < mesh.components; ++c)
      most_traces_ = std::max(most_traces_, target({&mesh, 0, c}).traces.size());
  }
}

Equations Equations::on(const Context& context, std::vector<ChainMesh> meshes, double rounding_range) const {
  auto formulations = mapped(meshes, [&](const ChainMesh& mesh) { return formulation(mesh); });
  const Precision precision{discretisation_->precision().digits, rounding_range};
  return {std::make_shared<const Discretisation>(context, std::move(meshes), precision), media_,
          std::move(formulations)};
}

Target Equations::target(const Unknown& unknown) const {
  const ChainMesh& mesh = *unknown.mesh;
  Target target{unknown.position(), mesh.nodes.normal(unknown.node), &mesh, unknown.node};
  for (const Side& side : formulation(mesh).sides)
    target.impose(*media_, side.medium.region, side.equations[unknown.component]);
  return target;
}

std::array<double, 2> Equations::scales(std::size_t unknown) const {
  const auto [mesh, node, component] = discretisation_->locate(unknown);
  const double spacing = mesh->nodes.weight[node];
  return {formulation(*mesh).row_scale(component, spacing), formulation(*mesh).column_scale(component, spacing)};
}

void Equations::add_block(Block block) {
  block_numbers_.resize(size());
  for (const std::size_t unknown : block.unknowns)
    block_numbers_[unknown] = static_cast<std::uint32_t>(blocks_.size() + 1);
  blocks_.push_back(std::move(block));
}

}  // namespace littoral::detail
