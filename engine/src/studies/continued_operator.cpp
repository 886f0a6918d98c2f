#include "studies/continued_operator.hpp"

#include "fields/near_field.hpp"
#include "operators/dense.hpp"
#include "operators/vertex_zone.hpp"
#include "support/memory.hpp"

namespace littoral::detail {

namespace {

constexpr double analytic_digits = 1;    // beyond a mesh's own, to which its matrix is analytic
constexpr double largest_shared = 1500;  // unknowns, above which threads share one matrix

/// On each side of each element, points on it and near it. No symmetry can put them all on a mode's nodal lines.
std::vector<Location> sample_locations(const BoundarySystem& system) {
  constexpr double golden = 0.6180339887;    // whose multiples repeat no pattern
  constexpr double offset = 0.4;             // of an element or a radian
  constexpr std::size_t fewest_places = 24;  // for a sum over them to stand for an integral
  std::size_t elements = 0;
  for (const ChainMesh& mesh : system.meshes())
    elements += mesh.elements.size() * system.formulation(mesh).sides.size();
  const std::size_t parts = 1 + (fewest_places - 1) / std::max<std::size_t>(elements, 1);
  std::vector<Location> locations;
  double share = 0;
  for (const ChainMesh& mesh : system.meshes()) {
    for (std::size_t j = 0; j < parts * mesh.elements.size(); ++j) {
      const std::size_t e = j / parts;
      const sdk::Element& element = mesh.elements[e];
      for (const Side& side : system.formulation(mesh).sides) {
        if (system.media().field_of(side.medium.region) > 0) continue;
        share = std::fmod(share + golden, 1);
        const double along = (static_cast<double>(j % parts) + 0.2 + 0.6 * share) / static_cast<double>(parts);
        const Place place = element.begin + (element.end - element.begin) * along;
        std::array<Vec, 2> series;
        mesh.path.series(place, Approach::after, series);
        const Position on = mesh.path.position(place);
        const double reach = std::min(mesh.shapes[e].length, 1 / length(side.medium.k));
        for (const double facing : {1.0, -1.0}) {
          if (facing * side.facing < 0) continue;  // a screen's one side has both faces
          const Vec normal = normal_of(series[1]) * facing;
          locations.push_back({side.medium.region, on + WideVec(normal * (1e-6 * reach))});
          const Vec near = on.high + normal * (offset * reach);
          const Location found = system.layout().locate(near);
          if (is_wet(found.region) && system.outside().clearance(near) > 0) locations.push_back(found);
        }
      }
    }
  }
  return locations;
}

/// Between its nodes a spectral density has only half its digits, so its fields are taken at them: each value, and each
/// conormal derivative over the rate at which the mesh lets a field change.
arma::cx_mat fields_at_nodes(const Context& context, const Solved& modes) {
  const BoundarySystem& system = *modes.system;
  arma::cx_mat samples(0, modes.runs);
  for (const ChainMesh& mesh : system.meshes()) {
    const std::size_t n = mesh.nodes.size();
    const std::vector<Position> nodes = tabulated(n, std::bind_front(&Nodes::position, &mesh.nodes));
    for (const Side& side : system.formulation(mesh).sides) {
      const std::vector<Jet> jets =
          potential(context, system.equations(), modes.densities, system.regions(), system.medium(side.medium.region),
                    nodes, true, tabulated(n, [&](std::size_t node) {
                      return NodeSite{&mesh, node, side.facing};
                    }));
      arma::cx_mat own(2 * n, modes.runs);
      for (std::size_t i = 0; i < jets.size(); ++i) {
        own(i % n, i / n) = jets[i][0];
        own(n + i % n, i / n) = jets[i][1] / (side.eta + 1 / mesh.nodes.weight[i % n]);
      }
      samples.insert_rows(samples.n_rows, own);
    }
  }
  return samples;
}

/// Light may have no axial field, so the other components count too, as derivatives do at the nodes.
arma::cx_mat sampled_fields(const Context& context, const Solved& modes) {
  const BoundarySystem& system = *modes.system;
  if (system.discretisation().is_spectral()) return fields_at_nodes(context, modes);
  const std::vector<Location> locations = sample_locations(system);
  const bool light = system.media().is_light();
  const double nodes_per_length =
      sum_of(system.meshes(), [](const ChainMesh& mesh) { return static_cast<double>(mesh.nodes.size()); }) /
      sum_of(system.meshes(), [](const ChainMesh& mesh) { return sum_of(mesh.nodes.weight); });
  const double transverse = 1 / (1 + nodes_per_length / length(system.k()));
  arma::cx_mat samples(locations.size() * (light ? 6 : 1), 0);
  for (const Field& field : near_fields(context, modes, 0, modes.runs, locations, light)) {
    std::vector<Complex> values = light ? std::vector<Complex>() : field.total;
    for (std::size_t i = 0; i < field.electric.size(); ++i) {
      for (const auto& [x, y, z] : {field.electric[i], field.magnetic[i]})
        values.insert(values.end(), {transverse * x, transverse * y, z});
    }
    samples.insert_cols(samples.n_cols, arma::cx_vec(values));
  }
  return samples;
}

}  // namespace

double contrast_of(const Setup& setup) {
  constexpr double harmless = 30;  // as radiance is judged with this margin anyway
  const auto media = setup.media(1);
  double contrast = harmless;
  for (const Chain& chain : setup.layout().chains()) {
    if (chain.condition != none) continue;
    for (std::size_t field = 0; field < media->fields(); ++field) {
      const Media& part = media->part(field);
      const double ratio =
          std::abs(part.material(chain.regions[front]).flux_ratio / part.material(chain.regions[back]).flux_ratio);
      contrast = std::max({contrast, ratio, 1 / ratio});
    }
  }
  return contrast / harmless;
}

ContinuedOperator::ContinuedOperator(const Context& context, const Patch& patch, const Resolution& resolution)
    : context_(context), patch_(patch), resolution_(resolution) {
  const Planner& planner = patch.planner;
  const double unknowns = planner.unknowns(resolution);
  const double bytes = 2.2 * sizeof(Complex) * unknowns * unknowns;
  if (bytes > context.memory_limit()) {
    (setup_->root() / (setup_->purpose == Setup::Purpose::modes ? "modes" : "resonances"))
        .fail(
            "dense matrices of {:.0f} unknowns need {}, and {} is free; lower the wavenumbers or "
            "loosen the tolerance",
            unknowns, describe_bytes(bytes), describe_bytes(context.memory_limit()));
  }
  discretisation_ = planner.discretise(context, resolution);
  const std::size_t n = discretisation_->size();
  const Equations equations(discretisation_, planner.media(), planner.formulations());
  row_scales_.resize(n);
  column_scales_.resize(n);
  for (std::size_t i = 0; i < n; ++i) {
    const auto [row, column] = equations.scales(i);
    row_scales_[i] = row;
    column_scales_[i] = column;
  }
  const auto transpose_at = [this](Complex k) {
    return scaled(assemble_transpose(context_, at(k).equations()), column_scales_, row_scales_);
  };
  matrix_ = {n, transpose_at, patch.scales.rate, std::pow(10, -std::min(resolution.digits + analytic_digits, 14.0)),
             static_cast<std::size_t>(unknowns > largest_shared ? 1 : std::min(context.memory_limit() / bytes, 1e6))};
}

BoundarySystem ContinuedOperator::at(Complex k) const {
  const auto media = patch_.media(k);
  return {context_, setup_->scene, Equations(discretisation_, media, patch_.planner.formulations(*media))};
}

Solved ContinuedOperator::modes(Complex k, std::span<const Eigenpair> pairs) const {
  Solved solved{std::make_shared<const BoundarySystem>(at(k)),
                std::vector<Excitation>(pairs.size()),
                pairs.size(),
                {},
                resolution_,
                setup_};
  for (const Eigenpair& pair : pairs) {
    for (std::size_t i = 0; i < matrix_.size; ++i) solved.densities.push_back(pair.vector[i] * column_scales_[i]);
  }
  return solved;
}

std::vector<double> ContinuedOperator::radiance(std::span<const Eigenpair> pairs) const {
  constexpr double same_operator = 1e-2;  // of the mesh's error
  const auto sets = linked_sets(pairs.size(), [&](std::size_t i, std::size_t j) {
    return std::abs(pairs[i].value - pairs[j].value) * matrix_.rate * same_operator < matrix_.noise;
  });
  std::vector<double> ratios(pairs.size());
  const double contrast = contrast_of(*setup_);
  matrix_.for_each(context_, sets.size(), [&](std::size_t s) {
    const std::vector<Eigenpair> some = mapped(sets[s], [&](std::size_t i) { return pairs[i]; });
    const arma::mat sizes = arma::abs(sampled_fields(context_, modes(some[0].value, some)));
    for (std::size_t j = 0; j < some.size(); ++j)
      ratios[sets[s][j]] = contrast * sizes.col(j).max() / arma::abs(some[j].vector).max();
  });
  return ratios;
}

void keep_radiant_modes(const Context& context, Solved& modes, double least) {
  const arma::cx_mat samples = sampled_fields(context, modes);
  const double contrast = contrast_of(*modes.setup);
  arma::cx_mat fields(samples.n_rows, 0);
  arma::cx_mat densities(modes.system->size(), 0);
  for (arma::uword c = 0; c < samples.n_cols; ++c) {
    arma::cx_vec field = samples.col(c);
    arma::cx_vec density(modes.density(c).data(), densities.n_rows);
    double size = 0;
    for (std::size_t i = 0; i < density.size(); ++i)
      size = std::max(size, length(density[i]) / modes.system->equations().scales(i)[1]);
    if (contrast * arma::abs(field).max() < least * size) continue;
    for (arma::uword before = 0; before < fields.n_cols; ++before) {
      const Complex part = arma::cdot(fields.col(before), field) / arma::cdot(fields.col(before), fields.col(before));
      field -= part * fields.col(before);
      density -= part * densities.col(before);
    }
    const Complex greatest = field[arma::abs(field).index_max()];
    fields.insert_cols(fields.n_cols, field / greatest);
    densities.insert_cols(densities.n_cols, density / greatest);
  }
  modes.densities.assign(densities.begin(), densities.end());
  modes.excitations.resize(modes.runs = densities.n_cols);
}

}  // namespace littoral::detail
