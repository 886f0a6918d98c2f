#include "systems/dense_rows.hpp"

#include <cblas.h>
#include <set>

#include "operators/dense.hpp"

namespace littoral::detail {
namespace {

/// The unknowns of the chains that share a region or a vertex with this one.
std::vector<std::size_t> related_unknowns(const BoundarySystem& system, const Chain& chain) {
  const Layout& layout = system.layout();
  std::set<std::size_t> related;
  for (const std::size_t region : chain.regions) {
    if (is_wet(region)) related.insert(layout.regions()[region].chains.begin(), layout.regions()[region].chains.end());
  }
  for (const std::size_t vertex : chain.vertices) {
    for (const Arm& arm : layout.vertices()[vertex].arms) related.insert(arm.curve);
  }
  std::vector<std::size_t> unknowns;
  for (const std::size_t other : related) system.meshes()[other].append_unknowns(unknowns);
  return unknowns;
}

}  // namespace

// A square matrix is assembled whole, as reciprocity then halves the work.
DenseRows::DenseRows(const Context& context, const BoundarySystem& system)
    : context_(context), system_(system), strips_(system.own_size() == system.size() ? 1 : system.own_meshes().size()) {
  if (system.own_size() == system.size()) {
    strips_[0] = {0, tabulated(system.size()), assemble_transpose(context, system.equations())};
    return;
  }
  const auto add_strip = [&](std::size_t chain) {
    const ChainMesh& mesh = system.own_meshes()[chain];
    Strip& strip = strips_[chain] = {mesh.first_unknown, related_unknowns(system, *mesh.chain)};
    std::vector<std::size_t> rows;
    mesh.append_unknowns(rows);
    strip.transpose.set_size(strip.columns.size(), rows.size());
    system.entries(context, {}, rows, strip.columns, all_of(strip.transpose));
  };
  context.parallel_for("assembling", strips_.size(), add_strip);
}

void DenseRows::apply(std::span<const Complex> in, std::span<Complex> out) const {
  const Complex one = 1;
  const Complex zero = 0;
  for (const auto& [first_row, columns, transpose] : strips_) {
    std::vector<Complex> part(columns.size() + 1);  // zgemv of OpenBLAS 0.3.21 reads one too many
    std::ranges::transform(columns, part.begin(), [&](std::size_t j) { return in[j]; });
    const auto n = static_cast<int>(columns.size());
    cblas_zgemv(CblasRowMajor, CblasNoTrans, static_cast<int>(transpose.n_cols), n, &one, transpose.memptr(), n,
                part.data(), 1, &zero, &out[first_row], 1);
  }
}

void DenseRows::copy(std::span<const std::size_t> rows, std::span<const std::size_t> columns,
                     std::span<Complex> out) const {
  auto next = out.begin();
  for (const std::size_t i : rows) {
    for (const std::size_t j : columns) *next++ = strips_[0].transpose.at(j, i);
  }
}

// In this order layers give a narrow band. A further unknown lies midway between those that it acts on.
arma::uvec DenseRows::places_by_height(const Border& border) const {
  arma::vec heights(border.size);
  for (const ChainMesh& mesh : system_.own_meshes())
    heights.subvec(mesh.first_unknown, mesh.first_unknown + mesh.unknowns() - 1)
        .fill(mesh.chain->curve->box().center().imag());
  for (const Border::Term& term : border.terms) {
    const arma::vec own = heights(term.unknowns(arma::find(term.unknowns < border.own)));
    heights(term.unknowns(arma::find(term.unknowns >= border.own))).fill((own.min() + own.max()) / 2);
  }
  return arma::sort_index(arma::stable_sort_index(heights));
}

BandedMatrix DenseRows::assemble(const Border& border, const arma::uvec& places) const {
  std::vector<arma::uvec> targets;  // of each strip's columns
  arma::uword reach = 0;
  for (const Strip& strip : strips_) {
    arma::uvec& own = targets.emplace_back(strip.columns.size());
    std::ranges::transform(strip.columns, own.begin(), [&](std::size_t j) { return places[j % border.own]; });
    reach = std::max(
        {reach, own.max() - places[strip.first_row], places[strip.first_row + strip.transpose.n_cols - 1] - own.min()});
  }
  for (const Border::Term& term : border.terms)
    reach = std::max(reach, places(term.unknowns).max() - places(term.unknowns).min());

  BandedMatrix matrix(border.size, reach);
  for (std::size_t s = 0; s < strips_.size(); ++s) {
    const Strip& strip = strips_[s];
    const auto phases = mapped(strip.columns, [&](std::size_t j) { return border.phases[j / border.own]; });
    for (std::size_t i = 0; i < strip.transpose.n_cols; ++i) {
      Complex* row = matrix.row(places[strip.first_row + i]);
      for (std::size_t j = 0; j < phases.size(); ++j) row[targets[s][j]] += phases[j] * strip.transpose.at(j, i);
    }
  }
  for (const Border::Term& term : border.terms) {
    const arma::uvec own = places(term.unknowns);
    const arma::cx_mat transpose = *term.rows * (term.columns->each_row() % term.weights.st()).st();
    for (std::size_t i = 0; i < own.size(); ++i) {
      Complex* row = matrix.row(own[i]);
      for (std::size_t j = 0; j < own.size(); ++j) row[own[j]] += transpose.at(j, i);
    }
  }
  return matrix;
}

SharedFactors DenseRows::factorise(const Border& border) {
  if (border.empty()) return std::make_shared<const LuFactors>(context_, std::move(strips_[0].transpose));
  const arma::uvec places = places_by_height(border);
  return std::make_shared<const LuFactors>(context_, assemble(border, places), places);
}

}  // namespace littoral::detail
