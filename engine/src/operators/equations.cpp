#include "operators/equations.hpp"

#include "mesh/transfer.hpp"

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
    if (target.only != none && target.only != t) continue;
    const Medium& medium = *target.traces[t].medium;
    if (const Side* side = term < medium.green->terms ? source.side_facing(medium.region) : nullptr)
      links.push_back({target.traces[t], t, side});
  }
  return links;
}

bool have_same_equations(const Formulation& a, const Formulation& b) {
  const auto same = [](const Side& s, const Side& t) {
    return (s.medium.region == background) == (t.medium.region == background) && s.medium.k == t.medium.k &&
           s.facing == t.facing && s.skin == t.skin && s.equations == t.equations && s.layers == t.layers;
  };
  return !a.has_varying_admittance() && !b.has_varying_admittance() && a.components == b.components &&
         a.jumps == b.jumps && std::ranges::equal(a.sides, b.sides, same);
}

Equations::Equations(std::shared_ptr<const Discretisation> discretisation, std::shared_ptr<const Media> media,
                     std::vector<Formulation> formulations)
    : discretisation_(std::move(discretisation)), media_(std::move(media)), formulations_(std::move(formulations)) {
  for (const Medium& medium : media_->of_operators() ? media_->all() : media_->strata()) {
    terms_ = std::max(terms_, medium.green->terms);
    most_traces_ = std::max(most_traces_, media_->reaching(medium.region).size());
  }
  for (const ChainMesh& mesh : meshes()) {
    if (Formulation& own = formulations_[mesh.index];
        !own.faces.empty() && !own.has_varying_admittance() && media_->wall(*mesh.chain)->varying_admittance)
      own.add_admittance(*media_->wall(*mesh.chain), media_->k(), mesh.nodes);
    most_sides_ = std::max(most_sides_, formulation(mesh).sides.size());
    if (formulation(mesh).has_tangential() && (mesh.elements[0].blend > 0 || mesh.method->smoothed))
      mesh.guard().fail("a tangential derivative needs panels that are not smoothed");
    for (std::size_t c = 0; c < mesh.components; ++c) {
      Target any{};  // with no profile, which might hide a trace
      for (const Side& side : formulation(mesh).sides) any.impose(*media_, side.medium.region, side.equations[c]);
      most_traces_ = std::max(most_traces_, any.traces.size());
    }
  }
}

Equations Equations::on(const Context& context, std::vector<ChainMesh> meshes, double rounding_range) const {
  const std::vector<std::size_t> chains = mapped(meshes, &ChainMesh::index);
  const Precision precision{discretisation_->precision().digits, rounding_range};
  auto other = std::make_shared<const Discretisation>(context, std::move(meshes), precision);
  auto formulations = mapped(other->meshes(), [&](const ChainMesh& mesh) {
    const ChainMesh& whole = discretisation_->meshes()[chains[mesh.index]];
    Formulation formulation = formulations_[whole.index];
    formulation.map_profiles([&](const Profile& profile) {
      return mesh.rule == whole.rule ? profile
                                     : std::make_shared<const std::vector<Complex>>(resampled(whole, *profile, mesh));
    });
    return formulation;
  });
  return {std::move(other), media_, std::move(formulations)};
}

Target Equations::target(const Unknown& unknown) const {
  const ChainMesh& mesh = *unknown.mesh;
  Target target{unknown.position(), mesh.nodes.normal(unknown.node), &mesh, unknown.node};
  for (const Side& side : formulation(mesh).sides)
    target.impose(*media_, side.medium.region, side.equation_at(unknown.component, unknown.node));
  return target;
}

std::array<double, 2> Equations::scales(std::size_t unknown) const {
  const auto [mesh, node, component] = discretisation_->locate(unknown);
  const double spacing = mesh->nodes.weight[node];
  return {formulation(*mesh).row_scale(component, spacing, node),
          formulation(*mesh).column_scale(component, spacing, node)};
}

void Equations::drop_smooth_sides() {
  for (Formulation& formulation : formulations_) {
    for (Side& side : formulation.sides) {
      if (side.medium.green->smooth) std::ranges::fill(side.equations, Functional());
    }
  }
}

void Equations::add_block(Block block) {
  block_numbers_.resize(size());
  for (const std::size_t unknown : block.unknowns)
    block_numbers_[unknown] = static_cast<std::uint32_t>(blocks_.size() + 1);
  blocks_.push_back(std::move(block));
}

}  // namespace littoral::detail
