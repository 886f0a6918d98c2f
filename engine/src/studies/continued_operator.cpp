#include "studies/continued_operator.hpp"

#include "fields/near_field.hpp"
#include "fields/orders.hpp"
#include "mesh/transfer.hpp"
#include "operators/dense.hpp"
#include "operators/vertex_zone.hpp"
#include "support/memory.hpp"
#include "systems/borders.hpp"
#include "systems/dense_rows.hpp"

namespace littoral::detail {

namespace {

constexpr double analytic_digits = 1;    // beyond a mesh's own, to which its matrix is analytic
constexpr double largest_shared = 1500;  // unknowns, above which threads share one matrix
constexpr double field_digits = 0.6;     // of a spectral mesh's, which its density has between the nodes

/// On each side of each element, points on it and near it. No symmetry can put them all on a mode's nodal lines.
std::vector<Location> sample_locations(const BoundarySystem& system) {
  constexpr double golden = 0.6180339887;    // whose multiples repeat no pattern
  constexpr double offset = 0.4;             // of an element or a radian
  constexpr std::size_t fewest_places = 24;  // for a sum over them to stand for an integral
  std::size_t elements = 0;
  for (const ChainMesh& mesh : system.own_meshes())
    elements += mesh.elements.size() * system.formulation(mesh).sides.size();
  const std::size_t parts = 1 + (fewest_places - 1) / std::max<std::size_t>(elements, 1);
  std::vector<Location> locations;
  double share = 0;
  for (const ChainMesh& mesh : system.own_meshes()) {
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
  for (const ChainMesh& mesh : system.own_meshes()) {
    const std::size_t n = mesh.nodes.size();
    const std::vector<Position> nodes = tabulated(n, std::bind_front(&Nodes::position, &mesh.nodes));
    for (const Side& side : system.formulation(mesh).sides) {
      std::vector<Jet> jets =
          potential(context, system.equations(), modes.densities, system.regions(), system.medium(side.medium.region),
                    nodes, true, tabulated(n, [&](std::size_t node) {
                      return NodeSite{&mesh, node, side.facing};
                    }));
      for (std::size_t c = 0; c < modes.borders.size(); ++c) {
        std::vector<Jet> far(n);
        add_far_potential(context, modes, c, side.medium.region, nodes, far);
        for (std::size_t i = 0; i < n; ++i) {
          jets[c * n + i][0] += far[i][0];
          jets[c * n + i][1] += Functional{0, 1}.of_gradient(far[i][1], far[i][2], mesh.nodes.normal(i));
        }
      }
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
  const auto copies = static_cast<double>(setup_->layout().copies());
  const double unknowns = planner.unknowns(resolution) / copies;
  const double bytes = (copies + 1.2) * sizeof(Complex) * unknowns * unknowns;
  if (bytes > context.memory_limit()) {
    (setup_->root() / (setup_->purpose == Setup::Purpose::modes ? "modes" : "resonances"))
        .fail(
            "dense matrices of {:.0f} unknowns need {}, and {} is free; lower the wavenumbers or "
            "loosen the tolerance",
            unknowns, describe_bytes(bytes), describe_bytes(context.memory_limit()));
  }
  discretisation_ = planner.discretise(context, resolution);
  const std::size_t own = discretisation_->size() / setup_->layout().copies();
  std::size_t n = own;
  for (std::size_t r = 0; setup_->problem.lattice && r < setup_->layout().regions().size(); ++r)
    n += patch.bloch.value().continued->at(r).size();
  const Equations equations(discretisation_, planner.media(), planner.formulations());
  row_scales_.ones(n);
  column_scales_.ones(n);
  for (std::size_t i = 0; i < own; ++i) {
    const auto [row, column] = equations.scales(i);
    row_scales_[i] = row;
    column_scales_[i] = column;
  }
  const auto transpose_at = [this](Complex k) -> arma::cx_mat {
    if (patch_.bloch) return std::move(transposes_at(k, {&*patch_.bloch, 1})[0]);
    return scaled(assemble_transpose(context_, at(k).equations()), column_scales_, row_scales_);
  };
  const double analytic = std::min(resolution.digits + analytic_digits, 14.0) - patch.scales.cancelled_digits;
  matrix_ = {n, transpose_at, patch.scales.rate, std::pow(10, -analytic),
             static_cast<std::size_t>(unknowns > largest_shared ? 1 : std::min(context.memory_limit() / bytes, 1e6))};
}

BoundarySystem ContinuedOperator::at(Complex k) const {
  const auto media = patch_.media(k);
  return {context_, setup_->scene, Equations(discretisation_, media, patch_.planner.formulations(*media))};
}

std::vector<arma::cx_mat> ContinuedOperator::transposes_at(Complex k, std::span<const Bloch> vectors) const {
  const BoundarySystem system = at(k);
  const DenseRows rows(context_, system);
  const Borders borders(context_, system);
  return mapped(vectors, [&](const Bloch& bloch) {
    return arma::cx_mat(scaled(rows.transpose(borders.of({.bloch = bloch})), column_scales_, row_scales_));
  });
}

// With w and v for the left and right null vectors, it is -(w dA v) / (w A' v). Both are central differences.
std::optional<Point> ContinuedOperator::bloch_gradient(const Eigenpair& pair) const {
  constexpr double relative_step = 2e-5;  // which leaves about nine digits
  if (!patch_.bloch) return std::nullopt;
  const Lattice& lattice = setup_->layout().period().value().lattice;
  const double change =
      relative_step * std::min(1 / (length(lattice.a) + length(lattice.b)), length(patch_.media(pair.value)->k()));
  const double step = relative_step / matrix_.rate;
  std::vector<Bloch> moved(lattice.is_row() ? 3 : 5, *patch_.bloch);
  for (std::size_t j = 1; j < moved.size(); ++j) {
    if (j < 3) moved[j].along += j == 1 ? change : -change;
    if (j >= 3) moved[j].upward += j == 3 ? change : -change;
  }
  std::vector<arma::cx_mat> matrices = transposes_at(pair.value + Complex(0, 1e-10 / matrix_.rate), moved);
  arma::cx_mat left = arma::conj(pair.vector);
  LuFactors(context_, std::move(matrices[0])).solve_transposed(all_of(left));
  const auto form = [&](const arma::cx_mat& transpose) { return arma::as_scalar(pair.vector.st() * transpose * left); };
  const Complex by_value =
      (form(matrix_.transpose_at(pair.value + step)) - form(matrix_.transpose_at(pair.value - step))) / step;
  const auto along = [&](std::size_t j) {
    return j < moved.size() ? -((form(matrices[j]) - form(matrices[j + 1])) / (change * by_value)).real() : 0;
  };
  return Point{along(1), along(3)};
}

Solved ContinuedOperator::modes(Complex k, std::span<const Eigenpair> pairs) const {
  Solved solved{std::make_shared<const BoundarySystem>(at(k)),
                std::vector<Excitation>(pairs.size(), {.bloch = patch_.bloch}),
                pairs.size(),
                {},
                resolution_,
                setup_};
  const std::size_t own = solved.system->own_size();
  const std::optional<Period>& period = setup_->layout().period();
  for (const Eigenpair& pair : pairs) {
    for (const int cell : period ? period->cells : std::vector{0}) {
      const Complex phase = cell == 0 ? 1 : patch_.bloch.value().factor(period->lattice.place(cell));
      for (std::size_t i = 0; i < own; ++i) solved.densities.push_back(phase * pair.vector[i] * column_scales_[i]);
    }
    if (period) solved.borders.push_back({solved.borders.size(), {pair.vector.begin() + own, pair.vector.end()}});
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

Solved moved_to_panels(const Context& context, const Solved& modes, const Planner& planner) {
  if (!modes.resolution.spectral) return modes;
  Solved made = modes;
  made.resolution = {.digits = modes.resolution.digits * field_digits};
  const std::shared_ptr<const Media> media(modes.system, &modes.system->media());
  made.system = std::make_shared<const BoundarySystem>(
      modes.setup->scene, Equations(planner.discretise(context, made.resolution), media, planner.formulations(*media)));
  made.densities.assign(modes.runs * made.system->size(), 0);
  for (const ChainMesh& mesh : made.system->meshes())
    transfer(context, modes.system->meshes()[mesh.index], modes.densities, modes.system->size(), mesh, made.densities);
  return made;
}

void keep_radiant_modes(const Context& context, Solved& modes, double least) {
  const arma::cx_mat samples = sampled_fields(context, modes);
  const double contrast = contrast_of(*modes.setup);
  arma::cx_mat fields(samples.n_rows, 0);
  const std::size_t n = modes.system->size();
  arma::cx_mat densities(n + (modes.borders.empty() ? 0 : modes.borders[0].further.size()),
                         0);  // with any further unknowns
  for (arma::uword c = 0; c < samples.n_cols; ++c) {
    arma::cx_vec field = samples.col(c);
    arma::cx_vec density(modes.density(c).data(), n);
    if (!modes.borders.empty()) density = arma::join_cols(density, arma::cx_vec(modes.borders[c].further));
    double size = 0;
    for (std::size_t i = 0; i < modes.system->own_size(); ++i)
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
  modes.excitations.resize(modes.runs = densities.n_cols);
  modes.borders.resize(std::min(modes.borders.size(), modes.runs));
  modes.densities.clear();
  for (std::size_t c = 0; c < modes.runs; ++c) {
    modes.densities.insert(modes.densities.end(), densities.begin_col(c), densities.begin_col(c) + n);
    if (!modes.borders.empty()) modes.borders[c].further.assign(densities.begin_col(c) + n, densities.end_col(c));
  }
}

}  // namespace littoral::detail
