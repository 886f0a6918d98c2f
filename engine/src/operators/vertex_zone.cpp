#include "operators/vertex_zone.hpp"

#include "operators/dense.hpp"
#include "operators/row.hpp"

namespace littoral::detail {

namespace {

constexpr std::array split_ends{0.0L, 0.25L, 0.5L, 1.0L};  // of an arm's panels, with the inner one halved

std::vector<Row> jump_rows(const Equations& equations) {
  return tabulated(equations.size(), [&](std::size_t i) {
    const auto [mesh, node, equation] = equations.discretisation().locate(i);
    Row row{};
    for (std::size_t c = 0; c < mesh->components; ++c) {
      row.columns.push_back(static_cast<std::uint32_t>(mesh->unknown(node, c)));
      row.values.push_back(equations.formulation(*mesh).jump_at(equation, c, node));
    }
    return row;
  });
}

}  // namespace

arma::cx_mat scaled(arma::cx_mat matrix, const arma::vec& rows, const arma::vec& columns) {
  const arma::vec all_rows = arma::repmat(rows, matrix.n_rows / rows.size(), 1);
  for (arma::uword j = 0; j < matrix.n_cols; ++j) {
    for (arma::uword i = 0; i < matrix.n_rows; ++i) matrix.at(i, j) *= all_rows[i] * columns[j % columns.size()];
  }
  return matrix;
}

arma::vec row_equilibration(const arma::cx_mat& matrix) {
  arma::vec largest(matrix.n_rows);
  for (arma::uword j = 0; j < matrix.n_cols; ++j) {
    for (arma::uword i = 0; i < matrix.n_rows; ++i) largest[i] = std::max(largest[i], std::norm(matrix.at(i, j)));
  }
  return 1 / arma::sqrt(largest);
}

VertexZone::VertexZone(const Context& context, const Equations& equations, const Vertex& vertex)
    : context_(context), equations_(equations) {
  for (const Arm& arm : vertex.arms) {
    const ChainMesh& mesh = equations.meshes()[arm.curve];
    const Place at{arm.parameter(*mesh.chain->curve)};
    const std::size_t inner = mesh.element_beside(arm);
    const std::size_t outer = arm.forward ? inner + 1 : inner - 1;
    const auto refuse = [&] { mesh.guard().fail("it did not make two equal panels on each side of a corner"); };
    if (std::max(inner, outer) >= mesh.elements.size()) refuse();
    const sdk::Element& first = mesh.elements[inner];
    const sdk::Element& second = mesh.elements[outer];
    const long double width = arm.forward ? second.end - at : at - second.begin;
    const auto is_half = [&](const sdk::Element& e) { return std::abs(2 * (e.end - e.begin) / width - 1) < 1e-5; };
    if (first.node_count != second.node_count || first.blend != 0 || !is_half(first) || !is_half(second)) refuse();
    arms_.push_back({&mesh, arm.forward, inner, outer, at.anchor, width, arms_.empty() ? 0 : annulus(),
                     first.node_count * mesh.components});
    length_ = std::max(length_, mesh.shapes[inner].length + mesh.shapes[outer].length);
  }
  rows_ = find_scales(&Formulation::row_scale);
  columns_ = find_scales(&Formulation::column_scale);
  for (const ZoneArm& arm : arms_) add_transfers(arm);
}

sdk::Element VertexZone::panel(const ZoneArm& arm, std::size_t level, long double from, long double to) const {
  const long double width = std::ldexp(arm.forward ? arm.width : -arm.width, -static_cast<int>(level));
  sdk::Element made = arm.mesh->elements[arm.inner];
  made.begin = {arm.parameter, width * (arm.forward ? from : to)};
  made.end = {arm.parameter, width * (arm.forward ? to : from)};
  for (const ZoneArm& other : arms_) made.reach = std::max(made.reach, other.mesh->elements[other.inner].reach);
  return made;
}

void VertexZone::add_transfers(const ZoneArm& arm) {
  const ChainMesh& mesh = *arm.mesh;
  const sdk::Element& whole = mesh.elements[arm.inner];
  const std::size_t n = whole.node_count;
  const std::span<const double> weights = mesh.rule->weights().subspan(whole.first_node, n);
  const arma::span components(arm.first, arm.first + mesh.components - 1);
  const arma::mat to_next = arma::diagmat(arma::exp2(-rows_.powers(components)));
  const arma::mat from_next = arma::diagmat(arma::exp2(-columns_.powers(components)));
  interpolation_.emplace_back();
  restriction_.emplace_back();
  for (std::size_t half = 0; half < 2; ++half) {
    const long double shift = (half == 0) == arm.forward ? 0 : whole.end - whole.begin;
    std::vector<double> offsets;
    for (const Place place : mesh.places.subspan(whole.first_node, n))
      offsets.push_back(static_cast<double>((shift + (place - whole.begin)) / 2));
    sdk::Interpolation rows;
    mesh.interpolate(arm.inner, offsets, rows);
    if (rows.width != n || rows.first_node != static_cast<std::ptrdiff_t>(whole.first_node))
      mesh.guard().fail("it does not interpolate from a panel's own nodes");
    const arma::mat transpose(rows.rows.data(), n, n);
    arma::mat adjoint = transpose;
    for (std::size_t j = 0; j < n; ++j) {
      for (std::size_t i = 0; i < n; ++i) adjoint(i, j) *= weights[j] / (2 * weights[i]);
    }
    interpolation_.back()[half] = arma::conv_to<arma::cx_mat>::from(arma::kron(transpose.t(), to_next));
    restriction_.back()[half] = arma::conv_to<arma::cx_mat>::from(arma::kron(adjoint, from_next));
  }
}

std::vector<std::size_t> VertexZone::unknowns() const {
  std::vector<std::size_t> all;
  for (const auto element : {&ZoneArm::inner, &ZoneArm::outer}) {
    for (const ZoneArm& arm : arms_) {
      for (std::size_t j = 0; j < arm.size; ++j)
        all.push_back(arm.mesh->unknown(arm.mesh->elements[arm.*element].first_node, 0) + j);
    }
  }
  return all;
}

arma::cx_mat VertexZone::assemble(std::size_t level, std::span<const long double> ends, arma::uword skipped_annuli,
                                  bool plain) const {
  const std::size_t annuli = ends.size() - 1;
  std::vector<ChainMesh> meshes;

  arma::uvec order(annuli * annulus());  // the patch's unknown for each of ours
  for (const ZoneArm& arm : arms_) {
    std::vector<sdk::Element> panels;
    for (std::size_t place = 0; place < annuli; ++place) {
      const std::size_t r = arm.forward ? place : annuli - 1 - place;
      panels.push_back(panel(arm, level, ends[r], ends[r + 1]));
      for (arma::uword j = 0; j < arm.size; ++j)
        order[r * annulus() + arm.first + j] = annuli * arm.first + place * arm.size + j;
    }
    meshes.push_back(arm.mesh->with_panels(std::move(panels)));
  }
  const Context serial({.threads = 1, .stop = context_.options().stop});
  Equations patch = equations_.on(serial, std::move(meshes));
  patch.drop_smooth_sides();
  if (skipped_annuli > 0) patch.add_block({{order.begin(), order.begin() + skipped_annuli * annulus()}, nullptr});
  if (plain) patch.set_known({std::make_shared<const std::vector<Row>>(jump_rows(patch)), true});
  const arma::cx_mat transpose = assemble_transpose(serial, patch);
  const arma::vec rows = arma::join_cols(arma::repmat(rows_.at(level + 1), skipped_annuli, 1),
                                         arma::repmat(rows_.at(level), annuli - skipped_annuli, 1));
  const arma::vec columns = arma::join_cols(arma::repmat(columns_.at(level + 1), skipped_annuli, 1),
                                            arma::repmat(columns_.at(level), annuli - skipped_annuli, 1));
  arma::cx_mat result(arma::size(transpose), arma::fill::none);
  for (arma::uword j = 0; j < order.size(); ++j) {
    for (arma::uword i = 0; i < order.size(); ++i)
      result.at(i, j) = transpose.at(order[j], order[i]) * (rows[i] * columns[j]);
  }
  return result;
}

arma::cx_mat VertexZone::matrix(std::size_t level) const { return assemble(level, std::array{0.0L, 0.5L, 1.0L}, 0); }

arma::cx_mat VertexZone::split_matrix(std::size_t level) const { return assemble(level, split_ends, 2); }

arma::cx_mat VertexZone::plain_split_matrix() const { return assemble(0, split_ends, 2, true); }

arma::cx_mat VertexZone::constants() const {
  arma::cx_mat columns(annulus(), 0);
  for (const ZoneArm& arm : arms_) {
    const arma::uword first = columns.n_cols;
    columns.resize(annulus(), first + arm.mesh->components);
    for (arma::uword j = 0; j < arm.size; ++j) columns(arm.first + j, first + j % arm.mesh->components) = 1;
  }
  return columns;
}

arma::vec VertexZone::outer_weights() const {
  arma::vec weights(annulus());
  for (const ZoneArm& arm : arms_) {
    const ChainMesh& mesh = *arm.mesh;
    for (arma::uword j = 0; j < arm.size; ++j)
      weights[arm.first + j] =
          mesh.nodes.weight[mesh.elements[arm.outer].first_node + j / mesh.components] / mesh.shapes[arm.outer].length;
  }
  return weights;
}

VertexZone::Scales VertexZone::find_scales(double (Formulation::*scale)(std::size_t, double, std::size_t) const) const {
  Scales scales{arma::vec(annulus()), arma::vec(annulus())};
  for (const ZoneArm& arm : arms_) {
    const std::size_t components = arm.mesh->components;
    const double spacing = length_ * static_cast<double>(components) / static_cast<double>(2 * arm.size);
    for (std::size_t c = 0; c < components; ++c) {
      const auto at = [&](double factor) {
        return (equations_.formulation(*arm.mesh).*scale)(c, factor * spacing,
                                                          arm.mesh->elements[arm.inner].first_node);
      };
      const arma::uvec places = arma::regspace<arma::uvec>(arm.first + c, components, arm.first + arm.size - 1);
      const double power = std::round(std::log2(at(0x1p-129) / at(0x1p-130)));
      scales.powers(places).fill(power);
      scales.first(places).fill(std::exp2(std::round(std::log2(at(0x1p-130)) + 130 * power)));  // which rounds nothing
    }
  }
  return scales;
}

arma::cx_mat VertexZone::times_interpolation(const arma::cx_mat& x) const {
  arma::cx_mat product(x.n_rows, annulus(), arma::fill::none);
  for (std::size_t a = 0; a < arms_.size(); ++a) {
    const auto columns = [&](arma::uword r) {
      return arma::span(r * annulus() + arms_[a].first, r * annulus() + arms_[a].first + arms_[a].size - 1);
    };
    product.cols(columns(0)) = x.cols(columns(0)) * interpolation_[a][0] + x.cols(columns(1)) * interpolation_[a][1];
  }
  return product;
}

arma::cx_mat VertexZone::restricted(const arma::cx_mat& x) const {
  arma::cx_mat product(annulus(), x.n_cols, arma::fill::none);
  for (std::size_t a = 0; a < arms_.size(); ++a) {
    const auto rows = [&](arma::uword r) {
      return arma::span(r * annulus() + arms_[a].first, r * annulus() + arms_[a].first + arms_[a].size - 1);
    };
    product.rows(rows(0)) = restriction_[a][0] * x.rows(rows(0)) + restriction_[a][1] * x.rows(rows(1));
  }
  return product;
}

}  // namespace littoral::detail
