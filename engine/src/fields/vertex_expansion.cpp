#include "fields/vertex_expansion.hpp"

#include <map>

#include "operators/corner_adapter.hpp"
#include "operators/vertex_compression.hpp"
#include "operators/vertex_recursion.hpp"

namespace littoral::detail {

namespace {

constexpr double zone_reach = 1.6;  // a target is outside a zone at this many times its length from the vertex

/// A panel with its densities, a column for each.
struct FilledPanel {
  sdk::Element panel;
  arma::cx_mat densities;
};

/// For the elements of a mesh that are replaced, what replaces each.
using Replacements = std::map<std::size_t, std::vector<FilledPanel>>;

/// For each vertex that has a block: how far its zone reaches, over the distance to the nearest target.
std::vector<double> intrusions(const BoundarySystem& system, std::span<const Point> targets) {
  const std::span<const Vertex> vertices = system.layout().vertices();
  std::vector<double> reaches(vertices.size());
  std::vector<Box> zones;
  for (std::size_t v = 0; v < vertices.size(); ++v) {
    const Arm& arm = vertices[v].arms[0];
    const ChainMesh& mesh = system.meshes()[arm.curve];
    const Block* block =
        system.equations().block_of(mesh.unknown(mesh.elements[mesh.element_beside(arm)].first_node, 0));
    for (std::size_t j = 0; block != nullptr && j < block->unknowns.size(); ++j) {
      const Position at = system.discretisation().locate(block->unknowns[j]).position();
      reaches[v] = std::max(reaches[v], zone_reach * length(at - Position{vertices[v].position}));
    }
    zones.push_back(Box::around(vertices[v].position, reaches[v]));
  }
  const BoxTree tree(zones);
  std::vector<double> result(vertices.size());
  for (const Point target : targets) {
    tree.meeting(Box::around(to_vec(target), 0), [&](std::size_t v) {
      result[v] = std::max(result[v], reaches[v] / (length(to_vec(target) - vertices[v].position) + 1e-200));
    });
  }
  return result;
}

/// For each arm, the panels that replace its two, in order along its chain.
std::vector<std::vector<FilledPanel>> expand_vertex(const VertexRecursion& recursion, const arma::cx_mat& densities,
                                                    double intrusion) {
  const VertexZone& zone = recursion.zone();
  const auto depth =
      static_cast<std::size_t>(std::min(std::ceil(std::log2(intrusion)), static_cast<double>(recursion.levels())));
  const std::vector<arma::cx_mat> annuli =
      recursion.expand(densities.rows(arma::conv_to<arma::uvec>::from(zone.unknowns())), depth);
  std::vector<std::vector<FilledPanel>> arms;
  for (const VertexZone::ZoneArm& arm : zone.arms()) {
    std::vector<FilledPanel>& panels = arms.emplace_back();
    for (std::size_t r = 0; r < annuli.size(); ++r)
      panels.push_back(
          {zone.panel(arm, r, r > depth ? 0 : 0.5, 1), annuli[r].rows(arm.first, arm.first + arm.size - 1)});
    if (arm.forward) std::ranges::reverse(panels);
  }
  return arms;
}

arma::cx_mat own_rows(const ChainMesh& mesh, const arma::cx_mat& densities, std::size_t first_node, std::size_t count) {
  return densities.rows(mesh.unknown(first_node, 0), mesh.unknown(first_node + count, 0) - 1);
}

ChainMesh with_replacements(const ChainMesh& mesh, const Replacements& replacements, const arma::cx_mat& densities,
                            std::vector<arma::cx_mat>& parts) {
  std::vector<sdk::Element> panels;
  for (std::size_t e = 0; e < mesh.elements.size(); ++e) {
    const sdk::Element& element = mesh.elements[e];
    const auto found = replacements.find(e);
    for (const FilledPanel& filled :
         found != replacements.end()
             ? found->second
             : std::vector<FilledPanel>{{element, own_rows(mesh, densities, element.first_node, element.node_count)}}) {
      panels.push_back(filled.panel);
      parts.push_back(filled.densities);
    }
  }
  return mesh.with_panels(std::move(panels));
}

}  // namespace

bool reaches_zone(const BoundarySystem& system, std::span<const Point> targets) {
  return std::ranges::any_of(intrusions(system, targets), [](double ratio) { return ratio > 1; });
}

std::optional<Expanded> expand_vertices(const Context& context, const BoundarySystem& system,
                                        std::span<const Complex> densities, std::span<const Point> targets,
                                        bool gradient) {
  const Equations& coarse = system.equations();
  const std::vector<double> intrusion = intrusions(system, targets);
  if (std::ranges::none_of(intrusion, [](double ratio) { return ratio > 1; })) return std::nullopt;
  const arma::cx_mat given(densities.data(), system.size(), densities.size() / system.size());

  std::vector<Replacements> replacements(coarse.meshes().size());
  std::mutex mutex;
  context.parallel_for(intrusion.size(), [&](std::size_t v) {
    const Vertex& vertex = system.layout().vertices()[v];
    if (intrusion[v] <= 1 || !is_compressed(coarse, vertex)) return;
    const VertexRecursion recursion(context, system.scene(), coarse, vertex, {1 / intrusion[v], gradient});
    auto arms = expand_vertex(recursion, given, intrusion[v]);
    const std::lock_guard lock(mutex);
    for (std::size_t a = 0; a < arms.size(); ++a) {
      const VertexZone::ZoneArm& arm = recursion.zone().arms()[a];
      replacements[arm.mesh->index][arm.inner] = std::move(arms[a]);
      replacements[arm.mesh->index][arm.outer] = {};
    }
  });

  std::vector<ChainMesh> meshes;
  std::vector<arma::cx_mat> parts;
  for (const ChainMesh& mesh : coarse.meshes()) {
    std::vector<std::size_t> corners;
    for (std::size_t c = 0; c < mesh.chain->vertices.size(); ++c) {
      if (intrusion[mesh.chain->vertices[c]] > 1) corners.push_back(c);
    }
    if (!corners.empty() && mesh.method->panels != nullptr) {
      meshes.push_back(with_replacements(mesh, replacements[mesh.index], given, parts));
      continue;
    }
    arma::cx_mat& own = parts.emplace_back(own_rows(mesh, given, 0, mesh.nodes.size()));
    meshes.push_back(corners.empty() ? mesh.with_rule(mesh.rule) : expand_adapted(context, coarse, mesh, corners, own));
  }
  Expanded expanded{coarse.on(context, std::move(meshes), system.discretisation().precision().rounding_range), {}};
  for (arma::uword c = 0; c < given.n_cols; ++c) {
    for (const arma::cx_mat& part : parts)
      expanded.densities.insert(expanded.densities.end(), part.begin_col(c), part.end_col(c));
  }
  return expanded;
}

}  // namespace littoral::detail
