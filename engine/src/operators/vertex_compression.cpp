#include "operators/vertex_compression.hpp"

#include <map>

#include "operators/corner_adapter.hpp"
#include "operators/corner_families.hpp"

namespace littoral::detail {

namespace {

constexpr double spare_digits = 2.5;      // by which twins agree beyond the accuracy that is wanted
constexpr double rounding_noise = 5e-15;  // by which the signatures of true copies differ

/// A numbering of a zone's equations and unknowns that does not depend on which way its chains run: annulus by annulus,
/// arm by arm from a given one and in a given sense, and outwards along each.
using View = std::vector<Block::Share>;

View view_of(const Equations& equations, const VertexZone& zone, std::size_t first_arm, bool clockwise,
             std::size_t annuli) {
  const auto arms = zone.arms();
  View view(annuli * zone.annulus());
  std::uint32_t next = 0;
  for (std::size_t step = 0; step < annuli * arms.size(); ++step) {
    const auto turn = static_cast<std::ptrdiff_t>(step % arms.size());
    const VertexZone::ZoneArm& arm =
        arms[wrap(static_cast<std::ptrdiff_t>(first_arm) + (clockwise ? -turn : turn), arms.size())];
    const Reversal& reversal = equations.formulation(*arm.mesh).reversal;
    const auto image = [&](const std::vector<Reversal::Image>& images, std::uint32_t c) {
      return arm.forward == clockwise && c < images.size() ? images[c] : Reversal::Image{c};
    };
    const auto components = static_cast<std::uint32_t>(arm.mesh->components);
    for (std::size_t j = 0; j < arm.size; j += components, next += components) {
      for (std::uint32_t c = 0; c < components; ++c) {
        const Reversal::Image row = image(reversal.equations, c);
        const Reversal::Image column = image(reversal.components, c);
        view[step / arms.size() * zone.annulus() + arm.first + (arm.forward ? j : arm.size - components - j) + c] = {
            next + row.index, next + column.index, row.sign, column.sign};
      }
    }
  }
  return view;
}

/// What the first level's matrix, in a view, makes of a fixed vector; and the logarithms of its zone's length and of
/// the scales of its rows. Curves are analytic, so vertices that agree in it are alike on every level.
arma::cx_vec signature_of(const arma::cx_mat& split, const arma::vec& log_scales, double length, const View& view) {
  const auto scattered = [](std::uint32_t index) { return std::polar(1.0, std::pow(index, 2)); };
  arma::cx_vec probe(view.size());
  for (std::size_t j = 0; j < view.size(); ++j) probe[j] = view[j].column_factor * scattered(view[j].column);
  const arma::cx_vec product = split * probe;
  arma::cx_vec signature(view.size() + 2);
  for (std::size_t i = 0; i < view.size(); ++i) {
    signature[view[i].row] = view[i].row_factor * product[i];
    signature[view.size()] += log_scales[i] * scattered(view[i].row) / static_cast<double>(view.size());
  }
  signature.back() = {std::log(length), arma::mean(log_scales)};
  return signature;
}

/// A skin's kernel may die out between the nodes, and an operator may have terms that act only at the target.
bool shows_in_plain_sum(const Equations& equations, const VertexZone& zone) {
  return !equations.media().of_operators() && std::ranges::none_of(zone.arms(), [&](const VertexZone::ZoneArm& arm) {
    return std::ranges::any_of(equations.formulation(*arm.mesh).sides, &Side::skin);
  });
}

/// A vertex is, in one of its views, what another is in its first.
struct Likeness {
  std::size_t vertex, first_arm = 0;
  bool clockwise = false;
};

/// By their least angles, which is quicker than by signatures.
std::vector<bool> unlike_any_other(std::span<const Vertex* const> vertices) {
  std::vector<std::pair<double, std::size_t>> sorted;
  for (const Vertex* vertex : vertices) {
    double least = two_pi;
    for (std::size_t a = 0; a < vertex->arms.size(); ++a) least = std::min(least, vertex->angle(a));
    sorted.emplace_back(least, sorted.size());
  }
  std::ranges::sort(sorted);
  std::vector<bool> alone(vertices.size(), true);
  for (std::size_t i = 1; i < sorted.size(); ++i) {
    if (sorted[i].first - sorted[i - 1].first < 1e-8) alone[sorted[i].second] = alone[sorted[i - 1].second] = false;
  }
  return alone;
}

/// Turned and mirrored copies count, as they have the same matrices.
std::vector<Likeness> find_twins(const Context& context, const Equations& equations,
                                 std::span<const Vertex* const> vertices) {
  const std::vector<bool> alone = unlike_any_other(vertices);
  std::vector<std::vector<arma::cx_vec>> signatures(vertices.size());
  context.parallel_for(vertices.size(), [&](std::size_t v) {
    if (alone[v]) return;
    const VertexZone zone(context, equations, *vertices[v]);
    arma::cx_mat split = shows_in_plain_sum(equations, zone) ? zone.plain_split_matrix() : zone.split_matrix(0);
    const arma::vec rows = row_equilibration(split);  // so that a skin's rows do not hide the rest
    split = scaled(split, rows, {1});
    const arma::vec log_scales = arma::log(rows);
    for (std::size_t i = 0; i < 2 * zone.arms().size(); ++i)
      signatures[v].push_back(
          signature_of(split, log_scales, zone.length(), view_of(equations, zone, i / 2, i % 2 == 1, 3)));
  });
  const double tolerance =
      std::clamp(std::pow(10, -equations.discretisation().precision().digits - spare_digits), rounding_noise, 1e-9);
  std::multimap<double, std::size_t> distinct;  // by the norm of the first signature
  std::vector<Likeness> twins;
  for (std::size_t v = 0; v < vertices.size(); ++v) {
    Likeness& found = twins.emplace_back(Likeness{v});
    for (std::size_t i = 0; i < signatures[v].size() && found.vertex == v; ++i) {
      const arma::cx_vec& own = signatures[v][i];
      const double norm = arma::norm(own);
      const auto last = distinct.upper_bound(norm * (1 + tolerance));
      const auto twin = std::find_if(distinct.lower_bound(norm * (1 - tolerance)), last, [&](const auto& other) {
        const arma::cx_vec& theirs = signatures[other.second][0];
        return theirs.size() == own.size() && arma::norm(theirs - own) < tolerance * norm;
      });
      if (twin != last) found = {twin->second, i / 2, i % 2 == 1};
    }
    if (found.vertex == v && !alone[v]) distinct.emplace(arma::norm(signatures[v][0]), v);
  }
  return twins;
}

std::shared_ptr<const std::vector<Complex>> in_view(const arma::cx_mat& matrix, const View& view) {
  auto entries = std::make_shared<std::vector<Complex>>(matrix.size());
  for (std::size_t j = 0; j < view.size(); ++j) {
    for (std::size_t i = 0; i < view.size(); ++i)
      (*entries)[view[j].column * view.size() + view[i].row] =
          matrix.at(i, j) * (view[i].row_factor * view[j].column_factor);
  }
  return entries;
}

}  // namespace

std::vector<Block> compress_vertices(const Context& context, const Scene& scene, const Equations& equations) {
  std::vector<const Vertex*> vertices;
  for (const Vertex& vertex : scene.layout.vertices()) {
    if (is_compressed(equations, vertex)) vertices.push_back(&vertex);
  }
  const std::vector<Likeness> twins = find_twins(context, equations, vertices);
  std::vector<const Vertex*> distinct;
  std::vector<std::size_t> places;  // among those
  for (std::size_t v = 0; v < vertices.size(); ++v) {
    places.push_back(distinct.size());
    if (twins[v].vertex == v) distinct.push_back(vertices[v]);
  }
  std::vector<arma::cx_mat> of_families = family_blocks(context, scene, equations, distinct);
  std::vector<Block> blocks(vertices.size());
  context.parallel_for("compressing corners", vertices.size(), [&](std::size_t v) {
    const VertexZone zone(context, equations, *vertices[v]);
    Block& block =
        blocks[v] = {zone.unknowns(), nullptr, view_of(equations, zone, twins[v].first_arm, twins[v].clockwise, 2)};
    if (twins[v].vertex == v) {
      const arma::cx_mat known = std::move(of_families[places[v]]);
      block.matrix = in_view(known.empty() ? VertexRecursion(context, scene, equations, *vertices[v]).block() : known,
                             block.shares);
    }
    const arma::vec rows = zone.row_scales(0);
    const arma::vec columns = zone.column_scales(0);
    for (std::size_t i = 0; i < block.shares.size(); ++i) {
      block.shares[i].row_factor /= rows[i % rows.size()];
      block.shares[i].column_factor /= columns[i % rows.size()];
    }
  });
  for (std::size_t v = 0; v < blocks.size(); ++v) blocks[v].matrix = blocks[twins[v].vertex].matrix;

  for (const ChainMesh& mesh : equations.meshes())
    std::ranges::move(adapted_blocks(context, equations, mesh), std::back_inserter(blocks));
  return blocks;
}

}  // namespace littoral::detail
