#include "systems/dense_rows.hpp"

#include <cblas.h>
#include <set>

#include "layout/nesting.hpp"

namespace littoral::detail {
namespace {

/// Those that share a region or a vertex with this one. All strata count as one.
std::vector<std::size_t> related_chains(const Layout& layout, const Chain& chain) {
  std::set<std::size_t> related;
  for (const std::size_t region : chain.regions) {
    if (!is_wet(region)) continue;
    for (const Region& one : layout.is_outside(region) ? layout.regions().first(layout.stratification().strata)
                                                       : layout.regions().subspan(region, 1))
      related.insert(one.chains.begin(), one.chains.end());
  }
  for (const std::size_t vertex : chain.vertices) {
    for (const Arm& arm : layout.vertices()[vertex].arms) related.insert(arm.curve);
  }
  return {related.begin(), related.end()};
}

/// The product of a matrix, given its transpose, and a vector.
void multiply_by_rows(const arma::cx_mat& transpose, std::vector<Complex> vector, Complex* out) {
  const Complex one = 1;
  const Complex zero = 0;
  const auto n = static_cast<int>(transpose.n_rows);
  vector.emplace_back();  // zgemv of OpenBLAS 0.3.21 reads one too many
  cblas_zgemv(CblasRowMajor, CblasNoTrans, static_cast<int>(transpose.n_cols), n, &one, transpose.memptr(), n,
              vector.data(), 1, &zero, out, 1);
}

arma::cx_mat transpose_of(const Border::Term& term) {
  return *term.rows * (term.columns->each_row() % term.weights.st()).st();
}

}  // namespace

DenseRows::DenseRows(const Context& context, const BoundarySystem& system, bool banded)
    : context_(context), system_(system), banded_(banded || system.own_size() < system.size()) {
  if (banded_) {
    strips_ = assemble_strips(context, system.equations(), mapped(system.own_meshes(), [&](const ChainMesh& mesh) {
                                return related_chains(system.layout(), *mesh.chain);
                              }));
  } else {
    strips_.push_back({0, {}, tabulated(system.size()), assemble_transpose(context, system.equations())});
  }
}

void DenseRows::apply(std::span<const Complex> in, std::span<Complex> out) const {
  for (const Strip& strip : strips_)
    multiply_by_rows(strip.transpose, mapped(strip.columns, [&](std::size_t j) { return in[j]; }),
                     &out[strip.first_row]);
}

void DenseRows::copy(std::span<const std::size_t> rows, std::span<const std::size_t> columns,
                     std::span<Complex> out) const {
  auto next = out.begin();
  for (const std::size_t i : rows) {
    for (const std::size_t j : columns) *next++ = strips_[0].transpose.at(j, i);
  }
}

// Layers give a narrow band in order of height, and nested bodies in order of depth. A further unknown lies midway
// between those that it acts on.
arma::uvec DenseRows::places_in_band(const Border& border) const {
  arma::vec heights(border.size);
  const std::vector<std::size_t> depths = chain_depths(system_.layout());
  for (const ChainMesh& mesh : system_.own_meshes())
    heights.subvec(mesh.first_unknown, mesh.first_unknown + mesh.unknowns() - 1)
        .fill(border.empty() ? static_cast<double>(depths[mesh.index]) : mesh.chain->curve->box().center().imag());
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
    const arma::cx_mat transpose = transpose_of(term);
    for (std::size_t i = 0; i < own.size(); ++i) {
      Complex* row = matrix.row(own[i]);
      for (std::size_t j = 0; j < own.size(); ++j) row[own[j]] += transpose.at(j, i);
    }
  }
  return matrix;
}

arma::cx_mat DenseRows::transpose(const Border& border) const {
  arma::cx_mat whole(border.size, border.size);
  for (const Strip& strip : strips_) {
    const auto phases = mapped(strip.columns, [&](std::size_t j) { return border.phases[j / border.own]; });
    const auto places = mapped(strip.columns, [&](std::size_t j) { return j % border.own; });
    for (std::size_t i = 0; i < strip.transpose.n_cols; ++i) {
      Complex* row = whole.colptr(strip.first_row + i);
      for (std::size_t j = 0; j < phases.size(); ++j) row[places[j]] += phases[j] * strip.transpose.at(j, i);
    }
  }
  for (const Border::Term& term : border.terms) whole(term.unknowns, term.unknowns) += transpose_of(term);
  return whole;
}

SharedFactors DenseRows::factorise(const Border& border) {
  if (!banded_) {
    for (const Border::Term& term : border.terms)
      strips_[0].transpose(term.unknowns, term.unknowns) += transpose_of(term);
    return std::make_shared<const LuFactors>(context_, std::move(strips_[0].transpose));
  }
  const arma::uvec places = places_in_band(border);
  return std::make_shared<const LuFactors>(context_, assemble(border, places), places);
}

}  // namespace littoral::detail
